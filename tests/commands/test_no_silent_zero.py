"""Whatever would give nothing, or the wrong thing, says why."""

import json
from pathlib import Path

import pytest

import grammardsl
from grammardsl.analysis.errors import error_groups
from grammardsl.analysis.search import find
from grammardsl.analysis.warnings import check
from grammardsl.analysis.why import Trace
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.folders import corpus_files
from grammardsl.grammars.fit import misnamed_labels, tag_notes
from grammardsl.model.layer import Layer
from tests.building import corpus_of, grammar_of


@pytest.fixture(autouse=True)
def project(run):
    Path("g/grammar.toml").write_text('scans = ["n.scan"]\ncorpus = "../c"\n')
    Path("g/n.scan").write_text("[np <DT> <NN>]\n")
    Path("c").mkdir()
    Path("c/a.txt").write_text("Save/VB [NP the/DT file/NN]\n")
    Path("raw.md").write_text("# Saving\n\nClose the window.\n")


@pytest.mark.parametrize(
    ("ours", "theirs", "said"),
    [("np", "NP", True), ("PERSN", "PERSON", True), ("per", "PERSON", True), ("ng", "np", False)],
)
def test_a_label_that_is_spelled_otherwise_is_pointed_out(ours, theirs, said):
    grammar, corpus = grammar_of(f"[{ours} <NN>]"), corpus_of(f"[{theirs} a/NN]")
    assert misnamed_labels(grammar, corpus) == ({ours: theirs} if said else {})
    assert [(d.line, d.column) for d in check(grammar, corpus)] == [(1, 2)] * said


def test_check_compares_labels_with_the_grammars_own_corpus(run):
    assert 'put np = "NP" under [labels]' in run("check g").out


@pytest.mark.parametrize("command", ["parse", "test", "check"])
def test_universal_rules_on_raw_text_are_told_what_to_do(run, command):
    Path("g/n.scan").write_text("[np <DET> <NOUN>]\n")
    assert "ask for universal tags such as DET, NOUN" in "".join(run(f"{command} g raw.md")[1:])


def test_only_another_tag_set_is_remarked_on():
    penn, universal = grammar_of("[np <DT> <NN>]"), corpus_of("a/DET b/NOUN")
    assert "input has universal tags" in tag_notes(penn, universal)[0]
    assert tag_notes(penn, corpus_of("Go/VB ./.")) == ()
    assert tag_notes(grammar_of("[np <NN|NOUN>]"), universal) == ()
    tagging = grammar_of("match tagger", "[np <DET> <NOUN>]")
    assert "tagger gives Penn tags" in tag_notes(tagging, parse_brackets("a b"))[0]


@pytest.mark.parametrize("command", ["parse", "test", "check", "errors"])
def test_a_folders_other_files_are_counted_and_not_read(run, command):
    Path("c/logo.SVG").write_text("<svg><text>Hello there.</text></svg>")
    Path("c/n.scan").write_text("[np <DT>]\n")
    assert "".join(run(f"{command} g c")[1:]).count("passed over 2 files") == 1
    assert corpus_files(["c", "c/n.scan"]) == [Path("c/a.txt"), Path("c/n.scan")]


@pytest.mark.parametrize(
    ("scans", "line", "blamed"),
    [
        (
            ["[np <DT> <VBG> <IN> <PRP>]\n[np <DT> <JJ>* <NN>+]"],
            "[np the/DT running/VBG print/NN job/NN]",
            ("1", 2),
        ),
        (['[vg "is" <JJ>]\n[vg <VB*> <RB>?]'], "[vg looks/VBZ dim/JJ]", ("1", 1)),
        (['[np <DT> <NN>]\n"of" [np <DT> <JJ> <CD>]'], "[np a/DT b/JJ c/NN]", ("1", 1)),
        (
            ["[np <DT> <NN>]", "[vg <NNS> <VB>]", "[np <np> <CC> <np>]"],
            "[np the/DT files/NNS] go/VB",
            ("1", 1),
        ),
    ],
)
def test_why_not_blames_the_rule_that_is_meant(scans, line, blamed):
    sentence = parse_brackets(line)
    cause = Trace.of_sentence(grammar_of(*scans), sentence).why_not(*sentence.spans[0][:3])
    assert (cause.scan, cause.line) == blamed


def test_a_group_of_errors_has_an_example_even_with_no_tags():
    evaluation = grammardsl.evaluate(grammar_of('[np "file"]'), corpus_of("Save [np the file]"))
    assert [group.example for group in error_groups(evaluation)] == ["the [file] → [the file]"]


def test_raw_text_is_counted_by_the_taggers_tags(run):
    found = json.loads(run("find <DT><NN> raw.md --by tags --json").out)
    assert (found["counts"][0]["text"], found["cases"][0]["tags"]) == ("DT NN", ["DT", "NN"])


def test_a_label_is_sought_where_it_exists(run):
    assert "--scan n.\n1 match" in run("find <np> --grammar g").err
    assert "--reference.\n1 match" in run("find <NP> c").err


def test_matches_agree_and_are_counted_by_lemma_or_feature():
    rows = [("la", "el", "DET", "Fem"), ("casa", "casa", "NOUN", "Fem")]
    rows += [("el", "el", "DET", "Masc"), ("agua", "agua", "NOUN", "Fem")]
    Path("s.conllu").write_text(
        "".join(
            f"{n}\t{word}\t{lemma}\t{tag}\t_\tGender={gender}\t_\t_\t_\t_\n"
            for n, (word, lemma, tag, gender) in enumerate(rows, 1)
        )
    )
    layer = Layer.of_input(grammardsl.read_corpus("s.conllu"))
    agreeing = find("<DET Gender=?g> <NOUN Gender=?g>", layer)
    assert [tally.text for tally in agreeing.counts("Gender")] == ["Fem Fem"]
    assert [(t.text, t.count) for t in find("<DET>", layer).counts("lemma")] == [("el", 2)]
    with pytest.raises(grammardsl.GrammarDslError, match='Did you mean "Gender"'):
        agreeing.counts("gender")
