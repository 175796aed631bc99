"""One contract for every kind of scan: parse, test, why, hot reload and history."""

import json
import re
import time
from pathlib import Path

import pytest

import grammardsl
from grammardsl.scans.kinds import BUILT_IN
from grammardsl.workspace.state import Workspace

TREE = "[S [NP the/DT printer/NN] [VP prints/VBZ [NP a/DT page/NN]] ./.]\n"
SAMPLES = {"chart": "manual-chart", "shift-reduce": "manual-taught", "discourse": "discourse"}
WRITTEN = {"first": "[NP <DT> <NN>]", "each": "[NP <DT> <NN>]", "tagger": ""}


def prepare(kind, run):
    """Make the grammar `k` and the corpus `few.txt`, and return the scan of that kind."""
    Path("few.txt").write_text(TREE * 3)
    if kind in SAMPLES:
        assert run(f"new k --from-sample {SAMPLES[kind]}").status == 0
        corpus = grammardsl.read_corpus(*grammardsl.load("k").manifest.corpus)
        Path("few.txt").write_text("".join(f"{corpus[index]}\n" for index in range(3)))
    elif kind in WRITTEN:
        Path("k").mkdir()
        Path("k/1.scan").write_text(f"match {kind}\n{WRITTEN[kind]}\n")
        Path("k/2.scan").write_text("[NP <DT> <NN>]\n[VP <VBZ> <NP>]\n")
    else:
        assert run(f"learn {kind} few.txt --out k").status == 0
    grammar = grammardsl.load("k")
    return next(s for s in grammar.scans if f"match {kind}" in grammar.texts[s.path])


@pytest.mark.parametrize("kind", ["first", "each", *BUILT_IN])
def test_a_kind_of_scan_works_with_every_tool(kind, run):
    scan, corpus = prepare(kind, run), grammardsl.read_corpus("few.txt")

    outputs = [json.loads(line) for line in run("parse k few.txt --to jsonl").out.splitlines()]
    assert [tuple(each["words"]) for each in outputs] == [each.words for each in corpus]

    scores = json.loads(run("test k few.txt --json").out)
    assert scores["sentences"] == 3 and scores["overall"]["correct"] > 0

    for label, start, end in outputs[0]["spans"][:3]:
        why = run(f"why k few.txt --sentence 1 --span {start}:{end}")
        assert why.status == 0 and label in why.out and re.search(r"k.\S+:\d+", why.out)

    assert run("history k few.txt --record").status == 0
    original = scan.path.read_text()
    workspace = Workspace("k", ["few.txt"])
    try:
        workspace.start()
        workspace.settle()
        scan.path.write_text(f"{original}\n# saved elsewhere\n")
        patience = time.monotonic() + 60
        while "saved elsewhere" not in workspace.results.now.grammar.texts[scan.path]:
            assert time.monotonic() < patience, workspace.problems
            workspace.poll()
            time.sleep(0.02)
        workspace.settle()
        assert workspace.results.now.evaluation.overall.correct == scores["overall"]["correct"]
    finally:
        workspace.close()

    assert run("history k few.txt --restore 1").status == 0
    assert scan.path.read_text() == original
