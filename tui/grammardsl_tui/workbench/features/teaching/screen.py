"""The teaching screen: the stack, the input, and an action to confirm or overrule."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import ModalScreen

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.scans.shift_reduce.actions import FORMS, Action
from grammardsl.scans.shift_reduce.model import Proposal
from grammardsl.scans.shift_reduce.state import State
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl.workspace.teaching.progress import acceptance, acceptance_plot
from grammardsl.workspace.teaching.teacher import Teacher
from grammardsl_tui.drawing.plots import plot_text
from grammardsl_tui.workbench.features.teaching import frames
from grammardsl_tui.workbench.widgets.brackets import wrap_pieces
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.keys import as_sent
from grammardsl_tui.workbench.widgets.pane import GoTo, Lines
from grammardsl_tui.workbench.widgets.typing_order import OrderedInput

# The key as shown, what it does, and its command with that command's argument.
_LEGEND = (
    ("enter", "confirm", "take", None),
    ("tab", "complete", "complete", None),
    ("^Z", "back", "back", None),
    ("pg↑↓", "sentence", "turn", 1),
    ("F3", "conflicts", "show", "conflicts"),
    ("F5", "features", "features", None),
    ("⇧F5", "why", "show", "why"),
    ("⇧F9", "plot", "show", "plot"),
    ("^N", "next untaught", "untaught", None),
    ("F1", "actions", "show", "help"),
    ("esc", "close", "escape", None),
)
_MEANINGS = {
    "S": "shift the next input onto the stack",
    "SB": "shift the top of the stack back",
    "R": "reduce with roles; PRED is the head",
    "A": "add into a neighbour, or a part: LAST OF -2",
    "M": "mark a slot of a frame with a value",
    "E": "push an empty category; FOR … is optional",
    "DONE": "finish the sentence",
}


class _TeachingPanel(Lines, can_focus=False):
    """What it shows depends on its size, which in turn depends on the other panels' lines."""

    ALLOW_SELECT = False

    def __init__(self, workspace: Workspace, draw: Callable[[], None]) -> None:
        super().__init__(workspace)
        self._draw = draw

    def redraw(self) -> None:
        self._draw()


