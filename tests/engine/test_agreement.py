"""The columnar engine against the plain matcher, and the plain matcher against Python's `re`."""

import re
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammardsl.engine import columnar
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.documents import corpus_of as text_corpus
from grammardsl.grammars.documents import trace_in
from grammardsl.language.finite_regex import spelled_out
from grammardsl.language.raw_examples import MarkedText
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence
from tests.building import corpus_of, grammar_of, parsed, parsed_plainly

QUANTIFIERS = ["?", "*", "+", "??", "*?", "+?", "{2}", "{1,}", "{0,2}", "{1,3}?"]
ATOMS = [
    *["<A>", "<B>", "<C>", "<A|B>", "<!A>", "<x>", "<y>", "<*>", ".", "^", "$"],
    *['"p"', '"p q"', "/[pP]/", '<x "p">', '<* !"q">', "<* n=1>", "<x !n=2>", 'words("w.txt")'],
    *['=="P"', '==words("w.txt")', "<shape=X>", "<line=last>", "<lemma=q>"],
]
WORD_LIST = {"w.txt": "q\np q\nq q p\n"}


def _grow_context(inner):
    return st.one_of(
        st.lists(inner, min_size=2, max_size=3).map(" ".join),
        st.lists(inner, min_size=2, max_size=3).map(lambda parts: f"({' | '.join(parts)})"),
        st.builds("({}){}".format, inner, st.sampled_from(QUANTIFIERS)),
        st.builds("{}({})".format, st.sampled_from("&!@@"), inner),
    )


def _grow(inner):
    return _grow_context(inner) | st.builds("[{} {}]".format, labels, inner)


labels = st.sampled_from(["x", "y", "x n=1", "y n=2", "/A", "/B"])
atoms = st.sampled_from(ATOMS + ATOMS[:5] * 3)
patterns = st.recursive(atoms, _grow, max_leaves=6)
contexts = st.booleans().flatmap(
    lambda wanted: st.recursive(atoms, _grow_context, max_leaves=3) if wanted else st.just("")
)
rules = st.builds("{} [{} {}] {}".format, contexts, labels, patterns, contexts).map(str.strip)
scans = st.builds(
    lambda *parts: "\n".join([*parts[:-1], *parts[-1]]),
    st.sampled_from(["", "", "match longest"]),
    st.sampled_from(["", "", "repeat"]),
    st.sampled_from(["", "", "", "within <x>", "within <x|y>"]),
    st.lists(rules, min_size=1, max_size=3),
)
words = st.builds("{}/{}".format, st.sampled_from("pPqr"), st.sampled_from("AABC"))
sentences = st.lists(words, min_size=1, max_size=9).map(" ".join)


@settings(max_examples=150)
@given(st.lists(scans, min_size=1, max_size=3), st.lists(sentences, min_size=3, max_size=6))
def test_both_engines_agree_on_random_grammars(texts, lines):
    grammar = grammar_of(*texts, files=WORD_LIST)
    outputs = list(grammar.run(corpus_of(*lines)).sentences())
    assert outputs == [grammar.parse(line) for line in lines]
    assert outputs == [parsed_plainly(grammar, line) for line in lines]
    assert [output.words for output in outputs] == [each.words for each in corpus_of(*lines)]


@settings(max_examples=25)
@given(
    st.lists(scans, min_size=4, max_size=4),
    st.integers(0, 2),
    st.lists(sentences, min_size=3, max_size=6),
)
def test_a_rerun_after_an_edit_gives_what_a_fresh_run_gives(texts, place, lines):
    corpus = corpus_of(*lines, *["z/Z"] * 7)
    cascade, (edit, *texts) = Cascade(corpus), texts
    cascade.run(grammar_of(*texts, files=WORD_LIST).scans)
    for text in (edit, ""):
        texts[place] = text
        edited = grammar_of(*texts, files=WORD_LIST).scans
        for again, fresh in zip(cascade.run(edited), Cascade(corpus).run(edited), strict=True):
            assert list(again.sentences()) == list(fresh.sentences())
            assert [*map(list, again.firings)] == [*map(list, fresh.firings)]


VALUE_ATOMS = [
    *['=="P"', '=="p q"', '==words("w.txt")', 'table("t.tsv")', '==table("t.tsv")', "<lemma=p>"],
    *["<shape=X>", "<space=no>", "<line=first>", "<!line=last>", "<style=bold>", "<x value=1>"],
    *["words([x])", "==words([x])", "table([x])", "[y .]", ".", ".", "<x>"],
]
FORMULAS = ["{y}", "{upper(x)}", "{earlier(x)}", "{earlier(y, /p/) | y}-{value}", "{document.date}"]
VALUE_FILES = WORD_LIST | {"t.tsv": "p\t1\nq p\t2\nP\t3\n"}
value_rules = st.builds(
    "[x {} {}{} {}]".format,
    st.sampled_from(["", "", *(f"value={formula}" for formula in FORMULAS)]),
    st.sampled_from(VALUE_ATOMS),
    st.sampled_from(["", "", "+"]),
    st.sampled_from([""] * 9 + VALUE_ATOMS),
)
value_scans = st.lists(value_rules, min_size=1, max_size=2).map("\n".join)
raw_sentences = st.lists(
    st.sampled_from(["p", "P", "q", "r,", "**q**", "p\n"]), min_size=1, max_size=5
)
documents = st.lists(
    raw_sentences.map(lambda each: f"P {' '.join(each)} r."), min_size=1, max_size=3
)


