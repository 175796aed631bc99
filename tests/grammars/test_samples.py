"""The bundled grammars pass their own checks, and keep their scores on the development data."""

import pytest

import grammardsl
from grammardsl.analysis.warnings import check
from grammardsl.checking.examples import run_tests
from grammardsl.grammars.manifest import locate, read_manifest
from grammardsl.grammars.samples import copy_sample, sample_names

every_sample = pytest.mark.parametrize("name", sample_names())


def score(name, path):
    return grammardsl.evaluate(grammardsl.load(name), grammardsl.read_corpus(path))


@every_sample
def test_every_test_line_passes(name):
    results = run_tests(grammardsl.load(name))
    assert results
    assert [str(result.diagnostic) for result in results if not result.passed] == []


@every_sample
def test_a_sample_has_no_warnings(name):
    assert [str(warning) for warning in check(grammardsl.load(name))] == []


@pytest.mark.parametrize("name", [n for n in sample_names() if read_manifest(locate(n)).minimum])
def test_minimums_hold_on_the_samples_own_corpus(name):
    manifest = read_manifest(locate(name))
    (corpus,) = manifest.corpus
    scores = score(name, corpus)
    for minimum in manifest.minimum:
        counts = scores.constructs[minimum.label] if minimum.label else scores.overall
        assert getattr(counts, minimum.measure) >= minimum.value, minimum.name


@every_sample
def test_a_copy_of_a_sample_loads_with_all_its_scans(name, tmp_path):
    copy_sample(name, tmp_path)
    copy, original = grammardsl.load(tmp_path), grammardsl.load(name)
    assert [scan.name for scan in copy.scans] == [scan.name for scan in original.scans]


def test_manual_has_no_warnings_on_its_own_corpus():
    (path,) = read_manifest(locate("manual")).corpus
    warnings = check(grammardsl.load("manual"), grammardsl.read_corpus(path))
    assert [str(warning) for warning in warnings] == []


def test_manual_has_the_papers_five_scans():
    names = [scan.name for scan in grammardsl.load("manual").scans if scan.labels]
    assert names == ["quotes", "prepositions", "noun-phrases", "prep-phrases", "verb-groups"]


def test_manual_brackets_the_sentence_of_the_papers_first_figure():
    text = "save/VB the/DT file/NN under/IN a/DT new/JJ name/NN with/IN the/DT same/JJ extension/NN"
    output = grammardsl.load("manual").parse([tuple(word.split("/")) for word in text.split()])
    assert str(output) == (
        "[vg save/VB] [np the/DT [ng file/NN]]"
        " [pp under/IN [np a/DT new/JJ [ng name/NN]]]"
        " [pp with/IN [np the/DT same/JJ [ng extension/NN]]]"
    )


def test_manual_leaves_a_new_user_errors_to_fix_in_every_construct():
    (corpus,) = read_manifest(locate("manual")).corpus
    constructs = score("manual", corpus).constructs
    assert {label for label in constructs if constructs[label].f1 < 1} == {"ng", "np", "pp", "vg"}


@pytest.mark.parametrize(("name", "floor"), [("manual", 0.95), ("conll2000", 0.94)])
def test_f1_on_the_development_set_stays_above_its_floor(name, floor, data):
    assert score(name, data / name / "dev.txt").overall.f1 >= floor


def test_manual_reaches_the_papers_final_figures_on_the_development_set(data):
    paper = {"ng": (0.94, 0.97), "np": (0.94, 0.95), "pp": (0.85, 0.90), "vg": (0.92, 0.91)}
    constructs = score("manual", data / "manual" / "dev.txt").constructs
    for label, (precision, recall) in paper.items():
        assert constructs[label].precision >= precision, label
        assert constructs[label].recall >= recall, label
