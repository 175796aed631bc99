"""A tagger gives the same tags in columns as by sentence, and to typeset text as to plain."""

import random

import pytest

import grammardsl
from grammardsl.model.sentence import Sentence
from grammardsl.model.spelling import twin
from grammardsl.scans.tagger import brill_data
from grammardsl.scans.tagger.training import train
from tests.building import grammar_of

_TYPESET = (
    "They’re Don’t click “Save” ‘as’ “ ” file’s users’ — – it—or ﬁle ofﬂine hy\u00adphen "
    "built‐in wait… 1–2 −5 the to plan Open . , frob‑proof it’s"
)


def test_columns_give_the_tags_that_each_sentence_gets():
    chance = random.Random(0)
    named = [c.value for rule in brill_data.context_rules() for c in rule.conditions if c.on_words]
    named += [rule.text for rule in brill_data.shape_rules() if rule.test.startswith("good")]
    open_words = 'plan plans set that used more up Plan The " : frobs glorped a-b Zorbing 3 will'
    pools = [named, open_words.split(), _TYPESET.split(), ["plan", "plans", "set", "used"]]
    sentences = []
    for _ in range(2500):
        words = [chance.choice(chance.choice(pools)) for _ in range(chance.randint(1, 14))]
        given = ["", "", "", "NN", "TO", "XX"] if chance.random() < 0.2 else [""]
        sentences.append(Sentence(tuple(words), tuple(chance.choices(given, k=len(words)))))
    corpus = grammardsl.Corpus.from_sentences(sentences)
    own = grammar_of('match tagger\nlexicon "l.txt"', files={"l.txt": "frobs ZZ VBZ NNS"})
    for grammar in (own, grammar_of("[np <DT> <NN>]")):
        expected = [grammar.parse(sentence).tags for sentence in sentences]
        assert [sentence.tags for sentence in grammar.run(corpus).sentences()] == expected


def _learned():
    text = "Do/VB n’t/RB click/VB “/Q Save/NN ”/Q —/D it/PRP ./. the/DT ﬁle/NN ’s/POS"
    model = train([grammardsl.Sentence(*zip(*(w.split("/") for w in text.split()), strict=True))])
    return grammar_of('match tagger\nmodel "m"', "[q <Q> . <Q>]", files={"m": model.to_text()})


@pytest.mark.parametrize("load", [lambda: grammardsl.load("manual"), _learned])
def test_typeset_text_gets_the_tags_and_spans_of_its_twin(load):
    chance, grammar = random.Random(0), load()
    texts = ["Now " + " ".join(chance.choices(_TYPESET.split(), k=12)) + "." for _ in range(200)]
    for text in (*texts[:40], "\n\n".join(texts)):
        typeset, plain = grammar.parse_text(text), grammar.parse_text(twin(text))
        assert [(s.tags, s.spans) for s in typeset] == [(s.tags, s.spans) for s in plain]
        assert "".join(word for s in typeset for word in s.words) == "".join(text.split())
