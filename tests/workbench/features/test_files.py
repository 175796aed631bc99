import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.files.copies import copy_files
from tests.workspace.project import NARROW, WIDE


async def test_edits_on_different_lines_are_both_kept_and_that_can_be_undone(project, workbench):
    scan = project / "nouns.scan"
    scan.write_text(NARROW + "\n# End\n")
    async with workbench(project) as user:
        user.bench.editors.current.move_cursor((2, len("# End")))
        await user.press(*"ed")
        scan.write_text(WIDE + "\n# End\n")
        await user.sees("mine 3 │ # Ended")
        await user.press("enter")
        assert user.bench.editors.current.text == WIDE + "\n# Ended\n"
        await user.press("ctrl+z")
        assert user.bench.buffer.text == NARROW + "\n# Ended\n"
        await user.press("ctrl+y", "ctrl+s")
        assert scan.read_text() == WIDE + "\n# Ended\n"


async def test_a_refused_folder_can_be_amended_to_a_new_repository(project, workbench, monkeypatch):
    monkeypatch.chdir(project.parent)
    (project.parent / "project2" / ".git").mkdir(parents=True)
    async with workbench(project) as user:
        user.app.action_perform("save_copy")
        await user.sees("A new folder")
        await user.press(*"project", "enter")
        await user.sees('✗ project: already holds "corpus.txt"')
        await user.sees(str(project)[:30])
        await user.press("2", "enter")
        await user.sees("still editing the original")
        await user.sees("grammardsl edit project2")
    assert (project.parent / "project2" / "nouns.scan").read_text() == NARROW


def test_a_copy_replaces_no_hidden_file(project, tmp_path):
    (tmp_path / "copy").mkdir()
    (tmp_path / "copy" / ".words").write_text("theirs")
    with pytest.raises(GrammarDslError, match="already holds"):
        copy_files({project / ".words": "mine"}, project, tmp_path / "copy")


async def test_a_samples_report_goes_to_the_working_folder(tmp_path, workbench, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "report.html").write_text("Something else")
    async with workbench("manual") as user:
        user.app.action_perform("report")
        await user.sees("Write a report")
        await user.press("enter")
        await user.sees("✗ report.html: exists and is not a report")
        await user.press("backspace", "enter")
        await user.until((tmp_path / "report.htm").exists)


async def test_a_reset_is_not_called_a_save(workbench):
    async with workbench("manual") as user:
        await user.press("ctrl+slash", "ctrl+s")
        await user.sees("by the last save")
        user.workspace.reset_sample()
        await user.sees("by the reset")
