import json
from pathlib import Path

import pytest

from grammardsl import load
from grammardsl.learning.words import search
from grammardsl.learning.words.learner import WordLearner
from tests.learning.test_words import notes, written


@pytest.fixture(autouse=True)
def one_climb(monkeypatch):
    monkeypatch.setattr(search, "ROUNDS", 1)


def found(grammar, text):
    return [(row["label"], row["text"]) for row in load(grammar).extract(text)]


def test_a_grammar_is_learned_from_offsets_and_finds_unseen_words(run):
    outcome = run(f"learn rules {written('notes.jsonl', notes(20))} --out ill --json")
    report = json.loads(outcome.out)
    assert report["held_out_f1"] > 0.9 and report["held_out"]["documents"] == 20
    text = (
        "They studied colitis (CLS) and treatment (TRT). The study shows CLS today. "
        "The study shows TRT today. One nurse had gout/pain."
    )
    assert [words for _, words in found("ill", text)] == ["colitis", "CLS", "CLS", "gout"]
    lines = sum(path.read_text().count("\ntest ") for path in Path("ill").glob("*.scan"))
    assert lines == report["rules"] and run("test ill notes.jsonl").status == 0


def test_the_number_of_rules_is_limited(run):
    outcome = run(f"learn rules {written('n.jsonl', notes(10))} --out ill --max-rules 1 --json")
    assert json.loads(outcome.out)["rules"] == 1


def test_an_interruption_leaves_the_best_grammar_so_far(run, monkeypatch):
    recut = WordLearner._recut

    def interrupt(self, fold):
        if self.rules:
            raise KeyboardInterrupt
        return recut(self, fold)

    monkeypatch.setattr(WordLearner, "_recut", interrupt)
    outcome = run(f"learn rules {written('n.jsonl', notes(10))} --out ill")
    assert outcome.status == 0 and "best grammar so far" in outcome.err
    assert ("ill", "colitis") in found("ill", "They studied colitis (CLS) at last.")


def test_each_label_gets_rules_of_its_own(run):
    documents = [
        f"The nurse gave {{dose/x y:{n + 2} mg}} to a man in bed {n} for {{ill:gout}}. A man left."
        for n in range(10)
    ]
    assert run(f"learn rules {written('n.jsonl', documents)} --out both").status == 0
    assert run("test both n.jsonl").status == 0
    text = "The nurse gave 75 mg to a man in bed 40 for gout."
    assert found("both", text) == [("dose/x y", "75 mg"), ("ill", "gout")]


def test_a_single_span_is_too_little_to_learn_from(run):
    written("n.jsonl", ["The man with a cat had {ill:gout} in the foot."])
    outcome = run("learn rules n.jsonl --out ill")
    assert outcome.status == 0 and "no figure for new text" in outcome.out
