"""Markdown as prose. markdown-it finds the blocks, and the marks inside them are cut out here,
because it keeps no offsets within a block.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, groupby, islice
from typing import TYPE_CHECKING

from grammardsl.base.decoding import clean
from grammardsl.formats.prose import Prose
from grammardsl.formats.prose_detection import is_named_markdown
from grammardsl.formats.reading import Source
from grammardsl.formats.shown import Showing, Shown
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

if TYPE_CHECKING:
    from markdown_it.token import Token

_BATCH_LINES = 1000
_LEFT_OUT = (
    "this looks like Markdown, so {} of code and markup are left out, starting here. "
    "To read them too, pass --from text."
)
_RAW_LINE = re.compile(r"[^\r\n]*+(?:\r{0,2}\n|\r)|[^\r\n]+")
_TARGET = r"(?:\((?:[^()\n]|\([^()\n]*\)){0,2000}\)|\[[^\[\]\n]{0,200}\])"
_LABEL = r"(?:[^\[\]]|\[[^\[\]]{0,500}\]){0,500}"
# What a group holds is kept, and the rest of a match is markup.
_INLINE = re.compile(
    rf"""\\(?P<literal>[!-/:-@\[-`{{-~\n])
    | (?<!`)(?P<ticks>`++)\ ?(?P<code>.{{1,500}}?)\ ?(?<!`)(?P=ticks)(?!`)
    | !\[{_LABEL}\]{_TARGET} | \[\^[^\]\s]{{1,50}}\]:? | ^\[[ xX]\]\s | ^\[![A-Za-z]+\]
    | \[(?P<label>{_LABEL})\]{_TARGET}
    | <(?P<address>(?:https?://|[\w.]+@)[^\s<>]+)>
    | <!--.{{0,5000}}?--> | (?P<gap><br\s*/?>) | </?[A-Za-z][\w-]*(?:\s[^<>]{{0,500}})?/?>
    | (?P<entity>&\#?\w{{1,30}};)
    | (?P<stars>\*{{1,3}}|~~)(?=[^\s*])(?P<starred>.{{1,1000}}?)(?<=\S)(?P=stars)(?!\*)
    | (?<!\w)(?P<bars>_{{1,3}})(?=[^\s_])(?P<barred>.{{1,1000}}?)(?<=\S)(?P=bars)(?!\w)""",
    re.VERBOSE | re.DOTALL,
)
_FRONT_MATTER = re.compile(r"(---|\+\+\+) *\n[\w-]+ *[:=].*?\n\1 *$", re.DOTALL | re.MULTILINE)


def read(source: Source) -> Iterator[Prose]:
    guessed = source.options.format is None and not is_named_markdown(source.path)
    line, start, offset = 1, 0, 0
    for raw, shown in _stretches(source.blocks):
        document = Document(text=raw, start=start)
        yield Prose(document, Place(source.path, line), shown, offset, left_out=_LEFT_OUT * guessed)
        text = clean(raw)
        line, start, offset = line + text.count("\n"), start + len(raw), offset + len(text)


def _stretches(blocks: Iterable[str]) -> Iterator[tuple[str, Shown]]:
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark").enable("table").disable("inline")
    stream = chain.from_iterable(map(_RAW_LINE.findall, blocks))
    held = list(islice(stream, _BATCH_LINES))
    if front := _FRONT_MATTER.match(clean("".join(held))):
        skipped = front[0].count("\n") + 1
        yield "".join(held[:skipped]), Shown("")
        held = held[skipped:]
    while True:
        more = list(islice(stream, max(_BATCH_LINES, len(held))))
        held += more
        text = clean("".join(held))
        tokens = parser.parse(text)
        starts = [*accumulate((len(line) + 1 for line in text.split("\n")), initial=0)]
        # The last block may go on in the lines to come, so it waits for them.
        tops = [token.map[0] for token in tokens if token.map and not token.level]
        done = tops[-1] if more and tops else len(held)
        showing = Showing(text)
        for places in _blocks(tokens, text, starts, done):
            _show_block(showing, places)
        if done:
            yield "".join(held[:done]), showing.shown()
        if not more:
            return
        held = held[done:]


def _blocks(tokens: list[Token], text: str, starts: list[int], done: int) -> Iterator[list[int]]:
    """The offsets of the characters of each heading, paragraph and cell above line `done`."""
    cursor = 0
    for token in tokens:
        if token.type == "inline" and token.map and token.map[0] < done:
            places: list[int] = []
            for row, content in enumerate(token.content.split("\n"), token.map[0]):
                # A cell's content has lost the backslash of each \|.
                for piece in re.split(r"(?=\|)", content.strip()):
                    found = text.find(piece, max(cursor, starts[row]), starts[row + 1])
                    if found >= 0:
                        cursor = found + len(piece)
                        places += range(found, cursor)
                if row + 1 < token.map[1]:
                    places.append(starts[row + 1] - 1)
            yield places


def _show_block(showing: Showing, places: list[int]) -> None:
    text = "".join(map(showing.source.__getitem__, places))

    def keep(start: int, end: int) -> None:
        for _, group in groupby(range(start, end), lambda at: places[at] - at):
            run = [*group]
            showing.copy(places[run[0]], places[run[-1]] + 1)

    def walk(start: int, end: int) -> None:
        for found in _INLINE.finditer(text, start, end):
            keep(start, found.start())
            start, kind = found.end(), found.lastgroup
            if kind in ("label", "starred", "barred"):
                walk(*found.span(kind))
            elif kind == "gap":
                showing.gap("\n")
            elif kind == "entity":
                showing.put(html.unescape(found[0]), places[found.start()], places[start - 1] + 1)
            elif kind:
                before = showing.size
                keep(*found.span(kind))
                if found[kind].split() == [found[kind]]:
                    showing.one_word_from(before)
        keep(start, end)

    walk(0, len(text))
    showing.end_paragraph()
