"""Raw text as sentences of untagged words, each with its place in the text.

syntok finds the words and the sentences. It cuts finer than the Penn Treebank does, so pieces
that touch are joined again: `built-in`, `getValue`, `C++` and `e.g.` are one word each.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.reading import TOO_LONG, Source
from grammardsl.model.sentence import Place, Sentence

Extent = tuple[int, int]

_CLITIC = re.compile(r"(?<=\w)(?:n['’]t|['’](?:s|d|m|ll|re|ve)|(?<=\bcan)not)$", re.IGNORECASE)
# Stretches in which no cut is made, whatever the library says.
_WHOLE = re.compile(
    r"""(?:https?://|ftp://|www\.)[^\s<>"]*[\w/]
    | (?<![\w.])(?:[A-Za-z]:\\|\\\\|~?/|\.{1,2}/|\*?\.(?=[a-z])|--?(?=[A-Za-z])|-(?=\d)|_+)?
      \w+(?:(?:[-‐‑'’+/\\@&=]|::|:\\|(?<=\d)[,:](?=\d)|\.(?![A-Z][a-z]*\s)|(?<=\b[A-Z])\.)\w+)*
      (?:(?<=\b[A-Za-z])(?:\+\+|\#)|\(\))?
    | --+ | \.\.\.+""",
    re.VERBOSE,
)
_BULLET = re.compile(r"\s*(?:[-*•‣◦]|\d{1,3}[.)])\s+(?=\S)")
_SHORT_LINE = 50
_UNFINISHED = re.compile(r"(?:,|\b(?:the|an?|of|in|on|to|and|or|for|with|by|from|Mrs?\.|Dr\.))\s*$")
_LONG_PARAGRAPH = 20_000


class Passage(NamedTuple):
    """Text that no sentence runs out of. `places` has the offset of each of its characters.

    `starts` has the offsets of the lines around it, the first of which is line `line`. The
    extents in `whole` are one word each.
    """

    text: str
    places: Sequence[int]
    line: int
    starts: Sequence[int]
    whole: Sequence[Extent] = ()


def read(source: Source) -> Iterator[Sentence]:
    return sentences_of(_paragraphs(source.lines), source)


def sentences_of(passages: Iterable[Passage], source: Source) -> Iterator[Sentence]:
    for text, places, line, starts, whole in passages:
        for extents in split(text, whole):
            offsets = tuple((places[start], places[end - 1] + 1) for start, end in extents)
            first, last = (line + bisect_right(starts, offsets[n][0]) - 1 for n in (0, -1))
            if len(extents) > MAX_SENTENCE_WORDS:
                source.reject(Diagnostic(TOO_LONG, source.path, first))
                continue
            words = tuple(text[start:end] for start, end in extents)
            place = Place(source.path, first, last)
            yield Sentence(words, ("",) * len(words), place=place, offsets=offsets)


def line_starts(lines: Iterable[str], offset: int) -> list[int]:
    """The offset of each line, and of the one that would follow."""
    return list(accumulate((len(line) + 1 for line in lines), initial=offset))


def split(text: str, whole: Sequence[Extent] = ()) -> Iterator[list[Extent]]:
    """The words of each sentence of one paragraph."""
    from syntok.segmenter import segment
    from syntok.tokenizer import Token

    extents = pairwise([(0, 0), *_words(text, whole)])
    tokens = (
        Token(text[last:start], text[start:end], start) for (_, last), (start, end) in extents
    )
    for sentence in segment(tokens):
        words: list[Extent] = []
        final = max((n for n, t in enumerate(sentence) if t.value[:1].isalnum()), default=0)
        for number, token in enumerate(sentence):
            start, end = token.offset, token.offset + len(token.value)
            # A full stop that ends no sentence belongs to an abbreviation.
            inner = number < final or text[end : end + 1] == ","
            if token.value == "." and inner and words and text[start - 1].isalpha():
                words[-1] = words[-1][0], end
            elif clitic := _CLITIC.search(token.value):
                words += (start, start + clitic.start()), (start + clitic.start(), end)
            elif token.value:
                words.append((start, end))
        if words:
            yield words


def _words(text: str, whole: Sequence[Extent]) -> list[Extent]:
    from syntok.tokenizer import Tokenizer

    joined = bytearray(len(text) + 1)
    for start, end in [*(found.span() for found in _WHOLE.finditer(text)), *whole]:
        joined[start + 1 : end] = b"\1" * (end - start - 1)
    words: list[Extent] = []
    for token in Tokenizer(True, replace_not_contraction=False).tokenize(text):
        start, end = token.offset, token.offset + len(token.value)
        if words and joined[start] and words[-1][1] == start:
            words[-1] = words[-1][0], end
            continue
        # The library leaves a dash, or a missing space after a full stop, inside a word.
        cuts = [n for n in range(start + 1, end) if not joined[n] and _parts(text[n - 1 : n + 1])]
        words += (pair for pair in pairwise([start, *cuts, end]) if pair[0] < pair[1])
    return words


def _parts(pair: str) -> bool:
    return any(mark in pair for mark in '—–…",;.!?') or (
        pair[0].isalnum() != pair[1].isalnum() and "-" in pair
    )


def _paragraphs(lines: Iterable[str]) -> Iterator[Passage]:
    held: list[str] = []
    first = offset = size = 0

    def passage() -> Passage:
        text = "\n".join(held)
        skip = bullet.end() if (bullet := _BULLET.match(text)) else 0
        start = offset - size
        return Passage(text[skip:], range(start + skip, offset), first, line_starts(held, start))

    for number, line in enumerate(lines, 1):
        if held and _breaks(held[-1], line, size):
            yield passage()
            held, size = [], 0
        if any(map(str.isalnum, line)) or (line.strip() and len(set(line.strip())) > 1):
            first = first if held else number
            held.append(line)
            size += len(line) + 1
        elif held:  # a blank line, or a rule such as -----
            yield passage()
            held, size = [], 0
        offset += len(line) + 1
    if held:
        yield passage()


def _breaks(above: str, line: str, size: int) -> bool:
    """Whether a line starts afresh, as after a heading, rather than continuing wrapped text."""
    if _BULLET.match(line) or size > 50 * _LONG_PARAGRAPH:
        return True
    if not line.lstrip()[:1].isupper() or _UNFINISHED.search(above[-20:]):
        return False
    return len(above) < _SHORT_LINE or (size > _LONG_PARAGRAPH and above.rstrip()[-1] in ".!?")
