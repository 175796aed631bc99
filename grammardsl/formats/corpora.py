"""A whole corpus from its files."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from grammardsl.base.diagnostics import CorpusError, wrong_type
from grammardsl.formats import ReadOptions, read_sentences
from grammardsl.model.corpus import Corpus


def read_corpus(*sources: str | Path, options: ReadOptions | None = None) -> Corpus:
    """Read files, folders or `-` (standard input). Raises CorpusError."""
    for source in sources:
        if not isinstance(source, str | PathLike):
            raise wrong_type("read_corpus takes paths, one to an argument, then options=", source)
    if not isinstance(options, ReadOptions | None):
        raise wrong_type("read_corpus takes a grammardsl.ReadOptions as its options", options)
    whole: list[Path] = []
    corpus = Corpus.from_sentences(read_sentences(sources, options or ReadOptions(), whole.append))
    if not len(corpus):
        raise CorpusError(f"{', '.join(map(str, sources)) or 'the corpus'}: there is no sentence.")
    # A reader that streams cannot know that a long file's first bracket is still to come.
    shared = np.isin(corpus.places[:, 0], [corpus.tables.paths.number(path) for path in whole])
    return replace(
        corpus, annotated=corpus.annotated | shared, retag=bool(options and options.retag)
    )
