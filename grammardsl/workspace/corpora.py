"""A corpus that is read again only when its files change, for any thread that needs it."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.formats.companions import companion_of
from grammardsl.formats.corpora import read_corpus
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.blind import is_blind, read_blind, visible_files
from grammardsl.grammars.cascade import Cascade
from grammardsl.model.corpus import Corpus


@dataclass(frozen=True)
class LoadedCorpus:
    """With `problems`, the corpus is the last one that could be read."""

    cascade: Cascade
    files: frozenset[Path] = frozenset()
    problems: tuple[Diagnostic, ...] = ()

    @property
    def corpus(self) -> Corpus:
        return self.cascade.corpus


class KeptCorpus:
    """`blind` says that it is the blind corpus, whose words no message may quote.

    New `options` take effect at the next `read`.
    """

    def __init__(self, options: ReadOptions, blind: bool = False) -> None:
        self.options, self._blind = options, blind
        self._read_with = options
        self._cascade = Cascade(Corpus.from_sentences([]))
        self._stamps: dict[Path, tuple[int, ...]] | None = None
        self._problems: tuple[Diagnostic, ...] = ()
        self._lock = threading.Lock()

    def read(self, sources: Sequence[Path], without: Sequence[Path] = ()) -> LoadedCorpus:
        with self._lock:
            try:
                files = visible_files(sources, without) if without else corpus_files(sources)
            except GrammarDslError as error:
                self._stamps, self._problems = None, error.diagnostics
            else:
                self._refresh(files)
            paths = self._cascade.corpus.tables.paths.values if self._problems else ()
            if any(path and is_blind(path, without) for path in paths):  # it has become blind
                self._cascade = Cascade(Corpus.from_sentences([]))
            return LoadedCorpus(self._cascade, frozenset(self._stamps or ()), self._problems)

    def _refresh(self, files: list[Path]) -> None:
        companions = filter(None, map(companion_of, files))
        stamps = {file: _stamp(file) for file in (*files, *companions)}
        if (stamps, self.options) != (self._stamps, self._read_with):
            self._stamps, self._read_with = stamps, self.options
            try:
                self._cascade, self._problems = Cascade(self._corpus(files)), ()
            except GrammarDslError as error:
                self._problems = error.diagnostics

    def _corpus(self, files: list[Path]) -> Corpus:
        if self._blind:
            return read_blind(files, self._read_with)
        return read_corpus(*files, options=self._read_with) if files else Corpus.from_sentences([])


def _stamp(file: Path) -> tuple[int, ...]:
    try:
        status = file.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
