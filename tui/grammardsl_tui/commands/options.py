"""The arguments and options that commands share."""

from __future__ import annotations

import inspect
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted
from grammardsl.formats.known import READABLE
from grammardsl_tui.commands.help_layout import GroupedOptions
from grammardsl_tui.commands.output import say

if TYPE_CHECKING:
    from grammardsl.formats.reading import ReadOptions

    Reading = ReadOptions
else:
    Reading = object  # Typer evaluates annotations, and --help need not import the readers
ReadingToRun = Annotated[Reading, "--retag"]
"""For the commands that run a grammar on what they read."""

_SKIPS_SHOWN = 5


def mention_edited_copy(grammar: str | None) -> str | None:
    """A sample's name means the bundled files, which may surprise one who has edited it."""
    from grammardsl.grammars.manifest import locate
    from grammardsl.grammars.samples import is_bundled, sample_names

    if grammar in sample_names() and is_bundled(locate(grammar)):
        mention_copy_of(grammar)
    return grammar


def mention_copy_of(sample: str) -> None:
    from grammardsl.grammars.samples import edited_copy

    if copy := edited_copy(sample):
        say(f'"{sample}" is the bundled sample. Your edited copy is {shlex.quote(str(copy))}')


def _this_folder() -> str:
    from grammardsl.grammars.manifest import MANIFEST, holds_grammar
    from grammardsl.grammars.samples import sample_names

    if not holds_grammar(Path()):
        raise GrammarDslError(
            f"No grammar is named, and this folder has no {MANIFEST} and no .scan file. "
            f"Name a folder, a .scan file or a sample ({', '.join(sample_names())})."
        )
    return "."


_grammar = partial(
    typer.Argument,
    metavar="GRAMMAR",
    help="A folder, a .scan file or the name of a sample. The default is this folder.",
    default_factory=_this_folder,
    show_default=False,
)
GrammarName = Annotated[str, _grammar(callback=mention_edited_copy)]
EditedGrammarName = Annotated[str, _grammar()]
"""For the commands in which a sample's name means the user's copy."""
_corpus = partial(
    typer.Argument, metavar="CORPUS...", help="Files, folders, or - for standard input."
)
CorpusNames = Annotated[list[str] | None, _corpus(show_default=False)]
NeededCorpusNames = Annotated[list[str], _corpus()]
To = Annotated[
    str,
    typer.Option(
        "--to",
        metavar="FORMAT",
        help="Write brackets, conll, conllu, ptb, prolog, terms, jsonl or spans.",
    ),
]
_RETAG = Annotated[
    bool | None, typer.Option("--retag", help="Ignore the corpus's tags, and tag its words afresh.")
]
Labels = Annotated[
    list[str] | None,
    typer.Option(
        "--label", metavar="LABEL", help="Score only this label. Repeat it, or write NP,VP."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the results as JSON.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="PATH", help="Write to this file, or for --to brat this folder."),
]
Documents = Annotated[
    bool, typer.Option("--documents", help="Keep breaks between documents, as newdoc comments.")
]

_reading_option = partial(typer.Option, rich_help_panel="Reading a corpus", show_default=False)
_READING_OPTIONS = {
    "read_format": Annotated[
        str | None,
        _reading_option(
            "--from",
            metavar="FORMAT",
            help=f"Read as one of these, instead of detecting the format: {', '.join(READABLE)}.",
        ),
    ],
    "read_columns": Annotated[
        str | None,
        _reading_option(
            "--columns", metavar="NAMES", help="Name CoNLL columns, as in word,_,tag,chunk."
        ),
    ],
    "read_text_column": Annotated[
        str | None,
        _reading_option(
            "--text-column", metavar="NAME", help="The CSV column or JSON field that has the text."
        ),
    ],
    "read_label_column": Annotated[
        str | None,
        _reading_option(
            "--label-column", metavar="NAME", help="Of several with labels: its name or number."
        ),
    ],
    "read_label_names": Annotated[
        str | None,
        _reading_option(
            "--label-names", metavar="NAMES", help="Name labels 0, 1, 2…, as in O,B-LOC,I-LOC."
        ),
    ],
    "read_tags": Annotated[
        str | None,
        _reading_option(
            "--tags", metavar="COLUMN", help="Take CoNLL-U's upos (the default) or xpos."
        ),
    ],
    "read_base_chunks": Annotated[
        bool | None,
        _reading_option(
            "--base-chunks/--full-trees",
            help="Read a reference's trees as their base chunks, or whole.",
        ),
    ],
    "read_skipping": Annotated[
        bool | None,
        _reading_option("--skip-malformed", help="Report malformed sentences and go on."),
    ],
}


def add_command(application: typer.Typer, name: str, command: Callable[..., None]) -> None:
    application.command(name, cls=GroupedOptions)(_with_reading_options(command))


def _with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command with its parameter `read_options`, if it has one, spelled out as options."""
    signature = inspect.signature(command, eval_str=True)
    if "read_options" not in signature.parameters:
        return command
    offered: dict[str, object] = {**_READING_OPTIONS}
    if signature.parameters["read_options"].annotation == ReadingToRun:
        offered = {"retag": _RETAG} | offered

    @wraps(command)
    def run(**arguments: Any) -> None:
        with _reading(**{name: arguments.pop(name) for name in offered}) as read_options:
            command(**arguments, read_options=read_options)

    parameters = [each for each in signature.parameters.values() if each.name != "read_options"]
    parameters += (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option)
        for name, option in offered.items()
    )
    run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


@contextmanager
def _reading(
    read_format: str | None,
    read_columns: str | None,
    read_text_column: str | None,
    read_label_column: str | None,
    read_label_names: str | None,
    read_tags: str | None,
    read_base_chunks: bool | None,
    read_skipping: bool | None,
    retag: bool | None = None,
) -> Iterator[Reading]:
    """What the reading options ask for. Skips are reported on leaving."""
    from grammardsl.formats.reading import ReadOptions

    skipped: dict[Diagnostic, None] = {}  # the workbench may read a file many times
    notices: dict[Diagnostic, None] = {}
    try:
        yield ReadOptions(
            read_format,
            columns=read_columns.split(",") if read_columns else None,
            on_malformed=skipped.setdefault if read_skipping else None,
            text_column=read_text_column,
            label_column=read_label_column,
            label_names=read_label_names.split(",") if read_label_names else None,
            tags=read_tags,
            base_chunks=read_base_chunks,
            retag=bool(retag),
            on_notice=notices.setdefault,
        )
    finally:
        for notice in notices:
            say(notice)
        for problem in list(skipped)[:_SKIPS_SHOWN]:
            say(problem)
        if skipped:
            shown = f" The first {_SKIPS_SHOWN} are above." if len(skipped) > _SKIPS_SHOWN else ""
            say(f"Skipped {counted(len(skipped), 'malformed sentence')}.{shown}")


def labels_in(given: Sequence[str] | None) -> list[str]:
    """Every label that the `--label` options name, each once."""
    names = [name.strip() for each in given or () for name in each.split(",")]
    if given and not any(names):
        raise GrammarDslError("--label needs a label, as in --label NP,VP.")
    return [*dict.fromkeys(filter(None, names))]


def mention_partial(chosen: Sequence[str]) -> None:
    from grammardsl.model.labels import partial_title

    if chosen:
        say(f"These results are {partial_title(chosen)}.")


def is_typed(corpus: Sequence[str]) -> bool:
    """Whether the corpus is standard input, with somebody at the keyboard."""
    return list(corpus) == ["-"] and sys.stdin is not None and sys.stdin.isatty()
