"""Runs each `sh` block, with small stand-ins for the files that it names.

Every line must succeed. One that opens the workbench or needs a cluster has its arguments checked
instead. Lines that install the project, or start its tests and benchmarks, are left out.
"""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

from grammardsl_tui.application import application_for
from tests.manual.pages import ROOT, loose, shell

TREES = "".join(
    f"(S (NP (DT the) (NN {a})) (VP (VBZ sees) (NP (DT a) (NN {b}))) (. .))\n"
    f"(S (NP (DT a) (NN {b})) (VP (VBZ {a}s)) (. .))\n"
    for a in ("dog", "man", "fox")
    for b in ("cat", "hat")
)
WRITTEN = {
    "treebank/train treebank/dev howto/dev TREEBANK OTHER_TREES parses.mrg gold.mrg": TREES,
    "COLLINS.prm": "LABELED 1\nDELETE_LABEL .\n",
    "data/manual-clauses/train.txt data/manual-clauses/dev.txt": (
        "[clause [subject You/PRP] can/MD rename/VB [object the/DT file/NN]] ./.\n"
    ),
    "guide.md": "# Saving\n\nSave the file.\n",
    "chunker.py": 'import nltk\nparser = nltk.RegexpParser("NP: {<DT>?<NN>}")\n',
}
COPIED = {
    "corpus.txt corpus/ manual/dev.txt": "manual.txt",
    "train.txt conll2000/dev.txt": "news.txt",
    "dates/dev": "dates.jsonl",
    "train.conllu spanish.conllu": "universal.conllu",
}
MADE = {
    "mine": "grammardsl new mine",
    "GRAMMAR": "grammardsl new GRAMMAR --from-sample conll2000",
    "my-parser": "grammardsl learn chart trees.mrg --out my-parser",
    "my-grammar": "mkdir my-grammar && printf 'match chart\\n[S <NP> <VP> <.>]\\n"
    "[NP <DT> <NN>]\\n[VP <VBZ> <NP>?]\\n' > my-grammar/chart.scan",
    "parser/parser.scan": "grammardsl learn shift-reduce trees.mrg --out parser --chunks none",
}


def write(name, text):
    path = Path(name + "part.txt" if name.endswith("/") else name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def supply_what_is_named(text):
    texts = WRITTEN | {
        names: (ROOT / "corpora" / source).read_text(encoding="utf-8")
        for names, source in COPIED.items()
    }
    write("trees.mrg", TREES)
    for part in ("train", "test"):
        write(f"nltk/corpora/conll2000/{part}.txt", texts["train.txt conll2000/dev.txt"])
    for word in set(text.split()):
        for names, content in texts.items():
            if word.endswith(tuple(names.split())):
                write(word, content)
        if word in MADE and not re.search(rf"(new|--out) {word.split('/')[0]}\b", text):
            assert shell(MADE[word]).returncode == 0


def lines_to_try(block):
    left_out = ("pip install", "python3 start.py", "python -m tests.")
    return [line for line in block.text.splitlines() if not line.startswith(left_out)]


@pytest.mark.parametrize("block", [each for each in loose("sh") if lines_to_try(*each.values)])
def test_the_command_lines_work(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NLTK_DATA", str(tmp_path / "nltk"))
    supply_what_is_named(block.text)
    for line in lines_to_try(block):
        if line.startswith("grammardsl edit") or "--scheduler" in line:
            _, name, *arguments = shlex.split(line.partition(" > ")[0], comments=True)
            command = get_command(application_for([])).commands[name]
            assert command.make_context(name, arguments).args == []
        else:
            done = shell(line)
            assert done.returncode == 0, f"{line}\n{done.stdout}"
