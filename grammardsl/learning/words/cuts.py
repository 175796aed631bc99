"""Changes to `[text]` that let rules reach spans which cut a word or cross a sentence end."""

from __future__ import annotations

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from grammardsl.formats.words import Splitting
from grammardsl.model.aligning import CROSSES_A_SENTENCE_END, CUTS_A_WORD
from grammardsl.model.corpus import Corpus
from grammardsl.model.sampling import witnesses
from grammardsl.model.spelling import squeezed, twin

_LEAST_DOCUMENTS = 2
_COST_INSIDE = 0.15
"""Of cutting a word of a span that fits already, against 1 for an edge that comes within reach."""
_COST_OUTSIDE = 0.02


class Cut(NamedTuple):
    """An expression for `split` or `keep`, the edges that it mends, and a word that shows it."""

    key: str
    expression: str
    mends: int
    example: str


class _Edge(NamedTuple):
    word: str
    at: int
    document: int


def candidate_cuts(corpus: Corpus) -> list[Cut]:
    """Those that help in several documents and cut few other words. Each mends other edges."""
    edges: list[_Edge] = []
    stops: dict[str, list[int]] = defaultdict(list)
    table, spellings, documents = corpus.reference, corpus.tables.words.values, witnesses(corpus)
    for row in corpus.unreachable.tolist():
        origin = corpus.tables.origins.values[table.origin[row]]
        words = [spellings[n] for n in corpus.words[table.start[row] : table.end[row]].tolist()]
        document = int(documents[corpus.sentence_at[table.start[row]]])
        if origin and origin.scan == CUTS_A_WORD:
            _, lead, text = origin[:3]
            last = lead + len(squeezed(text)) - sum(len(squeezed(word)) for word in words[:-1])
            ends = (_Edge(words[0], lead, document), _Edge(words[-1], last, document))
            edges += (edge for edge in ends if 0 < edge.at < len(edge.word))
        elif origin and origin.scan == CROSSES_A_SENTENCE_END:
            stops["".join(words[-2:]) if words[-1] == "." else words[-1]].append(document)
    kept = [
        Cut("keep", rf"\b{re.escape(word)}", len(found), word)
        for word, found in stops.items()
        if len(set(found)) >= _LEAST_DOCUMENTS and word[:-1].isalpha()
    ]
    return [*_splits(corpus, edges), *kept]


def with_cuts(splitting: Splitting, cuts: list[Cut]) -> Splitting:
    split, keep = ([c.expression for c in cuts if c.key == key] for key in ("split", "keep"))
    return Splitting(splitting.unit, (*splitting.split, *split), (*splitting.keep, *keep))


def text_section(cuts: list[Cut]) -> str:
    """`[text]` for a manifest that has none, after an empty line."""
    lines = ["", "[text]"]
    for key in ("split", "keep"):
        if found := [cut for cut in cuts if cut.key == key]:
            lines += [
                f"{key} = [",
                *(f"    {_toml(c.expression)},  # {c.example}" for c in found),
                "]",
            ]
    return "\n".join([*lines, ""]) if cuts else ""


def _toml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if "'" in text else f"'{text}'"


def _splits(corpus: Corpus, edges: list[_Edge]) -> Iterator[Cut]:
    proposed = Counter(source for edge in edges for source in _expressions(edge))
    costs = _costs(corpus, {edge.word for edge in edges}) if edges else {}
    harm: dict[str, float] = {}
    mended: dict[str, set[int]] = {}
    for source in (source for source, count in proposed.items() if count >= _LEAST_DOCUMENTS):
        cuts, search = Splitting(split=(source,)).cuts, re.compile(source).search
        mended[source] = {n for n, edge in enumerate(edges) if edge.at in cuts(edge.word)}
        harm[source] = sum(cost for word, cost in costs.items() if search(word))
    while mended:
        best = max(mended, key=lambda source: len(mended[source]) - harm[source])
        found = mended.pop(best)
        if len(found) - harm[best] < _LEAST_DOCUMENTS:
            return
        if len({edges[n].document for n in found}) >= _LEAST_DOCUMENTS:
            yield Cut("split", best, len(found), edges[min(found)].word)
            mended = {source: rest - found for source, rest in mended.items()}


def _costs(corpus: Corpus, free: set[str]) -> dict[str, float]:
    """What it costs to cut each spelling everywhere."""
    size, table = len(corpus.words) + 1, corpus.reference
    steps = np.bincount(table.start, minlength=size) - np.bincount(table.end, minlength=size)
    weights = np.where(np.cumsum(steps)[:-1] > 0, _COST_INSIDE, _COST_OUTSIDE)
    costs = zip(corpus.tables.words.values, np.bincount(corpus.words, weights), strict=False)
    return {twin(word): cost for word, cost in costs if len(word) > 1 and word not in free}


def _expressions(edge: _Edge) -> list[str]:
    """From the most general to the most particular."""
    left, right = twin(edge.word[: edge.at]), twin(edge.word[edge.at :])
    if not left or not right or not edge.word.isprintable():
        return []
    if not right[0].isalnum():
        sign, right = right[0], right[1:]
    elif not left[-1].isalnum():
        left, sign = left[:-1], left[-1]
    else:
        return [f"(?<={_kind(left[-1])})(?={_kind(right[0])})"]
    sign = sign if sign == "-" else re.escape(sign)
    behind = f"(?<={_kind(left[-1])})" if left else "^"
    ahead = f"(?={_kind(right[0])})" if right else "$"
    found = [sign, behind + sign, sign + ahead, behind + sign + ahead]
    return found + [f"{sign}(?={right}$)"] * right.isalpha()


def _kind(letter: str) -> str:
    if letter.isascii() and letter.isalpha():
        return "[A-Z]" if letter.isupper() else "[a-z]"
    return r"\d" if letter.isdecimal() else re.escape(letter)
