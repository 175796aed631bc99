"""The compact view: the words once, over the final output, the reference and the last edit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from rich.style import Style

from grammardsl.model.sentence import Span
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.outputs import Marked, Outcome
from grammardsl_tui.drawing.aligned import (
    DASHED,
    HEAVY,
    THIN,
    Bar,
    Block,
    Cell,
    Tier,
    blocks,
    feature_tiers,
    own_features,
    spelled,
)
from grammardsl_tui.workbench.widgets.brackets import CHOSEN, target_of, word_ink
from grammardsl_tui.workbench.widgets.inks import Inks, printable


@dataclass(frozen=True)
class Glance:
    outcome: Outcome
    inks: Inks
    chosen: Chosen | None
    tags: bool
    features: bool

    def blocks(self, width: int, height: int) -> list[Block]:
        """The fullest layout that fits the height. The last keeps errors next to the words."""
        outcome, words = self.outcome, self._words()
        output = self._bars(outcome.output, "output")
        edit = Tier("last edit", self._old_tags(), self._edit())
        built = Tier("output", (), output, True)
        layouts = [[built, edit], [edit, built]]
        if outcome.reference:
            reference = self._bars(outcome.reference, "reference")
            missed = Tier("missed", (), [bar for bar in reference if bar.urgent])
            spurious = Tier("spurious", (), [bar for bar in output if bar.urgent])
            rest = Tier("the rest", (), [bar for bar in output if not bar.urgent])
            layouts = [
                [built, Tier("reference", (), reference, True), edit],
                [built, missed, edit],
                [spurious, missed, edit, rest],
            ]
        for tiers in layouts:
            found = [*blocks([*words, *tiers], width)]
            if all(len(block.rows) <= height for block in found):
                break
        if self.features:  # they go last, since a dozen rows would part the words from the errors
            facts = feature_tiers(outcome.output.sentence, printable, self.inks.label)
            return [*blocks([*words, *tiers, *facts], width)]
        return found

    def _words(self) -> list[Tier]:
        inks, output = self.inks, self.outcome.output
        sentence = output.sentence
        words = [
            Cell(printable(word), inks.strong + word_ink("output", at, self.chosen))
            for at, word in enumerate(sentence.words)
        ]
        tags = [
            Cell(
                printable(tag) if self.tags or at in output.retagged else "",
                (inks.accent if at in output.retagged else inks.faint)
                + word_ink("output", at, None),
            )
            for at, tag in enumerate(sentence.tags)
        ]
        given = [
            Cell(printable(tag) if at in output.retagged else "", inks.faint)
            for at, tag in enumerate(self.outcome.given_tags)
        ]
        return [Tier("", words), Tier("", tags), Tier("given as", given)]

    def _bars(self, marked: Marked, side: str) -> list[Bar]:
        inks = self.inks
        looks = {
            "correct": ("✓", inks.good, THIN) if side == "output" else ("", inks.faint, THIN),
            "spurious": ("✗", inks.bad + inks.strong, HEAVY),
            "missed": ("○", inks.warn + inks.strong, DASHED),
        }
        plain = "", inks.label if side == "output" else inks.faint, THIN
        return [
            self._bar(span, side, *looks.get(mark, plain), mark in ("spurious", "missed"))
            for span, mark in zip(marked.sentence.spans, marked.marks, strict=True)
        ]

    def _edit(self) -> list[Bar]:
        """Green for a change that helped, and red for one that did harm."""
        inks, outcome = self.inks, self.outcome
        gains = {"correct": inks.good, "spurious": inks.bad, "new": inks.good}
        losses = {"correct": inks.bad, "spurious": inks.good, "gone": inks.bad}
        return [
            self._bar(span, "output", sign, colours.get(mark, inks.label), strokes, True)
            for changes, sign, colours, strokes in (
                (outcome.gone, "−", losses, DASHED),
                (outcome.new, "+", gains, THIN),
            )
            for span, mark in changes
        ]

    def _old_tags(self) -> list[Cell]:
        tags = zip(self.outcome.old_tags, self.outcome.output.sentence.tags, strict=True)
        return [
            Cell(f"−{printable(old)}" if old and old != tag else "", self.inks.accent)
            for old, tag in tags
        ]

    def _bar(self, span: Span, side: str, sign: str, ink: Style, strokes: str, urgent: bool) -> Bar:
        ink += target_of(side, span.start, span.end, span.label)
        if self.chosen == (span.start, span.end, span.label, side) and sign != "+":
            ink += CHOSEN
        label = sign + span.label
        if self.features and (own := own_features(span, self.outcome.output.sentence)):
            label += f" {spelled(own)}"
        return Bar(span.start, span.end, printable(label), ink, strokes, urgent)


def rows_to_show(
    found: Sequence[Block], chosen: Chosen | None, changed: Span | None
) -> tuple[int, int, int]:
    """The first row of the block to open on, the row that matters in it, and its last row.

    Blocks are a blank row apart. A `changed` span comes before what is `chosen`.
    """
    aim = Chosen(changed.start, changed.end, changed.label) if changed else chosen
    top = 0
    for block in found if aim else ():
        if aim and aim.start in block.words:
            target = target_of(aim.side, aim.start, aim.end, aim.label or "").meta
            rows = (
                at
                for at, row in enumerate(block.rows)
                if any(bar.start == aim.start and bar.style.meta == target for bar in row.bars)
            )
            return top, top + next(rows, 0), top + len(block.rows) - 1
        top += len(block.rows) + 1
    return 0, 0, 0
