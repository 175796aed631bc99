"""evalb's parameter files, such as COLLINS.prm."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from grammardsl.base.decoding import read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted, did_you_mean
from grammardsl.formats.reading import quoted

_NUMBERS = ("DEBUG", "MAX_ERROR", "CUTOFF_LEN", "LABELED")
_LABELS = ("DELETE_LABEL", "DELETE_LABEL_FOR_LENGTH", "QUOTE_LABEL")
_PAIRS = ("EQ_LABEL", "EQ_WORD")
_KEYWORDS = (*_NUMBERS, *_LABELS, *_PAIRS)

Pairs = frozenset[tuple[str, str]]
"""Equal pairs, both ways round. As in evalb, two pairs do not make a third."""


@dataclass(frozen=True, slots=True)
class Params:
    """The defaults are evalb's. `count_root` scores the wrapper round each tree as a bracket."""

    labelled: bool = True
    cutoff: int = 40
    max_errors: int = 10
    deleted: frozenset[str] = frozenset()
    deleted_for_length: frozenset[str] = frozenset()
    quote_tags: frozenset[str] = frozenset()
    equal_labels: Pairs = frozenset()
    equal_words: Pairs = frozenset()
    count_root: bool = False

    def same_label(self, first: str, second: str) -> bool:
        return first == second or (first, second) in self.equal_labels

    def same_word(self, first: str, second: str) -> bool:
        return first == second or (first, second) in self.equal_words


def read_params(path: str | Path) -> Params:
    """A line that evalb would pass over with a warning is an error: it would change the score."""
    path = Path(path)
    values: dict[str, list[list[str]]] = {keyword: [] for keyword in _KEYWORDS}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        keyword, *given = line.split()
        if fault := _fault(keyword, given):
            raise GrammarDslError(Diagnostic(fault, path, number))
        values[keyword].append(given)

    def last(keyword: str, default: int) -> int:
        return int(values[keyword][-1][0]) if values[keyword] else default

    default = Params()
    deleted, for_length, quotes = (frozenset(each[0] for each in values[k]) for k in _LABELS)
    labels, words = (
        frozenset(pair for a, b in values[keyword] for pair in ((a, b), (b, a)))
        for keyword in _PAIRS
    )
    return Params(
        bool(last("LABELED", default.labelled)),
        last("CUTOFF_LEN", default.cutoff),
        last("MAX_ERROR", default.max_errors),
        deleted,
        for_length,
        quotes,
        labels,
        words,
    )


def _fault(keyword: str, given: list[str]) -> str:
    if keyword not in _KEYWORDS:
        advice = did_you_mean(keyword, _KEYWORDS) or " Name a file such as COLLINS.prm."
        return f"{quoted(keyword)} is not an evalb parameter.{advice}"
    if keyword in _NUMBERS:
        is_number = given and given[0].isdecimal() and len(given[0]) < 19
        return "" if is_number else f"{keyword} needs a whole number."
    wanted = 2 if keyword in _PAIRS else 1
    if len(given) != wanted:
        return f"{keyword} needs {counted(wanted, 'value')}, and has {len(given)}."
    return ""
