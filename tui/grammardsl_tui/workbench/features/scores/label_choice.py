"""The dialog in which the author ticks the labels to score."""

from __future__ import annotations

from collections.abc import Collection
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.scored_labels import attempted
from grammardsl_tui.workbench.widgets.dialogs import Dialog
from grammardsl_tui.workbench.widgets.inks import printable


class LabelChoice(Dialog):
    """It opens on the present choice, or else on the labels that the rules build."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "switch"),
        Binding("a", "tick(False)"),
        Binding("b", "tick(True)"),
        Binding("enter", "accept", priority=True),
    ]

    def __init__(self, run: Run) -> None:
        super().__init__("Score these labels", "space ticks · a all · b those built · enter done")
        scores = run.evaluation.all_constructs
        self.built = attempted(run.grammar, run.evaluation)
        self.sizes = {label: counts.reference for label, counts in scores.items()}
        self.sizes |= {label: 0 for label in run.evaluation.chosen if label not in scores}
        self.labels = sorted(self.sizes, key=lambda label: -self.sizes[label])
        self.ticked = set(run.evaluation.chosen or self.built or self.labels)

    @property
    def choice(self) -> list[str]:
        """Empty for all, so that a label that the reference gains later is scored too."""
        return [] if self.ticked == set(self.labels) else sorted(self.ticked)

    def controls(self) -> ComposeResult:
        yield OptionList(*(Option(self._row(label)) for label in self.labels), compact=True)

    def _row(self, label: str) -> Content:
        name = Content(printable(label))
        width = max(Content(printable(each)).cell_length for each in self.labels)
        return Content.assemble(
            "[x] " if label in self.ticked else "[ ] ",
            name.pad_right(width - name.cell_length),
            f" {self.sizes[label]:>7,}",
            ("" if label in self.built else "  no rule builds it", "dim"),
        )

    def _show(self, ticked: Collection[str]) -> None:
        self.ticked = set(ticked)
        for index, label in enumerate(self.labels):
            self.query_one(OptionList).replace_option_prompt_at_index(index, self._row(label))

    def action_switch(self) -> None:
        if (index := self.query_one(OptionList).highlighted) is not None:
            self._show(self.ticked ^ {self.labels[index]})

    def on_option_list_option_selected(self) -> None:
        self.action_switch()

    def action_tick(self, built: bool) -> None:
        self._show(self.built if built else self.labels)

    def action_accept(self) -> None:
        self.answer("done")
