"""What `grammardsl why` prints for a reader."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.style import Style
from rich.text import Text

from grammardsl.analysis.findings import Finding, Inquiry, Snapshot
from grammardsl.base.diagnostics import shown_path
from grammardsl.scans.common.parses import Parses, shown_count
from grammardsl_tui.commands.tables import show
from grammardsl_tui.drawing.accounts import Pen
from grammardsl_tui.drawing.aligned import word_table
from grammardsl_tui.drawing.parses import heading
from grammardsl_tui.drawing.terminal import harmless
from grammardsl_tui.drawing.trees import Drawing

_COLOURS = {"correct": "green", "spurious": "red", "missed": "yellow"}
_PEN = Pen(
    {verdict: Style(color=colour) for verdict, colour in _COLOURS.items()},
    harmless,
    lambda path, line: Text(harmless(shown_path(path) + f":{line}" * bool(line)), "cyan"),
)


def show_case(
    case: Inquiry,
    findings: Sequence[Finding],
    frames: Sequence[Snapshot],
    trees: bool,
    label: str | None,
    parses: Parses | None = None,
    features: bool = False,
) -> None:
    lines = [*_sentence(case, trees)]
    if features:
        output, width = case.trace.output, shutil.get_terminal_size().columns
        lines += [Text(), *word_table(output, range(len(output.words)), width, harmless, Style())]
    lines += _steps(frames, trees)
    lines += _parses(case, parses, trees) if parses else ()
    for finding in findings:
        lines.append(Text())
        lines += (Text.assemble(" " * indent, line) for indent, line in _PEN.account(finding))
    if not findings and not case.trace.grammar.translator:
        lacks = "errors" if case.trace.reference.annotated else "reference"
        advice = "Ask about any words with --span A:B."
        lines += [Text(), _PEN.text(f"The sentence has no {label or lacks}. {advice}")]
    show(lines)


def _sentence(case: Inquiry, trees: bool) -> Iterator[Text]:
    output, reference = case.trace.output, case.trace.reference
    numbered = Text(" ").join(
        Text.assemble((f"{at}:", "dim"), _PEN.text(word)) for at, word in enumerate(output.words)
    )
    yield Text.assemble((f"Sentence {case.trace.index + 1}".ljust(9) + "  ", "bold"), numbered)
    sides = [("output", output, case.marks(output))]
    if reference.annotated:
        sides.append(("reference", reference, case.evaluation.marks(output, reference).reference))
    for name, sentence, marks in sides:
        if trees:
            yield from (Text(), Text(name, "bold"), *_banded(_PEN.tree(sentence, marks)))
        else:
            yield Text.assemble((name.ljust(11), "bold"), _PEN.text(str(sentence)))


def _parses(case: Inquiry, parses: Parses, trees: bool) -> Iterator[Text]:
    total = f"{shown_count(parses.count)} parse{'s' * (parses.count != 1)}"
    yield from (Text(), _PEN.text(f"{parses.scan} has {total}", "bold"))
    for rank, parse in enumerate(parses.best, 1):
        yield Text.assemble(f"{rank:>3} ", heading(_PEN, parse))
        if trees:
            yield from (*_banded(_PEN.tree(parse.output, case.marks(parse.output))), Text())
        else:
            yield _PEN.text(f"    {parse.output}")
    if parses.note:
        yield _PEN.text(parses.note)


def _steps(frames: Sequence[Snapshot], trees: bool) -> Iterator[Text]:
    for (number, name), own in groupby(frames[1:], lambda frame: (frame.scan + 1, frame.name)):
        yield from (Text(), _PEN.text(f"Scan {number}, {name}", "bold"))
        for frame in own:
            move = frame.move
            yield _PEN.text(f"  {move.message}")
            if trees:
                touched = range(move.start, move.end)
                yield from _banded(_PEN.tree(move.output, frame.marks, frame.fresh, touched))
                yield Text()
            else:
                yield _PEN.text(f"    {move.output}", "dim")


def _banded(drawing: Drawing) -> Iterator[Text]:
    for number, band in enumerate(drawing.bands(shutil.get_terminal_size().columns - 4)):
        yield from [Text()] * bool(number)
        yield from (Text.assemble("    ", row) for row in band)
