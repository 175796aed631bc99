"""HTML and Markdown: what is shown, where it stands, and its styles."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from grammardsl.formats.corpora import Reading, sentences_in
from grammardsl.formats.known import FORMATS
from grammardsl.formats.raw import markdown


def split(text, format=None):
    return [sentence.text() for sentence in sentences_in(text, format)]


def shown_of(text, format):
    [prose] = FORMATS[format].read(Reading().open(Path("page.md"), [text])[1])
    return prose.show


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("<html><title>T</title><style>p{}</style><h1>One</h1><p>two", ["One", "two"]),
        ("<P>un<B>ti</b>dy\n\nAT&T &copy2020 caf&eacute;", ["untidy AT&T © 2020 café"]),
        ("<ul><li>a<li>b</ul></div><table><td>c<td>d", ["a", "b", "c", "d"]),
        ("<p>a<script>if (a<b) x('<p>')</script> b<!-- c --><![odd]> 1 < 2", ["a b 1 < 2"]),
        ("<p>Ann Lee<br>Oslo and<br>more<br><br>next</p>", ["Ann Lee", "Oslo and more", "next"]),
        ("<html><svg><text>x</text></svg><a href='?a>b'>go</a>", ["go"]),
    ],
)
def test_a_page_is_read_as_a_browser_shows_it(page, expected):
    assert split(page) == expected


def test_words_keep_their_places_in_the_file():
    page = "<html>\r\n<p>caf&eacute; <i>is</i>\r\nop<b>en</b>"
    [sentence] = sentences_in(page)
    assert [page[a:b] for a, b in sentence.offsets] == ["caf&eacute;", "is", "op<b>en"]


@pytest.mark.parametrize("opening", ["<!--", "<script>"])
def test_what_is_never_closed_is_reported(read, opening):
    notices = []
    read(f"<html><p>Seen\n{opening} lost", on_notice=notices.append)
    assert [notice.line for notice in notices] == [2]


STYLED = "# H\n\n**b** *i* `c` [l](u)\n\n- it\n\n> q\n\n| x |\n| --- |\n"


@pytest.mark.parametrize(
    ("text", "format"),
    [(STYLED, "markdown"), (MarkdownIt().enable("table").render(STYLED), "html")],
)
def test_styles_are_recorded(text, format):
    shown = shown_of(text, format)
    assert [f"{name} {shown.text[a:b]}" for name, a, b in shown.styles] == [
        *("heading H", "bold b", "italic i", "code c", "link l", "item it", "quote q", "cell x")
    ]


def test_text_in_markdowns_html_blocks_is_read():
    assert split("> <div>\n> One <b>two</b>\n> </div>\n\nEnd", "markdown") == ["One two", "End"]


@pytest.mark.parametrize("batch", [2, 1000])
def test_only_defined_links_lose_their_brackets(monkeypatch, batch):
    monkeypatch.setattr(markdown, "_BATCH_LINES", batch)
    text = "See [it][a] and [b][c]\n\n" + "More\n\n" * 9 + "[a]: u\n\n```\n[c]: u\n```\nEnd"
    assert split(text, "markdown") == ["See it and [ b ] [ c ]", *["More"] * 9, "End"]


PIECES = ["*", "**", "***", "_", "__", "~~", "~", "`", "``", "[", "]", "](u)", "![", "[r]"]
PIECES += ["\\", "&amp;", "<b>", "<a:b>", "<ab:c>", "a", "b", ".", "("]


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.lists(st.sampled_from([*PIECES, " ", " ", "\nw"]), max_size=14))
def test_inline_text_is_that_of_markdown_it(pieces):
    text = f"w {''.join(pieces)} w\n\n[r]: u\n"
    tokens = MarkdownIt().enable("strikethrough").parse(text)[1].children
    kept = [t for t in tokens if t.type not in ("image", "html_inline")]
    expected = "".join(" " if "break" in t.type else t.content for t in kept)
    assert shown_of(text, "markdown").text.split() == expected.split()
