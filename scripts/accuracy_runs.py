"""The command line and the printed result of a script that measures classes of seeded cases."""

import argparse
from collections.abc import Collection, Iterable


def asked_cases(
    description: str, kinds: Collection[str], first: int, count: int
) -> tuple[list[str], range]:
    """The classes and the seeds that the command line asks for. The numbers are defaults."""
    names = ", ".join(kinds)
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("classes", nargs="*", help=f"any of {names}; by default all")
    parser.add_argument("--first", type=int, default=first, help="the first seed")
    parser.add_argument("--count", type=int, default=count, help="cases per class")
    asked = parser.parse_args()
    if unknown := set(asked.classes) - set(kinds):
        parser.error(f"there is no class {unknown.pop()}; choose from {names}")
    if asked.first < 0 or asked.count < 1:
        parser.error("give a first seed of 0 or more, and a count of 1 or more")
    return asked.classes or list(kinds), range(asked.first, asked.first + asked.count)


def print_rows(rows: Iterable[tuple[str, bool]]) -> int:
    """Print each row, marked if its bound does not hold, and return the exit status."""
    missed = False
    for row, holds in rows:
        print(row if holds else f"{row}  MISSED", flush=True)
        missed |= not holds
    return int(missed)
