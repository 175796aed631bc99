"""What an edit's gain rests on, and how much of it new text can be expected to repeat.

An edit is chosen because it pays on the searched text, so its gain there flatters it. A document
vouches for an edit only if the edit would have been found without that document.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from grammardsl.learning.rules.edits import Edit
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.sampling import has_documents, witnesses
from grammardsl.model.spelling import fold

_QUOTED = re.compile(r'"((?:[^"\\]|\\.)+)"')


@dataclass(frozen=True)
class Evidence:
    """`unit` is what `helped` and `harmed` count: "document", or else "stretch" or "sentence"."""

    unit: str
    helped: int
    harmed: int
    expected: float
    """How many fewer wrong brackets to expect on as much new text."""
    spread: float
    """The standard error of the gain, were the documents drawn again."""


def weigh(edit: Edit, corpus: Corpus, fewer: Ints, held: Bools) -> Evidence:
    """`fewer` is each sentence's gain. That of the `held` sentences is believed as it stands."""
    homes = witnesses(corpus)
    gains = np.bincount(homes, fewer)
    searched = fewer * ~held
    if edit.confirmed is not None:
        believed = edit.confirmed * searched.sum()
    else:
        vouched = np.bincount(homes, searched * ~_memorised(edit, corpus, searched, homes))
        # Each test that the search chose may have been fitted to one document.
        fitted = np.sort(vouched[vouched > 0])[::-1][: max(edit.size, 1)]
        believed = vouched.sum() - fitted.sum()
    if size := np.count_nonzero(corpus.annotated & held):
        # The held-out part is too small to trust alone, but a gain that it lacks is doubtful.
        borne_out = (fewer[held].sum() + 1) * np.count_nonzero(corpus.annotated & ~held) / size
        believed = (believed + min(believed, borne_out)) / 2
    return Evidence(
        _unit(corpus, homes),
        int(np.count_nonzero(gains > 0)),
        int(np.count_nonzero(gains < 0)),
        float(believed + fewer[held].sum()),
        float(np.sqrt(np.square(gains).sum())),
    )


def _unit(corpus: Corpus, homes: Ints) -> str:
    if has_documents(corpus):
        return "document"
    return "stretch" if np.bincount(homes, corpus.annotated).max() > 1 else "sentence"


def _named(lines: Iterable[str]) -> set[str]:
    return {fold(word) for line in lines for word in _QUOTED.findall(line)}


def _memorised(edit: Edit, corpus: Corpus, gains: Ints, homes: Ints) -> Bools:
    """The fixed sentences that hold a word which the edit names, and which helps nowhere else."""
    old = _named(line for change in edit.changes for line in change.old)
    new = _named(line for change in edit.changes for line in change.new)
    sentences: dict[str, list[int]] = defaultdict(list)
    for index in np.flatnonzero(gains > 0).tolist() if new - old else ():
        for word in (new - old).intersection(map(fold, corpus.words_of(index))):
            sentences[word].append(index)
    memorised = np.zeros(len(gains), np.bool_)
    for indexes in sentences.values():
        memorised[indexes] |= len(np.unique(homes[indexes])) == 1
    return memorised
