"""The arguments and options that commands share."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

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
        help="Read as brackets, conll, conllu, ptb, pos, lancaster, prolog, jsonl, text or "
        "markdown, instead of detecting the format.",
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
        "--to", metavar="FORMAT", help="Write brackets, conll, conllu, ptb, prolog, terms or jsonl."
    ),
]
Retag = Annotated[
    bool, typer.Option("--retag", help="Ignore the corpus's tags, and tag its words afresh.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]
Documents = Annotated[
    bool, typer.Option("--documents", help="Keep breaks between documents, as newdoc comments.")
]

# Options of every command that reads a corpus, by their names in ReadOptions.
_READING = {
    "tags": Annotated[
        str | None,
        typer.Option("--tags", metavar="COLUMN", help="Take CoNLL-U's upos (the default) or xpos."),
    ],
    "base_chunks": Annotated[
        bool | None,
        typer.Option(
            "--base-chunks/--full-trees",
            help="Read a reference's trees as their base chunks, or whole.",
            show_default=False,
        ),
    ],
}
_chosen: ContextVar[dict[str, Any]] = ContextVar("reading options")


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """A command that takes --from, with the further options that `reading` then passes on."""
    signature = inspect.signature(command, eval_str=True)
    if "from_format" not in signature.parameters:
        return command

    @wraps(command)
    def run(**arguments: Any) -> None:
        token = _chosen.set({name: arguments.pop(f"read_{name}") for name in _READING})
        try:
            command(**arguments)
        finally:
            _chosen.reset(token)

    kind = inspect.Parameter.KEYWORD_ONLY
    further = [
        inspect.Parameter(f"read_{name}", kind, default=None, annotation=option)
        for name, option in _READING.items()
    ]
    parameters = [*signature.parameters.values(), *further]
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


@contextmanager
def reading(
    format: str | None, columns: str | None, skip_malformed: bool, retag: bool = False
) -> Iterator[ReadOptions]:
    """What the command's reading options ask for. Skips are reported on leaving."""
    from grammardsl.formats import ReadOptions

    skipped: dict[Diagnostic, None] = {}  # the workbench may read a file many times
    try:
        yield ReadOptions(
            format,
            columns.split(",") if columns else None,
            skipped.setdefault if skip_malformed else None,
            retag=retag,
            **_chosen.get({}),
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
