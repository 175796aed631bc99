"""Putting each save in the history, on a thread of its own. No failure here stops the editing."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable

from grammardsl.base.diagnostics import GrammarDslError, GrammarError
from grammardsl.grammars.grammar import load
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.corpora import KeptCorpus
from grammardsl.workspace.evaluator import Request
from grammardsl.workspace.history.recording import LONGEST_PAUSE, record
from grammardsl.workspace.history.store import History
from grammardsl.workspace.translation.comparison import Retranslator

_PAUSE = 0.3
"""The scores come first."""
_LONGEST_EXIT = 10.0


class Recorder:
    """`told` is called, on the recorder's thread, with what went wrong or else with nothing."""

    def __init__(
        self,
        corpus: KeptCorpus,
        blind: KeptCorpus,
        told: Callable[[str], None],
        retranslator: Retranslator,
    ) -> None:
        self._corpus, self._blind, self._told = corpus, blind, told
        self._translate = retranslator.run
        self._job = LatestJob("history", _PAUSE)
        self._waiting: deque[tuple[Request, float]] = deque()
        self._lock = threading.Lock()
        self._history: History | None = None
        self._recorded: object = None
        self._failed = False
        self._active = time.monotonic()
        self._worked = self._accounted = 0.0

    @property
    def busy(self) -> bool:
        return self._job.busy

    def note_activity(self) -> None:
        now = time.monotonic()
        self._worked += min(now - self._active, LONGEST_PAUSE)
        self._active = now

    def note_disk(self, request: Request) -> None:
        """A file may have been saved. Every call is looked at, however fast they come."""
        self.note_activity()
        self._waiting.append((request, self._worked))
        self._job.submit(lambda _replaced: self._drain())

    def close(self) -> None:
        """Record the last save too, unless the grammar is so slow that leaving would hang."""
        self._job.close()
        last = threading.Thread(target=self._drain, name="history", daemon=True)
        last.start()
        last.join(_LONGEST_EXIT)

    def _drain(self) -> None:
        with self._lock:
            while self._waiting:
                try:
                    self._record(*self._waiting.popleft())
                except GrammarError:
                    pass  # the editor shows why it does not compile
                except Exception as error:
                    if not self._failed:
                        cause = str(error) if isinstance(error, GrammarDslError) else repr(error)
                        self._told(f"The history is not being recorded. {cause}")
                    self._failed = True

    def _record(self, request: Request, worked: float) -> None:
        grammar = load(request.location, request.saved)
        # A change of corpus alone waits for the next save, or editing a reference would flood it.
        if (request.location, grammar.texts) == self._recorded:
            return
        if self._history is None or self._history.location != request.location:
            self._history = History(request.location)
        corpus = self._corpus.read(request.corpus, request.blind, grammar.manifest).corpus
        blind = self._blind.read(request.blind, (), grammar.manifest).corpus
        record(self._history, grammar, corpus, blind, worked - self._accounted, self._translate)
        self._recorded, self._accounted = (request.location, grammar.texts), worked
        self._failed = False
        self._told("")
