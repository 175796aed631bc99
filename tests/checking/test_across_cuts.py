"""Baselines and comparisons, when the same marked text is cut in another way."""

import re
from itertools import product
from pathlib import Path

import pytest

from grammardsl import evaluate, load
from grammardsl.checking.baseline_changes import changes_since
from grammardsl.checking.baselines import baseline_of, read_baseline, write_baseline
from grammardsl.formats.notices import Notices
from grammardsl.formats.prose import Prose, corpora_of
from grammardsl.formats.raw.plain_text import show
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.words import UNITS, Splitting
from grammardsl.model.aligning import Mark
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place
from grammardsl.scoring.comparison import compare

TEXTS = ["Take 5mg now. Then take\n7 more. Stop at 9.", "Rest. Drink 2 cups."]
DIGITS = (r"(?<=\d)(?=[a-z])",)


@pytest.fixture
def scored(tmp_path):
    """Every number is marked, and the rule finds those that are words."""
    (tmp_path / "n.scan").write_text(r"[n /\d+/]")

    def scored(texts=TEXTS, **cut):
        batch = [
            Prose(
                Document(text=text),
                Place(Path("t.txt"), 1, 0, number),
                show,
                marks=[Mark("n", *found.span()) for found in re.finditer(r"\d+", text)],
            )
            for number, text in enumerate(texts)
        ]
        blocks = corpora_of(batch, ReadOptions(splitting=Splitting(**cut)), Notices())
        return evaluate(load(tmp_path / "n.scan"), Corpus.join(blocks))

    return scored


@pytest.mark.parametrize(("old", "new"), [*product(UNITS, UNITS)])
def test_a_new_cut_fixes_only_the_sentence_with_the_cut_word(scored, tmp_path, old, new):
    before, after = scored(unit=old), scored(unit=new, split=DIGITS)
    write_baseline(tmp_path / "b.json", baseline_of(before))
    changes = changes_since(read_baseline(tmp_path / "b.json"), after)
    assert (changes.fixed, changes.broken, changes.overall.recall) == ([1], [], 0.25)
    assert changes.overlap == (len(after.corpus), 0, 0)
    found = compare(before, after)
    assert ([*found.fixed], [*found.broken], found.overall) == ([0], [], changes.overall)
    if old == new:
        assert [*found.changed] == [0]


@pytest.mark.parametrize(("old", "new"), [*product(UNITS, UNITS)])
def test_a_baseline_outlives_a_new_cut_and_a_new_order_at_once(scored, old, new):
    baseline = baseline_of(scored(unit=old, split=DIGITS))
    changes = changes_since(baseline, scored(["Add 3g.", *reversed(TEXTS)], unit=new))
    (broken,) = changes.broken
    assert ([*map(str, broken.new_errors)], changes.fixed) == (["missed n 1:2"], [])
    assert (changes.overall.recall, changes.overlap[1:]) == (-0.25, (1, 0))
