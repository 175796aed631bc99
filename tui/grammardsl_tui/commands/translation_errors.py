"""What `grammardsl errors` prints for a grammar that translates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.table import Table
from rich.text import Text

from grammardsl.analysis.translation_errors import KINDS, Fault, faults_of
from grammardsl.base.diagnostics import GrammarDslError, counted, shown_path
from grammardsl.grammars.translating import TranslatedRow, TranslationRun
from grammardsl_tui.commands import listings
from grammardsl_tui.commands.output import say, write_json
from grammardsl_tui.commands.tables import show
from grammardsl_tui.drawing.text import styled

_CONTEXT = 22


def show_faults(
    run: TranslationRun, kind: str | None, top: int | None, cases: int | None, as_json: bool
) -> None:
    if kind not in (None, *KINDS):
        known = ", ".join(KINDS)
        raise GrammarDslError(f'"{kind}" is not an error of translation. Choose from: {known}.')
    faults = [each for each in faults_of(run) if kind in (None, each.kind)]
    totals = Counter(each.kind for each in faults for _ in each.rows)
    if as_json:
        listed = [each.to_json(cases) for each in faults[:top]]
        write_json({"errors": totals.total(), "kinds": dict(totals), "groups": listed})
        return
    most = listings.TOP if top is None else top
    unknown = [each for each in faults if each.kind == "unknown"][:most]
    others = [each for each in faults if each.kind != "unknown"][:most]
    show(_parts(unknown, others, cases or 0))
    if not run.scored:
        say("Differences from a reference need a file of pairs.")
    if not faults:
        say("There are no such errors." if kind else "There are no errors.")
        return
    kinds = ", ".join(f"{count:,} {name}" for name, count in totals.most_common())
    say(f"{counted(totals.total(), 'error')}: {kinds}.")
    if (shown := len(unknown) + len(others)) < len(faults):
        say(f"These are {shown:,} of {len(faults):,} groups (--top N).")


def _parts(unknown: Sequence[Fault], others: Sequence[Fault], cases: int) -> Iterator[Text | Table]:
    for heading, faults in (("unknown word", unknown), ("output → reference", others)):
        table = listings.table("count", "sentence", heading, "example", figures=2)
        for fault in faults:
            number = str(fault.rows[0].row.indexes.start + 1)
            table.add_row(f"{len(fault.rows):,}", number, styled(_title(fault)), _example(fault))
        yield from (table, Text()) if faults else ()
    for fault in (*unknown, *others) if cases else ():
        yield styled(f"{len(fault.rows):,} × {_title(fault)}", "bold")
        for each in fault.cases(cases):
            yield from _case(each)
        yield Text()


def _title(fault: Fault) -> str:
    if fault.kind == "unknown":
        return fault.ours
    return f"{fault.ours or '(nothing)'} → {fault.wanted or '(nothing)'}"


def _example(fault: Fault) -> Text:
    """The words in their sentence: the source's, the output's, or if missing the reference's."""
    first = fault.rows[0]
    text = {"unknown": first.row.source, "missing": first.row.reference or ""}.get(fault.kind)
    text, words = " ".join((text or first.text).split()), fault.ours or fault.wanted
    at = max(f" {text}".find(f" {words}"), 0) or max(text.find(words), 0)
    start, end = max(at - _CONTEXT, 0), at + len(words) + _CONTEXT
    return styled("…" * bool(start) + text[start:end] + "…" * (end < len(text)), "italic")


def _case(each: TranslatedRow) -> Iterator[Text]:
    path, line, *_ = each.row.place
    yield styled(f"{shown_path(path) if path else 'line'}:{line}", "dim")
    sides = {"source": each.row.source, "output": each.text, "reference": each.row.reference}
    yield from (styled(f"  {name:<9}  {text}") for name, text in sides.items() if text)
