"""What an entry such as "to take advantage of SOMETHING_1" needs to find beside its head."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.protocol import Scan
from grammardsl.translation.dictionary.entries import ARTICLES, Term
from grammardsl.translation.english.roles import phrase_of

_FRAME = {"You": "PRP", "will": "MD"}


class Need(NamedTuple):
    """A fixed phrase, or a slot with the words of its preposition, if it has one."""

    words: tuple[str, ...]
    slot: str = ""


@lru_cache(maxsize=1 << 13)
def needs_of(term: Term, scans: tuple[Scan, ...]) -> tuple[Need, ...]:
    head = term.head_at
    needs = [Need((word,)) for word in term.words[:head] if word not in ARTICLES]
    follows_words = False
    for is_slot, found in groupby(range(head + 1, len(term.words)), term.is_slot):
        run = list(found)
        if is_slot:
            for at in run:
                needs.append(Need(needs.pop().words if follows_words else (), term.words[at][1:]))
                follows_words = False
        else:
            needs += map(Need, _phrases(term, run, scans))
            follows_words = True
    return tuple(needs)


def _phrases(term: Term, run: list[int], scans: tuple[Scan, ...]) -> Iterator[tuple[str, ...]]:
    """A run of fixed words, cut where the grammar starts a phrase."""
    starts = _starts(term, scans) if len(run) > 1 else set()
    cuts = [run[0], *(at for at in run[1:] if at in starts), run[-1] + 1]
    for start, end in pairwise(cuts):
        yield term.words[start:end]


def _starts(term: Term, scans: tuple[Scan, ...]) -> set[int]:
    words = ["something" if word in term.slots else word for word in term.words]
    tags = ["VB", *("NN" if word in term.slots else "" for word in term.words[1:])]
    parse = Sentence((*_FRAME, *words, "."), (*_FRAME.values(), *tags, "."))
    for scan in scans:
        parse = scan.apply(parse)
    starts = set()
    for phrase in phrase_of(parse).walk():
        for part in phrase.parts:
            if phrase.kind in ("sentence", "clause") or part.kind == "preposition":
                starts.add(part.start - len(_FRAME))
    return starts
