"""Keeping the recovery record in step with the unsaved edits, on a thread of its own."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.base.user_folders import state_folder
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.dispatch import Dispatcher
from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.files.open_files import OpenFiles
from grammardsl.workspace.files.recovery import Correction, Recovery, Unsaved, UnsavedFile


class Autosaver:
    """It begins by bringing back the edits that an earlier workbench left."""

    def __init__(self, sources: OpenFiles, dispatcher: Dispatcher) -> None:
        self._sources, self._dispatcher = sources, dispatcher
        self._recovery = Recovery(sources.location)
        self._recordings = LatestJob("recovery")
        self._failed = False
        self.corrections: tuple[Correction, ...] = ()
        self._recover()

    @property
    def busy(self) -> bool:
        return self._recordings.busy

    def record_soon(self) -> None:
        self._follow_renaming()
        self._recordings.submit(partial(self._record, self._drafts()))

    def record_now(self) -> None:
        """Make sure that unsaved edits are in the state folder, or raise."""
        while self._recordings.busy:
            time.sleep(0.005)
        self._write(self._drafts())

    def close(self, discard: bool) -> None:
        self._recordings.close(wait=True)
        try:
            self._write(Unsaved() if discard else self._drafts())
        finally:
            self._recovery.close()

    def _follow_renaming(self) -> None:
        """Unsaved edits are filed under the grammar's location, which a lone scan can change."""
        if (old := self._recovery).location != self._sources.location:
            self._recovery = Recovery(self._sources.location)
            with suppress(GrammarDslError):  # the next recording reports it
                self.record_now()
                old.record(Unsaved())
            old.close()

    def _drafts(self) -> Unsaved:
        files = {
            buffer.path: UnsavedFile(buffer.base if buffer.edited else "", buffer.text)
            for buffer in self._sources.unsaved
        }
        return Unsaved(files, self.corrections)

    def _write(self, drafts: Unsaved) -> None:
        try:
            self._recovery.record(drafts)
        except GrammarDslError as error:  # the record's own name would mean nothing to the author
            raise GrammarDslError(replace(error.diagnostics[0], path=state_folder())) from None

    def _record(self, drafts: Unsaved, _replaced: Callable[[], bool]) -> None:
        """On the recovery thread."""
        try:
            self._write(drafts)
            if drafts:
                self._failed = False
        except GrammarDslError as error:
            if not self._failed:
                self._failed = True
                notice = f"Unsaved edits would not survive a crash, so save often. {error}"
                self._dispatcher.post(partial(self._dispatcher.notice, notice))

    def _recover(self) -> None:
        left = self._recovery.adopt()
        self.corrections = tuple(left.corrections)
        for path, draft in left.files.items():
            if (new := self._sources.renamed_to(path, draft.base)) and new not in left.files:
                path = new
            self._sources.buffers[path] = Buffer(path, draft.text, draft.base)
            self._sources.buffers[path].sync()
        self._sources.relist()
        if names := [buffer.path.name for buffer in self._sources.unsaved]:
            self._dispatcher.notice(f"Recovered your unsaved edits to {', '.join(names)}.")
        if self.corrections:
            edits = counted(len(self.corrections), "reference")
            self._dispatcher.notice(f"Recovered your unsaved edits to {edits}. ^R shows them.")
        if self._recovery.join():
            self._dispatcher.notice(
                "Another workbench has this grammar open. Each sees the other's saves."
            )
        if self._recovery.more_orphans:
            self._dispatcher.notice(
                "Another workbench left unsaved edits too. They come back next time."
            )
