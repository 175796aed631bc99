"""The short cuts for large blocks, forced on small ones, against the plain matcher."""

import random

import pytest

from grammardsl.engine import bitsets, vocabulary, walking
from grammardsl.model.columns import ints
from tests.building import corpus_of, grammar_of, parsed_plainly

ATOMS = [
    *["<A>", "<B>", ".", "/p.*/", "/.*q/", "<A /p.*/>", "<B !/.*q/>", '<!A "r"|/.+\'.*/>'],
    *["<A /.+/ !/p.+/>", "name", "!name", "&(<B> name)"],
]
WORDS = ["p", "pq", "q", "r", "rq", "p's", "r\u2019s"]


def series(chance, least, most):
    atoms = chance.choices(ATOMS, k=chance.randint(least, most))
    return " ".join(a + ("" if a[0] in "!&" else chance.choice(["", "", "?", "+"])) for a in atoms)


def scan(chance):
    rules = (
        f"{series(chance, 0, 1)} [x{n} {series(chance, 0, 2)} <A|B>] {series(chance, 0, 1)}".strip()
        for n in range(chance.randint(1, 3))
    )
    return "\n".join(["name = <A /p.*/> | <B /.*q/>", *rules])


@pytest.mark.parametrize(("rounds", "tries", "sparse"), [(1, 1, 1), (2, 99, 1), (6, 3, 3)])
def test_the_short_cuts_change_no_output(monkeypatch, rounds, tries, sparse):
    monkeypatch.setattr(bitsets, "_LARGE", 0)
    monkeypatch.setattr(bitsets, "_SPARSE", sparse)
    monkeypatch.setattr(bitsets, "_PARTIAL_TRIES", tries)
    monkeypatch.setattr(walking, "_MUCH_WALKING", 0)
    monkeypatch.setattr(walking, "_ROUNDS", rounds)
    chance = random.Random(rounds)
    for _ in range(60):
        grammar = grammar_of(scan(chance))
        lines = [
            " ".join(f"{word}/{chance.choice('AABC')}" for word in chance.choices(WORDS, k=size))
            for size in (1, 4, 9, 30)
        ]
        outputs = list(grammar.run(corpus_of(*lines)).sentences())
        assert outputs == [parsed_plainly(grammar, line) for line in lines]


def test_a_small_block_searches_only_the_words_that_a_large_one_left(monkeypatch):
    searched, matching = [], vocabulary.Vocabulary._matching

    def watched(self, test, words, lines):
        searched.append({*words})
        return matching(self, test, words, lines)

    monkeypatch.setattr(vocabulary.Vocabulary, "_matching", watched)
    monkeypatch.setattr(bitsets, "_SPARSE", 1)
    grammar = grammar_of("[x <A /p.*/>]")
    lines = ["pq/A q/A pr/B", "pq/A q/A ps/A r/A"]
    corpus = corpus_of(*lines)
    with monkeypatch.context() as large:
        large.setattr(bitsets, "_LARGE", 0)
        grammar.run(corpus.part(ints([0])))
    outputs = list(grammar.run(corpus).sentences())
    assert outputs == [parsed_plainly(grammar, line) for line in lines]
    assert searched == [{"pq", "q"}, {"ps", "r"}]
