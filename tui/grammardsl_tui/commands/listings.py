"""What `errors`, `rules` and `find` share: a corpus that may be shown, and lists of cases."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.drawing.terminal import harmless

if TYPE_CHECKING:
    from rich.table import Table
    from rich.text import Text

    from grammardsl.analysis.concordance import Occurrences
    from grammardsl.formats.reading import ReadOptions
    from grammardsl.grammars.manifest import Manifest
    from grammardsl.model.corpus import Corpus

Top = Annotated[
    int | None,
    typer.Option(
        "--top", metavar="N", min=0, help="Only the N commonest.  [default: 20; JSON: all]"
    ),
]
MostCases = Annotated[
    int | None,
    typer.Option("--cases", metavar="N", min=0, help="At most N lines in each concordance."),
]
TOP = 20


def open_corpus(manifest: Manifest | None, named: Sequence[str], options: ReadOptions) -> Corpus:
    """The corpus named, or else the grammar's own, without the grammar's blind files."""
    from grammardsl.formats.corpora import read_corpus
    from grammardsl.grammars.blind import read_visible

    if manifest:
        return read_visible(manifest, named, options)
    if not named:
        raise GrammarDslError("Name a corpus, or - for standard input.")
    return read_corpus(*named, options=options)


def concordance(cases: Occurrences, most: int | None) -> Iterator[Text]:
    from rich.text import Text

    from grammardsl_tui.drawing.concordance import concordance_line

    width = max(shutil.get_terminal_size((100, 24)).columns, 40)
    shown = range(len(cases))[:most]
    places = [place(cases, index) for index in shown]
    width = max(width - 2 - max((each.cell_len for each in places), default=0), 40)
    for index, where in enumerate(places):
        line = concordance_line(cases, index, width, lambda t: harmless(t.expandtabs(1)), "bold")
        yield Text.assemble(line, " " * (width + 2 - line.cell_len), where)
    if 0 < len(shown) < len(cases):
        yield Text(f"and {len(cases) - len(shown):,} more (--cases N)", "dim")


def place(cases: Occurrences, index: int = 0) -> Text:
    """A case's file and line."""
    from rich.text import Text

    return Text(harmless(str(cases.whence(index))), "dim", overflow="fold")


def table(*headings: str, figures: int) -> Table:
    """An empty table whose first columns hold figures."""
    from rich import box
    from rich.table import Table

    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, heading in enumerate(headings):
        made.add_column(heading, justify="right" if place < figures else "left")
    return made
