"""Runs the manual's examples.

Each section of a page gets an empty folder. A block marked `file=NAME` is written there. A
`console` block is run there, and must print what it shows, where a line of "…" stands for any
lines. A `pycon` block is a doctest. If the section has scans, their `test` lines must pass.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import grammardsl
from grammardsl.checking import check, run_tests

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def sections():
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        for section in re.split(r"(?m)^## ", page.read_text(encoding="utf-8")):
            blocks = BLOCK.findall(section)
            if any(name or kind in ("console", "pycon") for kind, name, _ in blocks):
                yield pytest.param(blocks, id=f"{page.stem}: {section.splitlines()[0]}")


def run_console(text):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "COLUMNS": "100", "NO_COLOR": "1"}
    for exchange in re.split(r"(?m)^\$ ", text)[1:]:
        command, _, shown = exchange.partition("\n")
        done = subprocess.run(
            command,
            shell=True,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        printed = re.sub(r"(?m) +$", "", done.stdout).strip("\n") + "\n"
        wanted = re.escape(shown.strip("\n") + "\n").replace(re.escape("…\n"), r"(?:.*\n)*")
        assert re.fullmatch(wanted, printed), f"$ {command}\n{printed}"


@pytest.mark.parametrize("blocks", list(sections()))
def test_an_example_does_what_the_page_says(blocks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, name, text in blocks:
        if name:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")
        elif kind == "console":
            if os.name == "nt":
                pytest.skip("the examples are written for a POSIX shell")
            run_console(text)
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, "example", None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(example, clear_globs=False).failed
            names = example.globs
    if any(
        kind == "scan" and name.endswith(".scan") and "/" not in name for kind, name, _ in blocks
    ):
        grammar = grammardsl.load(tmp_path)
        assert [str(each.diagnostic) for each in run_tests(grammar) if not each.passed] == []
        assert check(grammar) == []


def test_every_link_between_pages_leads_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
        for target in re.findall(r"\]\((?!https?:)([^)#\s]+)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
