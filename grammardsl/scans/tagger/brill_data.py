"""Brill's English lexicon and rules, from the folder `brill`. Its LICENSE says whose they are."""

from __future__ import annotations

import gzip
from collections.abc import Iterator
from functools import cache
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

EDGE = "STAART"
"""Brill's word and tag for what lies beyond the sentence."""

# A template is its conditions, one for each argument: on words or on tags, at any of some offsets.
_WORD, _TAG = True, False
_TEMPLATES: dict[str, tuple[tuple[bool, tuple[int, ...]], ...]] = {
    "CURWD": ((_WORD, (0,)),),
    "PREVWD": ((_WORD, (-1,)),),
    "NEXTWD": ((_WORD, (1,)),),
    "PREV1OR2WD": ((_WORD, (-1, -2)),),
    "PREVTAG": ((_TAG, (-1,)),),
    "NEXTTAG": ((_TAG, (1,)),),
    "PREV2TAG": ((_TAG, (-2,)),),
    "NEXT2TAG": ((_TAG, (2,)),),
    "PREV1OR2TAG": ((_TAG, (-1, -2)),),
    "NEXT1OR2TAG": ((_TAG, (1, 2)),),
    "PREV1OR2OR3TAG": ((_TAG, (-1, -2, -3)),),
    "SURROUNDTAG": ((_TAG, (-1,)), (_TAG, (1,))),
    "PREVBIGRAM": ((_TAG, (-2,)), (_TAG, (-1,))),
    "NEXTBIGRAM": ((_TAG, (1,)), (_TAG, (2,))),
    "LBIGRAM": ((_WORD, (-1,)), (_WORD, (0,))),
    "RBIGRAM": ((_WORD, (0,)), (_WORD, (1,))),
    "WDAND2AFT": ((_WORD, (0,)), (_WORD, (2,))),
    "WDPREVTAG": ((_TAG, (-1,)), (_WORD, (0,))),
    "WDNEXTTAG": ((_WORD, (0,)), (_TAG, (1,))),
    "WDAND2TAGBFR": ((_TAG, (-2,)), (_WORD, (0,))),
    "WDAND2TAGAFT": ((_WORD, (0,)), (_TAG, (2,))),
}


class Trigger(NamedTuple):
    on_words: bool
    offsets: tuple[int, ...]
    value: str

    def __str__(self) -> str:
        if self.offsets == (0,):
            return f'the word is "{self.value}"'
        reach = abs(self.offsets[-1])
        side = "before" if self.offsets[0] < 0 else "after"
        if len(self.offsets) > 1:
            place = f"one of the {reach} words {side}"
        else:
            place = f"the word {side}" if reach == 1 else f"the second word {side}"
        if self.value == EDGE:
            return f"{place} is outside the sentence"
        return f'{place} is "{self.value}"' if self.on_words else f"{place} is {self.value}"


class ContextRule(NamedTuple):
    """An `old` of "*" stands for any tag."""

    old: str
    new: str
    conditions: tuple[Trigger, ...]


class ShapeRule(NamedTuple):
    """A rule for unknown words. With no `old`, it applies whatever the tag."""

    old: str
    new: str
    test: str
    text: str


@cache
def lexicon() -> dict[str, str]:
    """Each word's commonest tag."""
    tags: dict[str, str] = {}
    for row in _rows("lexicon"):
        tags.update(zip(row[1:], repeat(row[0])))
    return tags


@cache
def context_rules() -> list[ContextRule]:
    return [
        ContextRule(
            old,
            new,
            tuple(Trigger(*t, v) for t, v in zip(_TEMPLATES[name], values, strict=False)),
        )
        for old, new, name, *values in _rows("context")
        if name in _TEMPLATES
    ]


@cache
def shape_rules() -> list[ShapeRule]:
    return [
        ShapeRule(row[0], row[-2], row[2][1:], row[1])
        if row[2].startswith("f")
        else ShapeRule("", row[-2], row[1], row[0])
        for row in _rows("morphology")
    ]


def _rows(name: str) -> Iterator[list[str]]:
    packed = (Path(__file__).with_name("brill") / f"{name}.txt.gz").read_bytes()
    return filter(None, map(str.split, gzip.decompress(packed).decode().split("\n")))