@settings(max_examples=25)
@given(st.lists(value_scans, min_size=3, max_size=3), st.lists(documents, min_size=2, max_size=3))
def test_values_are_the_same_alone_in_a_batch_in_a_preview_and_after_an_edit(texts, documents):
    grammar = grammar_of(*texts[:2], files=VALUE_FILES)
    parts = []
    for number, own in enumerate(documents):
        marked = MarkedText("\n\n".join(own), (), "markdown", (("date", f"200{number}"),))
        part = text_corpus(marked, grammar)
        part.places[:, 3] = number
        sources = {(path, number): each for (path, _), each in part.sources.items()}
        parts.append(replace(part, sources=sources))
    corpus = Corpus.join(parts)
    alone = [each for part in parts for each in grammar.run(part).sentences()]
    assert [*grammar.run(corpus).sentences()] == alone == [*grammar.parse_all(corpus)]
    assert [trace_in(grammar, corpus, at)[-1] for at in range(len(corpus))] == alone
    if not grammar.needs_documents:
        assert [*map(grammar.parse, corpus)] == alone
    cascade = Cascade(corpus)
    cascade.run(grammar_of(texts[2], texts[1], files=VALUE_FILES).scans)
    assert [*cascade.run(grammar.scans)[-1].sentences()] == alone


@pytest.mark.parametrize(
    "source",
    ["(tak|mov)(es?|ing)|took", "a(?:b|)c?", r"[ab]?\.x", "(a(b|c)?)?d", "a??", "[a-c]", "(?i)a"],
)
def test_a_spelled_out_regular_expression_has_just_the_words_that_it_matches(source):
    words = spelled_out(source)
    if words is not None:
        short = {"".join(each) for size in range(4) for each in product("abcdx.", repeat=size)}
        assert {word for word in short | words if re.fullmatch(source, word)} == words
    assert (words is None) == (source in ("a??", "[a-c]", "(?i)a"))


def _grow_regex(inner):
    return st.one_of(
        st.lists(inner, min_size=2, max_size=3).map("".join),
        st.lists(inner, min_size=2, max_size=3).map(lambda parts: f"(?:{'|'.join(parts)})"),
        st.builds("(?:{}){}".format, inner, st.sampled_from(QUANTIFIERS)),
        st.builds("(?{}{})".format, st.sampled_from("=!"), inner),
    )


@settings(max_examples=400)
@given(
    st.recursive(st.sampled_from("AABBC.$"), _grow_regex, max_leaves=7),
    st.text("ABC", min_size=1, max_size=8),
)
def test_a_rule_matches_what_a_perl_style_regex_matches(regex, tags):
    pattern = regex.replace("(?:", " (").replace("(?=", " &(").replace("(?!", " !(")
    pattern = re.sub("[ABC]", r"<\g<0>>", pattern)
    expected, position = [], 0
    while position < len(tags):
        # The lookbehind refuses a match of no items, and makes the regex backtrack instead.
        found = re.compile(f"(?:{regex})(?<=.{{{position + 1}}})").match(tags, position)
        if found:
            expected.append(("x", position, found.end()))
        position = found.end() if found else position + 1
    grammar = grammar_of(f"[x {pattern}]")
    sentence = Sentence(("w",) * len(tags), tuple(tags))
    assert parsed_plainly(grammar, str(sentence)).brackets == expected
    assert grammar.run(corpus_of(str(sentence))).sentence(0).brackets == expected


flat = st.recursive(atoms.filter(lambda atom: atom not in "^$"), _grow_context, max_leaves=3).map(
    lambda pattern: pattern.replace("@", "")
)
turns = st.builds(
    "{} {} [{} {}] {} {}".format,
    st.sampled_from(["", "", "^", "chink", "split", "merge"]),
    st.just("") | flat,
    st.sampled_from("xxy"),
    st.just(".+") | flat,
    st.just("") | flat,
    st.sampled_from(["", "", "", "$"]),
).map(str.strip)


@settings(max_examples=60)
@given(st.lists(turns, min_size=2, max_size=5), st.lists(sentences, min_size=3, max_size=6))
def test_both_engines_agree_when_rules_take_turns(rules, lines):
    text = "\n".join(["match each", *rules])
    grammar = grammar_of("[y n=1 <C> <A>]", text, "[z <x> .]", files=WORD_LIST)
    assert list(grammar.run(corpus_of(*lines)).sentences()) == [*map(grammar.parse, lines)]


def test_the_size_of_a_block_changes_nothing(monkeypatch):
    grammar = grammar_of("<A> [x [y <B>+] <C>?] !<A>", "within <x>\n[z <y> $]")
    corpus = corpus_of(*["p/A q/B q/B r/C", "p/A q/B", "q/B", "p/A q/B r/C p/A"] * 5)
    whole = list(grammar.run(corpus).sentences())
    monkeypatch.setattr(columnar, "BLOCK_ITEMS", 3)
    assert list(grammar.run(corpus).sentences()) == whole
    assert str(whole[1]) == "p/A [x [z [y q/B]]]"


@pytest.mark.parametrize(
    "scan",
    [
        "[x (<NN>+)+ <VB>]",
        "[x (<NN>* <NN>*)* <VB>]",
        "[x (<NN> | <NN> <NN>)+ <VB>]",
        "[x ([y <NN>+] &<NN>)+ <VB>]",
        "<VB> (<NN>+)+ [x <NN>]",
        "nouns = <NN> nouns?\n[x <VB> | ^ nouns <VB>]",
    ],
)
def test_patterns_that_would_backtrack_for_ever_end(scan):
    nouns = " ".join(["n/NN"] * (2000 if "nouns" not in scan else 1100))
    assert parsed(scan, nouns) == nouns


def test_a_match_with_very_many_decisions_keeps_its_inner_brackets():
    expected = "[x " + " ".join(["[y a/A] b/B"] * 60) + "]"
    assert parsed("[x ([y <A>] | <B>)+]", "a/A b/B " * 60) == expected
