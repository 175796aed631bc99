"""The app: it wires the workspace to the screen, and the table of actions to keys and palette."""

from __future__ import annotations

import asyncio
import contextlib
import inspect
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, ClassVar

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.events import CursorPosition, Event, Key
from textual.message import Message
from textual.screen import Screen
from textual.worker import Worker

from grammardsl.diagnostics import GrammarDslError
from grammardsl.workspace import Change, Workspace
from grammardsl.workspace.background import give_way
from grammardsl.workspace.preferences import preferences, remember
from grammardsl_tui.workbench.bench import Action, Bench
from grammardsl_tui.workbench.features import FEATURES
from grammardsl_tui.workbench.features.files import announce_sample, settle_conflicts
from grammardsl_tui.workbench.panes.keys import key_names
from grammardsl_tui.workbench.typing_order import handled, types

ACTIONS = {action.name: action for feature in FEATURES for action in feature.all_actions()}
_ECHO_SECONDS = 0.02
_PATIENCE = 1.0
"""The longest time, in seconds, for which a key holds back those typed after it."""


def _bindings(action: Action) -> Iterator[Binding]:
    for key in action.keys:
        # A plain character must reach the editor first.
        yield Binding(key, f"perform('{action.name}')", priority=len(key) > 1)


class Wake(Message):
    """The workspace has news from a background thread."""


class Workbench(App[None], inherit_bindings=False):
    TITLE = "grammardsl"
    CSS_PATH = "workbench.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "help_quit", show=False),
        *(binding for action in ACTIONS.values() for binding in _bindings(action)),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.bench = Bench(workspace, FEATURES)
        self._rivals: set[tuple[object, str | None]] = set()
        self._acting: Worker[None] | None = None

    def get_default_screen(self) -> Bench:
        return self.bench

    def on_mount(self) -> None:
        if (theme := str(preferences().get("theme"))) in self.available_themes:
            self.theme = theme
        self.theme_changed_signal.subscribe(self, lambda _: self._theme_chosen())

    def on_ready(self) -> None:
        self.workspace.listeners.append(self._follow)
        self.workspace.start(lambda: self.post_message(Wake()))
        announce_sample(self.bench)

    def on_unmount(self) -> None:
        self.workspace.listeners.clear()

    def on_wake(self) -> None:
        if self.is_running:  # a result may arrive while the panes are being taken down
            self.bench.editors.flush()
            self.workspace.poll()

    def on_cursor_position(self, report: CursorPosition) -> None:
        """Shift+F3 is sent as a report of the cursor's place, which we never ask for."""
        if (report.x, report.y) == (1, 0):
            self.post_message(Key("shift+f3", None))

    async def on_event(self, event: Event) -> None:
        """A key has its effect before the next is read, so that the next finds the right pane."""
        if isinstance(event, Key) and not event.is_forwarded:
            give_way(_ECHO_SECONDS)
        if not isinstance(event, Key) or event.is_forwarded or types(event, self.focused):
            await super().on_event(event)
            return
        self._acting = None
        target = self.focused or self.screen
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(handled(target), _PATIENCE)  # any letters before it
        await super().on_event(event)
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                await handled(target)
                while self._unready():
                    await asyncio.sleep(0.005)
                    self.on_wake()  # the action may await news that is queued behind this key

    def _unready(self) -> bool:
        """Whether the key's action has yet to finish, or to put up its dialog."""
        if self._acting is None or self._acting.is_finished or not self.screen_stack:
            return False
        screen = self.screen
        listening = screen.is_mounted and (screen.focused or not screen.focus_chain)
        return screen is self.bench or not listening

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action != "perform":
            return True
        return self.screen is self.bench and ACTIONS[str(parameters[0])].available(self.bench)

    def action_perform(self, name: str) -> None:
        self._perform(ACTIONS[name])

    def action_help_quit(self) -> None:
        self.bench.tell("Press ^Q to quit.", 2)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for feature in FEATURES:
            for action in feature.all_actions():
                if action.available(self.bench):
                    hint = " · ".join(filter(None, [feature.title, key_names(action.keys)]))
                    yield SystemCommand(action.title, hint, partial(self._perform, action))

    def _perform(self, action: Action) -> None:
        async def finish(outcome: Any) -> None:
            try:
                await outcome
            except GrammarDslError as error:
                self._refuse(error)

        self.bench.editors.flush()
        try:
            if inspect.isawaitable(outcome := action.run(self.bench)):
                self._acting = self.run_worker(finish(outcome), name=action.name)
        except GrammarDslError as error:
            self._refuse(error)

    def _refuse(self, error: GrammarDslError) -> None:
        self.notify(str(error), severity="error", markup=False, timeout=10)

    def _follow(self, change: Change) -> None:
        if not self.is_running:
            return
        self.bench.follow(change)
        while self.workspace.notices:
            self.bench.tell(self.workspace.notices.popleft(), seconds=10)
        if change & Change.FILES:
            rivals = {(b, b.theirs) for b in self.workspace.sources.tabs if b.in_conflict}
            if rivals - self._rivals:
                self._perform(Action("conflict", "", settle_conflicts))
            self._rivals = set(rivals)

    def _theme_chosen(self) -> None:
        remember("theme", self.theme)
        self.call_after_refresh(self.bench.follow, Change.EVERYTHING)
