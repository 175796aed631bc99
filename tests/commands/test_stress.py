import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from grammardsl_tui.commands.output import use_utf8, write

EARLY = """
import sys
class Interrupt:
    def find_spec(self, name, *_):
        if name not in ("grammardsl_tui", "grammardsl_tui.main"):
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
from grammardsl_tui.main import main
main(["--help"])
"""


def test_ctrl_c_at_the_first_import_is_quiet():
    done = subprocess.run([sys.executable, "-c", EARLY], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


def test_ctrl_c_during_a_restore_lets_it_finish_and_says_so(run, append, monkeypatch):
    old = {path: path.read_text() for path in Path("g").glob("*.scan")}
    run("history g --record")
    for path in old:
        append(path, "[x <X>]")
    real = os.replace

    def replace(source, target):
        real(source, target)
        if Path(target).name == "np.scan":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(os, "replace", replace)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        outcome = run("history g --restore 1")
    finally:
        signal.signal(signal.SIGINT, before)
    assert outcome.status == 130
    assert "Restored 2 files" in outcome.err
    assert {path: path.read_text() for path in old} == old
    assert not [*Path("g").rglob("*.tmp")]


def test_standard_output_has_no_carriage_returns_on_windows(monkeypatch):
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, "cp1252", newline="\r\n"))
    use_utf8()
    write("é\n\n")
    assert written.getvalue() == "é\n\n".encode()


@pytest.mark.parametrize("line", ["parse g gold.txt", "find <NN> g"])
def test_a_terminal_gets_overrides_spelled_out_and_a_pipe_gets_them_exact(run, monkeypatch, line):
    for path in Path("gold.txt"), Path("g/gold.txt"):
        path.write_text("[np the/DT a\u202eb/NN] שלום\u200f/UH\n", "utf-8")
    assert "a\u202eb" in run(line).out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = run(line).out
    assert "a\\u202eb" in shown and "\u202e" not in shown and "שלום\u200f" in shown
