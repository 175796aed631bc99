"""Lists of words and phrases that are counted from the reference.

A list that was made from a document knows all of that document's answers, and hides the errors
that general rules should mend. So each list also says where it would match if it had been made
from the other documents alone, and rules are chosen by that.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from grammardsl.learning.words.marked import Marked
from grammardsl.model.columns import Bools, Ints, ints, numbered
from grammardsl.model.layout import written

_LONGEST_PHRASE = 10


class Listed(NamedTuple):
    """`lengths` has, for each position, the length of the match that other documents predict."""

    purpose: str
    entries: list[str]
    lengths: Ints


def list_text(purpose: str, entries: Iterable[str]) -> str:
    """A list file. An entry that would be read as a comment is left out."""
    lines = sorted({each for each in entries if "#" not in each.split()}, key=_alphabetical)
    return "\n".join([f"# {purpose}", *lines, ""])


def _alphabetical(entry: str) -> tuple[str, str]:
    return entry.casefold(), entry


def word_lists(text: Marked) -> dict[str, Listed]:
    """Single words, by the part that they play in a span or beside one."""
    forms, keys = numbered(text.folded)
    inside = text.owner > 0
    goes_on = inside & (np.roll(text.owner, -1) == text.owner)
    went_on, last = np.roll(goes_on, 1), inside & ~goes_on
    before, after = np.roll(inside, -1), np.roll(inside, 1)
    # Numbers are better told by their shape.
    wordy = np.array([bool(form) and not form.lstrip("-")[:1].isdigit() for form in forms])[keys]

    def listed(purpose: str, good: Bools, cases: Bools, share: float, least: int = 1) -> Listed:
        whole, apart = _passing(keys, text.run, good & cases & wordy, cases, share, least)
        entries = [forms[key] for key in np.unique(keys[whole]).tolist()]
        return Listed(f"{purpose} {text.a_label}.", entries, apart.astype(np.int32))

    return {
        "heads": listed("Words that mostly end", last, ~goes_on, 0.6),
        "weak-heads": listed("Words that often end", last & went_on, ~goes_on, 0.15, 2),
        "parts": listed("Words that mostly lie in", inside, wordy, 0.6),
        "modifiers": listed("Words that belong to the front of", goes_on, before, 0.55),
        "tails": listed("Words that carry on", went_on, after, 0.55),
        "stops-before": listed("Words that stay out, before", ~goes_on, before, 0.5),
        "stops-after": listed("Words that stay out, after", ~went_on, after, 0.5),
    }


def known_elsewhere(text: Marked, least: int) -> Bools:
    """The words that lie in spans of so many documents outside their own run."""
    keys, inside = numbered(text.folded)[1], np.flatnonzero(text.owner)
    pairs = keys[inside].astype(np.int64) * len(text) + text.witness[inside]
    firsts = np.zeros(len(text), np.bool_)
    firsts[inside[np.unique(pairs, return_index=True)[1]]] = True
    return _passing(keys, text.run, firsts, firsts, 0, least)[1]


def phrase_lists(text: Marked) -> dict[str, Listed]:
    """The whole spans that are right at least half of the time. Abbreviations keep their case."""
    short = [(a, b) for a, b in text.spans if b - a == 1 and text.short[a]]
    plain = [
        (a, b)
        for a, b in text.spans
        if (b - a > 1 or not text.short[a])
        and b - a <= _LONGEST_PHRASE
        and 3 * sum(word.lstrip("-")[:1].isdigit() for word in text.folded[a:b]) <= b - a
    ]
    return {
        "phrases": _phrases(text, text.folded, plain, "in any letter case"),
        "abbreviations": _phrases(text, text.words, short, "in just this letter case"),
    }


def occurrences(
    forms: Sequence[str], phrases: Iterable[tuple[str, ...]]
) -> list[tuple[int, tuple[str, ...]]]:
    """Each place of each phrase, from the left, and the shortest first."""
    known = set(phrases)
    sizes: dict[str, set[int]] = {}
    for phrase in known:
        sizes.setdefault(phrase[0], set()).add(len(phrase))
    return [
        (at, phrase)
        for at, form in enumerate(forms)
        if form in sizes
        for size in sorted(sizes[form])
        if (phrase := tuple(forms[at : at + size])) in known
    ]


def _phrases(text: Marked, forms: list[str], spans: list[tuple[int, int]], case: str) -> Listed:
    found = occurrences(forms, (tuple(forms[a:b]) for a, b in spans))
    numbers: dict[tuple[str, ...], int] = {}
    keys = ints(numbers.setdefault(phrase, len(numbers)) for _, phrase in found)
    starts = ints(at for at, _ in found)
    ends = starts + ints(len(phrase) for _, phrase in found)
    right = text.ends[starts] == ends
    # As part of a longer span, a phrase is neither right nor wrong.
    cases = right | (text.ends[text.owner[starts]] < ends)
    whole, apart = _passing(keys, text.run[starts], right, cases, 0.5, 1)
    lengths = np.zeros(len(text), np.int32)
    np.maximum.at(lengths, starts[apart], (ends - starts)[apart])
    spelt: dict[int, Counter[str]] = {}
    layout = text.corpus.word_layouts
    for key, a, b in np.column_stack([keys, starts, ends])[whole & right].tolist():
        spelt.setdefault(key, Counter())[written(text.words[a:b], layout[a:b].tolist())] += 1
    entries = [ways.most_common(1)[0][0] for ways in spelt.values()]
    return Listed(f"Each of these is mostly a whole {text.label}, {case}.", entries, lengths)


def _passing(
    keys: Ints, runs: Ints, good: Bools, cases: Bools, share: float, least: int
) -> tuple[Bools, Bools]:
    """Whether each row's key is good in that share of its cases: in all runs, and in the others."""
    _, own = np.unique(
        keys.astype(np.int64) * (runs.max(initial=0) + 1) + runs, return_inverse=True
    )
    hits, tries = (np.bincount(keys, flags)[keys] for flags in (good, cases))
    own_hits, own_tries = (np.bincount(own, flags)[own] for flags in (good, cases))
    other_hits, other_tries = hits - own_hits, tries - own_tries
    return (
        (hits >= least) & (hits >= share * tries),
        (other_hits >= least) & (other_hits >= share * other_tries),
    )
