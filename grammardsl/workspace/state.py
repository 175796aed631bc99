"""The workspace: open files, the latest results, and the threads that keep them in step.

One thread owns a workspace and calls all of its methods. Background threads only leave work in
its inbox and call `wake`; the owner then calls `poll`. So nothing here needs a lock, and
listeners always run on the owner's thread.
"""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import Flag, auto
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from grammardsl.diagnostics import Diagnostic, GrammarDslError
from grammardsl.engine.cascade import Cancelled
from grammardsl.formats import ReadOptions
from grammardsl.grammar import Grammar
from grammardsl.workspace import copies
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.buffers import Buffer
from grammardsl.workspace.choice import SentenceChoice
from grammardsl.workspace.corpora import KeptCorpus
from grammardsl.workspace.evaluator import Evaluator, Report, Request, review
from grammardsl.workspace.evidence import Evidence, weigh
from grammardsl.workspace.explainer import Explainer
from grammardsl.workspace.recorder import Recorder
from grammardsl.workspace.recovery import Draft, Recovery
from grammardsl.workspace.results import Against, Results, Run
from grammardsl.workspace.sources import Sources
from grammardsl.workspace.steps import Preview, steps_of
from grammardsl.workspace.watching import Watcher, with_link_targets

TYPING_PAUSE = 0.05
REVIEW_PAUSE = 0.25
WEIGHING_PAUSE = 0.15


class Change(Flag):
    FILES = auto()  # a buffer's text or state, or the list of scans
    RESULTS = auto()
    PROBLEMS = auto()
    SENTENCE = auto()
    NOTICES = auto()
    EXPLANATION = auto()
    EVIDENCE = auto()
    HISTORY = auto()
    PREVIEW = auto()
    THEME = auto()
    TEACHING = auto()
    EVERYTHING = (
        EVIDENCE | HISTORY | FILES | RESULTS | PROBLEMS | SENTENCE | NOTICES | EXPLANATION | THEME
    )


