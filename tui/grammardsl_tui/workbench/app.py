"""The app: it wires the workspace to the screen, and the table of actions to keys and palette."""

from __future__ import annotations

import inspect
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter
from textual.message import Message
from textual.worker import Worker

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.background import give_way
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.preferences import preferences, remember
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.bench import Bench, BenchAction
from grammardsl_tui.workbench.feature_list import FEATURES
from grammardsl_tui.workbench.features.files.actions import leave_on_signals, settle_conflicts
from grammardsl_tui.workbench.widgets.keys import as_sent
from grammardsl_tui.workbench.widgets.line_order import KeepOrder
from grammardsl_tui.workbench.widgets.typing_order import LONG_WAIT, SHORT_WAIT, Turnstile

ACTIONS = {action.name: action for feature in FEATURES for action in feature.all_actions()}
_KEEP_ORDER = KeepOrder()
_ECHO_SECONDS = 0.02
_TYPING = events.Key | events.Paste
_POINTING = events.MouseDown | events.MouseScrollDown | events.MouseScrollUp


def _bindings(action: BenchAction) -> Iterator[Binding]:
    for key in as_sent(action.keys):
        # A plain character must reach the editor first.
        yield Binding(key, f"perform('{action.name}')", priority=len(key) > 1)


def _style_sheets() -> Iterator[Path]:
    """Of two rules that are as specific, the later wins, so the features come last."""
    for pattern in ("widgets/*.tcss", "bench.tcss", "features/*/*.tcss"):
        yield from sorted(Path(__file__).parent.glob(pattern))


class Wake(Message):
    """The workspace has news from a background thread."""


class Workbench(App[None], inherit_bindings=False):
    TITLE = "grammardsl"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "help_quit", show=False),
        *(binding for action in ACTIONS.values() for binding in _bindings(action)),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(css_path=[*_style_sheets()])
        self.workspace = workspace
        self.bench = Bench(workspace, FEATURES)
        self._rivals: set[tuple[object, str | None]] = set()
        self._acting: list[Worker[None]] = []
        self._turnstile = Turnstile(self._patience, self._stop_waiting)

    def get_default_screen(self) -> Bench:
        return self.bench

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), _KEEP_ORDER]

    def on_mount(self) -> None:
        if (theme := str(preferences().get("theme"))) in self.available_themes:
            self.theme = theme
        self.theme_changed_signal.subscribe(self, lambda _: self._theme_chosen())

    def on_ready(self) -> None:
        self.workspace.listeners.append(self._follow)
        self.workspace.start(lambda: self.post_message(Wake()))
        leave_on_signals(self.bench)

    def on_unmount(self) -> None:
        self.workspace.listeners.clear()

    def on_wake(self) -> None:
        if self.is_running:  # a result may arrive while the panes are being taken down
            self.bench.editors.flush()
            self.workspace.poll()

    def on_cursor_position(self, report: events.CursorPosition) -> None:
        """Shift+F3 is sent as a report of the cursor's place, which we never ask for."""
        if (report.x, report.y) == (1, 0):
            self.post_message(events.Key("shift+f3", None))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, _TYPING | _POINTING):
            self.bench.note_input()
        if not isinstance(event, _TYPING) or event.is_forwarded:
            await super().on_event(event)
            return
        give_way(_ECHO_SECONDS)
        await self._turnstile.admit(event, lambda: self.focused or self.screen)
        await super().on_event(event)
        await self._turnstile.passed()

    @property
    def ready(self) -> bool:
        """Whether a key would be obeyed at once."""
        return not self._patience()

    def _patience(self) -> float:
        if not (self.is_running and self.screen_stack):
            return 0
        self._acting = [worker for worker in self._acting if not worker.is_finished]
        if (screen := self.screen) is not self.bench:
            listening = screen.is_mounted and (screen.focused or not screen.focus_chain)
            return 0 if listening else SHORT_WAIT
        wait = LONG_WAIT if self.bench.awaited else 0
        if self._acting:
            wait = max(wait, LONG_WAIT if self.bench.opening else SHORT_WAIT)
        if wait:
            self.on_wake()  # the news that ends the wait may be queued behind the waiting key
        return wait

    def _stop_waiting(self) -> None:
        self._acting.clear()
        self.bench.stop_waiting()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action != "perform":
            return True
        return self.screen is self.bench and ACTIONS[str(parameters[0])].available(self.bench)

    def action_perform(self, name: str) -> None:
        self._perform(ACTIONS[name])

    def action_help_quit(self) -> None:
        self.bench.tell("Press ^Q to quit." if self.bench.is_active else "Esc closes this.", 2)

    def _perform(self, action: BenchAction) -> None:
        async def finish(outcome: Any) -> None:
            try:
                await outcome
            except GrammarDslError as error:
                self._refuse(error)

        self.bench.editors.flush()
        self.bench.opening = action.moves_focus
        try:
            for pane in self.bench.focused_panes:
                pane.before_action(action.name)
            if inspect.isawaitable(outcome := action.run(self.bench)):
                self._acting.append(self.run_worker(finish(outcome), name=action.name))
        except GrammarDslError as error:
            self._refuse(error)

    def _refuse(self, error: GrammarDslError) -> None:
        self.notify(str(error), severity="error", markup=False, timeout=10)

    def _follow(self, change: Topic) -> None:
        if not self.is_running:
            return
        self.bench.follow(change)
        while self.workspace.notices:
            self.bench.tell(self.workspace.notices.popleft(), seconds=10)
        if change & Topic.FILES:
            rivals = {(b, b.theirs) for b in self.workspace.sources.tabs if b.in_conflict}
            if rivals - self._rivals:
                self._perform(BenchAction("conflict", "", settle_conflicts))
            self._rivals = set(rivals)

    def _theme_chosen(self) -> None:
        remember("theme", self.theme)
        self.call_after_refresh(self.bench.follow, Topic.EVERYTHING)
