"""Dialogs that list places in the grammar's files: to choose one, or to search and replace."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.editing.searching import Query, replaced, search
from grammardsl.editing.uses import Use
from grammardsl_tui.workbench.widgets.dialogs import Dialog
from grammardsl_tui.workbench.widgets.inks import inks_of, printable
from grammardsl_tui.workbench.widgets.typing_order import OrderedInput

_MOST_LISTED = 300
_LEAD = 24
"""The most characters that are shown before a match."""

Cursor = tuple[Path, int, int]


class Places(Dialog):
    """Answers with an index in `places`. It opens on the first one from the cursor on."""

    def __init__(
        self, title: str, texts: Mapping[Path, str], places: Sequence[Use], cursor: Cursor
    ) -> None:
        super().__init__(title)
        self.texts, self.places, self.cursor = dict(texts), places, cursor

    def controls(self) -> ComposeResult:
        yield OptionList(compact=True)

    def on_mount(self) -> None:
        self.list_places({})

    def list_places(self, replacements: Mapping[Use, str]) -> None:
        inks, places, order = inks_of(self), self.places, {p: n for n, p in enumerate(self.texts)}
        cursor = order.get(self.cursor[0], 0), *self.cursor[1:]
        ahead = (n for n, u in enumerate(places) if (order[u.path], u.row, u.start) >= cursor)
        chosen = next(ahead, 0)
        first = max(0, min(chosen - _MOST_LISTED // 2, len(places) - _MOST_LISTED))
        shown = places[first : first + _MOST_LISTED]
        lines = {path: self.texts[path].split("\n") for path in {use.path for use in shown}}
        names = [f"{use.path.name.removesuffix('.scan')}:{use.row + 1}" for use in shown]
        width, options = max(map(len, names), default=0), []
        for index, (use, name) in enumerate(zip(shown, names, strict=True), first):
            line, new = lines[use.path][use.row], replacements.get(use)
            lead = line[: use.start].lstrip()
            row = Text.assemble(
                (f"{printable(name):<{width}} ", "dim"),
                printable(lead if len(lead) <= _LEAD else f"…{lead[1 - _LEAD :]}"),
                (printable(line[use.start : use.end]), "bold underline"),
                (f"→{printable(new)}" if new else "", inks.good + inks.strong),
                printable(line[use.end :]),
            )
            options.append(Option(Content.from_rich_text(row), str(index)))
        listing = self.query_one(OptionList).set_options(options)
        listing.highlighted = chosen - first if options else None
        self.call_after_refresh(listing.scroll_to_highlight, top=True)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(event.option.id)


class _Field(OrderedInput):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "screen.move('cursor_up')"),
        Binding("down", "screen.move('cursor_down')"),
        Binding("pageup", "screen.move('page_up')"),
        Binding("pagedown", "screen.move('page_down')"),
        Binding("enter", "screen.enter"),
        Binding("ctrl+f", "screen.widen"),
        Binding("ctrl+r", "screen.replace_all"),
        Binding("alt+x", "screen.regex"),
    ]


class Finder(Places):
    """Lists the matches as you type. `change` is given the new texts of a replacement."""

    def __init__(
        self,
        texts: Mapping[Path, str],
        cursor: Cursor,
        wanted: Query,
        everywhere: bool,
        change: Callable[[dict[Path, str]], None],
    ) -> None:
        super().__init__("Search", texts, [], cursor)
        self.wanted, self.everywhere, self._change = wanted, everywhere, change
        self._matches: dict[Use, str] = {}
        self._listed: object = None
        self._fault = ""
        self._sought = _Field(wanted.text, compact=True)
        self._new = _Field(placeholder="tab, to replace", compact=True)

    def controls(self) -> ComposeResult:
        yield Horizontal(Static("Search"), self._sought)
        yield Horizontal(Static("Replace"), self._new)
        yield from super().controls()
        yield Static(id="advice", markup=False)

    def on_mount(self) -> None:
        self.query_one(OptionList).can_focus = False

    def on_input_changed(self) -> None:
        self._search()

    def on_descendant_focus(self) -> None:
        self._search()

    def _search(self) -> None:
        self.wanted = replace(self.wanted, text=self._sought.value, replacement=self._new.value)
        if self._listed != (state := (self.wanted, self.everywhere)):
            self._listed, self._fault = state, ""
            texts = {p: t for p, t in self.texts.items() if self.everywhere or p == self.cursor[0]}
            try:
                self._matches = search(texts, self.wanted)
            except GrammarDslError as error:
                self._matches, self._fault = {}, f"✗ {printable(str(error))}"
            self.places = [*self._matches]
            self.list_places(self._matches)
        self._advise()

    def _advise(self) -> None:
        count = len(self.places)
        title = "Search " + ("the grammar" if self.everywhere else printable(self.cursor[0].name))
        title += " · regular expression" * self.wanted.is_regex
        title += f" · {count:,} found" * bool(self.wanted.text)
        title += f", {_MOST_LISTED} listed" * (count > _MOST_LISTED)
        self.query_one("#dialog").border_title = Content(title)
        keys = "enter replaces one  ^R all" if self.focused is self._new else "enter goes there"
        keys += f"  ^F {'this file' if self.everywhere else 'every file'}"
        keys += f"  alt+x {'plain text' if self.wanted.is_regex else 'regex'}"
        self.query_one("#advice", Static).update(self._fault or keys)

    async def action_move(self, action: str) -> None:
        self._search()
        await self.query_one(OptionList).run_action(action)

    def action_widen(self) -> None:
        self.everywhere = not self.everywhere
        self._search()

    def action_regex(self) -> None:
        self.wanted = replace(self.wanted, is_regex=not self.wanted.is_regex)
        self._search()

    def action_enter(self) -> None:
        self._search()
        if (option := self.query_one(OptionList).highlighted_option) is None:
            return
        if self.focused is not self._new:
            self.answer(option.id)
        elif self._replace([use := self.places[int(option.id or 0)]]):
            self.cursor = use.path, use.row, use.start + len(self._matches[use])
            self._listed = None
            self._search()

    def action_replace_all(self) -> None:
        self._search()
        if self.focused is not self._new:
            self.set_focus(self._new)
        elif files := self._replace(self.places):
            done = f"{counted(len(self.places), 'place')} in {counted(files, 'file')}"
            self.notify(f"Replaced at {done}. ^Z undoes it.", timeout=3)
            self.answer(None)

    def _replace(self, places: Sequence[Use]) -> int:
        """How many files changed."""
        try:
            self._change(texts := replaced(self.texts, self._matches, places))
        except GrammarDslError as error:
            self.notify(str(error), severity="error", markup=False)
            self.answer(None)
            return 0
        self.texts |= texts
        return len(texts)