class Workspace:
    """`results` are the last good ones; `stale` says that the text has since stopped compiling."""

    def __init__(
        self,
        grammar: str | Path,
        corpus: Sequence[str | Path] = (),
        options: ReadOptions | None = None,
    ) -> None:
        self.sources = Sources(copies.editable_location(grammar))
        self.options = (options or ReadOptions()).for_grammar(self.sources.manifest)
        self.results: Results | None = None
        self.evidence: Evidence | None = None  # it may be that of earlier results
        self.preview: Preview | None = None
        self.stale = False
        self.problems: tuple[Diagnostic, ...] = ()
        self.against = Against.SAVE
        self.pinned: Grammar | None = None
        self.f1_trail: deque[float] = deque(maxlen=200)
        self.choice = SentenceChoice(lambda: self.tell(Change.SENTENCE))
        self.explainer = Explainer(self.choice, self.post, lambda: self.tell(Change.EXPLANATION))
        self.notices: deque[str] = deque()
        self.listeners: list[Callable[[Change], None]] = []
        self.held: set[Path] = set()  # files whose writer calls `reload` when it sees fit
        self._corpus = tuple(Path(os.path.abspath(source)) for source in corpus)
        self._wake: Callable[[], object] = lambda: None
        self._inbox: SimpleQueue[Callable[[], object]] = SimpleQueue()
        self.blind_corpus = KeptCorpus(self.options, blind=True)
        kept = KeptCorpus(self.options)
        self._evaluator = Evaluator(kept)
        self._recorder = Recorder(
            kept, self.blind_corpus, lambda problem: self.post(partial(self.recorded, problem))
        )
        self._weighings = LatestJob("evidence", WEIGHING_PAUSE)
        self._evaluations = LatestJob("evaluation", TYPING_PAUSE)
        self._reviews = LatestJob("review", REVIEW_PAUSE)
        self._generation = self._answered = self._disk_version = 0
        self._files_read: frozenset[Path] = frozenset()
        self._reviewed: tuple[Diagnostic, ...] = ()
        self._watcher = Watcher(lambda paths: self.post(partial(self._touched, paths)))
        self._recovery = Recovery(self.sources.location)
        self._recordings = LatestJob("recovery")
        self._recovery_failed = self._closed = False
        self._missing: set[Path] = set()
        self._recover()

    @property
    def corpus_sources(self) -> tuple[Path, ...]:
        manifest = self.sources.manifest
        return self._corpus or (manifest.corpus if manifest else ())

    @property
    def blind_sources(self) -> tuple[Path, ...]:
        return self.sources.manifest.blind if self.sources.manifest else ()

    @property
    def sample(self) -> str | None:
        """The bundled sample of which this is the user's copy."""
        return copies.sample_of(self.sources.location)

    @property
    def busy(self) -> bool:
        jobs = (self._evaluations, self._reviews, self._recordings, self._weighings, self._recorder)
        return any(job.busy for job in jobs) or self.explainer.busy or not self._inbox.empty()

    @property
    def evaluating(self) -> bool:
        """Whether the results have yet to catch up with the text."""
        return self._answered != self._generation and not self._closed

    def start(self, wake: Callable[[], object] = lambda: None) -> None:
        """Begin watching and evaluating. `wake` is called, on any thread, when `poll` is due."""
        self._wake = wake
        self._watch()
        self.reload()

    def poll(self) -> None:
        while not self._closed and not self._inbox.empty():
            self._inbox.get()()

    def settle(self) -> None:
        """Block until the results are those of the present text."""
        while self.busy and not self._closed:
            self.poll()
            time.sleep(0.005)

    def record_edits(self) -> None:
        """Make sure that unsaved edits are in the state folder, or raise."""
        while self._recordings.busy:
            time.sleep(0.005)
        self._recovery.record(self._drafts())

    def close(self, discard: bool = False) -> None:
        """Stop. Unless they are discarded, unsaved edits come back the next time."""
        if self._closed:
            return
        self._closed = True
        self._watcher.close()
        self._evaluations.close()
        self._reviews.close()
        self._weighings.close()
        self.explainer.close()
        self._recordings.close(wait=True)
        try:
            self._recovery.record({} if discard else self._drafts())
        finally:
            self._recovery.close()
            self._recorder.close()

    def edit(self, buffer: Buffer, text: str) -> None:
        if text != buffer.text:
            buffer.text = text
            self._recorder.note_activity()
            if buffer.in_conflict:
                buffer.sync()
            if buffer.path == self.sources.manifest_path:
                self.sources.relist()
            self._text_changed()

    @contextmanager
    def changing(self) -> Iterator[Sources]:
        """For any other change to the files: `with workspace.changing() as sources: ...`."""
        try:
            yield self.sources
        finally:
            self.reload()

    def save(self) -> list[Buffer]:
        """Save all that can be saved and return it, or raise with all that could not."""
        unsaved, problems = self.sources.unsaved, list[Diagnostic]()
        with self.changing():
            for buffer in unsaved:
                try:
                    buffer.save()
                except GrammarDslError as error:
                    problems += error.diagnostics
        if problems:
            raise GrammarDslError(*problems)
        return unsaved

    def save_copy(self, destination: Path) -> list[Path]:
        """Copy the grammar as it stands. Return the files that it uses from outside its folder."""
        sources, manifest = self.sources, self.sources.manifest
        paths = [*self._files_read, *sources.scans]
        if manifest and not sources.single:
            for source in (*manifest.corpus, *manifest.blind):
                paths += source.rglob("*") if os.path.isdir(source) else [source]
        given = [path for path in paths if any(map(path.is_relative_to, self._corpus))]
        outside = {path for path in given if not path.is_relative_to(sources.folder)}
        files = dict.fromkeys(set(paths) - outside) | sources.live_texts()
        return copies.copy_files(files, sources.folder, destination)

    def reset_sample(self) -> Path:
        """Go back to the sample as bundled. Return where the author's version was set aside."""
        if self.sample is None:
            raise GrammarDslError("This grammar is not a sample.")
        with self.changing() as sources:
            edits = {buffer.path: buffer.text for buffer in sources.unsaved}
            kept = copies.reset_sample(self.sample, edits)
            for buffer in sources.tabs:
                buffer.text = buffer.base
        return kept

    def compare_with(self, point: Against) -> None:
        self.against = point
        self._evaluate()

    def pin(self) -> None:
        """Measure deltas from the grammar as it is now."""
        if self.results is None:
            raise GrammarDslError("There is nothing to pin until the grammar compiles.")
        self.pinned = self.results.now.grammar
        self.compare_with(Against.PIN)

    def reload(self) -> None:
        """Take in whatever changed on disk."""
        for buffer in self.sources.tabs:
            buffer.sync()
        self.sources.relist()
        self._mention_missing()
        self._follow_renaming()
        self._disk_version += 1
        self._recorder.note_disk(self._request())
        self._text_changed()

    def recorded(self, problem: str = "") -> None:
        """Tell the views that the history changed, or the author why it did not."""
        if problem:
            self._notice(problem)
        self.tell(Change.HISTORY)

    def _mention_missing(self) -> None:
        known, self._missing = self._missing, {b.path for b in self.sources.unsaved if b.missing}
        if names := ", ".join(sorted(path.name for path in self._missing - known)):
            advice = "The text is still here, and saving writes it back."
            self._notice(f"{names}: deleted or renamed on disk. {advice}")

    def _follow_renaming(self) -> None:
        """Unsaved edits are filed under the grammar's location, which a lone scan can change."""
        if (old := self._recovery).location != self.sources.location:
            self._recovery = Recovery(self.sources.location)
            with suppress(GrammarDslError):  # the next recording reports it
                self.record_edits()
                old.record({})
            old.close()

    def _text_changed(self) -> None:
        self._recordings.submit(partial(self._record, self._drafts()))
        self._evaluate()
        self.tell(Change.FILES)

    def _evaluate(self) -> None:
        self._generation += 1
        self._evaluations.submit(partial(self._run, self._request(), self._generation))

    def _request(self) -> Request:
        return Request(
            self.sources.location,
            self.sources.live_texts(),
            self.sources.saved_texts(),
            self.corpus_sources,
            self._disk_version,
            self.against,
            self.pinned,
            self.blind_sources,
        )

    def _run(self, request: Request, generation: int, replaced: Callable[[], bool]) -> None:
        """On the evaluation thread."""
        try:
            report = self._evaluator.evaluate(
                request, replaced, partial(self._look_ahead, generation)
            )
            self.post(partial(self._accept, generation, report))
            if report.results and not replaced():
                self._reviews.submit(partial(self._review, generation, report, report.results.now))
                self._weighings.submit(
                    partial(self._weigh, generation, report.results, request.blind)
                )
        except Cancelled:
            pass
        except Exception as error:  # a fault of ours must not cost the author the session
            self.post(partial(self._accept, generation, Report(None, _fault(error), frozenset())))

    def _outdated(self, generation: int) -> bool:
        return self._closed or generation != self._generation

    def _look_ahead(self, generation: int, grammar: Grammar) -> None:
        """On the evaluation thread. The owner may move on, so a preview names its sentence."""
        results, chosen = self.results, self.choice.typed or self.choice.position
        if results and (self.choice.typed or self.choice.position < len(results.now.corpus)):
            preview = Preview(chosen, steps_of(results, chosen, grammar))
            self.post(partial(self._accept_preview, generation, preview))

    def _accept_preview(self, generation: int, preview: Preview) -> None:
        if generation == self._generation:
            self.preview = preview
            self.tell(Change.PREVIEW)

    def _review(
        self, generation: int, report: Report, run: Run, _replaced: Callable[[], bool]
    ) -> None:
        """On a thread of its own, once typing pauses, so that it never holds up the scores."""
        if generation == self._generation:
            try:
                reviewed = review(run, partial(self._outdated, generation))
            except Cancelled:
                return
            except Exception as error:
                reviewed = _fault(error)
            self.post(partial(self._accept_review, generation, report, reviewed))

    def _weigh(
        self, generation: int, results: Results, blind: tuple[Path, ...], _replaced: object
    ) -> None:
        """On a thread of its own."""
        if (outdated := partial(self._outdated, generation))():
            return
        try:
            evidence = weigh(results, self.blind_corpus.read(blind), outdated)
            self.post(partial(self._accept_evidence, evidence))
        except Cancelled:
            pass
        except Exception as error:
            self.post(partial(self._notice, str(_fault(error)[0])))

    def _accept_evidence(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.tell(Change.EVIDENCE)

    def _accept(self, generation: int, report: Report) -> None:
        if generation != self._generation:
            return
        self._answered, self.stale = generation, report.results is None
        self.problems, self.preview = report.problems, None
        if report.results:
            self.results, self._files_read = report.results, report.files
            self.problems += self._reviewed  # until the new review arrives, to avoid a flicker
            self.choice.follow(report.results)
            f1 = report.results.now.evaluation.overall.f1
            if not self.f1_trail or self.f1_trail[-1] != f1:
                self.f1_trail.append(f1)
        else:
            self._files_read |= report.files
            self._reviewed = ()
        self.tell(Change.RESULTS | Change.PROBLEMS)
        if self._watch():  # a file there may have changed between being read and being watched
            self.reload()

    def _accept_review(
        self, generation: int, report: Report, reviewed: tuple[Diagnostic, ...]
    ) -> None:
        if generation == self._generation:
            self._reviewed, self.problems = reviewed, report.problems + reviewed
            self.tell(Change.PROBLEMS)

    def _known_files(self) -> set[Path]:
        sources = self.sources
        corpora = (*self.corpus_sources, *self.blind_sources)
        return {*self._files_read, *sources.buffers, sources.manifest_path, *corpora}

    def _watch(self) -> bool:
        trees = [source for source in self.corpus_sources if os.path.isdir(source)]
        # The folder is watched from outside too, or its renaming would go unseen.
        return self._watcher.watch({*self._known_files(), self.sources.location}, trees)

    def _touched(self, paths: set[Path]) -> None:
        known = with_link_targets(self._known_files())
        known |= {folder for path in known for folder in path.parents}
        trees = set(self.corpus_sources)
        matters = any(
            path in known or path.suffix == ".scan" or not trees.isdisjoint(path.parents)
            for path in paths - with_link_targets(self.held)
        )
        # A grammar that fails may be waiting for a file that it could not tell us about.
        if self._watch() or matters or self.stale:
            self.reload()

    def _drafts(self) -> dict[Path, Draft]:
        return {
            buffer.path: Draft(buffer.base if buffer.edited else "", buffer.text)
            for buffer in self.sources.unsaved
        }

    def _record(self, drafts: dict[Path, Draft], _replaced: Callable[[], bool]) -> None:
        """On the recovery thread."""
        try:
            self._recovery.record(drafts)
            if drafts:
                self._recovery_failed = False
        except GrammarDslError as error:
            if not self._recovery_failed:
                self._recovery_failed = True
                notice = f"Unsaved edits would not survive a crash, so save often. {error}"
                self.post(partial(self._notice, notice))

    def _recover(self) -> None:
        for path, draft in self._recovery.adopt().items():
            self.sources.buffers[path] = Buffer(path, draft.text, draft.base)
            self.sources.buffers[path].sync()
        self.sources.relist()
        if names := [buffer.path.name for buffer in self.sources.unsaved]:
            self._notice(f"Recovered your unsaved edits to {', '.join(names)}.")
        if self._recovery.more_orphans:
            self._notice("Another workbench left unsaved edits too. They come back next time.")

    def _notice(self, text: str) -> None:
        self.notices.append(text)
        self.tell(Change.NOTICES)

    def post(self, work: Callable[[], object]) -> None:
        """From any thread: have the owner do this at its next `poll`."""
        if not self._closed:
            self._inbox.put(work)
            self._wake()

    def tell(self, change: Change) -> None:
        for listener in self.listeners:
            listener(change)


def _fault(error: Exception) -> tuple[Diagnostic, ...]:
    return (Diagnostic(f"grammardsl failed on this grammar, which is a bug: {error!r}"),)
