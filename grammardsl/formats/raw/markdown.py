"""Markdown as prose. markdown-it finds the blocks, and each is traced back to its place."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, groupby, islice
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

from grammardsl.base.decoding import clean, raw_lines
from grammardsl.base.lazy import expression
from grammardsl.formats.detecting.prose_detection import is_named_markdown
from grammardsl.formats.prose import Prose
from grammardsl.formats.raw.html_pages import NEVER_CLOSED, show_html
from grammardsl.formats.raw.html_tags import STYLES
from grammardsl.formats.raw.markdown_inline import Mark, markdown_parser, marks_in
from grammardsl.formats.raw.shown import Showing, Shown
from grammardsl.formats.reading import Source
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

_BATCH_LINES = 1000
_HELD_IN_MEMORY = 1 << 22
_LEFT_OUT = (
    "this looks like Markdown, so {} of code and markup are left out, starting here. "
    "To read them too, pass --from text."
)
_ONLY_CODE = (
    "this Markdown holds only code and markup, which are left out. If that is your data, remove "
    "the ``` lines around it. To read it as prose, pass --from text."
)
_MAY_REFER = expression(r"\](?!\()")
_FRONT_MATTER = expression(r"(---|\+\+\+) *\n[\w-]+ *[:=].*?\n\1 *$", re.DOTALL | re.MULTILINE)


class _Stretch(NamedTuple):
    """Whole blocks. `waiting` are the lines that were taken from the file after them."""

    raw: str
    tokens: list[Token]
    waiting: list[str]


def read(source: Source) -> Iterator[Prose]:
    guessed = source.options.format is None and not is_named_markdown(source.path)
    line, start, offset = 1, 0, 0
    filled = worded = False
    for raw, shown, unclosed in _shown_stretches(raw_lines(source.blocks)):
        for row in unclosed:
            source.notices.add(source.path, line + row, NEVER_CLOSED)
        document = Document(text=raw, start=start)
        yield Prose(document, Place(source.path, line), shown, offset, left_out=_LEFT_OUT * guessed)
        text = clean(raw)
        line, start, offset = line + text.count("\n"), start + len(raw), offset + len(text)
        filled, worded = filled or bool(text.strip()), worded or bool(shown.text.strip())
    if filled and not (worded or guessed):
        source.notices.add(source.path, 1, _ONLY_CODE)


def _shown_stretches(lines: Iterator[str]) -> Iterator[tuple[str, Shown, list[int]]]:
    """A link may be defined after its use. So from the first that may need it, the rest of the
    file is set aside and searched for definitions.
    """
    parser, references = markdown_parser(), dict[str, Any]()
    held = list(islice(lines, _BATCH_LINES))
    if front := _FRONT_MATTER.match(clean("".join(held))):
        skipped = front[0].count("\n") + 1
        yield "".join(held[:skipped]), Shown(""), []
        held = held[skipped:]
    lines = chain(held, lines)
    for stretch in _stretches(lines, parser, references):
        if stretch.waiting and _MAY_REFER.search(stretch.raw):
            break
        yield _shown(stretch, parser, references)
    else:
        return
    with SpooledTemporaryFile(_HELD_IN_MEMORY, "w+") as aside:
        lines, defines = chain(stretch.waiting, lines), False
        while batch := list(islice(lines, _BATCH_LINES)):
            defines = defines or any("]:" in line for line in batch)
            aside.write(json.dumps(batch) + "\n")
        for _ in _stretches(_replayed(aside), parser, references) if defines else ():
            pass
        for each in chain([stretch], _stretches(_replayed(aside), parser, references)):
            yield _shown(each, parser, references)


def _replayed(aside: IO[str]) -> Iterator[str]:
    aside.seek(0)
    return chain.from_iterable(map(json.loads, aside))


def _stretches(
    lines: Iterator[str], parser: MarkdownIt, references: dict[str, Any]
) -> Iterator[_Stretch]:
    held = list(islice(lines, _BATCH_LINES))
    while held:
        more = list(islice(lines, max(_BATCH_LINES, len(held))))
        held += more
        tokens = parser.parse(clean("".join(held)), {"references": references})
        # The last block may go on in the lines to come, so it waits for them.
        tops = [(at, t.map[0]) for at, t in enumerate(tokens) if t.map and not t.level]
        count, done = tops[-1] if more and tops else (len(tokens), len(held))
        raw, held = "".join(held[:done]), held[done:]
        held = held or list(islice(lines, _BATCH_LINES))
        if done:
            yield _Stretch(raw, tokens[:count], held)


def _shown(
    stretch: _Stretch, parser: MarkdownIt, references: dict[str, Any]
) -> tuple[str, Shown, list[int]]:
    """Its raw text, what is shown of it, and the rows where HTML hides the rest of a block."""
    text = clean(stretch.raw)
    starts = [*accumulate((len(line) + 1 for line in text.split("\n")), initial=0)]
    showing, opened, unclosed, cursor = Showing(text), list[int](), list[int](), 0
    for token in stretch.tokens:
        if token.nesting > 0:
            opened.append(showing.size)
        elif token.nesting < 0:
            start = opened.pop()
            if token.tag in STYLES:
                showing.style_from(start, STYLES[token.tag])
        elif token.type in ("inline", "html_block") and (
            places := _places(token, text, starts, cursor)
        ):
            cursor = places[-1]
            cursor += text[cursor] != "\n"
            if token.type == "inline":
                block = "".join(map(text.__getitem__, places))
                _show_block(showing, places, marks_in(block, parser, references))
            elif (at := show_html(showing, _alone(text, places), places[0])) is not None:
                unclosed.append(text.count("\n", 0, at))
    return stretch.raw, showing.shown(), unclosed


def _places(token: Token, text: str, starts: list[int], cursor: int) -> list[int]:
    """The offsets of the characters of a heading, paragraph, cell or block of HTML."""
    places: list[int] = []
    contents = token.content.removesuffix("\n").split("\n")
    for row, content in enumerate(contents, token.map[0] if token.map else 0):
        if places:
            places.append(starts[row] - 1)
        # A cell's content has lost the backslash of each \|.
        for piece in re.split(r"(?=\|)", content.strip()):
            found = text.find(piece, max(cursor, starts[row]), starts[row + 1])
            if found >= 0:
                cursor = found + len(piece)
                places += range(found, cursor)
    return places


def _alone(text: str, places: Iterable[int]) -> str:
    """Those characters, with spaces for the marks of the quotes and lists that they are in."""
    kept = set(places)
    return "".join(text[at] if at in kept else " " for at in range(min(kept), max(kept) + 1))


def _show_block(showing: Showing, places: list[int], marks: list[Mark]) -> None:
    def keep(start: int, end: int) -> None:
        for _, group in groupby(range(start, end), lambda at: places[at] - at):
            run = [*group]
            showing.copy(places[run[0]], places[run[-1]] + 1)

    reached, opened = 0, defaultdict[str, list[int]](list)
    for mark in marks:
        keep(reached, mark.start)
        reached = mark.end
        showing.put(mark.text, places[mark.start], places[mark.end - 1] + 1)
        if mark.style and mark.nesting > 0:
            opened[mark.style].append(showing.size)
        elif mark.nesting < 0 and opened[mark.style]:
            start, address = opened[mark.style].pop(), mark.style == "address"
            showing.style_from(start, "link" if address else mark.style)
            if address:
                showing.one_word_from(start)
    keep(reached, len(places))
    showing.end_paragraph()
