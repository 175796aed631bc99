"""A teaching session inside a workspace, whose evaluation thread does the retraining."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.progress import Cancelled
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.samples import is_bundled
from grammardsl.model.sentence import Sentence
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.logs import Log
from grammardsl.scans.shift_reduce.model import Model
from grammardsl.scans.shift_reduce.scan import ShiftReduceScan
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl.workspace.teaching.conflicts import Conflict, conflicts_in
from grammardsl.workspace.teaching.journal import Journal
from grammardsl.workspace.teaching.session import TeachingSession


def teachable(run: Run) -> list[ShiftReduceScan]:
    return [scan for scan in run.grammar.scans if isinstance(scan, ShiftReduceScan)]


def open_session(
    run: Run, scan: ShiftReduceScan, chosen: int | Sentence, unsaved: Collection[Path] = ()
) -> TeachingSession:
    """A session at a sentence of the corpus, or at one that was typed. Raises GrammarDslError."""
    path, index = scan.setup.log_path, run.grammar.scans.index(scan)
    if path is None:
        cause = 'there is no log to keep the actions in. Add a line such as: log "actions.log"'
        raise GrammarDslError(Diagnostic(cause, scan.path))
    if is_bundled(path):
        cause = "belongs to a sample. Teach a copy: grammardsl new DIR --from-sample NAME"
        raise GrammarDslError(Diagnostic(cause, path))
    if path in unsaved:
        raise GrammarDslError(Diagnostic("has unsaved edits. Save them, or undo them.", path))
    sentences = [*run.layers[index].sentences()]
    if isinstance(chosen, int):
        first = sentences[chosen]
    else:
        grammar = run.grammar.set_for(chosen)
        first = replace(grammar, scans=grammar.scans[: grammar.scans.index(scan)]).parse(chosen)
    return TeachingSession(Journal(path), scan.model, sentences, first, scan.setup.over_words)


class Teacher:
    """Single steps do not reload the grammar. A finished sentence does, and so does `close`."""

    def __init__(
        self, workspace: Workspace, scan: ShiftReduceScan, session: TeachingSession
    ) -> None:
        self.workspace, self.scan, self.session = workspace, scan, session
        self.conflicts: list[Conflict] = []
        self._searches = LatestJob("conflicts")
        self._searching = False
        workspace.held.add(session.journal.path)
        workspace.listeners.append(self._follow)
        self._search()

    @property
    def learning(self) -> bool:
        return self.workspace.evaluating or self._searching

    def take(self, typed: str, proposed: Action | None = None) -> str:
        """Take a step, or leave a finished sentence. Return what the author should be told."""
        session, told = self.session, ""
        if typed.strip() or not session.state.done:
            session.take(typed, proposed)
            told = self._restoration()
            if not session.state.done:
                return told
            told += f"Sentence {session.position + 1:,} is taught. "
            self.workspace.reload()
        return told if session.next_untaught() else f"{told}No other sentence is left to teach."

    def feature_file(self) -> Path:
        if (path := self.scan.setup.path_of("features")) is None:
            raise GrammarDslError(
                f"{self.scan.path.name} uses the default features. To have your own, "
                'list them in a file and add: features "features.txt"'
            )
        return path

    def close(self) -> None:
        self._searches.close()
        self.workspace.held.discard(self.session.journal.path)
        with suppress(ValueError):
            self.workspace.listeners.remove(self._follow)
        try:
            self.session.journal.restore()
        except GrammarDslError as error:
            self.workspace.notice(str(error))
        if told := self._restoration():
            self.workspace.notice(told)
        self.workspace.reload()

    def _restoration(self) -> str:
        journal = self.session.journal
        restored, journal.restored = journal.restored, False
        return f"{journal.path.name} was deleted or renamed, so it was written back. " * restored

    def _follow(self, change: Topic) -> None:
        if change & Topic.RESULTS and (results := self.workspace.results):
            for scan in teachable(results.now):
                if scan.path == self.scan.path and scan is not self.scan:
                    self.scan = scan
                    self._search()

    def _search(self) -> None:
        self._searching = True
        self._searches.submit(partial(self._find, self.scan, self.session.journal.finished))

    def _find(self, scan: ShiftReduceScan, logs: list[Log], replaced: Callable[[], bool]) -> None:
        """On a thread of its own."""

        def report(done: int, total: int) -> None:
            if replaced():
                raise Cancelled

        try:
            found = conflicts_in(logs, scan.setup.features, scan.setup.over_words, report)
            model = scan.model
        except Cancelled:
            return
        except GrammarDslError:  # the grammar's own load reports a faulty log
            found, model = [], self.session.model
        self.workspace.post(partial(self._accept, found, model))

    def _accept(self, found: list[Conflict], model: Model) -> None:
        self.conflicts, self.session.model, self._searching = found, model, False
        self.workspace.tell(Topic.TEACHING)
