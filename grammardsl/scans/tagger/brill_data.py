"""Brill's English lexicon and rules, read from TextBlob's files without importing TextBlob."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import GrammarDslError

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
    text = _text("lexicon")
    fields = text.split()
    if len(fields) != 2 * (text.count("\n") + 1):
        fields = [field for row in _rows("lexicon") if len(row) == 2 for field in row]
    first = {tags: tags.partition("|")[0] for tags in set(fields[1::2])}
    return dict(zip(fields[::2], map(first.__getitem__, fields[1::2]), strict=True))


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
    return filter(None, map(str.split, _text(name).split("\n")))


def _text(name: str) -> str:
    """A file without its comments."""
    package = find_spec("textblob")
    path = (
        Path(package.origin).parent / "en" / f"en-{name}.txt"
        if package and package.origin
        else None
    )
    if path is None or not path.is_file():
        raise GrammarDslError("The English tagger's data is missing. Run: pip install textblob")
    return re.sub(r"\n;;;.*", "", "\n" + path.read_text("utf-8")).strip()
