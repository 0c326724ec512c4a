"""Measure speed and memory against their targets: python scripts/benchmark.py [SECTION ...]

Run it with the Python of the project's environment, on an idle machine. Seismic Unix programs
that are on PATH are measured in the same run. The exit status is 1 if a target is missed.
"""

import argparse
import importlib
import os
import pkgutil
import platform
import sys
import tempfile

import benchmarks
from benchmarks.harness import Result

from velpick.compute.kernels.pool import core_count


def row(result: Result) -> str:
    bounds = (("<=", result.at_most), (">=", result.at_least))
    target = " ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
    verdict = "" if result.holds else "MISSED"
    return f"  {result.name:<66}{result.value:>10.4g} {result.unit:<4} {target:<10}{verdict}"


def main() -> int:
    known = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    known = [name for name in known if name != "harness" and not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(known)}; by default all")
    sections = parser.parse_args().sections or known
    if unknown := set(sections) - set(known):
        parser.error(f"there is no section {unknown.pop()}; choose from {', '.join(known)}")

    print(f"{platform.platform()}, {core_count()} cores, Python {platform.python_version()}")
    # Users' Python keeps its bytecode. Without it, each launch would compile all of velpick.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    missed = 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["VELPICK_HOME"] = home
        for section in sections:
            print(section, flush=True)
            for result in importlib.import_module(f"benchmarks.{section}").run():
                print(row(result).rstrip(), flush=True)
                missed += not result.holds
    print(f"Targets missed: {missed}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
