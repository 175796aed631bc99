"""Hides whatever in a file of trees is not structure: comments, metadata and escaped brackets.

A mask is as long as its text, so that messages and corrections find their places in the file.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_LINE_BYTES

# Only where no leaf's word can stand, since `(SYM /*)` is a word.
_COMMENT = expression(r"(?:^|(?<=\)))\s*+(/~?\*)(?![)/])")
_CLOSERS = {"/*": "*/", "/~*": "*~/"}
_ESCAPED = expression(r"\\([()])")
_METADATA = expression(r"\(METADATA(?:\s*+\([^()]*+\))++\s*+\)")


def masked(text: str) -> str:
    return structure_of("\n".join(uncommented(text.split("\n"))))


def uncommented(lines: Iterable[str]) -> Iterator[str]:
    """The lines with spaces for block comments. One that is never closed stays, to be reported."""
    held: list[tuple[str, str]] = []
    closer, size = "", 0
    for line in lines:
        if not closer and "/*" not in line and "/~*" not in line:
            yield line
            continue
        code, closer = _blanked(line, closer)
        held.append((line, code))
        size += len(line) + 1
        if not closer or size > MAX_LINE_BYTES:
            yield from (raw if closer else code for raw, code in held)
            held, closer, size = [], "", 0
    yield from (raw for raw, _ in held)


def _blanked(line: str, closer: str) -> tuple[str, str]:
    """The line without comments, and the mark that is still awaited at its end."""
    pieces, start, at = [], 0, 0
    while True:
        if closer:
            end = line.find(closer, at)
            at = len(line) if end < 0 else end + len(closer)
            pieces.append(" " * (at - start))
            if end < 0:
                return "".join(pieces), closer
        found = _COMMENT.search(line, at)
        if not found:
            return "".join(pieces) + line[at:], ""
        pieces.append(line[at : found.start()])
        start, at, closer = found.start(), found.end(), _CLOSERS[found[1]]


def structure_of(text: str) -> str:
    r"""A tree's mask. `\)` is an escape only if the tree needs that: `(SYM \)` is a backslash."""
    if "(METADATA" in text:
        text = _METADATA.sub(lambda found: re.sub(r".", " ", found[0]), text)
    if "\\(" in text or ("\\)" in text and depth_of(text) and not depth_of(escaped(text))):
        return escaped(text)
    return text


def escaped(text: str) -> str:
    return _ESCAPED.sub("__", text) if "\\" in text else text


def depth_of(text: str) -> int:
    return text.count("(") - text.count(")")


def unmasked(token: re.Match[str], group: str, text: str) -> str:
    """What a token of the mask of `text` says."""
    written = text[token.start(group) : token.end(group)]
    return written if written == token[group] else _ESCAPED.sub(r"\1", written)
