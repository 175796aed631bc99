"""Judgements in a companion: where they are found, and what they do to the scores."""

import numpy as np
import pytest

import grammardsl
from grammardsl.base.diagnostics import CorpusError
from grammardsl.formats.companions import HEADER
from grammardsl.formats.judgements import Anchoring, Judgement
from grammardsl.model.excerpt import Excerpt
from grammardsl.scoring.comparison import compare
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import score_layer

NOTES = "id,text\na,Take 5 mg or 6 mg in room 7 g now. Then rest.\nb,Give 8 mg-tablets now.\n"
DOSE = r'[dose /\d+/ ("mg" | "g" | "mg-tablets")]'


def scores(folder, rule=DOSE, text=""):
    (folder / "g.scan").write_text(rule)
    (folder / "grammar.toml").write_text(
        f'scans = ["g.scan"]\n[text]\ntext_column = "text"\n{text}'
    )
    return grammardsl.evaluate(grammardsl.load(folder), folder / "notes.csv")


def judge(folder, verdicts, **how):
    """`verdicts` are by the number of the match."""
    evaluation = scores(folder, **how)
    table, anchoring = evaluation.layer.constructs, Anchoring(evaluation.corpus)
    rows = table.outer_first
    lines = (
        Judgement(anchoring.anchor("dose", table.start[rows[n]], table.end[rows[n]]), accepted)
        for n, accepted in verdicts.items()
    )
    (folder / "notes.csv.reference").write_text("\n".join([HEADER, *map(str, lines), ""]))


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "notes.csv").write_text(NOTES)
    judge(tmp_path, {0: True, 2: False})
    return tmp_path


def test_an_unjudged_match_beside_judged_ones_is_neither_right_nor_wrong(folder):
    evaluation = scores(folder)
    assert evaluation.overall == Counts(reference=1, candidate=2, correct=1)
    marks = evaluation.marks(evaluation.layer.sentence(0), evaluation.corpus[0])
    assert marks.output == ["correct", "helper", "spurious"]


def test_dropping_a_rejected_match_fixes_and_losing_an_accepted_one_breaks(folder):
    assert scores(folder, r'[dose /\d+/ "mg"]').overall == Counts(1, 1, 1)
    lost = scores(folder, r'[dose /\d+/ "g"]')
    assert (lost.overall, lost.missed.tolist()) == (Counts(1, 1, 0), [True])


def test_rejections_alone_are_scored(folder):
    judge(folder, {2: False})
    assert scores(folder).overall == Counts(0, 1, 0)


def test_parts_and_copies_of_the_corpus_score_alike(folder):
    whole = scores(folder)
    part = Excerpt(whole.corpus, np.array([0])).layer(whole.layer)
    assert score_layer(part, {}, whole.corpus).overall == Counts(1, 2, 1)
    for copy in (list(whole.corpus), whole.corpus[::-1]):
        assert grammardsl.evaluate(grammardsl.load(folder), copy).overall == Counts(1, 2, 1)


def test_judgements_outlive_another_cut_and_more_text(folder):
    before, after = scores(folder), scores(folder, text='unit = "paragraph"')
    assert after.overall == Counts(1, 2, 1)
    assert compare(before, after).overall.after == Counts(1, 2, 1)
    (folder / "notes.csv").write_text(
        NOTES.replace("\na,", "\nz,Take 5 mg or 6 mg in room 7 g now.\na,")
    )
    grown = scores(folder)
    assert grown.overall == Counts(1, 2, 1)
    assert not grown.corpus.annotated[0]


def test_an_accepted_span_that_now_cuts_a_word_is_missed(folder):
    judge(folder, {3: True}, text="split = ['-']")
    evaluation = scores(folder)
    assert evaluation.overall == Counts(1, 0, 0)
    assert evaluation.corpus[len(evaluation.corpus) - 1].misfits[0].origin.term == "8 mg"


def test_a_short_record_is_not_found_inside_a_longer_one(folder):
    (folder / "notes.csv").write_text("text,n\n5 mg,1\n5 mg,2\n")
    judge(folder, {1: True})
    (folder / "notes.csv").write_text("text,n\n25 mg,0\n5 mg,1\n5 mg,2\n")
    assert scores(folder).corpus.annotated.tolist() == [0, 0, 1]


def test_judgements_of_changed_text_are_reported(folder):
    (folder / "notes.csv").write_text(NOTES.replace("6 mg", "9 mg"))
    assert any("2 judgements" in each.message for each in scores(folder).corpus.notices)


@pytest.mark.parametrize("line", ['{"label": "dose"', '{"label": 1, "text": "5"}'])
def test_a_damaged_judgement_is_refused_with_its_line(folder, line):
    (folder / "notes.csv.reference").write_text(f"{HEADER}\n# accepted {line}\n")
    with pytest.raises(CorpusError, match=r"reference:2: this judgement is damaged"):
        scores(folder)
