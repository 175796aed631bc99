"""Warnings, causes, searches and completion, for layout, tables, formulas and mentions."""

import pytest

from grammardsl.analysis.search import find
from grammardsl.analysis.warnings import check
from grammardsl.analysis.why import Trace
from grammardsl.editing.completion import complete
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.documents import corpus_of
from grammardsl.language.raw_examples import MarkedText
from grammardsl.language.tokens import highlights
from grammardsl.model.layer import Layer
from tests.building import FOLDER, grammar_of

FILES = {"t.tsv": "us\t1\nfiles\t2\n", "h.tsv": "month\tnumber\nMay\t05\nJune\t06\n"}
TEXT = MarkedText("Ask us about 5 % of (ABC) files. ABC and XYZ filed a file.")
SHORT = '"(" [short .] ")"'


def grammar_and_corpus(*scans):
    grammar = grammar_of(*scans, files=FILES)
    return grammar, corpus_of(TEXT, grammar)


@pytest.mark.parametrize(
    ("scans", "warning"),
    [
        (["[x <lemma=file shape=x space=yes !line=first !style=bold>]"], None),
        (['[x n={upper(x)} table("t.tsv")]', "[y <x n=US value=1> | <x n=OTHER>]"], None),
        (['[x =="Never"]\ntest [text] "[x Never] again."'], None),
        (['[x =="Us"]\n[y "us"]\ntest [x Us]'], None),
        (['[x a={value} b={a}{y.value}{earlier(x)} table("t.tsv") [y .]]'], None),
        (["[x <space=nope>]"], 'no item has space=nope. Did you mean "no"?'),
        (["[x value={mnth} [month .]]"], 'no part or feature "mnth". Did you mean "month"?'),
        (["[x value={earlier(date)} .]"], "no earlier scan builds date"),
        ([SHORT, "[x words([shrt])]"], 'matches nothing. Did you mean "short"?'),
        ([f"{SHORT}\n[x words([short])]"], "Move this rule to a scan after 1."),
        (['[x table("h.tsv")]'], "looks like a header"),
        (['[x "us"]\n[y =="us"]'], "hidden by line 1"),
        ([SHORT, "[x <shape=X>]\n[y words([short])]"], "hidden by line 1"),
    ],
)
def test_warnings(scans, warning):
    found = [each.message for each in check(*grammar_and_corpus(*scans))]
    assert any(warning in each for each in found) if warning else not found, found


@pytest.mark.parametrize(
    ("rule", "span", "cause"),
    [
        ('[x "5" <"%" space=no>]', (0, 3, 5), "which has space=yes"),
        ('[x "5"] <"%" space=no>', (0, 3, 4), "which has space=yes"),
        ("[x <shape=Xx>]", (0, 1, 2), "which has shape=x"),
        ("[x <style=bold>]", (0, 1, 2), "which has no style"),
        ('[x =="US"]', (0, 1, 2), "another letter case"),
        ("[x words([short])]", (1, 2, 3), "no mention of any short in this document"),
    ],
)
def test_why_not_says_what_cannot_be_seen(rule, span, cause):
    grammar, corpus = grammar_and_corpus(SHORT, rule)
    trace = Trace.of_layers(grammar, grammar.layers(Cascade(corpus)), span[0])
    assert cause in trace.why_not("x", *span[1:]).message
    assert trace.steps()


def test_matches_are_counted_by_what_every_word_has():
    layer = Layer.of_input(grammar_and_corpus(SHORT)[1])
    shapes = find("/[A-Z].*/", layer).counts("shape")
    assert [(each.text, each.count) for each in shapes] == [("X", 3), ("Xx", 1)]
    assert [(t.text, t.count) for t in find('"files" | "file"', layer).counts("lemma")] in (
        [("file", 2)],
        [("files,file", 1), ("file", 1)],
    )


@pytest.mark.parametrize(
    ("typed", "offer"),
    [
        ("[x <NN spa", "space="),
        ("[x <style=b", "bold"),
        ("[x value={pa", "pad("),
        ("[x value={year}-{pad(mo‸, 2)} month]", "month"),
        ("[x value={document.", "date"),
        ("[x tab", 'table("'),
        ("test [mark", 'markdown] "'),
    ],
)
def test_completion(typed, offer):
    lines = ["month = [month .]", typed.replace("‸", "")]
    found = complete(lines, 1, len(typed.partition("‸")[0]), FOLDER / "1.scan", None)
    assert offer in [each.text for each in found.suggestions]


def test_functions_and_parts_are_highlighted():
    line = '[x value={pad(day, 2) "-"} day]'
    painted = {(token.kind, line[token.start : token.end]) for token in highlights(line)}
    assert {("keyword", "pad"), ("variable", "day"), ("string", '"-"')} <= painted
