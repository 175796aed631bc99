"""Tells a file's format from its first lines. Its name counts only between text and Markdown."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from grammardsl.formats import brackets, conll_layout, conllu, lancaster, pos, prolog, ptb
from grammardsl.formats.prose_detection import is_about_constants, is_short_order, prose_format
from grammardsl.formats.standoff.recognising import standoff_format

_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["}]')


def detect(sample: Sequence[str], path: Path) -> str:
    """The name of the format. Text that is only partly tagged is an error."""
    if format := standoff_format(sample, path):
        return format
    lines = [line for line in sample if line.strip()]
    if not lines:
        return "brackets"
    if _JSON.match("\n".join(lines[:3])) or _most(_JSON.match, lines):
        return "jsonl"
    if conllu.recognises(lines):
        return "conllu"
    if prolog.recognises(lines):
        return "prolog"
    if conll_layout.recognises(sample) and not all(map(is_short_order, lines)):
        return "conll"
    if ptb.recognises(sample):
        return "ptb"
    if pos.recognises(lines):
        return "pos"
    lines = [line for line in lines if not brackets.is_comment(line)]
    if (
        lines
        and not brackets.is_tagged(lines)
        and lancaster.recognises(lines)
        and not is_about_constants(lines)
    ):
        return "lancaster"
    return prose_format(sample, path) or "brackets"


def _most(test: Callable[[str], object], texts: list[str]) -> bool:
    return 2 * sum(bool(test(text)) for text in texts) >= len(texts)