class _ActionBox(OrderedInput):
    """The screen's keys are bound here, so that they keep their order among typed letters."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            ",".join(as_sent(keys.split(","))), f"screen.do('{name}', {argument!r})", show=False
        )
        for keys, name, argument in (
            ("enter", "take", None),
            ("tab", "complete", None),
            ("down", "choose", 1),
            ("up", "choose", -1),
            ("ctrl+z", "back", None),
            ("pagedown,ctrl+down", "turn", 1),
            ("pageup,ctrl+up", "turn", -1),
            ("ctrl+n", "untaught", None),
            ("f1", "show", "help"),
            ("f2", "visit", None),
            ("f3", "show", "conflicts"),
            ("f5", "features", None),
            ("shift+f5", "show", "why"),
            ("shift+f9", "show", "plot"),
            ("escape,ctrl+q", "escape", None),
        )
    ]


class TeachingScreen(ModalScreen[GoTo | None]):
    """Answers with a place to edit, if the author asked for one."""

    AUTO_FOCUS = "Input"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (120, "wide")]  # noqa: RUF012

    def __init__(self, workspace: Workspace, teacher: Teacher) -> None:
        super().__init__()
        self.workspace, self.teacher, self.session = workspace, teacher, teacher.session
        names = ("status", "stack", "input", "aside", "proposal", "advice", "legend")
        self._panels = {name: _TeachingPanel(workspace, self._draw_soon) for name in names}
        for name, panel in self._panels.items():
            panel.id = name
            panel.set_class(name in ("stack", "input", "aside"), "framed")
        self._box = _ActionBox(placeholder="Type another action to overrule it. F1 lists them.")
        self._view, self._conflict, self._chosen = "plot", 0, -1
        self._message, self._failed, self._said_of = "", False, ""
        self._proposal: Proposal | None = None
        self._proposed_for: State | None = None
        self._shown: Action | None = None
        self._due = False

    def compose(self) -> ComposeResult:
        panels = self._panels
        yield panels["status"]
        with Horizontal(id="middle"):
            with Vertical(id="state"):
                yield panels["stack"]
                yield panels["input"]
            yield panels["aside"]
        with Vertical(id="prompt", classes="framed") as prompt:
            prompt.border_title = "Action"
            yield panels["proposal"]
            yield self._box
            yield panels["advice"]
        yield panels["legend"]

    def on_mount(self) -> None:
        self.workspace.listeners.append(self._follow)
        if self.session.log.actions and not self.session.state.done:
            self._message = f"Carrying on after {counted(len(self.session.log.actions), 'step')}."

    def on_unmount(self) -> None:
        if self._follow in self.workspace.listeners:
            self.workspace.listeners.remove(self._follow)

    def _draw_soon(self) -> None:
        if not self._due:
            self._due = True
            self.call_after_refresh(self._draw)

    def on_input_changed(self) -> None:
        if self._box.value != self._said_of:
            self._message, self._chosen, self._said_of = "", -1, self._box.value
        self._draw_prompt()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        kind, _, value = event.style.meta.get("target", "").partition(" ")
        if kind == "option":
            self._chosen = int(value)
            self.action_do("complete", None)
        elif kind == "key":
            self.action_do(*_LEGEND[int(value)][2:])

    def _follow(self, change: Topic) -> None:
        if change & (Topic.RESULTS | Topic.TEACHING):
            self._draw()

    def action_do(self, name: str, argument: object) -> None:
        command: Callable[..., None] = getattr(self, f"_{name}")
        self._message, self._failed = "", False
        try:
            command() if argument is None else command(argument)
        except GrammarDslError as error:
            self._message, self._failed = str(error), True
        self._said_of = self._box.value
        self._draw()

    def _take(self) -> None:
        if self._chosen >= 0:
            self._complete()
        self._message = self.teacher.take(self._box.value, self._shown)
        self._type("")
        self._show("plot" if self.has_class("narrow") and self.has_class("reading") else self._view)

    def _proposed(self) -> Action | None:
        """A new model changes the proposal only on a sentence's first step, not under the hand."""
        state = self.session.state
        if state is not self._proposed_for or not (state.steps or self._box.value):
            self._proposal, self._proposed_for = self.session.proposal, state
        return self._proposal.action if self._proposal else None

    def _type(self, text: str) -> None:
        self._box.value, self._chosen = text, -1
        self._box.cursor_position = len(text)

    def _complete(self) -> None:
        if options := self.session.completions(self._box.value):
            self._type(options[max(self._chosen, 0) % len(options)].text)

    def _choose(self, step: int) -> None:
        if self._view == "conflicts" and not self._box.value and self.teacher.conflicts:
            self._conflict += step
        else:
            count = len(self.session.completions(self._box.value))
            self._chosen = (self._chosen + 1 + step) % (count + 1) - 1

    def _back(self) -> None:
        self._message = f"Took back {self.session.back()}."
        self._type("")

    def _turn(self, step: int) -> None:
        self.session.turn(step)
        self._type("")

    def _untaught(self) -> None:
        if not self.session.next_untaught():
            self._message = "No other sentence is left to teach."
        self._type("")

    def _show(self, view: str) -> None:
        self._view = view
        self.set_class(view in ("conflicts", "why", "help"), "reading")

    def _visit(self) -> None:
        """Go to the newer sentence of the conflict that is shown, or from there to the older."""
        if not (conflicts := self.teacher.conflicts):
            raise GrammarDslError("There is no conflict to go to.")
        older, newer = (side.state.sentence for side in conflicts[self._conflict % len(conflicts)])
        self.session.show(older if newer == self.session.state.sentence else newer)
        self._type("")
        self._show("plot" if self.has_class("narrow") else "conflicts")

    def _features(self) -> None:
        path = self.teacher.feature_file()
        self.dismiss(GoTo(path, self.workspace.sources.open(path).text.count("\n") + 1))

    def _escape(self) -> None:
        if self._box.value:
            self._type("")
        elif self.has_class("narrow") and self.has_class("reading"):
            self._show("plot")
        elif self.is_active:
            self.dismiss(None)

    def _draw(self) -> None:
        self._due = False
        if not self.is_attached:
            return
        session, inks, panels = self.session, inks_of(self), self._panels
        panels["status"].show_lines([self._status()])
        stack, coming = panels["stack"], panels["input"]
        last = session.state.last
        stack.caption("Stack", Text(printable(f"{session.state.steps}: {last}" if last else "")))
        stack.show_lines(
            frames.stack_lines(session.state, inks, stack.columns, stack.content_region.height)
        )
        stack.scroll_end(animate=False)
        lines = frames.input_lines(session.state, inks, coming.columns)
        coming.caption("Input")
        coming.styles.height = min(len(lines), max(self.size.height // 6, 1)) + 2
        coming.show_lines(lines)
        self._draw_side()
        self._draw_prompt()
        keys = [inks.button(k, f"{word} ", f"key {n}") for n, (k, word, *_) in enumerate(_LEGEND)]
        rows = wrap_pieces(keys, max(self.size.width - 2, 20))
        panels["legend"].styles.height = len(rows)
        panels["legend"].show_lines(rows)

    def _status(self) -> Text:
        session, teacher, inks = self.session, self.teacher, inks_of(self)
        line = Text.assemble(
            (printable(teacher.scan.name), inks.strong),
            f" · sentence {session.position + 1:,} of {len(session.sentences):,}",
            f" · {len(session.journal.finished):,} taught",
        )
        if teacher.conflicts:
            line.append(f" · {counted(len(teacher.conflicts), 'conflict')} (F3)", inks.warn)
        if self.workspace.stale:
            line.append(" · the grammar has an error", inks.bad)
        elif teacher.learning:
            line.append(" · learning…", inks.faint)
        return line

    def _draw_side(self) -> None:
        side, inks, conflicts = self._panels["aside"], inks_of(self), self.teacher.conflicts
        if self._view == "plot":
            records = self.session.journal.records
            side.caption("Progress", f"lately {acceptance(records):.0%}" if records else "")
            height = min(side.content_region.height, 18)
            lines = [Text("A plot appears after the first sentence.", inks.faint)]
            if records:
                lines = plot_text(acceptance_plot(records), side.columns, height)
        elif self._view == "conflicts":
            lines = [Text("No two steps have the same features and different actions.")]
            side.caption("Conflicts")
            if conflicts:
                at = self._conflict % len(conflicts)
                side.caption(
                    f"Conflict {at + 1} of {len(conflicts)}",
                    "↑↓ others · F5 features · F2 go there",
                )
                lines = frames.conflict_lines(conflicts[at], inks, side.columns)
        elif self._view == "why":
            side.caption("Why this proposal")
            reasons = self._proposal.reasons if self._proposed() and self._proposal else ()
            lines = [Text(f"• {printable(str(reason))}") for reason in reasons]
            lines = lines or [Text("Nothing that it has learned applies here.", inks.faint)]
        else:
            side.caption("Actions")
            lines = [Text("-1 is the top of the stack, and 1 the next input.", inks.faint)]
            for kind, form in FORMS.items():
                lines.append(Text.assemble((f"{form:29}", inks.label), _MEANINGS[kind]))
        side.show_lines(side.folded(*lines))

    def _draw_prompt(self) -> None:
        inks, advice, typed = inks_of(self), self._panels["advice"], self._box.value
        proposal = self._shown = self._proposed()
        line = Text("This sentence is taught. ^Z reopens it; Enter moves on.", inks.good)
        if proposal is not None:
            ink = inks.faint if typed else inks.good + inks.strong
            line = Text.assemble(("Proposed  ", inks.faint), (printable(str(proposal)), ink))
        self._panels["proposal"].show_lines([line])
        if self._message:
            said = Text(printable(self._message), inks.bad if self._failed else inks.plain)
            lines = advice.folded(said)
        else:
            options = [
                Text().append(
                    f" {printable(option.shown)} ",
                    (inks.chosen if at == self._chosen else inks.label) + on_click(f"option {at}"),
                )
                for at, option in enumerate(self.session.completions(typed))
            ]
            shown = options[: self._chosen + 1]
            row = max(len(wrap_pieces(shown, advice.columns)) - 1, 0) // 2 * 2
            lines = wrap_pieces(options, advice.columns)[row : row + 2]
        height = min(max(len(lines), 2), 6)
        advice.styles.height, self.query_one("#prompt").styles.height = height, height + 4
        advice.show_lines(lines)
