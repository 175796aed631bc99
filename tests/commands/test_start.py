import runpy
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def start(tmp_path, monkeypatch):
    """The start script in a folder of its own, and what it asks pip to install."""
    shutil.copy(Path(__file__).parents[2] / "start.py", tmp_path)
    (tmp_path / "pyproject.toml").write_text("one")
    script = runpy.run_path(str(tmp_path / "start.py"))
    targets = []

    def pretend(command, **_):
        if "install" in command:
            targets.append(command[-1])
        failed = "install" in command and (tmp_path / "offline").exists()
        return subprocess.CompletedProcess(command, int(failed), b"", b"")

    monkeypatch.setattr(subprocess, "run", pretend)
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 0)
    return script["install"], targets


def test_it_installs_only_for_a_new_extra_or_a_changed_project(start, tmp_path):
    install, targets = start
    for extras in (set(), set(), {"test"}, set(), {"lint"}, {"test"}):
        install(extras)
    assert targets == [".", ".[test]", ".[lint]"]
    (tmp_path / "pyproject.toml").write_text("two")
    install({"test"})
    assert targets[3:] == [".[test]"]


def test_a_failed_install_is_tried_again(start, tmp_path):
    install, targets = start
    (tmp_path / "offline").touch()
    with pytest.raises(SystemExit):
        install(set())
    (tmp_path / "offline").unlink()
    install(set())
    assert targets == [".", "."]


def test_it_says_once_how_long_it_takes_and_what_stands_for_the_command(start, tmp_path, capsys):
    install, _ = start
    install(set())
    said = capsys.readouterr().err
    assert "about a minute" in said
    assert str(tmp_path / "start.py") in said and "activate" in said
    install({"test"})
    assert "start.py" not in capsys.readouterr().err
