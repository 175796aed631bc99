"""A learned tagger: left to right, each word takes the tag that its features weigh most for.

Its file is JSON lines: a header with the format's version, then a feature and its weights a line.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.model.spelling import twin
from grammardsl.scans.tagger.protocol import twins

_FORMAT, _VERSION = "grammardsl tagger", 1
_REASONS = 4


@dataclass(frozen=True, eq=False)
class Perceptron:
    tags: frozenset[str]
    weights: Mapping[str, Mapping[str, int]]

    def tag(self, words: Sequence[str], given: Sequence[str]) -> list[str]:
        words, tags, order = twins(words), list(given), sorted(self.tags)
        for at, tag in enumerate(given):
            if not tag:
                scores: dict[str, int] = defaultdict(int)
                for feature in _features(words, tags, at):
                    for each, weight in self.weights.get(feature, {}).items():
                        scores[each] += weight
                tags[at] = max(order, key=scores.__getitem__)
        return tags

    def reasons(self, words: Sequence[str], given: Sequence[str], position: int) -> list[str]:
        tags = self.tag(words, given)
        weighed = [
            (self.weights.get(feature, {}).get(tags[position], 0), feature)
            for feature in _features(twins(words), tags, position)
        ]
        best = [f"{f} ({w:+})" for w, f in sorted(weighed, reverse=True)[:_REASONS] if w > 0]
        return [f"The strongest evidence: {'; '.join(best) or 'none'}."]

    def to_text(self) -> str:
        header = {"format": _FORMAT, "version": _VERSION, "tags": sorted(self.tags)}
        rows = [header, *sorted(self.weights.items())]
        return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


def read_tags(text: str, path: Path) -> frozenset[str]:
    """A model's tag set. Only its header is read."""
    match next(_rows(text[: text.find("\n")], path)):
        case {"format": name, "version": version} if name == _FORMAT and version != _VERSION:
            cause = f"this model has version {version}, and only {_VERSION} can be read."
            raise GrammarError(Diagnostic(f"{cause} Upgrade grammardsl, or learn it again.", path))
        case {"format": name, "tags": [*tags]} if name == _FORMAT and tags:
            if all(isinstance(tag, str) and tag for tag in tags):
                return frozenset(tags)
    raise _damaged(path, 1)


def read_model(text: str, path: Path) -> Perceptron:
    tags, weights = read_tags(text, path), {}
    for line, row in enumerate(_rows(text.rstrip(), path), 1):
        match row:
            case [str(feature), dict(given)] if all(type(w) is int for w in given.values()):
                weights[feature] = given
            case _ if line > 1:
                raise _damaged(path, line)
    # A model may have learned a word only in its typeset form.
    for feature in [each for each in weights if not each.isascii()]:
        weights.setdefault(twin(feature), weights[feature])
    return Perceptron(tags, weights)


def _rows(text: str, path: Path) -> Iterator[object]:
    for number, line in enumerate(text.split("\n"), 1):
        try:
            yield json.loads(line)
        except (ValueError, RecursionError):
            raise _damaged(path, number) from None


def _damaged(path: Path, line: int) -> GrammarError:
    cause = 'this is not a line of a tagger\'s model. "grammardsl learn tagger" writes one.'
    return GrammarError(Diagnostic(cause, path, line))


def _features(words: Sequence[str], tags: Sequence[str], at: int) -> list[str]:
    history = ["", "", *tags[max(at - 2, 0) : at]]
    return [*word_features(words, at), *tag_features(history[-2], history[-1])]


def word_features(words: Sequence[str], at: int) -> list[str]:
    """The same number of features for every word. Their names are what "why" shows."""
    word = words[at].lower()
    far_before, before, after, far_after = (
        words[n].lower() if 0 <= n < len(words) else "" for n in (at - 2, at - 1, at + 1, at + 2)
    )
    return [
        "any word",
        f"word={word}",
        f"{'shape' if at else 'opening shape'}={_shape(words[at])}",
        *(f"last {size}={word[-size:]}" for size in (1, 2, 3, 4)),
        *(f"first {size}={word[:size]}" for size in (1, 3)),
        f"word before={before}",
        f"word after={after}",
        f"second word before={far_before}",
        f"second word after={far_after}",
        f"ending before={before[-3:]}",
        f"ending after={after[-3:]}",
        f"shape after={_shape(words[at + 1]) if after else ''}",
    ]


def tag_features(far_before: str, before: str) -> tuple[str, str]:
    return f"tag before={before}", f"tags before={far_before} {before}"


@lru_cache(maxsize=50_000)
def _shape(word: str) -> str:
    """The shape of "Ctrl+F12" is "Xx+Xd"."""
    kinds = (
        "d" if c.isdigit() else "X" if c.isupper() else "x" if c.isalpha() else c for c in word
    )
    return re.sub(r"(.)\1+", r"\1", "".join(kinds))
