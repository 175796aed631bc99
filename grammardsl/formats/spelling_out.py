"""Writing a layer from its columns: each distinct piece of text is made once, and then gathered."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from grammardsl.formats.losses import Losses
from grammardsl.model.columns import Ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import escape, escape_word


def spelled(texts: Sequence[str], numbers: Ints) -> NDArray[np.object_]:
    return np.array(texts, object).take(numbers)


def spelled_pairs(form: Callable[[int, int], str], one: Ints, other: Ints) -> NDArray[np.object_]:
    """The form of each pair of numbers."""
    return spelled(*numbered_pairs(form, one, other))


def numbered_pairs(
    form: Callable[[int, int], str], one: Ints, other: Ints
) -> tuple[list[str], Ints]:
    """The forms of the distinct pairs, and each pair's number among them."""
    size = int(other.max()) + 1
    pairs = one * np.int64(size) + other
    if pairs.max() < len(pairs):
        used = np.bincount(pairs) > 0
        kinds, numbers = np.flatnonzero(used), (np.cumsum(used) - 1).take(pairs)
    else:
        kinds, numbers = np.unique(pairs, return_inverse=True)
    return [form(*divmod(kind, size)) for kind in kinds.tolist()], numbers


def by_document(corpus: Corpus, pieces: NDArray[np.object_], edges: Ints) -> list[str]:
    """`edges` says where the pieces of each sentinel end."""
    at = edges.tolist()
    return ["".join(pieces[at[each.start] : at[each.stop]].tolist()) for each in corpus.documents]


def bracketed(layer: Layer, losses: Losses) -> list[str]:
    """Each document in the bracket notation, as `str(sentence)` gives it."""
    losses.add_layer_details(layer)
    corpus, table = layer.corpus, layer.constructs
    size, symbols = len(corpus.words), [*map(escape, corpus.tables.symbols.values)]
    opening = np.bincount(table.start, minlength=size)
    closing = np.bincount(table.end - 1, minlength=size)
    # Each position has a piece for each bracket that opens, its word, and what follows the word.
    ends = np.cumsum(opening + 2)
    pieces = np.empty(ends[-1], object)
    starts = np.flatnonzero(opening)
    slots = ranges(ends[starts] - 2 - opening[starts], opening[starts])
    pieces[slots] = spelled([f"[{s} " for s in symbols], table.label[table.outer_first])
    pieces[ends - 2] = _words(layer, opening)
    endings = 2 * closing
    endings[corpus.sentinels[1:] - 1] += 1
    tags = [tag and f"/{tag}" for tag in symbols]
    pieces[ends - 1] = spelled_pairs(
        lambda tag, ending: tags[tag] + "]" * (ending // 2) + " \n"[ending % 2], layer.tags, endings
    )
    edges = ends[corpus.sentinels]
    pieces[edges - 2] = pieces[edges - 1] = ""
    return by_document(corpus, pieces, edges)


def _words(layer: Layer, opening: Ints) -> NDArray[np.object_]:
    corpus = layer.corpus
    plain = corpus.tables.words.values
    odd = {n: word for n, word in enumerate(plain) if not word.isalnum()}
    forms = np.array(plain * 2, object)
    forms[[*odd]] = [escape_word(word, "x")[:-2] for word in odd.values()]
    untagged = layer.tags == corpus.tables.symbols.numbers.get("", -1)
    if not untagged.any():
        return forms.take(corpus.words)
    forms[[len(plain) + n for n in odd]] = [*map(escape, odd.values())]
    words: NDArray[np.object_] = forms.take(corpus.words + len(plain) * untagged)
    firsts = corpus.sentinels[:-1] + 1
    hashes = np.isin(corpus.words[firsts], [n for n, word in odd.items() if not word.strip("#")])
    for at in firsts[hashes & untagged[firsts] & (opening[firsts] == 0)].tolist():
        words[at] = "\\u0023" + words[at][1:]  # or the line would be a comment
    return words
