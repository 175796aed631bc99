"""The Penn Treebank's `.pos` files: tagged words, with noun phrases in `[ the/DT file/NN ]`.

A sentence takes many lines. It ends with its full stop and any closing marks, at a row of "=",
or at a blank line. But a blank line between two chunks is only layout.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_LINE_BYTES
from grammardsl.formats.reading import MalformedError, SentenceBuilder, Source, quoted
from grammardsl.formats.trees.ptb import unspelled
from grammardsl.model.sentence import Place, Sentence

_CHUNK = expression(r"(?<!\S)\[\s+\S+/\S+\s(?:[^][]*\s)?\](?!\S)")
_RULE = expression(r"\s*(?:={5,}\s*$|\*x\*)")
_CLOSER = r"\S+/(?:''|\)|-RRB-|\.)(?!\S)"
_CLOSERS = expression(rf"(?:\s*{_CLOSER})+\s*")
_FULL_STOP = expression(rf"/\.(?!\S)(?:\s+{_CLOSER})*+")
_WORD = expression(r"(.+)(?<!\\)/([^/]+)")


def recognises(lines: Sequence[str]) -> bool:
    marked = sum(bool(_CHUNK.search(line) or _RULE.match(line)) for line in lines)
    return marked > len(lines) / 5 and any(map(_CHUNK.search, lines))


def read(source: Source) -> Iterator[Sentence]:
    filled = [bool(line.strip()) for line in source.sample]
    double_spaced = not any(map(all, pairwise(filled)))
    return source.parse_each(_texts(source.lines, double_spaced), _parse)


def _texts(lines: Iterable[str], double_spaced: bool) -> Iterator[tuple[int, str]]:
    """Each sentence's first line and text."""
    text, first, last, ended = "", 0, 0, False
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        is_rule = _RULE.match(line)
        between_chunks = text.endswith("]") and line.lstrip().startswith("[")
        gap = number > last + 1 and not double_spaced and not between_chunks
        over = (ended or gap) and not _CLOSERS.fullmatch(line)
        if text and (is_rule or over or len(text) > MAX_LINE_BYTES):
            yield first, text
            text = ""
        if is_rule:
            continue
        if text:
            text += "\n" * (number - last)
        else:
            first, ended = number, False
        line, start = line.rstrip(), 0
        for stop in _FULL_STOP.finditer(line):
            in_chunk = line.rfind("[ ", 0, stop.start()) > line.rfind(" ]", 0, stop.start())
            if stop.end() == len(line):
                ended = True
            elif not in_chunk:
                yield first, text + line[start : stop.end()]
                text, first, start, ended = "", number, stop.end(), False
        text, last = text + line[start:], number
    if text:
        yield first, text


def _parse(text: str, place: Place) -> Sentence:
    builder = SentenceBuilder()
    for token in re.finditer(r"\S+", text):
        if token[0] == "[":
            if builder.depth:
                break  # chunks do not nest, so the one before was never closed
            builder.open("NP", token.start())
        elif token[0] == "]":
            if not builder.depth or not builder.close():
                raise MalformedError('this "]" closes no words.', token.start())
        elif found := _WORD.fullmatch(token[0]):
            builder.add_word(unspelled(re.sub(r"\\([/*])", r"\1", found[1])), found[2])
        else:
            cause = f"{quoted(token[0])} has no tag. Write word/TAG."
            raise MalformedError(cause, token.start(), len(token[0]))
    return builder.finish(place)
