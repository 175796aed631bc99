"""A corpus that is read again only when its files change, for any thread that needs it."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.formats.companions import companion_of
from grammardsl.formats.corpora import read_corpus
from grammardsl.formats.folders import annotations_of
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.blind import is_blind, read_blind, visible_files
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.manifest import Manifest
from grammardsl.grammars.translating import as_written
from grammardsl.model.corpus import Corpus

_MOST_KEPT = 3
"""Ways of cutting it: as edited, as saved, and as at the comparison point."""


@dataclass(frozen=True)
class LoadedCorpus:
    """With `problems`, the corpus is the last one that could be read with that [text]."""

    cascade: Cascade
    files: frozenset[Path] = frozenset()
    problems: tuple[Diagnostic, ...] = ()
    passed_over: tuple[Diagnostic, ...] = ()

    @property
    def corpus(self) -> Corpus:
        return self.cascade.corpus


@dataclass
class _Cut:
    """The corpus under one [text]. `made_from` is all else that it depends on."""

    cascade: Cascade = field(default_factory=lambda: Cascade(Corpus.from_sentences([])))
    problems: tuple[Diagnostic, ...] = ()
    made_from: object = None
    places: object = None


class KeptCorpus:
    """`blind` says that it is the blind corpus, whose words no message may quote.

    `options` are the user's own, which win over a manifest. New ones count from the next `read`.
    """

    def __init__(self, options: ReadOptions, blind: bool = False) -> None:
        self.options, self._blind = options, blind
        self._cuts: dict[object, _Cut] = {}
        self._lock = threading.Lock()

    def read(
        self,
        sources: Sequence[Path],
        without: Sequence[Path] = (),
        manifest: Manifest | None = None,
    ) -> LoadedCorpus:
        options, stamps = self.options.for_grammar(manifest), {}
        passed: list[Diagnostic] = []
        with self._lock:
            key = (manifest.text if manifest else None), options.format, options.text_column
            cut = self._cuts[key] = self._cuts.pop(key) if key in self._cuts else _Cut()
            if len(self._cuts) > _MOST_KEPT:
                del self._cuts[next(iter(self._cuts))]
            try:
                files = visible_files(sources, without, passed.append)
            except GrammarDslError as error:
                cut.made_from, cut.problems = None, error.diagnostics
            else:
                companions = filter(None, map(companion_of, files))
                brat = filter(Path.is_file, filter(None, map(annotations_of, files)))
                stamps = {file: _stamp(file) for file in (*files, *companions, *brat)}
                # A message about an expression must follow it when its line moves.
                places = options.splitting and options.splitting.places
                if (stamps, options) != cut.made_from or (cut.problems and places != cut.places):
                    cut.made_from, cut.places = (stamps, options), places
                    self._refresh(cut, files, options)
            paths = cut.cascade.corpus.tables.paths.values if cut.problems else ()
            if any(path and is_blind(path, without) for path in paths):  # it has become blind
                cut.cascade = Cascade(Corpus.from_sentences([]))
            return LoadedCorpus(cut.cascade, frozenset(stamps), cut.problems, (*passed,))

    def _refresh(self, cut: _Cut, files: list[Path], options: ReadOptions) -> None:
        try:
            cut.cascade, cut.problems = Cascade(as_written(self._corpus(files, options))), ()
        except GrammarDslError as error:
            cut.problems = error.diagnostics

    def _corpus(self, files: list[Path], options: ReadOptions) -> Corpus:
        if self._blind:
            return read_blind(files, options)
        return read_corpus(*files, options=options) if files else Corpus.from_sentences([])


def _stamp(file: Path) -> tuple[int, ...]:
    try:
        status = file.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
