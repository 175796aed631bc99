"""An option's name means one thing in every command, and the help is never cut short."""

from collections import defaultdict
from pathlib import Path

import pytest
from typer.main import get_command

from grammardsl_tui.application import application_for

READING = [
    "--from",
    "--columns",
    "--text-column",
    "--label-column",
    "--label-names",
    "--tags",
    "--base-chunks",
    "--skip-malformed",
]


def commands(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{name} ")
        else:
            yield prefix + name, command


COMMANDS = dict(commands(get_command(application_for([]))))


def options(command):
    return [each for each in command.params if each.param_type_name == "option"]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_that_reads_a_corpus_has_the_reading_options_in_a_group(run, name):
    names = [each.opts[0] for each in options(COMMANDS[name])]
    assert len(names) == len(set(names))
    own, _, group = run(f"{name} --help").out.partition("Reading a corpus:")
    listed = [line.split()[0] for line in group.splitlines() if line.startswith("  --")]
    assert listed == ([] if name in ("import", "corpus", "lsp") else READING)
    assert not any(f"\n  {option} " in own for option in READING)


def test_a_name_takes_one_kind_of_value_everywhere():
    kinds = defaultdict(set)
    for command in COMMANDS.values():
        for each in options(command):
            kinds[each.opts[0]].add((each.is_flag, each.type.name, each.metavar))
    assert {metavar for *_, metavar in kinds.pop("--out")} == {"DIR", "FILE", "PATH"}
    assert {name: found for name, found in kinds.items() if len(found) > 1} == {}
    assert not {f"{name}s" for name in kinds} & set(kinds)


def test_the_manual_lists_each_shared_option():
    page = (Path(__file__).parents[2] / "docs/reference/commands.md").read_text(encoding="utf-8")
    names = [each.opts[0] for command in COMMANDS.values() for each in options(command)]
    assert {name for name in names if names.count(name) > 1 and f"| `{name}" not in page} == set()


@pytest.mark.parametrize("line", ["--help", "learn --help"])
def test_no_summary_is_cut_at_80_columns(run, monkeypatch, line):
    monkeypatch.setenv("COLUMNS", "80")
    rows = run(line).out.splitlines()
    assert [row for row in rows[1:] if row.endswith("...") or len(row) > 80] == []


@pytest.mark.parametrize(
    "name", ["test", "check", "errors", "parse", "history", "why --sentence 2"]
)
def test_the_grammar_is_this_folder_unless_one_is_named(run, monkeypatch, name):
    status, _, err = run(name)
    assert status == 2
    assert "this folder has no grammar.toml" in err
    monkeypatch.chdir("g")
    found = run(name, "it/PRP")
    assert found.status == 0
    assert found == run(f"{name} .", "it/PRP")


def test_a_corpus_in_the_grammars_place_is_told_how_to_name_this_folder(run, monkeypatch):
    monkeypatch.chdir("g")
    assert 'this folder is "."' in run("test gold.txt").err


@pytest.mark.parametrize("file", ["chunker.py", "chunker.txt"])
@pytest.mark.parametrize("line", ["test {}", "parse {}", "import {}", "import {} --out mine"])
def test_an_nltk_grammar_is_pointed_to_the_import_command(run, line, file):
    Path("chunker.py").write_text("import nltk")
    Path("chunker.txt").write_text("NP: {<DT><NN>}")
    status, _, err = run(line.format(file))
    assert status == 2
    assert err.endswith(f"grammardsl import nltk {file} --out DIR\n")
