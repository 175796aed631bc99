"""A translation's faults in groups: unknown words, and differences from the reference."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from grammardsl.base.diagnostics import shown_path
from grammardsl.grammars.translating import TranslatedRow, TranslationRun, unknown_words
from grammardsl.scoring.translation import tokens

KINDS = ("unknown", "replaced", "missing", "extra")
_LONGEST = 3
"""A longer stretch that differs is another wording, and points to no entry or rule."""


class Fault(NamedTuple):
    """`rows` has a row for each occurrence, and starts with the shortest."""

    kind: str
    ours: str
    wanted: str
    rows: list[TranslatedRow]

    def to_json(self, cases: int | None = None) -> dict[str, object]:
        listed = [*map(_case, self.cases(1 if cases is None else cases))]
        words = {"output": self.ours, "reference": self.wanted}
        return {"kind": self.kind, "count": len(self.rows), **words, "cases": listed}

    def cases(self, most: int) -> list[TranslatedRow]:
        return [*dict.fromkeys(self.rows)][:most]


def faults_of(run: TranslationRun) -> list[Fault]:
    """Commonest first. Words that only stand in another place are not counted."""
    found: dict[tuple[str, str, str], list[TranslatedRow]] = defaultdict(list)
    for row in sorted(run.rows, key=lambda each: len(each.row.source)):
        unknown = [*unknown_words(row.translations)]
        for word in unknown:
            found["unknown", word, ""].append(row)
        for ours, wanted in _differences(row):
            kind = "replaced" if ours and wanted else "extra" if ours else "missing"
            if wanted or ours not in unknown:
                found[kind, ours, wanted].append(row)
    faults = (Fault(*key, rows) for key, rows in found.items())
    return sorted(faults, key=lambda each: (-len(each.rows), KINDS.index(each.kind), each[1:3]))


def _differences(row: TranslatedRow) -> Iterator[tuple[str, str]]:
    if row.row.reference is None:
        return
    ours, theirs = tokens(row.text), tokens(row.row.reference)
    folded = [*map(str.casefold, ours)], [*map(str.casefold, theirs)]
    surplus, lacking = Counter(folded[0]), Counter(folded[1])
    surplus, lacking = surplus - lacking, lacking - surplus
    for verb, a, b, c, d in SequenceMatcher(None, *folded, autojunk=False).get_opcodes():
        if verb != "equal":
            sides = _taken(ours[a:b], surplus), _taken(theirs[c:d], lacking)
            if 0 < max(map(len, sides)) <= _LONGEST:
                yield " ".join(sides[0]), " ".join(sides[1])


def _taken(words: tuple[str, ...], unmatched: Counter[str]) -> list[str]:
    """Those of the words that the other side has nowhere."""
    taken = []
    for word in words:
        if unmatched[word.casefold()] > 0:
            unmatched[word.casefold()] -= 1
            taken.append(word)
    return taken


def _case(each: TranslatedRow) -> dict[str, object]:
    path, line, *_ = each.row.place
    return {
        "sentence": each.row.indexes.start + 1,
        "file": shown_path(path) if path else None,
        "line": line,
        "source": each.row.source,
        "output": each.text,
        "reference": each.row.reference,
    }
