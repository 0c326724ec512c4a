"""The manual's links lead somewhere, and its commands and flags are the program's."""

import re
import shlex
from pathlib import Path

import click

from velpick.cli.main import COMMANDS, DEFAULT_COMMAND, main

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def command(name):
    return main.get_command(click.Context(main), name)


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_resolves():
    broken = []
    for page, text in PAGES.items():
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", text):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            if not target.exists() or (anchor and anchor not in anchors(target.read_text("utf-8"))):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_every_flag_is_described():
    written = set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", "\n".join(PAGES.values())))
    missing = [
        f"{name} {flag.opts[-1]}"
        for name in (DEFAULT_COMMAND, *COMMANDS)
        for flag in command(name).params
        if isinstance(flag, click.Option) and written.isdisjoint(flag.opts)
    ]
    assert missing == []


def test_every_command_in_an_example_is_accepted():
    blocks = re.findall(r"```sh\n(.*?)```", "\n".join(PAGES.values()), re.DOTALL)
    lines = re.findall(r"^ *velpick (.+)", "".join(blocks), re.MULTILINE)
    assert len(lines) > 15
    for line in lines:
        words = shlex.split(line, comments=True)
        name = words.pop(0) if words and words[0] in COMMANDS else DEFAULT_COMMAND
        command(name).make_context(name, words).close()
