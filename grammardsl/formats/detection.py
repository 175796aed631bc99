"""Tells a file's format from its first lines. Its name plays no part."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from grammardsl.diagnostics import CorpusError, Diagnostic
from grammardsl.formats import brackets, conll, conllu, lancaster, pos, prolog, ptb

_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["}]')
# One bracket in the middle of a line is more likely prose: `Click [the button] now`.
_UNTAGGED_BRACKETS = re.compile(r"^\s*\[[^\s\[\]]+\s|\[[^\s\[\]]+\s[^\[]*\[[^\s\[\]]+\s")


def detect(sample: Sequence[str], path: Path) -> str:
    """The name of the format. One that is known but cannot be read is an error that names it."""
    lines = [line for line in sample if line.strip()]
    if not lines:
        return "brackets"
    if _JSON.match("\n".join(lines[:3])) or _most(_JSON.match, lines):
        return "jsonl"
    if conllu.recognises(lines):
        return "conllu"
    if prolog.recognises(lines):
        return "prolog"
    if conll.recognises(sample):
        return "conll"
    if ptb.recognises(sample):
        return "ptb"
    if pos.recognises(lines):
        return "pos"
    return _detect_lines([line for line in lines if not brackets.is_comment(line)], path)


def _detect_lines(lines: list[str], path: Path) -> str:
    """Among the formats that have a sentence on each line."""
    if brackets.is_tagged(lines):
        return "brackets"
    if lancaster.recognises(lines):
        return "lancaster"
    if _most(_UNTAGGED_BRACKETS.search, lines):
        return "brackets"
    raise _unreadable("text without tags", path)


def _most(test: Callable[[str], object], texts: list[str]) -> bool:
    return 2 * sum(bool(test(text)) for text in texts) >= len(texts)


def _unreadable(kind: str, path: Path) -> CorpusError:
    cause = (
        f"this looks like {kind}, which cannot be read. A corpus is word/TAG text, brackets, "
        "CoNLL columns, Penn trees, Prolog lists or JSON lines; if it is one, name it with --from."
    )
    return CorpusError(Diagnostic(cause, path))
