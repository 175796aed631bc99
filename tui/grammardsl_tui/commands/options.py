"""The arguments and options that commands share."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.diagnostics import Diagnostic, counted
from grammardsl_tui.commands.output import say

if TYPE_CHECKING:
    from grammardsl.formats import ReadOptions

_SKIPS_SHOWN = 5

GrammarName = Annotated[
    str, typer.Argument(metavar="GRAMMAR", help="A folder, a .scan file or the name of a sample.")
]
CorpusNames = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="CORPUS...", help="Files, folders, or - for standard input.", show_default=False
    ),
]
From = Annotated[
    str | None,
    typer.Option(
        "--from",
        metavar="FORMAT",
        help="Read as brackets, conll, ptb, prolog or jsonl, instead of detecting the format.",
    ),
]
Columns = Annotated[
    str | None,
    typer.Option("--columns", metavar="NAMES", help="Name CoNLL columns, as in word,_,tag,chunk."),
]
SkipMalformed = Annotated[
    bool, typer.Option("--skip-malformed", help="Report malformed sentences and go on.")
]
To = Annotated[
    str,
    typer.Option(
        "--to", metavar="FORMAT", help="Write brackets, conll, ptb, prolog, terms or jsonl."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]


@contextmanager
def reading(format: str | None, columns: str | None, skip_malformed: bool) -> Iterator[ReadOptions]:
    """What --from, --columns and --skip-malformed ask for. Skips are reported on leaving."""
    from grammardsl.formats import ReadOptions

    skipped: dict[Diagnostic, None] = {}  # the workbench may read a file many times
    try:
        yield ReadOptions(
            format,
            columns.split(",") if columns else None,
            skipped.setdefault if skip_malformed else None,
        )
    finally:
        for problem in list(skipped)[:_SKIPS_SHOWN]:
            say(problem)
        if skipped:
            shown = f" The first {_SKIPS_SHOWN} are above." if len(skipped) > _SKIPS_SHOWN else ""
            say(f"Skipped {counted(len(skipped), 'malformed sentence')}.{shown}")


def is_typed(corpus: Sequence[str]) -> bool:
    """Whether the corpus is standard input, with somebody at the keyboard."""
    return list(corpus) == ["-"] and sys.stdin is not None and sys.stdin.isatty()
