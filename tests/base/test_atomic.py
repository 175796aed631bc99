import signal
import subprocess
import sys
from pathlib import Path

import pytest

from grammardsl.base import atomic
from grammardsl.base.diagnostics import GrammarDslError

STOPPED = """
import os, signal, sys
from pathlib import Path
from grammardsl.base.atomic import write_together
signal.signal(signal.SIGINT, signal.default_int_handler)
real = getattr(os, sys.argv[1])
setattr(os, sys.argv[1], lambda *a: (real(*a), signal.raise_signal(int(sys.argv[2]))))
write_together({Path("a"): "new", Path("b"): "new"})
"""


def held(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.skipif(sys.platform == "win32", reason="the exit status is POSIX's")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_signal_waits_for_all_the_files_and_then_stops_the_program(tmp_path, step, number):
    command = [sys.executable, "-c", STOPPED, step, str(int(number))]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == -number
    assert held(tmp_path) == {"a": "new", "b": "new"}


def hold(monkeypatch, name, times):
    """As on Windows, while another program has the file open."""
    real, refusals = Path.replace, iter(range(times))

    def replace(source, target):
        if target.name == name and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0, 0))


def test_a_file_held_for_a_moment_is_replaced(tmp_path, monkeypatch):
    hold(monkeypatch, "a", 3)
    atomic.write_atomically(tmp_path / "a", "new")
    assert held(tmp_path) == {"a": "new"}


def test_a_file_held_for_good_is_named_and_the_others_are_put_back(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    hold(monkeypatch, "c", 4)
    with pytest.raises(GrammarDslError, match="c: cannot be written: access is denied"):
        atomic.write_together({tmp_path / name: "new" for name in "abcd"})
    assert held(tmp_path) == {"a": "old"}
