"""The formats by name. A format's module is imported only when a file needs it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from grammardsl.base.diagnostics import CorpusError, did_you_mean
from grammardsl.base.lazy import expression
from grammardsl.formats.documents import DOCSTART, NEWDOC, Marking
from grammardsl.formats.stretches import BLANK_LINE, LINE_END

if TYPE_CHECKING:
    from grammardsl.formats.reading import Source


class Format(NamedTuple):
    """After a `cut`, the rest of a file can be read on its own. `marking` starts a document."""

    module: str
    cut: re.Pattern[str] | None = None
    marking: Marking | None = None

    def read(self, source: Source) -> Iterator[Any]:
        """Sentences, documents of prose or blocks of a corpus, as suits the format."""
        parts: Iterator[Any] = import_module(f"grammardsl.formats.{self.module}").read(source)
        return parts


FORMATS = {
    "brackets": Format(
        "brackets", expression(rf"(?<!no constructs)(?<!\r){LINE_END.pattern}"), NEWDOC
    ),
    "conll": Format("columns.conll", BLANK_LINE, DOCSTART),
    "conllu": Format("columns.conllu"),
    "ptb": Format("trees.ptb", marking=NEWDOC),
    "pos": Format("trees.pos"),
    "lancaster": Format("trees.lancaster", marking=NEWDOC),
    "prolog": Format("trees.prolog", marking=NEWDOC),
    "jsonl": Format("jsonl", LINE_END),
    "json": Format("standoff.json_documents"),
    "brat": Format("standoff.brat"),
    "pubtator": Format("standoff.pubtator"),
    "xml": Format("standoff.inline_xml"),
    "text": Format("raw.plain_text"),
    "markdown": Format("raw.markdown"),
    "html": Format("raw.html_pages"),
    "csv": Format("raw.delimited"),
    "tsv": Format("raw.delimited"),
}
READABLE = tuple(FORMATS)
PAIRS = "pairs"
"""Nobody names this one: it is how a grammar that translates reads a table."""
FORMATS[PAIRS] = Format("raw.pairs")
WRITABLE = ("brackets", "conll", "conllu", "ptb", "prolog", "terms", "jsonl", "spans")


def check_name(format: str, known: Sequence[str], verb: str) -> None:
    if format == "brat" and format not in known:
        raise CorpusError(
            "brat is a folder of files. Write it with convert --to brat --out FOLDER."
        )
    if format not in known:
        advice = did_you_mean(format, known) or f" Choose from {', '.join(known)}."
        raise CorpusError(f'"{format}" is not a format that can be {verb}.{advice}')
