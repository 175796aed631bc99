"""Agreement, against a brute-force reading of what it means."""

import re
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammardsl import Corpus, GrammarError, Question, Sentence, Span
from grammardsl.engine import plain
from tests.building import grammar_of

NP = "[np g=?g n=?n <D g=?g n=?n>? @<N g=?g n=?n> <A g=?g n=?n>*]"


def sentence(text):
    """Words such as `la/D/g=f/n=s`."""
    parts = [word.split("/") for word in text.split()]
    features = (tuple(sorted(tuple(f.split("=")) for f in part[2:])) for part in parts)
    return Sentence(tuple(p[0] for p in parts), tuple(p[1] for p in parts), (), tuple(features))


def outputs(rules, *texts, files=None):
    grammar, given = grammar_of(rules, files=files), [*map(sentence, texts)]
    found = [*map(grammar.parse, given)]
    assert [plain.run_on_sentence(grammar.scans[0].program, each) for each in given] == found
    assert [each.spans for each in grammar.run(Corpus.from_sentences(given)).sentences()] == [
        each.spans for each in found
    ]
    return found


def test_a_phrase_takes_only_what_agrees_and_passes_the_values_up():
    [found] = outputs(NP, "el/D/g=m/n=s casa/N/n=s grande/A/n=s rojo/A/g=m/n=s rojas/A/g=f/n=p")
    assert found.brackets == [("np", 0, 4)]
    assert found.spans[0].features == (("g", "m"), ("n", "s"))


def test_a_list_of_values_is_narrowed():
    [found] = outputs(NP, "die/D/g=a,b,c x/N/g=b,c,d y/A/g=c,a z/A/g=b")
    assert (found.brackets, found.spans[0].features) == ([("np", 0, 3)], (("g", "c"),))


def test_contexts_agree_too():
    texts = "a/N/n=s b/V/n=s", "a/N/n=p b/V/n=s", "a/N b/V/n=s"
    for rule in ("<N n=?n> [v <V n=?n>]", "[s <N n=?n>] <V n=?n>", "[s <N n=?n> &<V n=?n>]"):
        assert [len(each.spans) for each in outputs(rule, *texts)] == [1, 0, 1]
    assert [len(each.spans) for each in outputs("[s <N n=?n> !<V n=?n>]", *texts)] == [0, 1, 0]


def test_a_variable_with_thousands_of_values_still_works():
    texts = [f"a/N/lemma=w{n} b/N/lemma=w{n + n % 2}" for n in range(400)]
    found = outputs("[same <N lemma=?x> <N lemma=?x>]", *texts)
    assert [len(each.spans) for each in found] == [1, 0] * 200


PIECES = st.builds(
    lambda tag, shares, times: (tag, shares, times),
    st.sampled_from("AB"),
    st.booleans(),
    st.sampled_from(["", "?", "*", "+", "*?"]),
)
WORDS = st.builds(
    "w/{}{}".format, st.sampled_from("AB"), st.sampled_from(["", "/g=m", "/g=f", "/g=f,m"])
)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(PIECES, min_size=1, max_size=4), st.lists(WORDS, min_size=1, max_size=6))
def test_a_match_is_the_first_that_backtracking_finds_in_which_all_agree(pieces, words):
    body = " ".join(f"<{tag}{' g=?g' * shares}>{times}" for tag, shares, times in pieces)
    [found] = outputs(f"^ [x {body}]", " ".join(words))
    counts = {"": [1], "?": [1, 0], "*": range(6, -1, -1), "+": range(6, 0, -1), "*?": range(7)}

    def fits(taken):
        row = [piece for piece, count in zip(pieces, taken, strict=True) for _ in range(count)]
        pairs = [*zip(row, words, strict=False)]
        offers = [set(re.findall("[mf]", word)) for (_, shares, _), word in pairs if shares]
        agree = {"m", "f"}.intersection(*filter(None, offers))
        return 0 < len(row) <= len(words) and all(p[0] == w[2] for p, w in pairs) and agree

    best = next(filter(fits, product(*(counts[piece[2]] for piece in pieces))), None)
    assert found.brackets == ([("x", 0, sum(best))] if best else [])


@pytest.mark.parametrize(
    ("rule", "span"), [(NP, Span("np", 0, 2)), ("<D g=?g> [np <N g=?g>]", Span("np", 1, 2))]
)
def test_why_names_the_two_words_that_disagree(rule, span):
    [scan], before = grammar_of(rule).scans, sentence("el/D/g=m/n=s casa/N/g=f/n=s")
    message = scan.why_not(Question(before, scan.apply(before)), span).message
    assert message.endswith('"el" has g=m, and "casa" has g=f.')


def test_a_feature_takes_lists_expressions_and_names():
    rules = 'motion = "go" | "come"\n[a <lemma=motion>]\n[b <lemma=/.*ción/>]\n'
    rules += '[c <lemma=words("w.txt")|"x">]\n'
    text = "a/V/lemma=go b/N/lemma=acción c/N/lemma=Sol d/N/lemma=x e/N/lemma=motion f/N/lemma=y"
    [found] = outputs(rules, text, files={"w.txt": "sol\n"})
    assert [span.label for span in found.spans] == [*"abcca"]


def test_a_value_that_is_also_the_name_of_a_pattern_stays_a_value():
    [found] = outputs("plural = <N n=plural>\n[np plural]", "a/N/n=plural")
    assert found.brackets == [("np", 0, 1)]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("[np g=?gendr <N g=?gender>]", 'gives .gendr a value. Did you mean ".gender"'),
        ("[np <N !g=?g>]", "cannot be negated"),
        ("match each\n[np <N g=?g>]", "cannot go with"),
        ("r = <N g=?g> r?\n[np r]", "recursive"),
        ("match chart\n[np <N g=?g>]", "starts with a capital"),
    ],
)
def test_a_misplaced_variable_is_refused(rules, message):
    with pytest.raises(GrammarError, match=message):
        grammar_of(rules)
