"""The ways in which a column spells its labels, and how each is put as `B-NP`, `I-NP` or `O`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from grammardsl.base.lazy import expression
from grammardsl.model.sentence import Span

CHUNK = expression(r"O|[BIESLU]-.+")
UNNAMED = "chunk"
"""The label of a chunk whose tags are a bare B and I."""
EMPTY = frozenset(("", "_", "-", "*", "--"))
BRACKETS = expression(r"(?=.)((?:\([^()*\s]+)*+)\*?(\)*)")
_PREFIXED = expression(r"([BIESLUM])(?:[-_]|:(?=[^\W\d]))(.+)")
_SUFFIXED = expression(r"(.+)[-_]([BIESLUM])")
_NEXT_LAYER = expression(r"\|(?=O(?:\||$)|[BIESLU]-)")
_ENTITIES = {"PER", "PERSON", "LOC", "LOCATION", "ORG", "ORGANIZATION", "MISC", "GPE"}
_BARE = frozenset("BIESLUM")


@dataclass(frozen=True, slots=True)
class Scheme:
    """With `gaps`, an empty cell is outside every chunk. `names` stand for 0, 1, 2 and so on.

    With `stacked`, a cell such as `B-ORG|B-LOC` stands for its first label.
    """

    kind: Literal["prefix", "lower", "suffix", "plain", "brackets"] = "prefix"
    gaps: bool = False
    names: tuple[str, ...] = ()
    stacked: bool = False

    def tag(self, cell: str) -> str | None:
        """The cell as a chunk tag in the usual spelling, if it is one."""
        if self.names and cell.isdecimal():
            if len(cell) > 9 or int(cell) >= len(self.names):
                return None
            cell = self.names[int(cell)]
        if "|" in cell and (layer := _NEXT_LAYER.search(cell)):
            if not self.stacked:
                return None
            cell = cell[: layer.start()]
        if self.kind == "lower":
            cell = cell[:1].upper() + cell[1:]
        if cell == "O" or (self.gaps and cell in EMPTY):
            return "O"
        if self.kind == "suffix":
            found = _SUFFIXED.fullmatch(cell)
            cell = f"{found[2]}-{found[1]}" if found else cell
        elif self.kind == "plain" and cell not in EMPTY and not _PREFIXED.fullmatch(cell):
            return f"I-{cell}"
        if found := _PREFIXED.fullmatch(f"{cell}-{UNNAMED}" if cell in _BARE else cell):
            return f"{found[1].replace('M', 'I')}-{found[2]}"
        return None

    def complaint(self) -> str:
        if self.names:
            return f"is not among the labels 0 to {len(self.names) - 1} that --label-names names."
        return "is not a chunk tag such as B-NP, I-NP or O."


USUAL = Scheme()


def scheme_of(cells: Sequence[str]) -> Scheme | None:
    """How a column spells labels, if that is what it holds."""
    kinds = set(cells)
    if (
        any("*" in c for c in kinds)
        and any("(" in c for c in kinds)
        and all(map(BRACKETS.fullmatch, kinds))
    ):
        return Scheme("brackets")
    filled = [cell for cell in cells if cell not in EMPTY]
    gaps = "O" not in kinds and len(filled) < len(cells)
    marked = [cell for cell in filled if cell != "O"]
    if not marked:
        return Scheme() if 2 * len(filled) >= len(cells) else None
    if set(marked) <= _BARE and kinds & {"B", "I"} and len(kinds) > 1:
        return Scheme(gaps=gaps)
    if all(re.fullmatch(r"o|[bi]-.+", cell) for cell in cells) and len(kinds) > 1:
        return Scheme("lower")
    prefixed = sum(_PREFIXED.fullmatch(cell) is not None for cell in marked)
    suffixed = sum(_SUFFIXED.fullmatch(cell) is not None for cell in marked)
    outside = len(filled) - len(marked)
    if suffixed == len(marked) > prefixed and any(cell[-1] in "BS" for cell in marked):
        return Scheme("suffix", gaps)
    if prefixed and gaps and prefixed == len(marked):
        return Scheme(gaps=True)
    if outside and set(marked) <= _ENTITIES:
        return Scheme("plain")
    if 2 * (prefixed + outside) < len(cells):
        return None
    return Scheme() if prefixed else Scheme("plain")


def chosen_scheme(cells: Sequence[str], names: Sequence[str] | None) -> Scheme:
    """The same for a column that is known to hold labels."""
    if names:
        names = tuple(name.strip() for name in names)
        return Scheme((scheme_of(names) or Scheme("plain")).kind, names=names)
    if found := scheme_of(cells):
        return replace(found, stacked=any(map(_NEXT_LAYER.search, set(cells))))
    worded = any(cell[:1].isalpha() for cell in cells) and not any(map(_PREFIXED.fullmatch, cells))
    return Scheme("plain", "O" not in cells) if worded else Scheme()


def spans_of(tags: Sequence[str]) -> tuple[Span, ...]:
    """The chunks that conlleval sees in tags of the usual spelling: a stray I- starts one."""
    spans: list[Span] = []
    previous = "O"
    for position, tag in enumerate(tags):
        if tag[0] in "IEL" and previous[0] in "BI" and tag[1:] == previous[1:]:
            spans[-1] = spans[-1]._replace(end=position + 1)
        elif tag != "O":
            spans.append(Span(tag[2:], position, position + 1))
        previous = tag
    return tuple(spans)
