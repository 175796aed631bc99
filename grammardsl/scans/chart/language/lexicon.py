"""A chart scan's lexicon: `connect VB class=organise NN class=link`, a word on each line."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import NamedTuple, TypeAlias

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.language.item_tests import FlatItem
from grammardsl.model.sentence import Features, merge_features
from grammardsl.model.spelling import fold
from grammardsl.scans.chart.language.features import Declared, value_fault


class Reading(NamedTuple):
    """With no tag, the features hold whatever tag the word has."""

    tag: str
    features: Features


Lexicon: TypeAlias = Mapping[str, list[Reading]]
"""The words are folded."""


def read_lexicon(text: str, path: Path, declared: Declared) -> tuple[Lexicon, list[Diagnostic]]:
    lexicon: dict[str, list[Reading]] = {}
    problems = []
    for number, line in enumerate(text.split("\n"), 1):
        fields = list(re.finditer(r"\S+", re.sub(r"(?:^|\s)#\s.*|^#$", "", line)))
        if len(fields) == 1:
            cause = f'"{fields[0][0]}" has no tag or feature. Write, say: port NN class=place'
            problems.append(Diagnostic(cause, path, number, fields[0].start() + 1))
        readings: list[Reading] = []
        for field in fields[1:]:
            name, _, value = field[0].partition("=")
            if not name or "=" not in field[0]:
                readings.append(Reading(field[0], ()))
            elif fault := value_fault(declared, name, value):
                problems.append(Diagnostic(fault, path, number, field.start() + 1, len(field[0])))
            else:
                tag, features = readings.pop() if readings else Reading("", ())
                readings.append(Reading(tag, merge_features(features, ((name, value),))))
        for word in re.split(r"(?<=.)\|(?=.)", fields[0][0]) if readings else ():
            lexicon.setdefault(fold(word), []).extend(readings)
    return lexicon, problems


def readings_of(lexicon: Lexicon, item: FlatItem, head_tag: str) -> list[FlatItem]:
    """What an item may be, with its own tag first. A construct has its head word's features."""
    entries = lexicon.get(fold(item.word), ())
    if not entries and not _of_tag(lexicon, head_tag):
        return [item]
    common = _for_any_tag(entries)
    own = [entry for entry in entries if entry.tag == head_tag] or [Reading(head_tag, ())]
    others = [entry for entry in entries if item.is_word and entry.tag not in ("", head_tag)]
    return [
        item._replace(
            symbol=tag if item.is_word else item.symbol,
            features=reduce(
                merge_features, (_of_tag(lexicon, tag), common, features, item.features)
            ),
        )
        for tag, features in (*own, *others)
    ]


def _of_tag(lexicon: Lexicon, tag: str) -> Features:
    """What a line such as `<NNS> number=plural` gives to every word with that tag."""
    return _for_any_tag(lexicon.get(fold(f"<{tag}>"), ()))


def _for_any_tag(entries: Iterable[Reading]) -> Features:
    return reduce(merge_features, (entry.features for entry in entries if not entry.tag), ())
