import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grammardsl.base.diagnostics import CorpusError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.known import READABLE, WRITABLE
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.writing import write_sentences
from grammardsl.model.sentence import Sentence, Span

BOTH_WAYS = [format for format in WRITABLE if format in READABLE]
AWKWARD = st.lists(
    st.sampled_from([*"/\\[](){}'\"`,.#%*-_=|<>aO0é語", "u0041", "B-", "x41"]),
    min_size=1,
    max_size=4,
).map("".join)
ANY_TEXT = (
    st.text(st.characters(exclude_categories=["Cs", "Cc", "M"], include_characters="\t\n\r"))
    .map(lambda text: unicodedata.normalize("NFC", text.replace("\ufeff", "")))
    .filter(bool)
)
TAGS = st.sampled_from(["NN", "PRP$", ",", ".", "''", "``", "#", "-LRB-", "NN|JJ"])
LABELS = st.sampled_from(["np", "NP", "noun-group", "S", "ROOT", "ADVP|PRT"])


@st.composite
def sentences(draw, words=AWKWARD, tags=TAGS, labels=LABELS, depth=3):
    pairs = draw(st.lists(st.tuples(words, tags), min_size=1, max_size=6))
    spans = []

    def bracket(start, end, depth):
        while depth and start < end:
            stop = draw(st.integers(start + 1, end))
            if draw(st.booleans()):
                spans.append(Span(draw(labels), start, stop))
                bracket(start, stop, depth - 1)
            start = stop

    bracket(0, len(pairs), depth)
    return Sentence(*zip(*pairs, strict=True), tuple(spans))


def written(corpus, format):
    losses = []
    chunks = list(write_sentences(corpus, format, losses.append))
    assert all(chunk.endswith("\n") for chunk in chunks)
    return "".join(chunks), losses


@pytest.mark.parametrize("format", BOTH_WAYS)
@given(data=st.data())
def test_awkward_words_survive_and_the_format_is_detected(read, format, data):
    depth = 1 if format == "conll" else 3
    corpus = data.draw(st.lists(sentences(depth=depth), min_size=1, max_size=3))
    text, losses = written(corpus, format)
    assert losses == []
    assert read(text, format=format) == corpus
    assert read(text) == corpus


@pytest.mark.parametrize("format", BOTH_WAYS)
@given(corpus=st.lists(sentences(*[AWKWARD | ANY_TEXT] * 3), min_size=1, max_size=2))
def test_anything_survives_or_the_loss_is_reported(read, format, corpus):
    text, losses = written(corpus, format)
    again = read(text, format=format)
    assert [len(each.words) for each in again] == [len(each.words) for each in corpus]
    assert (again == corpus) == (losses == [])
    assert format in ("conll", "conllu", "ptb") or not losses


@pytest.mark.parametrize("format", BOTH_WAYS)
@given(sentence=sentences(tags=st.just("") | TAGS, depth=1))
def test_untagged_words_stay_untagged(read, format, sentence):
    assert read(written([sentence], format)[0], format=format) == [sentence]


@given(sentences(AWKWARD | ANY_TEXT, st.just("") | AWKWARD | ANY_TEXT, AWKWARD | ANY_TEXT))
def test_parse_brackets_is_the_inverse_of_str(sentence):
    assert parse_brackets(str(sentence)) == sentence


@pytest.mark.parametrize("format", BOTH_WAYS)
@given(sentence=sentences(), data=st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(read, format, sentence, data):
    text = written([sentence, sentence], format)[0]
    start = data.draw(st.integers(0, len(text)))
    end = data.draw(st.integers(start, start + 5))
    damaged = text[:start] + data.draw(st.text("[]()'\"\\/,.% \t\n1", max_size=3)) + text[end:]
    for options in (ReadOptions(), ReadOptions(format)):
        try:
            found = read(damaged, format=options.format)
        except CorpusError as error:
            assert error.diagnostics[0].path is not None
        else:
            assert all(each.words and parse_brackets(str(each)).words for each in found)


FIGURE = parse_brackets("[vg save/VB] [np the/DT [ng file/NN]]")


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("brackets", "[vg save/VB] [np the/DT [ng file/NN]]\n"),
        ("conll", "save VB B-vg\nthe DT B-np\nfile NN I-np\n\n"),
        ("ptb", "( (vg (VB save)) (np (DT the) (ng (NN file))) )\n"),
        ("prolog", "[[vg, save/'VB'], [np, the/'DT', [ng, file/'NN']]]\n"),
        (
            "jsonl",
            '{"words": ["save", "the", "file"], "tags": ["VB", "DT", "NN"], '
            '"spans": [["vg", 0, 1], ["np", 1, 3], ["ng", 2, 3]]}\n',
        ),
    ],
)
def test_each_format_is_written_as_documented(format, text):
    assert written([FIGURE], format)[0] == text


def test_losses_are_said_once_with_counts():
    rich = replace(FIGURE, features=((), (), (("lemma", "file"),)))
    assert written([FIGURE, rich], "conll")[1] == [
        "conll cannot hold everything: dropped 2 nested constructs; dropped the features of 1 word."
    ]


def test_json_lines_hold_features_and_heads(read):
    span = Span("np", 0, 2, head=0, features=(("number", "plural"),))
    sentence = Sentence(("files", "here"), ("NNS", "RB"), (span,), ((("lemma", "file"),), ()))
    assert read(written([sentence], "jsonl")[0]) == [sentence]


@pytest.mark.parametrize("format", BOTH_WAYS)
def test_documents_keep_their_boundaries(read, format):
    corpus = [replace(FIGURE, place=FIGURE.place._replace(document=n)) for n in (0, 0, 1, 2)]
    text = "".join(write_sentences(corpus, format, mark_documents=True))
    assert [each.place.document for each in read(text)] == [0, 0, 1, 2]
