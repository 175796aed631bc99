"""The main screen, and the two things that a feature can add to it: views and actions."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.events import Key
from textual.screen import Screen
from textual.widget import Widget

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.opening import Place, first_place, place_of_cause
from grammardsl.workspace.results import Results
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.features.editor.editors import Editors
from grammardsl_tui.workbench.features.scans.file_tabs import FileTabs
from grammardsl_tui.workbench.features.scores.status import StatusLine
from grammardsl_tui.workbench.features.scores.table import Scores
from grammardsl_tui.workbench.features.sentences.output import ScanOutput
from grammardsl_tui.workbench.features.sentences.sentence_list import SentenceList
from grammardsl_tui.workbench.textual_internals import paint_now
from grammardsl_tui.workbench.widgets.dialogs import Ask, Dialog
from grammardsl_tui.workbench.widgets.inks import short_path
from grammardsl_tui.workbench.widgets.keys import Hint, KeyLine, key_names
from grammardsl_tui.workbench.widgets.pane import GoTo, Pane, Perform
from grammardsl_tui.workbench.widgets.tabs import ViewTab, ViewTabs
from grammardsl_tui.workbench.widgets.tips import Tip
from grammardsl_tui.workbench.widgets.typing_order import SHORT_WAIT, obey_on_screen


@dataclass(frozen=True)
class BenchAction:
    """One thing that the author can do. This one entry gives its key, palette line and help.

    `run` may be a coroutine that awaits `Bench.ask`. A `GrammarDslError` from it is shown as a
    message. With a `footer` word, its first key is shown on the bottom line. A narrow
    screen has room only for the `foremost`. Keys typed ahead wait for an action that
    `moves_focus`, however slow it is to open what they are meant for.
    """

    name: str
    title: str
    run: Callable[[Bench], Awaitable[object] | object]
    keys: tuple[str, ...] = ()
    footer: str = ""
    available: Callable[[Bench], bool] = lambda bench: True
    foremost: bool = False
    moves_focus: bool = True


@dataclass(frozen=True)
class View:
    """A tab of the lower half. It gets the action `view_<name>`, and is built when first shown.

    `opened_by` is the key shown on the tab, if another action opens it.
    """

    name: str
    title: str
    build: Callable[[Workspace], Widget]
    keys: tuple[str, ...] = ()
    footer: str = ""
    opened_by: str = ""
    relevant: Callable[[Workspace], bool] = lambda workspace: True
    """Whether its tab deserves room. Its key and its palette entry work either way."""

    @property
    def key_name(self) -> str:
        return key_names(self.keys[:1] or [self.opened_by])


@dataclass(frozen=True)
class Feature:
    """A heading in the help, with what comes under it.

    `pane_keys` lists the keys that work in one pane only: by place, each key and what it does.
    `described` reads them from the pane's bindings. `tips` tell of it when a grammar opens.
    """

    title: str
    actions: Sequence[BenchAction] = ()
    views: Sequence[View] = ()
    pane_keys: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    tips: Sequence[Tip] = ()
    relevant: Callable[[Workspace], bool] = lambda workspace: True
    """For any other grammar, it is in neither the palette nor the help."""

    def all_actions(self) -> list[BenchAction]:
        return [*map(self._where_relevant, [*map(_opener, self.views), *self.actions])]

    def _where_relevant(self, action: BenchAction) -> BenchAction:
        def available(bench: Bench) -> bool:
            return self.relevant(bench.workspace) and action.available(bench)

        return replace(action, available=available)


def _opener(view: View) -> BenchAction:
    async def show(bench: Bench) -> None:
        await bench.show_view(view.name)

    return BenchAction(f"view_{view.name}", f"View: {view.title}", show, view.keys, view.footer)


def _hints(features: Sequence[Feature]) -> list[Hint]:
    actions = [action for feature in features for action in feature.all_actions()]
    actions.sort(key=lambda action: not action.foremost)
    return [Hint(key_names(a.keys[:1]), a.footer, a.name) for a in actions if a.footer]


def _tips(features: Sequence[Feature]) -> list[Tip]:
    keys = {a.name: key_names(a.keys[:1]) for feature in features for a in feature.all_actions()}
    return [tip._replace(key=keys[tip.action]) for feature in features for tip in feature.tips]


class Bench(Screen[None]):
    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (120, "wide"), (160, "vast")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "short"), (34, "tall")]  # noqa: RUF012

    def __init__(self, workspace: Workspace, features: Sequence[Feature]) -> None:
        super().__init__()
        self.workspace, self.features = workspace, features
        self.opening = False
        """Whether the latest action may yet move the focus."""
        self._overdue: Pane | None = None
        self._fronted_at = 0.0
        self._seeking_cause = True
        tips = _tips(features)
        self.status = StatusLine(workspace, tips)
        self.editors = Editors(workspace)
        self.sentences = SentenceList(workspace)
        self._views = {view.name: view for feature in features for view in feature.views}
        self._file_tabs = FileTabs(workspace)
        self._view_tabs = ViewTabs(
            workspace,
            {v.name: ViewTab(v.title, v.key_name, v.relevant) for v in self._views.values()},
        )
        # The last feature holds help and the way out, which a narrow screen must not drop.
        self._keys = KeyLine(workspace, _hints(features[:-1]), _hints(features[-1:]), tips)
        # Many actions bring the output to the front at once, so it is always there.
        first = self._view_tabs.current
        wanted = {first, "output", "translation"} & {*self._views}
        self._built = {name: self._views[name].build(workspace) for name in wanted}
        for name, view in self._built.items():
            view.display = name == first

    @property
    def buffer(self) -> Buffer | None:
        """The file in the editor."""
        return self.editors.current.buffer if self.editors.current else None

    @property
    def home_view(self) -> str:
        """The view that Esc brings back."""
        extracting = self.workspace.is_for_extraction and "matches" in self._built
        return "matches" if extracting and not self.workspace.translates else self.sentence_view

    @property
    def sentence_view(self) -> str:
        """The view that shows a sentence when one is chosen."""
        return "translation" if self.workspace.translates else "output"

    @property
    def front(self) -> str:
        return self._view_tabs.current

    @property
    def focused_panes(self) -> list[Pane]:
        """The pane that has the keyboard, then those around it."""
        around = self.focused.ancestors_with_self if self.focused else []
        return [node for node in around if isinstance(node, Pane)]

    @property
    def awaited(self) -> Pane | None:
        """The focused view, if it has yet to show what its keys act on."""
        # On a tiny screen, a view may never come into sight.
        coming = time.monotonic() - self._fronted_at < SHORT_WAIT
        panes = self.focused_panes
        pane = next((p for p in panes if p.working or (coming and not p.in_sight)), None)
        if pane is None:
            self._overdue = None
        return None if pane is self._overdue else pane

    def stop_waiting(self) -> None:
        """One key has waited in vain for the view, so the next need not."""
        self._overdue = self.awaited or self._overdue

    def compose(self) -> ComposeResult:
        yield self.status
        yield self._file_tabs
        with Horizontal(id="upper"):
            yield self.editors
            with Vertical(id="side"):
                yield Scores(self.workspace)
                yield self.sentences
        with Vertical(id="lower"):
            self._view_tabs.display = len(self._views) > 1
            yield self._view_tabs
            yield from self._built.values()
        yield self._keys

    def on_mount(self) -> None:
        self.set_class(self.workspace.translates, "translating")
        self._open_a_file()

    def follow(self, change: Topic) -> None:
        # New scores go out at once. Laying out and painting the rest takes several frames.
        for pane in sorted(self.walk_children(Pane), key=lambda each: not each.URGENT):
            pane.follow(change)
            if pane.URGENT and change & Topic.RESULTS and pane.region.area and self.is_active:
                paint_now(pane, pane.scrollable_content_region)
        if self.workspace.translates != self.has_class("translating"):
            self.toggle_class("translating")
        if change & Topic.FILES:
            if self.buffer is None:
                self._open_a_file()
            self._name_current_file()
        if self._seeking_cause and self.workspace.results:
            self._open_at_the_cause()

    def note_input(self) -> None:
        """The author has begun, so the welcome goes and the editor stays where it is put."""
        self._seeking_cause = False
        self.status.end_welcome()

    async def ask(self, dialog: Dialog) -> str | None:
        answer = await self.app.push_screen_wait(dialog)
        self.opening = True
        return answer

    async def ask_and_use(self, dialog: Ask, use: Callable[[str], Awaitable[None] | None]) -> None:
        """If `use` refuses the answer with a GrammarDslError, ask again, and say why."""
        while answer := await self.ask(dialog):
            try:
                if (outcome := use(answer)) is not None:
                    await outcome
                return
            except GrammarDslError as error:
                dialog = dialog.again(answer, str(error))

    async def perform(self, name: str) -> None:
        await self.app.run_action(("app", "perform", (name,)))

    async def fresh_results(self) -> Results | None:
        """The results of the text as it stands, for an action that comes right after an edit."""
        while self.workspace.evaluating:
            await asyncio.sleep(0.02)
        return self.workspace.results

    def tell(self, message: str, seconds: float = 4) -> None:
        self.notify(message, markup=False, timeout=seconds)

    async def show_view(self, name: str) -> Widget:
        """Bring a view to the front and give it the keyboard."""
        if name not in self._built:
            self._built[name] = self._views[name].build(self.workspace)
            await self.query_one("#lower").mount(self._built[name])
        view = self.front_view(name)
        inside = [view, *view.query("*")]
        self.set_focus(next((w for w in inside if w.can_focus and w.display), None))
        self.opening = False
        return view

    def front_view(self, name: str) -> Widget:
        """Bring a view that has been built to the front, leaving the keyboard where it is."""
        self.remove_class("zoom-upper")
        self._fronted_at = time.monotonic()
        for other, view in self._built.items():
            view.display = other == name
        self._view_tabs.current = name
        self._view_tabs.redraw()
        return self._built[name]

    def go_to(self, path: Path, line: int = 0, column: int = 0) -> None:
        """Edit one of the grammar's files. Lines and columns count from 1."""
        workspace = self.workspace
        in_corpus = any(map(path.is_relative_to, workspace.corpus_sources))
        if in_corpus and path not in workspace.sources.buffers:
            self.tell(f"Open {short_path(path)} in another editor. It reloads when you save.")
            return
        if path.is_dir():
            return
        self.remove_class("zoom-lower", "listing")
        editor = self.editors.show(workspace.sources.open(path))
        self.set_focus(editor)  # at once, or the next key would reach the wrong pane
        if line:
            place = (line - 1, max(column - 1, 0))
            editor.move_cursor(editor.clamp_visitable(place))
            editor.reveal_cursor()
        self._name_current_file()

    def show_list(self) -> None:
        """Give the sentence list the keyboard. On a small screen it takes another's place."""
        self.remove_class("zoom-lower", "zoom-upper")
        self.add_class("listing")
        self.set_focus(self.sentences)

    def on_descendant_focus(self) -> None:
        self._keys.redraw()
        self.set_class(isinstance(self.focused, Scores), "scoring")
        if self.focused is self.editors.current:
            self.remove_class("listing")

    async def on_key(self, event: Key) -> None:
        await obey_on_screen(self, event)

    async def on_perform(self, message: Perform) -> None:
        await self.perform(message.name)

    def on_go_to(self, message: GoTo) -> None:
        self.go_to(message.path, message.line, message.column)

    def _name_current_file(self) -> None:
        path = self.buffer.path if self.buffer else None
        self._file_tabs.current = path
        self._file_tabs.redraw()
        for output in self.query(ScanOutput):
            if output.editing != path:
                output.editing = path
                output.follow(Topic.SENTENCE)

    def _open_a_file(self) -> None:
        self._open_at(first_place(self.workspace.sources))

    def _open_at_the_cause(self) -> None:
        """Once the first error is explained, show its rule, so that all panes tell one story."""
        try:
            findings = self.workspace.explainer.findings()
        except GrammarDslError:
            findings = []
        if findings is not None:
            self._seeking_cause = False
            self._open_at(place_of_cause(self.workspace.sources, findings))

    def _open_at(self, place: Place | None) -> None:
        if place:
            self.go_to(*place)
            if editor := self.editors.current:
                editor.reveal_cursor(from_top=True)
