"""A grammar whose buffers belong to another editor.

It is scored by the workbench's own pipeline, and writes nothing: saving, recovery and history are
not its business. As with a workspace, one thread owns it and calls `poll` when woken.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.manifest import MANIFEST, Manifest, holds_grammar, read_manifest
from grammardsl.language.sources import Sources
from grammardsl.model.corpus import Corpus
from grammardsl.workspace.choice import SentenceChoice
from grammardsl.workspace.corpora import KeptCorpus
from grammardsl.workspace.dispatch import Dispatcher, Topic
from grammardsl.workspace.evaluator import Request
from grammardsl.workspace.files.watching import Watcher, with_link_targets
from grammardsl.workspace.pipeline import Pipeline
from grammardsl.workspace.results import Against, Results


def home_of(path: Path, texts: Mapping[Path, str]) -> Path | None:
    """The grammar that a file is part of. A scan that grammar.toml leaves out is its own."""
    is_scan = path.suffix == ".scan"
    for folder in path.parents:
        if folder / MANIFEST in texts or os.path.isfile(folder / MANIFEST):
            with suppress(GrammarDslError):  # until it is mended, it may well list the scan
                if is_scan and path not in read_manifest(folder, texts).scans:
                    if folder == path.parent:
                        return path
                    continue
            return folder
    return path.parent if is_scan or holds_grammar(path.parent) else None


class FollowedGrammar:
    """`texts` are the editor's open files, of any grammar. Call `edited` when they change."""

    def __init__(
        self, location: Path, texts: Mapping[Path, str], wake: Callable[[], object]
    ) -> None:
        self.location, self._texts = location, texts
        self.manifest: Manifest | None = None  # the last one that could be read
        self._dispatcher = dispatcher = Dispatcher()
        dispatcher.wake = wake
        self.listeners, self.notices = dispatcher.listeners, dispatcher.notices
        self.post, self.poll = dispatcher.post, dispatcher.poll
        self._kept = KeptCorpus(ReadOptions())
        choice = SentenceChoice(lambda: None)
        self._pipeline = Pipeline(dispatcher, choice, self._kept, None, self._accepted)
        self._watcher = Watcher(lambda paths: self.post(partial(self._touched, paths)))
        self._request: Request | None = None
        self._disk_version = 0

    @property
    def results(self) -> Results | None:
        return self._pipeline.results

    @property
    def stale(self) -> bool:
        return self._pipeline.stale

    @property
    def evaluating(self) -> bool:
        return self._pipeline.evaluating

    @property
    def problems(self) -> tuple[Diagnostic, ...]:
        return self._pipeline.problems

    @property
    def closed(self) -> bool:
        return self._dispatcher.closed

    def reads(self, path: Path) -> bool:
        return path in self._pipeline.files_read or path == self.location

    def live_texts(self) -> dict[Path, str]:
        """Its files that differ from what is on disk."""
        return {
            path: text
            for path, text in self._texts.items()
            if (self.reads(path) or path.is_relative_to(self.location)) and text != _saved(path)
        }

    def read_afresh(self, manifest: Manifest) -> Corpus:
        return KeptCorpus(ReadOptions()).read(manifest.corpus, manifest.blind, manifest).corpus

    def edited(self) -> None:
        live = self.live_texts()
        with suppress(GrammarDslError):  # the evaluation reports it
            self.manifest = read_manifest(self.location, live)
        corpus, blind = (self.manifest.corpus, self.manifest.blind) if self.manifest else ((), ())
        request = Request(
            self.location, live, {}, corpus, self._disk_version, Against.SAVE, None, blind
        )
        if request != self._request:
            self._request = request
            self._pipeline.submit(request)
            self._dispatcher.tell(Topic.FILES)

    def reload(self) -> None:
        """Take in whatever changed on disk."""
        self._disk_version += 1
        self.edited()
        self._watch()

    def close(self) -> None:
        self._dispatcher.closed = True
        self._watcher.close()
        self._pipeline.close()

    def _known_files(self) -> set[Path]:
        listed = (*self.manifest.scans, *self.manifest.corpus) if self.manifest else ()
        own = self.location / MANIFEST if os.path.isdir(self.location) else self.location
        return {*self._pipeline.files_read, *listed, own}

    def _trees(self) -> list[Path]:
        return [*filter(os.path.isdir, self.manifest.corpus if self.manifest else ())]

    def _watch(self) -> bool:
        return self._watcher.watch(self._known_files(), self._trees())

    def _accepted(self) -> None:
        """It may have read files that were not being watched, or that have unsaved edits."""
        if self.closed:  # by one of the listeners
            return
        if self._watch():
            self.reload()
        else:
            self.edited()

    def _touched(self, paths: set[Path]) -> None:
        known, trees = with_link_targets(self._known_files()), set(self._trees())
        known |= {folder for path in known for folder in path.parents}
        # A grammar that fails may be waiting for a file that it could not tell us about.
        if any(
            path in known
            or not trees.isdisjoint(path.parents)
            or (not path.name.startswith(".") and (self.stale or path.suffix == ".scan"))
            for path in paths
        ):
            self.reload()


def _saved(path: Path) -> str | None:
    try:
        return Sources().read(path)
    except GrammarDslError:
        return None
