import io
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from grammardsl_tui.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


class Keyboard(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line in a folder that holds the grammar `g`.

    The reference has three np and one vg. The grammar builds four np, of which "old files" and
    "it" are right; "file" lacks its "the", and "Save" is mistagged. `mark` is a helper.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GRAMMARDSL_TRACEBACK", "1")
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    Path("g").mkdir()
    Path("g/grammar.toml").write_text('scans = ["np.scan", "vg.scan"]\ncorpus = "gold.txt"\n')
    Path("g/np.scan").write_text("[np <JJ>? <NN*|PRP>]\ntest [np old/JJ files/NNS]\n")
    Path("g/vg.scan").write_text("[vg @<VB> <RP>?]\n[mark <.>]\n")
    Path("g/gold.txt").write_text(
        "[vg Print/VB] [np old/JJ files/NNS] ./.\nSave/NN [np the/DT file/NN]\n[np it/PRP]\n"
    )

    def run(line, stdin="", typed=False):
        monkeypatch.setattr(sys, "stdin", (Keyboard if typed else io.StringIO)(stdin))
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def append():
    def append(name, text):
        with open(name, "a", encoding="utf-8") as file:
            file.write(text + "\n")

    return append
