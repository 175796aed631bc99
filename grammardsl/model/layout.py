"""What can be told of any word without being stored: its spacing, line, markup, shape and lemma.

A word's layout is a set of bits. Rules see all of this as features, which are printed nowhere.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache, lru_cache
from itertools import pairwise

from grammardsl.base.lazy import expression
from grammardsl.model.document import Extent
from grammardsl.model.lemmas import lemmas
from grammardsl.model.sentence import Features, Sentence
from grammardsl.model.spelling import twin

NO_SPACE, FIRST_IN_LINE, LAST_IN_LINE = 1, 2, 4
STYLES = {
    name: 8 << place
    for place, name in enumerate(
        ("bold", "italic", "code", "link", "heading", "item", "cell", "quote")
    )
}
VALUES = {"space": ("yes", "no"), "line": ("first", "last"), "style": (*STYLES,)}
"""The features that come from the layout, with all their values."""
COMPUTED = frozenset((*VALUES, "shape", "lemma"))
_RUN = expression(r"([Xxd])\1+")


def layout_of(sentence: Sentence) -> Sequence[int]:
    """A sentence that came as words is a line of its own, with a space between each two."""
    if sentence.layout or not sentence.words:
        return sentence.layout
    bits = [FIRST_IN_LINE, *(_touching(sentence.offsets) or [0] * (len(sentence.words) - 1))]
    bits[-1] |= LAST_IN_LINE
    return bits


def _touching(extents: Sequence[Extent]) -> list[int]:
    return [NO_SPACE * (after[0] <= before[1]) for before, after in pairwise(extents)]


def written(words: Sequence[str], layout: Sequence[int]) -> str:
    """The words with a space between two wherever the text has white space."""
    pieces = (
        word if bits & NO_SPACE else f" {word}" for word, bits in zip(words, layout, strict=True)
    )
    return "".join(pieces).lstrip(" ")


def with_computed(
    stored: Features, names: Collection[str], word: str, tag: str, bits: int
) -> Features:
    """The stored features, and each of the named ones that is not among them."""
    found = [pair for pair in _from_layout(bits) if pair[0] in names]
    if "shape" in names:
        found += (("shape", each) for each in shapes(word))
    if "lemma" in names and not any(name == "lemma" for name, _ in stored):
        found.append(("lemma", ",".join(lemmas(word, tag))))
    if stored:
        known = dict(stored)
        return (*stored, *(pair for pair in found if pair[0] not in known))
    return (*found,)


@cache
def _from_layout(bits: int) -> Features:
    edges = zip(VALUES["line"], (FIRST_IN_LINE, LAST_IN_LINE), strict=True)
    found = {
        "space": "no" if bits & NO_SPACE else "yes",
        "line": ",".join(name for name, bit in edges if bits & bit),
        "style": ",".join(name for name, bit in STYLES.items() if bits & bit),
    }
    return tuple(pair for pair in found.items() if pair[1])


@lru_cache(maxsize=1 << 16)
def shapes(word: str) -> tuple[str, ...]:
    """X is a capital, x another letter and d a digit. "Win32" is both Xxd and Xxxdd."""
    full = "".join(
        "X" if each.isupper() else "x" if each.isalpha() else "d" if each.isdigit() else each
        for each in twin(word)
    )
    return (*dict.fromkeys((_RUN.sub(r"\1", full), full)),)
