"""The history as lines of text, for the command and the workbench alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile

from rich.text import Text

from grammardsl.base.diagnostics import counted
from grammardsl.base.plots.plot import Plot
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.fields import FieldCounts
from grammardsl.scoring.translation import MEASURES
from grammardsl.workspace.history.differences import Difference, Gain
from grammardsl.workspace.history.entries import Entry
from grammardsl.workspace.history.progress import STAGE_HEADINGS, stage_caveat, stage_table
from grammardsl_tui.drawing.plots import plot_text
from grammardsl_tui.drawing.text import change, styled

_SENTENCES_SHOWN = 20
_CONTEXT_WORDS = 3
_OF_TRANSLATION = ("chrF", "ΔchrF", "BLEU", "blind chrF")
_FATES = {"broken": ("▼", "red"), "fixed": ("▲", "green"), "changed": ("~", "")}
_DIFF_INKS = {"+": "green", "-": "red", "@": "dim"}


def aligned(
    headings: Sequence[str],
    rows: Sequence[Sequence[Text | str]],
    left: Sequence[str],
    room: int | None = None,
    spare: Sequence[str] = (),
) -> list[Text]:
    """A table whose `left` columns hold words. To fit the room, `spare` ones go, in that order."""
    table = [[Text(heading, "dim") for heading in headings]]
    table += [[styled(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    columns = dict(zip(headings, zip(*table, strict=True), strict=True))
    widths = {heading: max(cell.cell_len for cell in cells) for heading, cells in columns.items()}
    for heading in spare:
        if room and heading in columns and sum(widths[kept] + 2 for kept in columns) - 2 > room:
            del columns[heading]
    for heading, column in columns.items():
        for cell in column:
            cell.align("left" if heading in left else "right", widths[heading])
    return [Text("  ").join(row) for row in zip(*columns.values(), strict=True)]


def entry_lines(entries: Sequence[Entry], room: int | None = None) -> list[Text]:
    """The headings, then a line for each entry. A delta is from the last entry on that corpus."""
    headings = ["#", "saved", "rules", "P", "R", "F1", "ΔF1", "blind", "ms", "min", "stage"]
    fields = sorted({key for entry in entries for key in entry.fields})
    headings[7:7] = fields
    rows: list[dict[str, Text | str]] = []
    last: dict[str, float] = {}
    last_chrf: dict[str, float] = {}
    minutes = 0.0
    for entry in entries:
        minutes += entry.editing_seconds / 60
        scores = entry.overall
        row: dict[str, Text | str] = {
            "#": str(entry.number),
            "saved": entry.when[11 if room and room < 76 else 5 :],
            "rules": f"{entry.rules:,}" if entry.rules else "",
            "blind": f"{entry.blind.f1 * 100:.1f}" if entry.blind else "",
            "ms": f"{entry.parse_seconds * 1000:,.1f}" if entry.parse_seconds else "",
            "min": f"{minutes:.0f}",
            "stage": styled(entry.name, "bold") if entry.name else styled(entry.note, "dim"),
        }
        if entry.judged:
            row["judged right"] = f"{scores.correct:,} of {scores.candidate:,}"
            row["missed"] = f"{scores.reference - scores.correct:,}"
        elif entry.constructs:
            shares = {"P": "precision", "R": "recall", "F1": "f1"}
            row |= {heading: scores.shown(measure, 1) for heading, measure in shares.items()}
            row |= {key: f"{n.accuracy * 100:.1f}" for key, n in entry.fields.items()}
            if last:
                earlier = last.get(entry.corpus)
                row["ΔF1"] = Text("new", "dim") if earlier is None else change(scores.f1 - earlier)
            last[entry.corpus] = scores.f1
        if translation := entry.translation:
            row |= {
                name: f"{getattr(translation, key) * 100:.1f}" for key, name in MEASURES.items()
            }
            if last_chrf:
                was = last_chrf.get(entry.corpus)
                row["ΔchrF"] = Text("new", "dim") if was is None else change(translation.chrf - was)
            last_chrf[entry.corpus] = translation.chrf
        if entry.blind_translation:
            row["blind chrF"] = f"{entry.blind_translation.chrf * 100:.1f}"
        rows.append(row)
    if not any(entry.blind for entry in entries):
        headings.remove("blind")
    if any(entry.judged for entry in entries):
        headings[3 : 3 if last else 7] = ["judged right", "missed"]
    if own := [name for name in _OF_TRANSLATION if any(name in row for row in rows)]:
        headings[3:3] = own
        headings = [name for name in headings if last or name not in ("P", "R", "F1", "ΔF1")]
    cells = [[row.get(heading, "") for heading in headings] for row in rows]
    spare = ("min", "ms", "P", "R", *reversed(fields), "blind", "rules")
    return aligned(headings, cells, ("saved", "stage"), room, spare)


def stage_lines(entries: Sequence[Entry], room: int | None = None) -> Iterator[Text]:
    if rows := stage_table(entries):
        cells, names, totals = [row.cells for row in rows], STAGE_HEADINGS[:2], STAGE_HEADINGS[2:5]
        yield from aligned(STAGE_HEADINGS, cells, names, room, totals)
    elif translated := [entry for entry in entries if entry.translation]:
        yield from entry_lines([entry for entry in translated if entry.name] or translated, room)
    if caveat := stage_caveat(entries):
        yield Text(caveat, "yellow")


def plot_lines(plots: Sequence[Plot], width: int, height: int) -> Iterator[Text]:
    for index, plot in enumerate(plots):
        yield from [Text()] * bool(index) + plot_text(plot, width, height)


def difference_lines(found: Difference, first: str, second: str) -> Iterator[Text]:
    comparison = found.comparison
    yield styled(f"From {first} to {second}", "bold")
    if found.after.corpus.judged:
        yield Text(f"{comparison.overall.before.tally} → {comparison.overall.after.tally}")
    elif found.after.corpus.has_reference:
        yield _gain("F1", found.gain)
        if found.blind:
            yield _gain("Blind F1", found.blind)
        rows: list[list[Text | str]] = [
            [label, *map(change, (d.precision, d.recall, d.f1)), f"{d.after.f1 * 100:.2f}"]
            for label, d in comparison.constructs.items()
        ]
        yield Text()
        yield from aligned(["construct", "ΔP", "ΔR", "ΔF1", "F1"], rows, ["construct"])
        for key, moved in comparison.fields.items():
            now_right = found.after.fields.get(key, FieldCounts()).accuracy
            yield Text.assemble(styled(f"{key} {now_right * 100:.2f} "), change(moved))
    old, new = (run.scores for run in found.translations) if found.translations else (None, None)
    for name, a, b in zip(MEASURES.values(), old, new, strict=True) if old and new else ():
        yield Text.assemble(f"{name} {a * 100:.2f} → {b * 100:.2f} ", change(b - a))
    for name, lines in found.diffs.items():
        yield from (Text(), styled(name, "bold"))
        yield from (styled(line, _DIFF_INKS.get(line[:1], "")) for line in lines)
    yield Text()
    if found.translations:
        yield from _retranslated(found)
        if not len(comparison.changed):
            return
    tally = f"{len(comparison.fixed):,} fixed, {len(comparison.broken):,} broken"
    yield Text(f"{counted(len(comparison.changed), 'sentence')} changed: {tally}", "bold")
    for position, fate in islice(found.sentences(), _SENTENCES_SHOWN):
        sign, ink = _FATES[fate]
        yield Text(f"{sign} sentence {position + 1}, {fate}", ink)
        was, now = _differing(found.earlier(position), found.after.layer.sentence(position))
        yield from (styled(f"  was {was}", "dim"), styled(f"  now {now}"))
        for field in (each for each in found.after.wrong_fields if each.sentence == position):
            yield styled(f"  wrong {field.contrast}")
    if (more := len(comparison.changed) - _SENTENCES_SHOWN) > 0:
        yield Text(f"… and {more:,} more. The history command lists them all with --json.")


def _retranslated(found: Difference) -> Iterator[Text]:
    changed = found.retranslated
    yield Text(f"{counted(len(changed), 'translation')} changed", "bold")
    for old, new in changed[:_SENTENCES_SHOWN]:
        yield Text.assemble(f"sentence {new.row.indexes.start + 1} ", change(new.chrf - old.chrf))
        yield from (styled(f"  was {old.text}", "dim"), styled(f"  now {new.text}"))
    if (more := len(changed) - _SENTENCES_SHOWN) > 0:
        yield Text(f"… and {more:,} more. The history command lists them all with --json.")


def _gain(name: str, gain: Gain) -> Text:
    figures = f"{name} {gain.delta.before.f1 * 100:.2f} → {gain.delta.after.f1 * 100:.2f} "
    sureness = f"  {gain.interval}" if gain.interval.verdict != "same" else ""
    return Text.assemble(figures, change(gain.delta.f1), sureness)


def _alike(sides: Sequence[Sequence[str]]) -> int:
    """How many items the sides start with in common."""
    columns = zip(*sides, strict=False)
    return sum(1 for _ in takewhile(lambda column: len({*column}) == 1, columns))


def _differing(before: Sentence, after: Sentence) -> list[str]:
    """The stretch of a sentence in which two outputs differ, with a few words on each side."""
    sides = []
    for sentence in (before, after):
        sides.append(
            [
                "".join(f"[{span.label} " for span in opening)
                + f"{sentence.words[at]}/{sentence.tags[at]}".removesuffix("/")
                + "]" * len(closing)
                for opening, at, closing in sentence.walk()
            ]
        )
    start = end = 0
    if sides[0] != sides[1]:
        head = _alike(sides)
        tail = _alike([side[head:][::-1] for side in sides])
        start, end = max(head - _CONTEXT_WORDS, 0), max(tail - _CONTEXT_WORDS, 0)
    return [
        "… " * (start > 0) + " ".join(side[start : len(side) - end]) + " …" * (end > 0)
        for side in sides
    ]
