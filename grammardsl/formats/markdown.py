"""Markdown as prose. markdown-it finds the blocks, and the marks inside them are cut out here,
because it keeps no offsets within a block.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING

from grammardsl.formats.prose import Extent, Passage, line_starts, sentences_of
from grammardsl.formats.reading import Source
from grammardsl.model.sentence import Sentence

if TYPE_CHECKING:
    from markdown_it.token import Token

_BATCH_LINES = 1000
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


def read(source: Source) -> Iterator[Sentence]:
    return sentences_of(_passages(source.lines), source)


def _passages(source: Iterable[str]) -> Iterator[Passage]:
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark").enable("table").disable("inline")
    stream = iter(source)
    opening = list(islice(stream, _BATCH_LINES))
    front = _FRONT_MATTER.match("\n".join(opening))
    skipped = front[0].count("\n") + 1 if front else 0
    line, offset = skipped + 1, front.end() + 1 if front else 0
    stream = chain(opening[skipped:], stream)
    lines: list[str] = []
    while True:
        more = list(islice(stream, max(_BATCH_LINES, len(lines))))
        lines += more
        text = "\n".join(lines)
        tokens, starts = parser.parse(text), line_starts(lines, 0)
        # The last block may go on in the lines to come, so it waits for them.
        tops = [token.map[0] for token in tokens if token.map and not token.level]
        done = tops[-1] if more and tops else len(lines)
        shifted = [offset + start for start in starts]
        for places in _blocks(tokens, text, starts, done):
            block = "".join(text[place] for place in places)
            yield _without_markup(block, [offset + place for place in places], line, shifted)
        if not more:
            return
        line, offset, lines = line + done, shifted[done], lines[done:]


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


def _without_markup(text: str, places: list[int], line: int, starts: Sequence[int]) -> Passage:
    kept: list[str] = []
    kept_places: list[int] = []
    whole: list[Extent] = []

    def keep(start: int, end: int) -> None:
        kept.append(text[start:end])
        kept_places.extend(places[start:end])

    def walk(start: int, end: int) -> None:
        for found in _INLINE.finditer(text, start, end):
            keep(start, found.start())
            start, kind = found.end(), found.lastgroup
            if kind in ("label", "starred", "barred"):
                walk(*found.span(kind))
            elif kind in ("entity", "gap"):
                meant = html.unescape(found[0]) if kind == "entity" else " "
                kept.append(meant)
                kept_places.extend(places[found.start() : found.start() + len(meant)])
            elif kind:
                if len(found[kind].split()) == 1:
                    whole.append((len(kept_places), len(kept_places) + len(found[kind])))
                keep(*found.span(kind))
        keep(start, end)

    walk(0, len(text))
    return Passage("".join(kept), kept_places, line, starts, whole)
