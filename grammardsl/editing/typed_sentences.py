"""A sentence that the author types, to try the rules on."""

from __future__ import annotations

from pathlib import Path

from grammardsl.formats.corpora import sentences_in
from grammardsl.formats.words import Splitting
from grammardsl.language.example_notation import read_notation
from grammardsl.language.statements import Statement
from grammardsl.model.sentence import Sentence


def read_tagged(text: str) -> Sentence | None:
    """As in a `test` line, so words may carry features. Raises GrammarDslError."""
    return read_notation(text, Statement(text, Path(), 1)) if text.strip() else None


def read_text(text: str, splitting: Splitting | None) -> list[Sentence]:
    """Cut as the grammar cuts its documents. Brackets and slashes are just text."""
    return sentences_in(text, "text", splitting) if text.strip() else []
