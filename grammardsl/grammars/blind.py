"""The blind corpus is scored and never shown. Whatever shows sentences reads them through here."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import CorpusError, Diagnostic, shown_path
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.manifest import MANIFEST, Manifest

if TYPE_CHECKING:
    from grammardsl.model.corpus import Corpus


def is_blind(path: Path, blind: Sequence[Path]) -> bool:
    """Whether a file is one of `blind` or lies in one, by whatever link it is reached."""
    real = Path(os.path.realpath(path))
    for source in blind:
        if real.is_relative_to(os.path.realpath(source)):
            return True
        inside = source.rglob("*") if os.path.isdir(source) else [source]
        if os.path.exists(real) and any(os.path.exists(f) and real.samefile(f) for f in inside):
            return True
    return False


def visible_files(
    sources: Sequence[str | Path],
    blind: Sequence[Path],
    on_notice: Callable[[Diagnostic], object] | None = None,
) -> list[Path]:
    """The files of a corpus without the blind ones. Raises CorpusError if that leaves none."""
    files = corpus_files(sources, on_notice)
    visible = [file for file in files if not is_blind(file, blind)]
    if files and not visible:
        raise CorpusError(
            f"{shown_path(files[0])} is the blind corpus, so its sentences are never shown. "
            "Name another corpus."
        )
    return visible


def read_visible(
    manifest: Manifest, sources: Sequence[str | Path] = (), options: ReadOptions | None = None
) -> Corpus:
    """The corpus for a view: `sources`, or else the grammar's own, without the blind files."""
    from grammardsl.formats.corpora import read_corpus

    if not (named := sources or manifest.corpus):
        raise CorpusError(f'There is no corpus. Name one, or set "corpus" in {MANIFEST}.')
    options = (options or ReadOptions()).for_grammar(manifest)
    return read_corpus(*visible_files(named, manifest.blind, options.on_notice), options=options)


def absence_of(blind: Sequence[Path]) -> Diagnostic | None:
    """The notice for one who was not given the blind corpus. A part of it is not scored either."""
    absent = next((path for path in blind if not os.path.exists(path)), None)
    message = "the blind corpus is not here, so it is not scored."
    return Diagnostic(message, absent, severity="warning") if absent else None


def blind_corpus(manifest: Manifest, options: ReadOptions) -> Corpus:
    """The grammar's blind corpus, read with the settings in its manifest."""
    return read_blind(manifest.blind, options.for_grammar(manifest))


def read_blind(blind: Sequence[Path], options: ReadOptions | None = None) -> Corpus:
    """The blind corpus, for scoring; empty if it is absent. No message quotes its words.

    Options that describe the working corpus need not fit this one, so detection comes first.
    """
    from grammardsl.formats.corpora import read_corpus
    from grammardsl.model.corpus import Corpus

    if (notice := absence_of(blind)) and options and options.on_notice:
        options.on_notice(notice)
    if notice or not blind:
        return Corpus.from_sentences([])
    if options and (options.format or options.columns):
        with suppress(CorpusError):
            return read_blind(blind, replace(options, format=None, columns=None))
    if options and (skip := options.on_malformed):
        options = replace(options, on_malformed=lambda problem: skip(_without_words(problem)))
    try:
        return read_corpus(*blind, options=options)
    except CorpusError as error:
        raise CorpusError(*map(_without_words, error.diagnostics)) from None


def _without_words(problem: Diagnostic) -> Diagnostic:
    if problem.path and problem.path.name == MANIFEST:
        return replace(problem, message="this expression takes too long on the blind corpus.")
    # The place goes in the message, so that nothing offers to open the file.
    if problem.path and problem.line:
        place = f"{shown_path(problem.path)}:{problem.line}"
        return Diagnostic(f"{place}: this line of the blind corpus is malformed.")
    return Diagnostic(str(problem))
