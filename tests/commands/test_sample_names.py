"""A sample's name means the bundled files, and the user is told about a copy that differs."""

import sys
from pathlib import Path

import pytest

from grammardsl.workspace.files.copies import editable_location
from grammardsl_tui import workbench


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    return editable_location("universal")


@pytest.mark.parametrize(
    "line", ["test universal", "check universal", "find . --grammar universal"]
)
def test_an_edited_copy_is_mentioned_and_not_used(run, copy, line):
    before = run(line)
    assert str(copy) not in before.err
    (copy / "noun-phrases.scan").write_text("[broken\n")
    after = run(line)
    assert after[:2] == before[:2]
    assert str(copy) in after.err


def test_a_folder_of_the_samples_name_is_not_the_sample(run, copy):
    (copy / "noun-phrases.scan").unlink()
    Path("g").rename("universal")
    assert run("test universal").err == ""


def test_edit_and_history_say_where_the_copy_is(run, copy, monkeypatch):
    assert str(copy) in run("history universal").err
    monkeypatch.setattr(workbench, "run", lambda *_: None)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert f"grammardsl test {copy}" in run("edit universal", typed=True).err
    assert run("edit g", typed=True).err == ""


def test_new_copies_the_bundled_sample_and_mentions_an_edited_copy(run, copy):
    assert str(copy) not in run("new one --from-sample universal").err
    (copy / "noun-phrases.scan").write_text("[broken\n")
    assert str(copy) in run("new two --from-sample universal").err
    assert run("check two").status == 0
