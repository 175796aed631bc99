import gzip
import io
import sys
from itertools import islice

import pytest

from grammardsl.base.decoding import STANDARD_INPUT
from grammardsl.base.diagnostics import CorpusError
from grammardsl.base.limits import MAX_NESTING, MAX_SENTENCE_WORDS
from grammardsl.formats import stretches
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.corpora import read_sentences
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.known import READABLE, WRITABLE
from grammardsl.formats.writing import write_sentences
from grammardsl.model.sentence import Sentence, Span

CORPUS = [parse_brackets("oh/UH ./."), parse_brackets("[vg save/VB] [np the/DT café/NN]")]


def text_of(corpus, format):
    return "".join(write_sentences(corpus, format))


@pytest.mark.parametrize("format", [name for name in WRITABLE if name in READABLE])
def test_an_untidy_file_reads_as_a_clean_one_and_all_of_it_is_a_reference(read, format):
    text = "\n \n" + text_of(CORPUS, format).replace(" ", "  ").replace("\n", " \r\n") + "\n\n "
    found = read(gzip.compress(text.encode("utf-16")))
    assert found == CORPUS
    assert all(sentence.annotated for sentence in found)
    assert found[0].place.line == 3


@pytest.mark.parametrize("format", ["brackets", "prolog", "jsonl"])
def test_a_file_with_no_brackets_is_no_reference(read, format):
    assert not read(text_of(CORPUS[:1], format))[0].annotated


@pytest.mark.parametrize(
    "line",
    ["Send/VB E-mail/NN", "[np B-52/NNP]", "(/( a/DT )/)", "[np ,/,]", "{/( a/DT", "[np it]"],
)
def test_lines_that_resemble_other_formats_are_brackets(shown, line):
    assert shown(line) == [line]


@pytest.mark.parametrize(
    "text",
    ["Save the file.\n", "Save it\nOpen it\n", "(Optional) Save and/or close [the file] now.\n"],
)
def test_prose_gives_no_tags_and_no_reference(read, text):
    assert {(any(each.tags), each.annotated) for each in read(text)} == {(False, False)}


def test_a_misspelt_format_gets_a_suggestion(fault):
    assert 'Did you mean "conll"?' in fault("", format="connl").message


def test_a_folder_is_read_in_name_order_without_its_readme_or_hidden_files(tmp_path):
    for name in ["b.txt", "a/z.txt", "README.md", ".hidden", ".git/x", "b.txt~"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("go/VB")
    (tmp_path / "a" / "up").symlink_to(tmp_path)
    assert corpus_files([tmp_path]) == [tmp_path / "a" / "z.txt", tmp_path / "b.txt"]
    assert corpus_files([tmp_path / "README.md", "-"]) == [tmp_path / "README.md", STANDARD_INPUT]


def test_an_empty_folder_and_a_missing_file_are_errors(tmp_path):
    with pytest.raises(CorpusError, match="no corpus files"):
        corpus_files([tmp_path])
    with pytest.raises(CorpusError, match="does not exist"):
        read_sentences([tmp_path / "absent.txt"])


@pytest.mark.parametrize("line", [b"go/VB on/RP\n", b"[vg go/VB]\n", b"go VB B-VP\n\n"])
def test_standard_input_is_streamed(monkeypatch, line):
    monkeypatch.setattr(stretches, "BLOCK_CHARACTERS", 50_000)
    stream = io.BytesIO(line * 200_000)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    assert [each.words[0] for each in islice(read_sentences(["-"]), 2)] == ["go", "go"]
    assert stream.tell() < 300_000


@pytest.mark.parametrize("format", [name for name in WRITABLE if name in READABLE])
def test_an_overlong_sentence_is_refused_or_skipped(read, fault, format):
    longest, too_long = (
        Sentence(("a",) * n, ("DT",) * n) for n in (MAX_SENTENCE_WORDS, MAX_SENTENCE_WORDS + 1)
    )
    text = text_of([too_long, longest], format)
    assert "10,000 words" in fault(text).message
    problems = []
    assert read(text, on_malformed=problems.append) == [longest]
    assert [problem.line for problem in problems] == [1]


@pytest.mark.parametrize("format", ["brackets", "ptb", "prolog", "jsonl"])
def test_nesting_is_read_up_to_its_limit(read, fault, format):
    deepest, too_deep = (
        Sentence(("a",), ("DT",), (Span("x", 0, 1),) * n) for n in (MAX_NESTING, MAX_NESTING + 1)
    )
    assert read(text_of([deepest], format)) == [deepest]
    assert "nested deeper" in fault(text_of([too_deep], format)).message


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("conll2000/train.txt", 7936),
        ("manual/train.txt", 353),
        ("treebank/dev", 273),
        ("formats/manual-dev.pl", 119),
        ("formats/wsj_0003.prd", 30),
        ("scorers/sample.gld", 24),
    ],
)
def test_public_corpora_have_their_published_sizes(data, name, count):
    assert sum(sentence.annotated for sentence in read_sentences([data / name])) == count


def test_a_tree_without_tags_has_the_words_and_brackets_of_its_tagged_twin(data):
    bare = read_sentences([data / "formats" / "wsj_0003.prd"])
    tagged = read_sentences([data / "treebank" / "train" / "wsj_0003.mrg"])
    assert [(s.words, s.brackets) for s in bare] == [(s.words, s.brackets) for s in tagged]
