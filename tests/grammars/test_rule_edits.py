import random

import pytest

from grammardsl import read_corpus
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import load
from grammardsl.language.word_lists import parse_word_list
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence
from grammardsl.scans.rules.scan import RuleScan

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


LATER_SCANS = {
    "local": "[top <x|y> <C|D>]",
    "parts": "[top inner={y} <z>]",
    "earlier": "[top last={earlier(y)} <C|D>]",
    "later": "[top next={later(y)} <C|D>]",
    "mentions": "[top words([y])]",
    "repeat": "repeat\n[top <x|y|top> <C|D>]",
    "within": "within <z>\n[top <y>]",
}


@pytest.mark.parametrize("kind", LATER_SCANS)
def test_later_scans_and_scores_after_edits_equal_fresh_ones(tmp_path, monkeypatch, kind):
    chance, sizes, run = random.Random(7), [], RuleScan.run

    def word():
        return f"w{chance.randrange(9)}/{chance.choice(TAGS)}"

    def rule():
        return chance.choice(SHAPES).format(*chance.sample(TAGS, 2))

    def outcome(run):
        scores = run.evaluation
        columns = scores.sentence_counts, scores.fingerprints, *run.layers[-2].firings
        return [[*each.sentences()] for each in run.layers], [c.tolist() for c in columns]

    def watched(scan, layer, checkpoint):
        sizes.extend([len(layer.corpus)] * (scan.name == "2"))
        return run(scan, layer, checkpoint)

    lines = (
        "# newdoc\n" * (n % 2 == 0) + f"{word()} [y {word()}] [top {word()} {word()}] {word()}\n"
        for n in range(60)
    )
    (tmp_path / "in.txt").write_text("".join(lines))
    (tmp_path / "2.scan").write_text(LATER_SCANS[kind])
    (tmp_path / "3.scan").write_text("[end <top> <A|B>]")
    monkeypatch.setattr(RuleScan, "run", watched)
    corpus = read_corpus(tmp_path / "in.txt")
    cascade, rules, latest = Cascade(corpus), [rule() for _ in range(9)], None
    for _ in range(12):
        rules[chance.randrange(len(rules))] = rule()
        (tmp_path / "1.scan").write_text("\n".join(rules))
        grammar = load(tmp_path)
        latest = Run.of(grammar, cascade, earlier=latest)
        assert outcome(latest) == outcome(Run.of(grammar, Cascade(corpus)))
    assert (min(sizes) < len(corpus)) == (kind not in ("repeat", "within"))


def test_a_rule_is_not_taken_as_edited_because_its_list_was_read_twice(tmp_path):
    (tmp_path / "list.txt").write_text("a\nb c\n")
    (tmp_path / "1.scan").write_text('[x words("list.txt")]\n')
    (before,) = load(tmp_path).scans
    parse_word_list.cache_clear()
    (tmp_path / "1.scan").write_text('[x words("list.txt")]\n[y <A>]\n')
    assert load(tmp_path).scans[0].rule_keys[:1] == before.rule_keys


def test_later_scans_skip_the_sentences_in_which_a_new_rule_loses(tmp_path):
    tags = ["AB"] * 8 + ["AC"] * 2 + ["DD"] * 20
    corpus = Corpus.from_sentences([Sentence(("w", "w"), tuple(each)) for each in tags])
    rules, cascade = "[x <A> <B>]\n[z <E>]\n[z <F>]\n", Cascade(corpus)
    (tmp_path / "2.scan").write_text("[top <x|y>]")
    latest = None
    for text in (rules, rules + "[y <A>]\n"):
        (tmp_path / "1.scan").write_text(text)
        latest = Run.of(load(tmp_path), cascade, earlier=latest)
    fresh = Run.of(load(tmp_path), Cascade(corpus))
    assert cascade.change.excerpt.indexes.tolist() == [8, 9]
    assert [*latest.layers[-1].sentences()] == [*fresh.layers[-1].sentences()]
    assert latest.evaluation.fingerprints.tolist() == fresh.evaluation.fingerprints.tolist()
