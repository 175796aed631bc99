"""Tells a file's format from its first lines. Its name counts only where they leave doubt."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from grammardsl.base.lazy import expression
from grammardsl.formats import brackets
from grammardsl.formats.columns import conll_sample, conllu
from grammardsl.formats.detecting import structure_detection as structure
from grammardsl.formats.detecting.prose_detection import (
    has_own_marks,
    is_about_constants,
    is_named_markdown,
    is_short_order,
    prose_format,
)
from grammardsl.formats.raw import html_tags
from grammardsl.formats.standoff.recognising import standoff_format
from grammardsl.formats.trees import lancaster, pos, prolog, ptb

_NUMBERS = expression(r"[][\d\s,.-]*[\d\]]\s*")
_JSON = expression(r'\s*(?:\[\s*)?\{\s*["}]')


def detect(sample: Sequence[str], path: Path, text_column: str | None = None) -> str:
    """The name of the format. Partly tagged text is an error, as is an unknown structure."""
    if format := standoff_format(sample, path):
        return format
    lines = [line for line in sample if line.strip()]
    if not lines:
        return "brackets"
    if _JSON.match("\n".join(lines[:3])) or _most(_JSON.match, lines):
        return "jsonl"
    if text_column is not None and structure.may_have_column(sample, path, text_column):
        return structure.table_format(sample, text_column)
    if html_tags.is_page(sample, structure.suffix_of(path)):
        return "html"
    if conllu.recognises(lines):
        return "conllu"
    if prolog.recognises(lines) and not _NUMBERS.fullmatch("".join(lines)):
        return "prolog"
    if structure.is_tabbed_prose(lines):
        return prose_format(sample, path) or "brackets"
    if not is_named_markdown(path) and structure.is_table_of_texts(sample):
        return structure.table_format(sample)
    if conll_sample.recognises(sample) and not all(map(is_short_order, lines)):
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
    return _unclaimed(sample, path)


def _unclaimed(sample: Sequence[str], path: Path) -> str:
    named = is_named_markdown(path)
    if html_tags.is_fragment(sample):
        return "markdown" if named or has_own_marks(sample) else "html"
    if not (named or has_own_marks(sample)):
        # End tags, dates and paths have slashes, which would pass for those of tagged words.
        structure.refuse_structure(sample, path, surely=True)
        if structure.has_named_columns(sample):
            return structure.table_format(sample)
    if (format := prose_format(sample, path)) is None:
        return "brackets"
    if named or (format == "markdown" and has_own_marks(sample)):
        return format
    structure.refuse_structure(sample, path)
    return structure.table_format(sample) if structure.is_table(sample, path) else format


def _most(test: Callable[[str], object], texts: list[str]) -> bool:
    return 2 * sum(bool(test(text)) for text in texts) >= len(texts)
