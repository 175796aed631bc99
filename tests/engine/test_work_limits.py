import pytest

import grammardsl
from grammardsl.engine import backtracking, plain

ASIDE = 'aside = [aside "(" (aside | !")" .)* ")"]\naside\n'
GROWING = "repeat\n[np <DT>]\n[np @<np> <NN>]\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "deep.scan").write_text(text)
        return grammardsl.load(tmp_path / "deep.scan")

    return load


def brackets(opening, closing):
    return [("(", "(")] * opening + [("a", "DT")] + [(")", ")")] * closing


def test_balanced_brackets_need_no_going_back(load, monkeypatch):
    monkeypatch.setattr(backtracking, "MAX_RECURSION_WORK", 0)
    parsed = load(ASIDE).parse(brackets(999, 999))
    assert [*parsed.brackets] == [("aside", n, 1999 - n) for n in range(999)]


def test_a_call_whose_best_match_fails_tries_the_others(load):
    assert [*load(ASIDE).parse(brackets(3, 2)).brackets] == [("aside", 0, 6), ("aside", 1, 5)]


def test_too_much_going_back_is_refused(load, monkeypatch):
    monkeypatch.setattr(backtracking, "MAX_RECURSION_WORK", 10_000)
    with pytest.raises(grammardsl.GrammarDslError, match=r'too many ways.*scan "deep"'):
        load(ASIDE).parse(brackets(100, 50))


@pytest.mark.parametrize("columns", [False, True])
def test_both_engines_refuse_repeat_at_the_same_length(load, monkeypatch, tmp_path, columns):
    monkeypatch.setattr(plain, "MAX_REPEAT_WORK", 100)
    grammar = load(GROWING)

    def parse(nouns):
        if not columns:
            return grammar.parse([("a", "DT")] + [("b", "NN")] * nouns)
        (tmp_path / "c.txt").write_text("c/VB " * 200 + "\n[np a/DT]" + " b/NN" * nouns + "\n")
        return grammardsl.evaluate(grammar, tmp_path / "c.txt")

    parse(9)
    with pytest.raises(grammardsl.GrammarDslError, match="11 words after 9 passes"):
        parse(10)
