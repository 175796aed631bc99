import json
import random
import re
from pathlib import Path

import numpy as np
import pytest

from grammardsl import read_corpus
from grammardsl.grammars.grammar import tagged
from grammardsl.learning.words import search, spellings
from grammardsl.learning.words.classes import word_classes
from grammardsl.learning.words.cuts import candidate_cuts
from grammardsl.learning.words.learner import WordLearner, lies_in_words
from grammardsl.learning.words.lists import list_text, phrase_lists
from grammardsl.learning.words.marked import Marked
from grammardsl.model.layer import Layer
from tests.learning.test_induction import LINES


@pytest.fixture(autouse=True)
def one_climb(monkeypatch):
    monkeypatch.setattr(search, "ROUNDS", 1)


def written(path, documents):
    """As JSON lines, from text with spans like {label:words}."""
    rows = []
    for document in documents:
        text, spans = "", []
        for plain, label, words in re.findall(r"([^{]*)(?:\{([^:]+):(.*?)\})?", document):
            text += plain
            if label:
                spans.append({"start": len(text), "end": len(text + words), "label": label})
                text += words
        rows.append(json.dumps({"text": text, "spans": spans}))
    Path(path).write_text("\n".join(rows))
    return path


def marked(tmp_path, documents):
    corpus = read_corpus(written(tmp_path / "c.jsonl", documents))
    tags = tagged(Layer.of_input(corpus), None).tags
    return Marked(corpus, tags, "ill", np.zeros(len(corpus.words), np.bool_))


def notes(count):
    """No illness, abbreviation or gene occurs in two documents."""
    draw = random.Random(1)

    def word(size=5):
        return "".join(draw.choices("bcdfglmnprv", k=size))

    for _ in range(count):
        short, gene = word(4).upper(), word(4).upper()
        sentences = [
            f"They studied {{ill:{word()}itis}} ({{ill:{short}}}) and {word()}ment ({gene}).",
            f"The study shows {{ill:{short}}} today. The study shows {gene} today.",
            f"One nurse had {{ill:gout}}/pain and a cat with {{ill:{word()}itis}} in the ward.",
        ]
        yield " ".join(sentences[:1] + draw.sample(sentences[1:], 2))


def test_the_figure_for_new_text_owes_nothing_to_memory(tmp_path):
    draw = random.Random(2)
    documents = []
    for _ in range(20):
        words = ["".join(draw.choices("bcdfglmnprv", k=4)) for _ in range(12)]
        words[0] = f"{{ill:{words[0]}}}"
        documents.append(" ".join(" ".join(draw.sample(words, 12)) for _ in range(3)))
    learner = WordLearner(marked(tmp_path, documents).corpus, tmp_path)
    assert [*learner.steps()][-1].held_f1 < 0.2


def test_chunks_are_left_to_the_search_over_tags(tmp_path):
    (tmp_path / "es.txt").write_text("\n".join(LINES))
    assert not lies_in_words(read_corpus(tmp_path / "es.txt"))
    assert lies_in_words(marked(tmp_path, notes(5)).corpus)


def test_a_list_is_judged_only_by_what_other_documents_put_in_it(tmp_path):
    text = marked(tmp_path, ["A {ill:cold} or {ill:gout}.", "A {ill:cold} or {ill:flu}."])
    listed = phrase_lists(text)["phrases"]
    assert sorted(listed.entries) == ["cold", "flu", "gout"]
    assert [text.words[at] for at in np.flatnonzero(listed.lengths)] == ["cold", "cold"]


def test_a_phrase_that_is_mostly_wrong_is_not_listed(tmp_path):
    text = marked(tmp_path, ["A {ill:cold} or {ill:gout}.", "A cold day and a cold night."])
    assert phrase_lists(text)["phrases"].entries == ["gout"]


def test_words_in_the_same_slots_form_a_class(tmp_path):
    line = "On {ill:3 June 1990} or {ill:4 July 1991}, for {ill:20 days} or {ill:30 weeks}."
    classes = {*map(frozenset, word_classes(marked(tmp_path, [line] * 3)))}
    assert classes == {frozenset({"june", "july"}), frozenset({"days", "weeks"})}


def test_a_cut_needs_several_documents(tmp_path):
    one = ["Both {ill:gout}/{ill:flu} and {ill:flu}/{ill:gout}.", *["It is {ill:flu}."] * 5]
    assert candidate_cuts(marked(tmp_path, one).corpus) == []
    several = marked(tmp_path, [*one, "Or {ill:mumps}/pain."]).corpus
    assert [(cut.key, cut.expression, cut.mends) for cut in candidate_cuts(several)] == [
        ("split", "/", 5)
    ]


def test_an_outline_stands_for_words_of_the_same_build():
    assert spellings.outline_of("1.5mg/L") is None
    assert spellings.outline_of("20–40") == r"\d+-\d+"
    assert spellings.outline_of("mg/L") == r"[a-z]+\/[A-Z]+"


def test_an_entry_that_would_be_a_comment_is_left_out():
    assert list_text("Ills.", ["gout", "# 1", "Flu"]) == "# Ills.\nFlu\ngout\n"
