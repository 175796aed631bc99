"""The `terms` and `frames` samples, which borrow scans from `manual`."""

import pytest

import grammardsl
from grammardsl.analysis.plurals import singular_words
from grammardsl.analysis.search import find, records
from grammardsl.analysis.warnings import check
from grammardsl.formats.trees.terms import format_terms
from grammardsl.grammars.samples import copy_sample, sample_names
from grammardsl.model.layer import Layer
from tests.building import corpus_of


def folded(pattern, *sentences):
    layer = Layer.of_input(corpus_of(*sentences))
    tallies = find(pattern, layer).counts("words", singular_words(layer))
    return [(tally.text, tally.count) for tally in tallies]


@pytest.mark.parametrize("name", sample_names())
def test_a_copy_needs_no_file_outside_its_folder(name, tmp_path):
    copy_sample(name, tmp_path)
    copy = grammardsl.load(tmp_path)
    needed = [*copy.files, *copy.manifest.corpus]
    assert [path for path in needed if not (path.is_relative_to(tmp_path) and path.exists())] == []


def test_a_copy_takes_only_what_it_borrows(tmp_path):
    copy_sample("terms", tmp_path)
    borrowed = {path.name for path in (tmp_path / "manual").iterdir()}
    assert {"prepositions.scan", "prepositions.txt"} <= borrowed
    assert not {"grammar.toml", "verb-groups.scan"} & borrowed


@pytest.mark.parametrize("name", ["terms", "frames"])
def test_a_copy_parses_as_the_sample_does_and_has_no_warnings(name, tmp_path):
    copy_sample(name, tmp_path)
    copy = grammardsl.load(tmp_path)
    corpus = grammardsl.read_corpus(*copy.manifest.corpus)
    expected = grammardsl.load(name).run(corpus).sentences()
    assert list(map(str, copy.run(corpus).sentences())) == list(map(str, expected))
    assert check(copy) == []


@pytest.mark.parametrize(
    ("plural", "singular"),
    [
        ("Files", "file"),
        ("boxes", "box"),
        ("queries", "query"),
        ("indices", "index"),
        ("axes", "axis"),
        ("shelves", "shelf"),
        ("mice", "mouse"),
    ],
)
def test_a_plural_counts_as_its_singular_and_shows_as_it(plural, singular):
    assert folded(".", f"{plural}/NNS", f"{singular}/NN") == [(singular, 2)]


def test_only_plural_nouns_with_a_singular_in_the_corpus_are_folded():
    counts = folded(".", "print/NN prints/VBZ", "news/NNS new/JJ")
    assert counts == [("print", 1), ("prints", 1), ("news", 1), ("new", 1)]


def test_the_parts_of_a_match_are_its_constructs_or_a_single_ones_children():
    layer = Layer.of_reference(corpus_of("[f [a go/VB]] [f [a put/VB] [o [n it/PRP]] [o up/RP]]"))

    def parts(pattern):
        return [record["parts"] for record in records(find(pattern, layer).cases, layer)]

    assert parts("<f>") == [{"a": ["go"]}, {"a": ["put"], "o": ["it", "up"]}]
    assert parts("<f> <f>") == [{"f": ["go", "put it up"]}]


def test_a_prohibition_keeps_its_negation_and_a_description_has_no_frame():
    frames = grammardsl.load("frames")
    assert format_terms(frames.parse("never/RB put/VB it/PRP in/IN water/NN ./.")) == (
        "[frame(action('never put'), object(it), place(in, water))]"
    )
    assert format_terms(frames.parse("It/PRP can/MD hold/VB or/CC pour/VB water/NN")) == "[]"


@pytest.mark.parametrize("name", ["terms", "frames"])
def test_raw_text_is_tagged_as_manual_tags_it(name):
    manual = grammardsl.load("manual")
    tagging = [scan.path for scan in manual.scans[: manual.scan_index("quotes")]]
    assert tagging
    assert [scan.path for scan in grammardsl.load(name).scans[: len(tagging)]] == tagging
