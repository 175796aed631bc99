"""The chosen sentence's parses, one at a time, beside the reference."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.analysis.findings import Inquiry
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.parses import Parses, shown_count
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.outputs import Marked
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.parses import heading, sign
from grammardsl_tui.workbench.widgets.brackets import word_pieces, wrap_together
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.linked import pen_of, sentence_name
from grammardsl_tui.workbench.widgets.paging import Paging
from grammardsl_tui.workbench.widgets.pane import GoTo

_PAGE = 20
"""How many parses are listed at first. Going past the last doubles that."""
_SEARCHED = 320
"""How much further one press looks for a consistent parse."""
_NONE = 'No scan here chooses among parses. One that says "match chart" does.'

_Sides = Sequence[tuple[Sentence, Sequence[str]]]


class ParsesView(Paging):
    """An edit keeps the rank, so that the author can watch what comes to stand there."""

    FOLLOWS = Topic.RESULTS | Topic.SENTENCE
    HINTS = (("←→", "parse"), ("c", "consistent"), ("t", "tree"), (", .", "scroll"))
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,space", "turn(1)", "Next parse"),
        Binding("left", "turn(-1)", "Previous parse"),
        Binding("home", "first", "The best parse"),
        Binding("end", "last", "The last parse listed so far"),
        Binding("c", "consistent", "Next parse that is consistent with the reference"),
        Binding("enter", "scan", "Go to the scan"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._found: Derived[tuple[Inquiry, Parses | None]] = Derived(workspace, self.redraw)
        self.at_unmount.callback(self._found.close)
        self._wanted = _PAGE
        self._seeking = False

    @property
    def working(self) -> bool:
        return self._found.pending

    @property
    def _parses(self) -> Parses | None:
        return self._found.value[1] if self._found.value else None

    def action_last(self) -> None:
        if self._parses:
            self.go(len(self._parses.best) - 1)

    def action_scan(self) -> None:
        results, parses = self.workspace.results, self._parses
        for scan in results.now.grammar.scans if results else ():
            if parses and scan.name == parses.scan:
                self.post_message(GoTo(scan.path))

    def action_consistent(self) -> None:
        self._seeking = True
        parses = self._parses
        if parses and not any(parse.by_label for parse in parses.best[self.at + 1 :]):
            self._wanted = max(self._wanted, self.at + _SEARCHED)
        self.redraw()

    def go(self, at: int) -> None:
        self._wanted *= 2 if at >= self._wanted else 1
        super().go(at)

    def redraw(self) -> None:
        choice, case = self.workspace.choice, self.workspace.explainer.case
        if case is None:
            self._say("Press ^T to type a sentence, then page through its parses.")
            return
        if (sentence := choice.typed or choice.position) != self._sentence:
            self._sentence, self.at, self.left, self._wanted = sentence, 0, 0, _PAGE
        question = choice.results, sentence, self._wanted
        self._found.ask(question, partial(_listed, case, self._wanted))
        if self._found.pending:
            self.caption(self._caption[0] or "Parses", "parsing…")
        elif self._found.problems:
            self._say(self._found.problems[0].message)
        elif self._found.value:
            case, parses = self._found.value
            if parses and parses.best:
                self._show(case, parses)
            else:
                self._say(parses.note if parses else _NONE)

    def _say(self, message: str) -> None:
        self._seeking = False
        self.caption(f"Parses · {sentence_name(self.workspace)}")
        self.show_lines(self.wrapped(Text(printable(message))))

    def _seek(self, parses: Parses) -> None:
        """Go round the parses that are consistent by label or, with none, by structure."""
        stops = [at for at, parse in enumerate(parses.best) if parse.by_label]
        stops = stops or [at for at, parse in enumerate(parses.best) if parse.by_structure]
        if stops:
            self.at = next((at for at in stops if at > self.at), stops[0])
        else:
            self.notify(f"None of the best {len(parses.best):,} is consistent with a reference.")

    def _show(self, case: Inquiry, parses: Parses) -> None:
        if self._seeking:
            self._seeking = False
            self._seek(parses)
        self.at = min(self.at, len(parses.best) - 1)
        parse, reference = parses.best[self.at], case.trace.reference
        sides: list[tuple[Sentence, Sequence[str]]] = [(parse.output, case.marks(parse.output))]
        if reference.annotated:
            sides.append((reference, case.evaluation.marks(parse.output, reference).reference))
        body, hidden = self._drawn(sides) if self.trees else (self._bracketed(sides), "")
        lead = heading(pen_of(inks_of(self)), parse)
        note = self.wrapped(Text(printable(parses.note), "dim")) if parses.note else []
        self.show_lines([self._ranks(parses), *self.wrapped(lead), *body, *note])
        place = f"Parse {self.at + 1:,} of {shown_count(parses.count)}"
        self.caption(f"{place} · {parses.scan} · {sentence_name(self.workspace)}", hidden)

    def _ranks(self, parses: Parses) -> Text:
        """The page of ranks that holds this one, each with its sign."""
        inks = inks_of(self)
        size = min(max((self.columns - 2) // (len(str(len(parses.best))) + 3), 1), _PAGE)
        first = self.at - self.at % size
        page = range(first, min(first + size, len(parses.best)))
        line = Text("‹ " * bool(first))
        for at in page:
            ink = on_click(str(at)) + (inks.chosen if at == self.at else None)
            line.append_text(
                Text.assemble(str(at + 1), sign(pen_of(inks), parses.best[at]), style=ink)
            )
            line.append("  ")
        return line.append("›" * (page.stop < parses.count))

    def _bracketed(self, sides: _Sides) -> list[Text]:
        inks = inks_of(self)
        width = max((self.columns - 3 * (len(sides) - 1)) // len(sides), 4)
        pieces = [word_pieces(Marked(s, marks, [False] * len(marks)), inks) for s, marks in sides]
        names = [Text(name, inks.label) for name in ("parse", "reference")]
        rows = [names] * (len(sides) > 1) + wrap_together(pieces, width)
        for row in rows:
            row[0].truncate(width, pad=True)
        return [Text("").join(_divided(row)) for row in rows]

    def _drawn(self, sides: _Sides) -> tuple[list[Text], str]:
        """The trees, side by side if both fit, and a note of the parts that are out of sight."""
        inks = inks_of(self)
        drawings = [pen_of(inks).tree(*side) for side in sides]
        widest = max(drawing.width for drawing in drawings)
        hidden, left = self.window(widest), self.left
        trees = [
            [Text(name, inks.label)] * (len(sides) > 1) + each.window(left, left + self.columns)
            for name, each in zip(("parse", "reference"), drawings, strict=False)
        ]
        half = (self.columns - 3) // 2
        if len(trees) == 2 and widest <= half:
            height = max(map(len, trees))
            level = [[t[0], *(Text() for _ in range(height - len(t))), *t[1:]] for t in trees]
            for row in level[0]:
                row.truncate(half, pad=True)
            return [Text("").join(_divided(row)) for row in zip(*level, strict=True)], ""
        return [row for tree in trees for row in tree], hidden


def _divided(row: Sequence[Text]) -> list[Text]:
    return [row[0], Text(" │ ", "dim"), row[1]] if len(row) > 1 else [*row]


def _listed(case: Inquiry, most: int) -> tuple[Inquiry, Parses | None]:
    return case, case.trace.parses(most)
