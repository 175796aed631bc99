from pathlib import Path

import pytest

from grammardsl.base.diagnostics import GrammarError
from grammardsl.model.sentence import Sentence
from grammardsl.translation.choices.chooser import Chooser
from grammardsl.translation.choices.examples import HEADER, read_lines, with_example
from grammardsl.translation.tree import Phrase

PATH = Path("choices.txt")
OPTIONS = ("wissen", "kennen")


def choose(text, word, kind="noun"):
    parse = Sentence(("We", "know", word), ("PRP", "VBP", "NN"))
    parts = (
        Phrase("pronoun", "we", "subject", start=0, end=1, at=0),
        Phrase(kind, word, "object" if kind == "noun" else "complement", start=2, end=3, at=2),
    )
    clause = Phrase("clause", "know", parts=parts, start=0, end=3, at=1)
    return parse, Chooser(read_lines(text, PATH), PATH).choose(
        "to know", OPTIONS, clause, (), parse
    )


def chosen(*arguments):
    return OPTIONS[choose(*arguments)[1].chosen]


def corrected(text, word, option, kind="noun"):
    return with_example(text, *choose(text, word, kind), option)


def test_one_correction_holds_for_its_context_alone():
    text = corrected("", "Paris", "kennen")
    assert text.startswith(HEADER)
    assert (chosen(text, "Paris"), chosen(text, "Rome")) == ("kennen", "wissen")


def test_a_second_correction_replaces_the_first():
    text = corrected(corrected("", "Paris", "kennen"), "Paris", "wissen")
    assert chosen(text, "Paris") == "wissen"
    assert text.count("example") == 1


def test_examples_that_agree_teach_a_rule():
    text = corrected("", "why", "wissen", "clause")
    text = corrected(corrected(text, "Paris", "kennen"), "Rome", "kennen")
    assert (chosen(text, "Oslo"), chosen(text, "how", "clause")) == ("kennen", "wissen")
    assert choose(text, "Oslo")[1].reason == (
        'synt of object of -1 = "noun" (learned from 2 examples)'
    )


def test_a_correction_outranks_a_rule_and_the_reason_names_the_line():
    text = 'to know = kennen\n  when -1 has object = "yes"  # a thing\n'
    assert choose(text, "Paris")[1].reason == '-1 has object = "yes" (choices.txt:2)'
    assert chosen(corrected(text, "that", "wissen"), "that") == "wissen"


@pytest.mark.parametrize("word", ['"', "a & b", "#", "x = y", "\\"])
def test_any_word_can_stand_in_an_example(word):
    assert chosen(corrected("", word, "kennen"), word) == "kennen"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('  when word of 1 = "a"', "put a translation above"),
        ("to know", "write a word and one translation"),
        ('when word of 1 = "a"', "indent its contexts"),
        ('to know = kennen\n  when wrod of 1 = "a"', 'Did you mean "word"'),
        ("to know = kennen\n  when word of 1 = a", "quoted values"),
        ('to know = kennen\n  if word of 1 = "a"', '"when" or "example"'),
        ("# grammardsl word choices, version 2", "Update grammardsl"),
    ],
)
def test_a_faulty_line_is_named(text, cause):
    with pytest.raises(GrammarError, match=cause) as caught:
        read_lines(text, PATH)
    assert f"choices.txt:{len(text.splitlines())}" in str(caught.value)
