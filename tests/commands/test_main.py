import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from grammardsl_tui import workbench
from grammardsl_tui.commands import COMMANDS

GRAMMARDSL = [sys.executable, "-m", "grammardsl_tui"]


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--help", {"numpy", "textual", "rich", "parsimonious"}),
        ("check g/np.scan", {"numpy"}),
        ("check g", {"textual", "rich", "pydantic"}),
        ("test g --json", {"textual", "rich"}),
    ],
)
def test_commands_import_only_what_they_use(run, line, unwanted):
    command = [sys.executable, "-X", "importtime", *GRAMMARDSL[1:], *line.split()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = set(re.findall(r"\| +(\w+)", log))
    assert "typer" in imported
    assert not imported & unwanted


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_is_in_the_manual(run, name):
    assert f"\n  {name} " in run("--help").out
    assert run(f"{name} --help").out.startswith(f"Usage: grammardsl {name}")
    page = Path(__file__).parents[2] / "docs/reference/commands.md"
    assert f"`{name} " in page.read_text(encoding="utf-8")


def test_version(run):
    assert re.fullmatch(r"grammardsl \d+\.\d+\S*\n", run("--version").out)


@pytest.mark.parametrize("line", ["tset g", "test", "test g --nope", "test nowhere", "test g none"])
def test_bad_usage_and_input_give_a_message_and_status_2(run, line):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert err


def test_a_bug_is_a_message_too(run, monkeypatch):
    monkeypatch.delenv("GRAMMARDSL_TRACEBACK")
    monkeypatch.setattr("grammardsl.grammars.grammar.load", lambda _: 1 / 0)
    status, _, err = run("test g")
    assert status == 2
    assert "has a bug: ZeroDivisionError" in err


def test_a_fault_of_the_system_is_not_called_a_bug(run, monkeypatch):
    monkeypatch.delenv("GRAMMARDSL_TRACEBACK")
    monkeypatch.setattr("grammardsl.grammars.grammar.load", lambda _: open("g"))  # noqa: SIM115
    status, _, err = run("test g")
    assert (status, err) == (2, "g: Is a directory.\n")


def test_edit_without_a_terminal_points_to_test(run):
    status, _, err = run("edit g g/gold.txt")
    assert status == 2
    assert "grammardsl test g g/gold.txt" in err


def test_no_command_opens_the_grammar_here_or_else_the_sample(run, monkeypatch):
    opened = []
    monkeypatch.setattr(workbench, "run", lambda grammar, *_: opened.append(grammar))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    run("", typed=True)
    monkeypatch.chdir("g")
    run("", typed=True)
    assert opened == ["manual", "."]


def test_output_is_utf8_in_any_locale_and_a_closed_pipe_is_quiet(run):
    Path("long.txt").write_text("café/NN\n" * 30_000, encoding="utf-8")
    with subprocess.Popen(
        [*GRAMMARDSL, "parse", "g", "long.txt"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"},
    ) as process:
        assert process.stdout.readline().rstrip() == "[np café/NN]".encode()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(("line", "status"), [("errors g", 0), ("test g none", 2)])
def test_a_closed_pipe_on_both_streams_keeps_the_exit_status(run, line, status):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = subprocess.run([*GRAMMARDSL, *line.split()], stdout=pipe, stderr=pipe)
    assert done.returncode == status


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_under_a_table_is_not_called_a_bug(run):
    command = [sys.executable, "-u", *GRAMMARDSL[1:], "test", "g"]
    with open("/dev/full", "wb") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("The output cannot be written")
