from dataclasses import replace
from pathlib import Path

import pytest

import grammardsl
from grammardsl.analysis.errors import error_groups
from grammardsl.analysis.findings import Inquiry
from grammardsl.analysis.search import counts_csv, find
from grammardsl.analysis.why import Trace
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.cascade import Cascade
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Origin, Span
from grammardsl.scoring.counts import Counts


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g").mkdir()
    Path("g/grammar.toml").write_text('scans = ["n.scan"]\n')
    Path("g/n.scan").write_text("[n <CD|NN>]\n")
    Path("n.txt").write_text("Stop.\n\nNow take\n5mg daily.\n")
    Path("n.txt.reference").write_text("Now/RB take/VB [n 5/CD] mg/NN daily/RB ./.\n")


def scored():
    grammar = grammardsl.load("g")
    corpus = grammardsl.read_corpus("n.txt", options=grammar.read_options)
    return grammar, corpus, grammardsl.evaluate(grammar, corpus)


def test_a_recut_word_is_tagged_in_a_corpus_and_alone():
    grammar, corpus, evaluation = scored()
    assert corpus[1].tags == ("RB", "VB", "", "RB", ".")
    assert all(evaluation.layer.sentence(1).tags)
    assert grammar.parse(corpus[1]).tags == evaluation.layer.sentence(1).tags


def test_a_misfit_is_missed_until_the_advice_is_taken():
    Path("g/n.scan").write_text('[n /5mg/ | "5"]\n')
    grammar, corpus, evaluation = scored()
    assert evaluation.overall == evaluation.sentence(1) == Counts(1, 1, 0)
    unfit, spurious = error_groups(evaluation)
    assert (unfit.kind, unfit.pattern, spurious.kind) == ("splitting", "cuts a word", "spurious")
    layers = grammar.layers(Cascade(corpus))
    case = Inquiry(Trace.of_layers(grammar, layers, 1), evaluation)
    assert [case.finding(each).explanation.kind for each in case.errors] == ["splitting", "built"]
    expression = unfit.advice.partition("add ")[2].partition(" to split")[0]
    Path("g/grammar.toml").write_text(f'scans = ["n.scan"]\n[text]\nsplit = [{expression}]\n')
    assert scored()[2].overall == Counts(1, 1, 1)


def test_a_span_that_only_crosses_another_can_be_found():
    crossing = Span("n", 1, 3, origin=Origin("crosses another span", 0, "b c"))
    reference = replace(parse_brackets("[n a b] c"), misfits=(crossing,))
    evaluation, output = scored()[2], parse_brackets("a [n b c]")
    assert evaluation.marks(output, reference) == (["correct"], ["missed"])
    assert evaluation.missed_misfits(output, reference) == []
    assert evaluation.missed_misfits(output.bare(), reference) == [crossing]


def test_a_match_is_traced_to_its_own_line_and_its_document():
    found = find('"daily"', Layer.of_input(scored()[1]))
    assert found.cases.whence() == ("n.txt", 4, None)
    assert counts_csv(found.counts(), "words").splitlines()[1] == '1,"daily","n.txt",4'
    Path("d.txt").write_text("# newdoc id = d7\nGo/VB ./.\n")
    row = find('"go"', Layer.of_input(grammardsl.read_corpus("d.txt"))).cases.line(0).to_json()
    assert (row["file"], row["line"], row["document_id"]) == ("d.txt", 2, "d7")
