"""Texts in, results out. This is the slow part, and it runs on one background thread.

A comparison point is a compiled grammar and not a set of scores, so that it can be run again
when the corpus changes, and deltas never mix the effect of a rule with that of the data.
It is run on the corpus as its own [text] cuts it, so a change there has deltas like any other.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.progress import checkpoint_for
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar, load, load_listed
from grammardsl.grammars.manifest import Manifest, locate, read_manifest
from grammardsl.grammars.scored_labels import choosing
from grammardsl.scoring.comparison import compare
from grammardsl.workspace.corpora import KeptCorpus
from grammardsl.workspace.results import Against, Results
from grammardsl.workspace.translation.comparison import Retranslator

PATIENCE = 0.2
"""A run that lasts longer shows the visible sentence ahead of the totals."""
_LARGE = 500_000
"""With more words than this, it does so at once."""


@dataclass(frozen=True)
class Request:
    """`disk_version` goes up whenever a file may have been saved, here or elsewhere."""

    location: Path
    live: Mapping[Path, str]
    saved: Mapping[Path, str]
    corpus: tuple[Path, ...]
    disk_version: int
    against: Against
    bookmark: Grammar | None
    blind: tuple[Path, ...] = ()
    resets: int = 0
    """How often the sample has been reset, which changes its files but is no save."""
    scored: tuple[str, ...] = ()
    """The labels that were chosen on the command line."""


@dataclass(frozen=True)
class Evaluated:
    """With no `results`, the problems say why. `files` are those that the attempt read."""

    results: Results | None
    problems: tuple[Diagnostic, ...]
    files: frozenset[Path]


class Evaluator:
    def __init__(self, corpus: KeptCorpus) -> None:
        self._kept = corpus
        self._manifest: Manifest | None = None
        self._shown: Manifest | None = None
        self._disk_version = -1
        self._start: Grammar | None = None
        self._saved: Grammar | None = None
        self._saved_before: Grammar | None = None
        self._saved_by = "the last save"
        self._resets = 0
        self._latest: Run | None = None
        self._before: Run | None = None
        self._before_key: object = None
        self.retranslator = Retranslator()

    def evaluate(
        self, request: Request, cancelled: Callable[[], bool], slow: Callable[[Grammar], None]
    ) -> Evaluated:
        """Raises `Cancelled` if it is told to stop. If the run drags, `slow` is told, once."""
        if request.disk_version != self._disk_version:
            self._note_save(request)
            self._disk_version = request.disk_version
        manifest = None
        with suppress(GrammarDslError):  # loading the grammar reports it below
            manifest = self._manifest = read_manifest(request.location, request.live)
        reading = self._kept.read(request.corpus, request.blind, self._manifest)
        files, corpus = reading.files, reading.corpus
        try:
            unsaved = request.location in request.live  # a lone scan need not be on disk yet
            if manifest and (unsaved or locate(request.location) == request.location):
                grammar = load_listed(manifest, request.live)
            else:
                grammar = load(request.location, request.live)
            files |= frozenset(grammar.files)
            grammar = choosing(grammar, request.scored, corpus)
            if reading.problems and self._shown and self._shown.text != grammar.manifest.text:
                return Evaluated(None, reading.problems, files)
            due = [time.monotonic() + PATIENCE * (len(corpus.words) < _LARGE)]

            def watched() -> bool:
                if due and time.monotonic() >= due[0]:
                    due.clear()
                    slow(grammar)
                return cancelled()

            now = self._latest = Run.of(grammar, reading.cascade, watched, self._latest)
        except GrammarDslError as error:
            files |= {problem.path for problem in error.diagnostics if problem.path}
            return Evaluated(None, error.diagnostics + reading.problems, files)
        self._start = self._start or grammar
        point, since = self._point(request)
        try:
            before = self._run_before(point or grammar, now, request, cancelled)
        except GrammarDslError:
            before, since = now, f"as {request.against.value} cannot be run"
        comparison = compare(before.evaluation, now.evaluation)
        try:
            translated = self.retranslator.compare(now, before, checkpoint_for(cancelled))
        except GrammarDslError as error:
            return Evaluated(None, error.diagnostics + reading.problems, files)
        if translated:
            comparison = translated.judging(comparison)
        results = Results(now, before, comparison, since, translated)
        if results.is_for_extraction:
            _ = results.matches  # the top line needs it, and must not work it out
        _ = results.judged
        if not reading.problems:
            self._shown = grammar.manifest
        return Evaluated(results, reading.problems + reading.passed_over + corpus.notices, files)

    def _run_before(
        self, point: Grammar, now: Run, request: Request, cancelled: Callable[[], bool]
    ) -> Run:
        manifest = now.grammar.manifest.with_text_of(point.manifest)
        reading = self._kept.read(request.corpus, request.blind, manifest)
        if bool(reading.corpus) != bool(now.corpus):
            raise GrammarDslError(*reading.problems)
        before, key = self._before, (point, manifest.labels.chosen)
        if before is None or key != self._before_key or before.corpus is not reading.corpus:
            before = Run.of(point.scored_like(now.grammar), reading.cascade, cancelled)
            self._before, self._before_key = before, key
        return before

    def _point(self, request: Request) -> tuple[Grammar | None, str]:
        if request.against is Against.BOOKMARK and request.bookmark:
            return request.bookmark, "since the bookmark"
        if request.against is Against.SAVE and self._saved:
            # Just after a save nothing differs from it, so show what it changed instead.
            if request.live == request.saved and self._saved_before:
                return self._saved_before, f"by {self._saved_by}"
            return self._saved, "since last save"
        return self._start, "since the start"

    def _note_save(self, request: Request) -> None:
        with suppress(GrammarDslError):  # a save that doesn't compile is no point to compare with
            grammar = load(request.location, request.saved)
            if self._saved is None or grammar.texts != self._saved.texts:
                self._saved_before, self._saved = self._saved, grammar
                self._saved_by = "the reset" if request.resets > self._resets else "the last save"
                self._start = self._start or grammar
        self._resets = request.resets
