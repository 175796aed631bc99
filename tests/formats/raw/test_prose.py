import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grammardsl
from grammardsl.formats.corpora import sentences_in
from grammardsl.formats.raw import markdown
from grammardsl.formats.writing import write_sentences


def split(text, format=None):
    return [sentence.text() for sentence in sentences_in(text, format)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Press CTRL+X in file.txt, 3/4 down.", ["Press CTRL+X in file.txt , 3/4 down ."]),
        ("It's Ann's. Don't, you can't!", ["It 's Ann 's .", "Do n't , you ca n't !"]),
        ("Ask Dr. Lee, e.g. today. Then go.", ["Ask Dr. Lee , e.g. today .", "Then go ."]),
        ("A built-in getValue costs $1,000.50.", ["A built-in getValue costs $ 1,000.50 ."]),
        ("See https://a.org/b?c=1 (or --help).", ["See https://a.org/b?c=1 ( or --help ) ."]),
        ("Wait—then go--fast.", ["Wait — then go -- fast ."]),
        ("Saving\nOpen the\nFile menu.\n\nDone", ["Saving", "Open the File menu .", "Done"]),
    ],
)
def test_words_and_sentences_follow_penn_conventions(text, expected):
    assert split(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Use TCP/IP.",
        "Choose input/output and/or read/write.",
        "[Optional step] Click the button.",
        "Click [the button] or [the link] now.",
        "(See the next page.)",
        "(Optional) Save the file.",
        "Save it\nClose it\nPrint it",
        "Click OK",
        "Press ENTER\nClick OK",
        "Save",
        "Set MAX_SIZE.",
        "[1] Read the guide.",
        "{name} is replaced.",
    ],
)
def test_prose_is_not_taken_for_annotated_text(text):
    sentences = sentences_in(text)
    assert sentences
    assert all(s.offsets and not any(s.tags) and not s.spans for s in sentences)


@pytest.mark.parametrize(
    "text", ["save/VB the file now", "save/VB the/DT file", "[np the/DT file/NN", "[np the file"]
)
def test_broken_tagged_text_is_not_read_as_prose(text):
    with pytest.raises(grammardsl.CorpusError, match=":1:"):
        sentences_in(text)


MARKDOWN = """\
---
title: Hidden
---
# Saving *your* work
Open the [guide](http://a.org/b.html). Use `a_b.c()` ![logo](l.png) \\*now\\*.

```
hidden/NN code/NN
```
- One item
- Two **items**

> Quoted
> words

| Key | Effect |
| --- | --- |
| F1 | Opens help |
"""


def test_markdown_is_read_as_its_prose():
    assert split(MARKDOWN) == [
        "Saving your work",
        "Open the guide .",
        "Use a_b.c() * now * .",
        "One item",
        "Two items",
        "Quoted words",
        *("Key", "Effect", "F1", "Opens help"),
    ]


def test_markdown_is_the_same_in_small_batches(monkeypatch):
    def read():
        return [(s.words, s.offsets, s.place) for s in sentences_in(MARKDOWN)]

    whole = read()
    monkeypatch.setattr(markdown, "_BATCH_LINES", 3)
    assert read() == whole
    assert all(MARKDOWN[a:b] == w for s in whole for w, (a, b) in zip(*s[:2], strict=True))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("aB1 .,'’-/[(\"+\né_t", max_size=40))
def test_offsets_give_back_each_word_and_no_letter_is_lost(text):
    sentences = sentences_in(text, "text")
    for sentence in sentences:
        assert [text[a:b] for a, b in sentence.offsets] == list(sentence.words)
    letters = [c for s in sentences for c in s.text() if c.isalpha()]
    assert letters == [c for c in text if c.isalpha()]


def test_offsets_survive_a_long_parse_and_jsonl():
    outputs = grammardsl.load("manual").parse_all(sentences_in("Save the file. " * 100))
    last = "".join(write_sentences(outputs, "jsonl")).splitlines()[-1]
    assert json.loads(last)["offsets"][0] == [99 * 15, 99 * 15 + 4]
    assert sentences_in(last)[0].offsets[0] == (99 * 15, 99 * 15 + 4)
