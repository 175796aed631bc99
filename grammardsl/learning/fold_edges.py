"""Where to cut a treebank for cross-validation, so that no document lies on both sides."""

from __future__ import annotations

from collections.abc import Sequence

from grammardsl.model.sentence import Place


def fold_edges(places: Sequence[Place], folds: int) -> list[int]:
    """Runs of about equal size. With fewer documents than folds, documents have to be cut."""
    even = [len(places) * n // folds for n in range(folds + 1)]
    keys = [(place.path, place.document) for place in places]
    starts = [n for n in range(1, len(keys)) if keys[n] != keys[n - 1]]
    if len(starts) < folds - 1:
        return even
    edges = [0]
    for fold in range(1, folds):
        # Each later fold must be left a document.
        free = [n for n in starts[: len(starts) - (folds - 1 - fold)] if n > edges[-1]]
        edges.append(min((abs(n - even[fold]), n) for n in free)[1])
    return [*edges, len(places)]
