"""Regular expressions that stand for words which the corpus lacks: shapes and suffixes."""

from __future__ import annotations

import re
from itertools import groupby

from grammardsl.model.spelling import twin

SHORT_FORM = r"[^\W\d][\w-]*[A-Z][\w-]*"
"""A word with a capital after its first letter, as most abbreviations have."""
SHAPES = {
    "digits": r"\d+",
    "small-number": r"\d\d?",
    "four-digits": r"\d{4}",
    "number": r"-?\d+([.,]\d+)*",
    "numeric": r"[\W\d]*\d[\W\d]*",
    "starts-with-digit": r"\W*\d.*",
    "with-digit": r".*\d.*",
    "capitalised": r"[A-Z][a-z]+",
    "lower-case": r"[a-z]+",
    "few-letters": r"[^\W\d]{1,3}",
    "short-form": SHORT_FORM,
    "hyphenated": r".+-.+",
    "symbol": r"[^\w.,;:!?'\"()\[\]]+",
    "with-slash": r".+\/.+",
}
_COMPILED = {name: re.compile(source) for name, source in SHAPES.items()}
_SUFFIX_LENGTHS = (2, 3, 4, 5)
_SHORTEST_STEM = 3
_MOST_RUNS = 5


def has_shape(word: str, name: str) -> bool:
    matches = _COMPILED[name].fullmatch
    return bool(matches(word) or (not word.isascii() and matches(twin(word))))


def shapes_of(word: str) -> list[str]:
    """The names of the `SHAPES` that the word has."""
    return [name for name in SHAPES if has_shape(word, name)]


def outline_of(word: str) -> str | None:
    """An expression for the words with the same runs of letters, digits and signs, if mixed."""
    if word.isalpha():
        return None
    runs = [(kind, "".join(run)) for kind, run in groupby(twin(word), _kind)]
    if not 1 < len(runs) <= _MOST_RUNS:
        return None
    return "".join(kind or escaped(run) for kind, run in runs)


def suffixes_of(word: str) -> list[str]:
    endings = (word[-n:] for n in _SUFFIX_LENGTHS if len(word) >= n + _SHORTEST_STEM)
    return [each for each in endings if each.islower() and each.lstrip("-").isalpha()]


def suffix_expression(*suffixes: str) -> str:
    choice = "|".join(sorted(suffixes))
    return f".{{{_SHORTEST_STEM},}}" + (f"({choice})" if len(suffixes) > 1 else choice)


def escaped(text: str) -> str:
    """The text as it stands for itself between the slashes of a rule."""
    return re.sub(r"[\\/.^$*+?()\[\]{}|#]", r"\\\g<0>", text)


def _kind(letter: str) -> str:
    if letter.isdecimal():
        return r"\d+"
    return "[A-Z]+" if "A" <= letter <= "Z" else "[a-z]+" if "a" <= letter <= "z" else ""
