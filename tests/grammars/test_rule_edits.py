import random

import pytest

from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.grammar import load
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence

TAGS = "ABCDEFGH"
SHAPES = ("[x <{}> <{}>+]", "<{}> [y <{}>]", "[/{} <{}>] <A>", "[z <{}> [y <{}>]] !<B>")


@pytest.mark.parametrize("mode", ["first", "longest"])
def test_a_run_after_edits_equals_a_fresh_run(tmp_path, mode):
    chance = random.Random(6)
    corpus = Corpus.from_sentences(
        [Sentence(("w",) * 6, tuple(chance.choices(TAGS, k=6))) for _ in range(40)]
    )

    def rule():
        return chance.choice(SHAPES).format(*chance.sample(TAGS, 2))

    def outcome(layers):
        return [
            ([(s.tags, s.spans) for s in layer.sentences()], [c.tolist() for c in layer.firings])
            for layer in layers
        ]

    (tmp_path / "2.scan").write_text("[top <x|y> <C|D>]\n")
    cascade, rules = Cascade(corpus), [rule() for _ in range(9)]
    for _ in range(16):
        moved = rules.pop(chance.randrange(len(rules)))
        rules.insert(chance.randrange(len(rules)), chance.choice([moved, rule()]))
        (tmp_path / "1.scan").write_text("\n".join([f"match {mode}", *rules]))
        grammar = load(tmp_path)
        assert outcome(grammar.layers(cascade)) == outcome(grammar.layers(Cascade(corpus)))
