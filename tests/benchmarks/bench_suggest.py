"""Accept the top suggestion 20 times running, and count how many also gain on other text."""

import re
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from grammardsl import evaluate, load, read_corpus
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.samples import copy_sample
from grammardsl.grammars.starter import write_starter
from grammardsl.learning.rules.suggestions import ranked, suggest
from tests.benchmarks.measuring import Figure

STEPS = 20
TARGET = 0.8


def write_empty(folder):
    folder.mkdir()
    (folder / "rules.scan").write_text("")
    (folder / "grammar.toml").write_text('scans = ["rules.scan"]\n')


def write_plain(folder):
    """The rules of `new`. Its test lines would forbid the inner brackets that the corpus has."""
    write_starter(folder)
    for path in folder.glob("*.scan"):
        path.write_text(re.sub(r"(?m)^test .*\n", "", path.read_text()))


STARTS = (
    ("manual", "the rules of `new`", write_plain),
    ("manual", "the `manual` sample", lambda folder: copy_sample("manual", folder)),
    ("diseases", "an empty scan", write_empty),
)


def reader(path):
    return lambda manifest: read_corpus(path, options=ReadOptions().for_grammar(manifest))


def accepting(folder, train, other, steps=STEPS):
    """F1 on the other text at the start and after each step, and the slowest first proposal.

    `train` and `other` read their corpus as a manifest says.
    """
    scores, slowest = [], 0.0
    for step in range(steps + 1):
        grammar = load(folder)
        scores.append(evaluate(grammar, other(grammar.manifest)).overall.f1)
        if step == steps:
            break
        start, found = time.process_time(), []
        for each in suggest(grammar, train(grammar.manifest), reread=train):
            slowest = slowest if found else max(slowest, time.process_time() - start)
            found += [each] * (not each.broken_tests)
        if not found:
            break
        best = ranked(found)[0][0]
        print(f"{step + 1:2} {best.evidence.helped:3} {best.edit.title}", file=sys.stderr)
        for path, text in best.texts.items():
            path.write_text(text, encoding="utf-8")
    return scores, slowest


def measure(data):
    for name, start, write in STARTS:
        with tempfile.TemporaryDirectory() as scratch:
            write(folder := Path(scratch, "grammar"))
            train, dev = (reader(data / name / f"{part}.txt") for part in ("train", "dev"))
            scores, slowest = accepting(folder, train, dev)
        changes = [after - before for before, after in pairwise(scores) if after != before]
        gains = sum(change > 0 for change in changes)
        yield Figure(
            f"{len(scores) - 1} suggestions on `{name}`, from {start}",
            f"dev F1 {scores[0] * 100:.1f} to {scores[-1] * 100:.1f}",
            f"first proposal within {slowest:.1f} s",
            f"{gains} of {len(changes)} changes gain",
            "8 in 10",
            gains >= TARGET * len(changes),
        )
