"""The files that the editor has open, and the grammars that they are part of."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from pygls.uris import from_fs_path, to_fs_path

from grammardsl.analysis.rule_statistics import RuleStatistics, rule_statistics
from grammardsl.base.decoding import read_raw
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.workspace.derived import placed_rules
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.following import FollowedGrammar, home_of
from grammardsl.workspace.suggester import Suggester
from grammardsl_tui.server.documents import Document


class Served:
    """One grammar. All but its background work happens on the event loop."""

    def __init__(self, location: Path, texts: dict[Path, str]) -> None:
        loop = asyncio.get_running_loop()

        def wake() -> None:
            with suppress(RuntimeError):  # the loop has ended
                loop.call_soon_threadsafe(self.grammar.poll)

        self.grammar: FollowedGrammar = FollowedGrammar(location, texts, wake)
        self.suggester = Suggester(self.grammar, self._notify)
        self.grammar.listeners.append(lambda _: self._notify())
        self._news = asyncio.Event()
        self._figures: dict[Path, tuple[Run, list[RuleStatistics]]] = {}

    @property
    def run(self) -> Run | None:
        return self.grammar.results.now if self.grammar.results else None

    async def news(self) -> None:
        await self._news.wait()

    async def until(self, done: Callable[[], object], patience: float | None = None) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(patience):
                while not (done() or self.grammar.closed):
                    await self.news()

    async def scored(self, patience: float | None = None) -> None:
        await self.until(lambda: not self.grammar.evaluating, patience)

    async def rules(self, document: Document) -> dict[int, tuple[RuleStatistics, bool]]:
        """The figures of the last text that compiled, as `placed_rules` gives them."""
        run, path = self.run, document.path
        if run is None or not len(run.corpus):
            return {}
        if (known := self._figures.get(path)) is None or known[0] is not run:
            work = partial(rule_statistics, run.grammar.scans, run.layers, run.evaluation, path)
            known = run, await asyncio.to_thread(work)
            self._figures = {p: both for p, both in self._figures.items() if both[0] is run}
            self._figures[path] = known
        return placed_rules(known[1], run.grammar.texts.get(path, "").split("\n"), document.lines)

    def close(self) -> None:
        self.suggester.close()
        self.grammar.close()
        self._notify()

    def _notify(self) -> None:
        self._news.set()
        self._news = asyncio.Event()


class Grammars:
    """A grammar is followed while any of its files is open. `changed` hears of each."""

    def __init__(self, changed: Callable[[Served, Topic], None]) -> None:
        self.encoding = "utf-16"
        self.served: dict[Path, Served] = {}
        self.open: dict[Path, Document] = {}
        self._changed = changed
        self._texts: dict[Path, str] = {}
        self._homes: dict[Path, Path | None] = {}

    def find(self, uri: str) -> tuple[Document, Served] | None:
        path = path_of(uri)
        if path is None or (home := self._homes.get(path)) is None:
            return None
        return self.open[path], self.served[home]

    def document(self, path: Path) -> Document:
        """The open file, or else the one on disk, which is empty if it cannot be read."""
        if path in self.open:
            return self.open[path]
        raw = ""
        with suppress(GrammarDslError):
            raw = read_raw(path)
        return Document(path, from_fs_path(str(path)) or "", raw, self.encoding)

    def put(self, uri: str, raw: str, version: int) -> None:
        if path := path_of(uri):
            document = Document(path, uri, raw, self.encoding, version)
            if path in self.open:
                document.follow(self.open[path])
            self.open[path], self._texts[path] = document, document.text
            self.regroup()

    def drop(self, uri: str) -> None:
        if (path := path_of(uri)) and self.open.pop(path, None):
            del self._texts[path]
            self.regroup()

    def saved(self, uri: str) -> None:
        for served in self.served.values():
            if (path := path_of(uri)) and served.grammar.reads(path):
                served.grammar.reload()

    def regroup(self) -> None:
        """Find each open file's grammar again, as grammar.toml may have taken a scan in or out."""
        self._homes = {path: self._home(path) for path in self.open}
        wanted = set(filter(None, self._homes.values()))
        for location in self.served.keys() - wanted:
            served = self.served.pop(location)
            served.close()
            self._changed(served, Topic.PROBLEMS)
        for location in wanted:
            if location in self.served:
                self.served[location].grammar.edited()
            else:
                served = self.served[location] = Served(location, self._texts)
                served.grammar.listeners.append(partial(self._changed, served))
                served.grammar.reload()

    def close(self) -> None:
        for served in self.served.values():
            served.close()

    def _home(self, path: Path) -> Path | None:
        home = home_of(path, self._texts)
        if home is None or (home == path.parent and not os.path.exists(home / MANIFEST)):
            # With no grammar.toml of its own, it may be lent to a grammar in another folder.
            lent = (at for at, each in self.served.items() if each.grammar.reads(path))
            return next((at for at in lent if at not in (path, home)), home)
        return home


def path_of(uri: str) -> Path | None:
    name = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(os.path.abspath(name)) if name else None
