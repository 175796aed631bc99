"""Runs the examples that show their output.

Each section of a page gets a folder. A block marked `file=NAME` is written there. A `console` block
is run there, and must print what it shows, where a line of "…" stands for any lines. A `pycon`
block is a doctest. If the section has scans, their `test` lines must pass.
"""

import doctest
import re
from pathlib import Path

import pytest

import grammardsl
from grammardsl.analysis.warnings import check
from grammardsl.checking.examples import run_tests
from tests.manual.pages import sections, shell

TRANSCRIPTS = [
    pytest.param(blocks, id=f"{blocks[0].page}: {blocks[0].section}")
    for blocks in sections()
    if any(block.file or block.kind in ("console", "pycon") for block in blocks)
]


def run_console(text):
    for exchange in re.split(r"(?m)^\$ ", text)[1:]:
        command, _, shown = exchange.partition("\n")
        printed = re.sub(r"(?m) +$", "", shell(command).stdout).strip("\n") + "\n"
        wanted = re.escape(shown.strip("\n") + "\n").replace(re.escape("…\n"), r"(?:.*\n)*")
        assert re.fullmatch(wanted, printed), f"$ {command}\n{printed}"


@pytest.mark.parametrize("blocks", TRANSCRIPTS)
def test_an_example_does_what_the_page_says(blocks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks:
        if block.file:
            Path(block.file).parent.mkdir(parents=True, exist_ok=True)
            Path(block.file).write_text(block.text, encoding="utf-8")
        elif block.kind == "console":
            run_console(block.text)
        elif block.kind == "sh":  # later blocks may use the grammar that it starts
            for line in re.findall(r"(?m)^grammardsl new .*", block.text):
                assert shell(line).returncode == 0
        elif block.kind == "pycon":
            example = doctest.DocTestParser().get_doctest(block.text, names, "example", None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(example, clear_globs=False).failed
            names = example.globs
    if any(block.file.endswith(".scan") and "/" not in block.file for block in blocks):
        grammar = grammardsl.load(tmp_path)
        assert [str(each.diagnostic) for each in run_tests(grammar) if not each.passed] == []
        assert check(grammar) == []
