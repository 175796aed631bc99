"""The workspace: what the author does to a grammar, and what follows from each change.

One thread owns it and calls all of its methods. `dispatcher` says how the other threads reach it.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from grammardsl.base.decoding import is_absent
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.interrupts import uninterrupted
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.manifest import Manifest
from grammardsl.model.corpus import Corpus
from grammardsl.workspace.choice import SentenceChoice
from grammardsl.workspace.corpora import KeptCorpus
from grammardsl.workspace.dispatch import Dispatcher, Topic
from grammardsl.workspace.evaluator import Request
from grammardsl.workspace.explainer import Explainer
from grammardsl.workspace.files import copies
from grammardsl.workspace.files.autosave import Autosaver
from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.files.open_files import OpenFiles
from grammardsl.workspace.files.recovery import Correction
from grammardsl.workspace.files.watching import Watcher, with_link_targets
from grammardsl.workspace.history.recorder import Recorder
from grammardsl.workspace.outputs import Preview
from grammardsl.workspace.pipeline import Pipeline
from grammardsl.workspace.results import Against, Results
from grammardsl.workspace.significance import Significance


class Workspace:
    def __init__(
        self,
        grammar: str | Path,
        corpus: Sequence[str | Path] = (),
        options: ReadOptions | None = None,
        scored: Sequence[str] = (),
    ) -> None:
        self._given_labels = tuple(scored)
        self.sources = OpenFiles(copies.editable_location(grammar))
        # The readers' notices are among the `problems`, so nobody else is told of them.
        self._given_options = replace(options or ReadOptions(), on_notice=None)
        self._dispatcher = dispatcher = Dispatcher()
        self.listeners, self.notices = dispatcher.listeners, dispatcher.notices
        self.post, self.poll, self.tell, self.notice = (
            dispatcher.post,
            dispatcher.poll,
            dispatcher.tell,
            dispatcher.notice,
        )
        self.against = Against.SAVE
        self.bookmark: Grammar | None = None
        self.choice = SentenceChoice(lambda: self.tell(Topic.SENTENCE))
        self.explainer = Explainer(self.choice, self.post, lambda: self.tell(Topic.EXPLANATION))
        self.held: set[Path] = set()  # files whose writer calls `reload` when it sees fit
        self.given_corpus = tuple(Path(os.path.abspath(source)) for source in corpus)
        self.blind_corpus = KeptCorpus(self._given_options, blind=True)
        self._kept = kept = KeptCorpus(self._given_options)
        self._pipeline = Pipeline(
            dispatcher, self.choice, kept, self.blind_corpus, self._watch_what_was_read
        )
        self.f1_trail = self._pipeline.f1_trail
        self._recorder = Recorder(
            kept,
            self.blind_corpus,
            lambda problem: self.post(partial(self.recorded, problem)),
            self._pipeline.retranslator,
        )
        self._watcher = Watcher(lambda paths: self.post(partial(self._touched, paths)))
        self._autosaver = Autosaver(self.sources, dispatcher)
        self._disk_version = self._resets = 0
        self._missing: set[Path] = set()

    @property
    def results(self) -> Results | None:
        """The last good ones."""
        return self._pipeline.results

    @property
    def stale(self) -> bool:
        """Whether the text has stopped compiling since `results`."""
        return self._pipeline.stale

    @property
    def evaluating(self) -> bool:
        """Whether the results have yet to catch up with the text."""
        return self._pipeline.evaluating

    @property
    def problems(self) -> tuple[Diagnostic, ...]:
        return self._pipeline.problems

    @property
    def evidence(self) -> Significance | None:
        """It may be that of earlier results."""
        return self._pipeline.evidence

    @property
    def preview(self) -> Preview | None:
        return self._pipeline.preview

    @property
    def options(self) -> ReadOptions:
        return self._given_options.for_grammar(self.sources.manifest)

    @property
    def is_for_extraction(self) -> bool:
        if self.results:
            return self.results.is_for_extraction
        return bool(self.sources.manifest and self.sources.manifest.is_for_extraction)

    @property
    def translates(self) -> bool:
        if self.results:
            return self.results.translated is not None
        return bool(self.sources.manifest and self.sources.manifest.translation)

    @property
    def corrections(self) -> tuple[Correction, ...]:
        """The unsaved edits of references. Like those of files, they outlive the process."""
        return self._autosaver.corrections

    def keep_corrections(self, corrections: tuple[Correction, ...]) -> None:
        if corrections != self.corrections:
            self._autosaver.corrections = corrections
            self._autosaver.record_soon()

    @property
    def corpus_sources(self) -> tuple[Path, ...]:
        manifest = self.sources.manifest
        return self.given_corpus or (manifest.corpus if manifest else ())

    @property
    def blind_sources(self) -> tuple[Path, ...]:
        return self.sources.manifest.blind if self.sources.manifest else ()

    def live_texts(self) -> dict[Path, str]:
        return self.sources.live_texts()

    def visible_under(self, manifest: Manifest) -> Corpus:
        """The corpus as that manifest reads it. Any thread may ask. Raises GrammarDslError."""
        loaded = self._kept.read(self.corpus_sources, self.blind_sources, manifest)
        if loaded.problems and not len(loaded.corpus):
            raise GrammarDslError(*loaded.problems)
        return loaded.corpus

    def read_afresh(self, manifest: Manifest) -> Corpus:
        """The same for a manifest that is only being tried, and so displaces no kept corpus."""
        trial = KeptCorpus(self._kept.options)
        return trial.read(self.corpus_sources, self.blind_sources, manifest).corpus

    def blind_under(self, manifest: Manifest) -> Corpus:
        """The blind corpus likewise, but empty if it cannot be read."""
        return self.blind_corpus.read(self.blind_sources, (), manifest).corpus

    @property
    def sample(self) -> str | None:
        """The bundled sample of which this is the user's copy."""
        return copies.sample_of(self.sources.location)

    @property
    def busy(self) -> bool:
        workers = (self._pipeline, self._autosaver, self._recorder, self.explainer)
        return any(worker.busy for worker in workers) or self._dispatcher.waiting

    def start(self, wake: Callable[[], object] = lambda: None) -> None:
        """Begin watching and evaluating. `wake` is called, on any thread, when `poll` is due."""
        self._dispatcher.wake = wake
        self._watch()
        self.reload()

    def settle(self) -> None:
        """Block until the results are those of the present text."""
        while self.busy and not self._dispatcher.closed:
            self.poll()
            time.sleep(0.005)

    def record_edits(self) -> None:
        """Make sure that unsaved edits are in the state folder, or raise."""
        self._autosaver.record_now()

    def close(self, discard: bool = False) -> None:
        """Stop. Unless they are discarded, unsaved edits come back the next time."""
        if self._dispatcher.closed:
            return
        self._dispatcher.closed = True
        self._watcher.close()
        self._pipeline.close()
        self.explainer.close()
        try:
            self._autosaver.close(discard)
        finally:
            self._recorder.close()

    def edit(self, buffer: Buffer, text: str) -> None:
        if text != buffer.text:
            buffer.text = text
            self._recorder.note_activity()
            if buffer.in_conflict:
                buffer.sync()
            if buffer.path == self.sources.manifest_path:
                self._relist()
            self._text_changed()

    @contextmanager
    def changing(self) -> Iterator[OpenFiles]:
        """For any other change to the files: `with workspace.changing() as sources: ...`."""
        try:
            yield self.sources
        finally:
            self.reload()

    def save(self) -> list[Buffer]:
        """Save all that can be saved and return it, or raise with all that could not."""
        unsaved, problems = self.sources.unsaved, list[Diagnostic]()
        with suppress(GrammarDslError):  # so that a kill between two files loses neither
            self.record_edits()
        with uninterrupted(), self.changing():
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
        paths = [*self._pipeline.files_read, *sources.scans]
        if manifest and not sources.single:
            for source in (*manifest.corpus, *manifest.blind):
                paths += source.rglob("*") if os.path.isdir(source) else [source]
        given = [path for path in paths if any(map(path.is_relative_to, self.given_corpus))]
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
            self._resets += 1
        return kept

    def compare_with(self, point: Against) -> None:
        self.against = point
        self._pipeline.submit(self._request())

    def switch_retag(self) -> None:
        """Start the scans from untagged words, or from the corpus's tags again."""
        self._given_options = replace(self._given_options, retag=not self._given_options.retag)
        self.reload()

    @property
    def chosen_labels(self) -> tuple[str, ...]:
        """The reference's labels that are scored, or none if all are."""
        return self.results.now.grammar.manifest.labels.chosen if self.results else ()

    def choose_labels(self, labels: Sequence[str]) -> None:
        """Score only those, or with none all. A lone scan file has nowhere to keep the choice."""
        with self.changing() as sources:
            if not sources.single:
                sources.choose_labels(labels)
                self._missing.add(sources.manifest_path)  # if it is new, nobody deleted it
            self._given_labels = tuple(labels) if sources.single else ()

    def set_bookmark(self) -> None:
        """Measure deltas from the grammar as it is now."""
        if self.results is None:
            raise GrammarDslError("There is nothing to bookmark until the grammar compiles.")
        self.bookmark = self.results.now.grammar
        self.compare_with(Against.BOOKMARK)

    def reload(self) -> None:
        """Take in whatever changed on disk."""
        for buffer in self.sources.tabs:
            buffer.sync()
        self._relist()
        self._mention_missing()
        self._disk_version += 1
        self._recorder.note_disk(self._request())
        self._text_changed()

    def recorded(self, problem: str = "") -> None:
        """Tell the views that the history changed, or the author why it did not."""
        if problem:
            self.notice(problem)
        self.tell(Topic.HISTORY)

    def _relist(self) -> None:
        self.sources.relist()
        self._kept.options = self.blind_corpus.options = self._given_options

    def _mention_missing(self) -> None:
        sources, known = self.sources, self._missing
        used = self.results.now.grammar.texts if self.results else ()
        closed = {
            p for p in used if p not in sources.buffers and p.suffix not in (".scan", ".toml")
        }
        groups = {
            "The text is still here, and saving writes it back.": {
                buffer.path for buffer in sources.unsaved if buffer.missing
            },
            "The history can restore it.": set(filter(is_absent, filter(sources.owns, closed))),
        }
        sources.planned = set(filter(is_absent, sources.planned))
        known = known | sources.planned
        self._missing = set().union(*groups.values())
        for advice, paths in groups.items():
            if names := ", ".join(sorted(path.name for path in paths - known)):
                self.notice(f"{names}: deleted or renamed on disk. {advice}")

    def _text_changed(self) -> None:
        self._autosaver.record_soon()
        self._pipeline.submit(self._request())
        self.tell(Topic.FILES)

    def _request(self) -> Request:
        return Request(
            self.sources.location,
            self.sources.live_texts(),
            self.sources.saved_texts(),
            self.corpus_sources,
            self._disk_version,
            self.against,
            self.bookmark,
            self.blind_sources,
            self._resets,
            self._given_labels,
        )

    def _known_files(self) -> set[Path]:
        sources = self.sources
        corpora = (*self.corpus_sources, *self.blind_sources)
        return {*self._pipeline.files_read, *sources.buffers, sources.manifest_path, *corpora}

    def _watch(self) -> bool:
        trees = [source for source in self.corpus_sources if os.path.isdir(source)]
        # The folder is watched from outside too, or its renaming would go unseen.
        return self._watcher.watch({*self._known_files(), self.sources.location}, trees)

    def _watch_what_was_read(self) -> None:
        if self._watch():  # a file there may have changed between being read and being watched
            self.reload()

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
            before = {buffer: buffer.base for buffer in self.sources.tabs}
            self.reload()
            changed = sorted(b.path.name for b, base in before.items() if b.base != base)
            if len(changed) > 1:  # one file is an ordinary save in another editor
                self.notice(f"Changed on disk, and reloaded: {', '.join(changed)}.")
