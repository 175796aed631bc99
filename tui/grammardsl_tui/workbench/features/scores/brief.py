"""The scores in a line or two, for a narrow screen: what the edit moved, the most first."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rich.text import Text

from grammardsl.scoring.comparison import Delta
from grammardsl.scoring.fields import FieldCounts
from grammardsl.workspace.matches.table import Change
from grammardsl.workspace.results import Results
from grammardsl.workspace.significance import Significance
from grammardsl_tui.workbench.features.matches.marks import EDITS, SIGNS, ink_of
from grammardsl_tui.workbench.features.scores.judged_lines import judged_change
from grammardsl_tui.workbench.widgets.inks import Inks, printable

_GAP = Text("  ")
_LETTERS = {"f1": "F1", "precision": "P", "recall": "R"}


def brief_lines(
    results: Results,
    evidence: Significance | None,
    title: str,
    gain_note: Callable[[int], Text],
    inks: Inks,
    width: int,
) -> list[Text]:
    """The second line is there only while the edit has moved a score."""
    lead, key = Text(title, inks.faint), inks.button("tab", "table", "")
    room, below = width - lead.cell_len - key.cell_len - 2 * len(_GAP), []
    if results.judged:
        precision = f"P {results.now.evaluation.overall.shown('precision', 1)} on the judged"
        pieces = judged_change(results.comparison, inks) or [Text(precision)]
    elif results.now.corpus.has_reference:
        pieces = _moved(results, inks, in_full=True)
        if _GAP.join(pieces).cell_len > room:
            pieces = _moved(results, inks, in_full=False)
        below = [_totals(results, evidence, gain_note, inks, width)] if pieces else []
        pieces = pieces or _standing(results, evidence, inks)
    elif results.is_for_extraction:
        pieces = _rows(results, inks)
    else:
        pieces, key = [Text("There is no reference, so no scores. ^R starts one.")], Text()
        room = width - lead.cell_len - 2 * len(_GAP)
    return [_GAP.join([lead, _fitted(pieces, room, inks), key]), *below]


def _figure(delta: Delta, measure: str, inks: Inks) -> Text:
    name, figure = (f"{_LETTERS[measure]} ", inks.faint), delta.after.shown(measure, 1)
    return _with_change(Text.assemble(name, figure), getattr(delta, measure), inks)


def _with_change(text: Text, change: float, inks: Inks) -> Text:
    return Text(" ").join(filter(None, [text, inks.delta(change)]))


def _named(name: str, figure: str, inks: Inks) -> Text:
    return Text.assemble((printable(name), inks.label), " ", (figure, inks.strong))


def _field(results: Results, key: str, inks: Inks) -> Text:
    accuracy = results.now.evaluation.fields.get(key, FieldCounts()).accuracy
    named = _named(key, f"{accuracy * 100:.1f}%", inks)
    return _with_change(named, results.comparison.fields[key], inks)


def _moved(results: Results, inks: Inks, in_full: bool) -> list[Text]:
    """Labels are ranked by the brackets that changed, so that a rare one does not lead."""

    def size(delta: Delta) -> int:
        right = delta.after.correct - delta.before.correct
        return abs(right) + abs(delta.after.candidate - delta.before.candidate - right)

    comparison, pieces = results.comparison, []
    for label, delta in sorted(comparison.constructs.items(), key=lambda each: -size(each[1])):
        if size(delta) and in_full:
            figures = (_figure(delta, measure, inks) for measure in _LETTERS)
            pieces.append(_GAP.join([Text(printable(label), inks.label), *figures]))
        elif size(delta):
            named = _named(label, delta.after.shown("f1", 1), inks)
            pieces.append(_with_change(named, delta.f1, inks))
    if pieces and not in_full:
        pieces[0] = Text.assemble(("F1  ", inks.faint), pieces[0])
    return pieces + [_field(results, key, inks) for key, by in comparison.fields.items() if by]


def _standing(results: Results, evidence: Significance | None, inks: Inks) -> list[Text]:
    labels = sorted(results.now.evaluation.constructs.items(), key=lambda c: -c[1].reference)
    pieces = [_named(label, counts.shown("f1", 1), inks) for label, counts in labels]
    pieces[:0] = _blind(results, evidence, inks)
    if pieces:
        pieces[0] = Text.assemble(("F1  ", inks.faint), pieces[0])
    return pieces + [_field(results, key, inks) for key in results.comparison.fields]


def _blind(results: Results, evidence: Significance | None, inks: Inks) -> list[Text]:
    if evidence and evidence.blind:
        delta = evidence.blind.delta
        text = _with_change(Text(f"blind {delta.after.shown('f1', 1)}"), delta.f1, inks)
        if evidence.results is not results:  # it keeps its place until the new one comes
            text.stylize("dim")
        return [text]
    return [Text("blind failed", inks.warn)] if evidence and evidence.blind_problem else []


def _totals(
    results: Results,
    evidence: Significance | None,
    gain_note: Callable[[int], Text],
    inks: Inks,
    width: int,
) -> Text:
    """The top line has the overall F1. Its P and R give way to the blind score and the interval."""
    overall, blind = results.comparison.overall, _blind(results, evidence, inks)
    total = Text("these" if results.now.evaluation.chosen else "all", inks.strong)
    both = [total, *(_figure(overall, measure, inks) for measure in ("precision", "recall"))]
    for pieces in ([*both, *blind], blind):
        note = gain_note(width - _GAP.join([*pieces, Text()]).cell_len)
        if (line := _GAP.join([*pieces, note])).cell_len <= width:
            break
    return line


def _rows(results: Results, inks: Inks) -> list[Text]:
    """With no reference: each label's rows, and those that the edit added, removed and changed."""
    table, ranked = results.matches, []
    for label in sorted(table.labels):
        counts = table.counts(label)
        rows = sum(count for change, count in counts.items() if change != Change.REMOVED)
        edits = [Text(f"{SIGNS[c]}{counts[c]:,}", ink_of(c, inks)) for c in EDITS if counts[c]]
        piece = Text(" ").join([_named(label, f"{rows:,}", inks), *edits])
        ranked.append((sum(counts[change] for change in EDITS), piece))
    pieces = [piece for _, piece in sorted(ranked, key=lambda each: -each[0])]
    return pieces or [Text("no rows", inks.faint)]


def _fitted(pieces: Sequence[Text], room: int, inks: Inks) -> Text:
    """As many whole pieces as fit, and a count of the others."""
    line = Text()
    for kept in range(min(len(pieces), max(room // 4, 1)), 0, -1):
        more = [Text(f"+{len(pieces) - kept} more", inks.faint)] * (kept < len(pieces))
        if (line := _GAP.join([*pieces[:kept], *more])).cell_len <= room:
            break
    line.truncate(max(room, 1), overflow="ellipsis", pad=True)
    return line
