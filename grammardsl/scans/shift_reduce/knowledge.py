"""What features can consult: an is-a hierarchy and a table of verb frames.

monday tuesday is-a weekday            give gives gave: (SBJ AGENT) (OBJ PAT thing) (to GOAL)
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.base.lazy import expression
from grammardsl.model.spelling import twin
from grammardsl.scans.shift_reduce.frames import Frame
from grammardsl.scans.shift_reduce.versions import body

_SLOT = expression(r"\(\s*([^\s()]+)\s+([^\s()]+)(?:\s+([^\s()]+))?\s*\)")


class Slot(NamedTuple):
    """`marker` is SBJ, OBJ, a label or a preposition. The filler must be a `concept`, if any."""

    marker: str
    role: str
    concept: str = ""


@dataclass(frozen=True, eq=False)
class Knowledge:
    parents: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    verbs: Mapping[str, tuple[Slot, ...]] = field(default_factory=dict)
    _lineages: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def lineage(self, name: str) -> tuple[str, ...]:
        """The name and all that it is, nearest first."""
        if name not in self.parents:
            return (name,)
        if name not in self._lineages:
            found = [name]
            for each in found:
                found += [parent for parent in self.parents.get(each, ()) if parent not in found]
            self._lineages[name] = tuple(found)
        return self._lineages[name]

    def at(self, name: str, level: str) -> str:
        """The concept just under `level` that the name is, or "" if it is no `level` at all."""
        if name not in self.parents:
            return ""
        return next((n for n in self.lineage(name) if level in self.parents.get(n, ())), "")

    def role(self, filler: Frame, verb: Frame) -> str:
        """The role of the first of the verb's free slots that the filler fits."""
        slots = self.verbs.get(verb.word)
        if slots is None:
            return ""
        label = filler.label.upper()
        nominal = label == "NP" or filler.tag.startswith(("NN", "PRP"))
        markers, inner = {label}, filler
        if label == "PP" and filler.children:
            markers, inner = {filler.children[0].word}, filler.children[-1]
        elif not filler.children and filler.tag in ("IN", "TO", "RP"):
            markers = {filler.word}
        elif nominal:
            markers.add("SBJ" if filler.start < verb.head else "OBJ")
        filled = {role for roles in verb.roles for role in roles}
        for marker, role, concept in slots:
            free = marker in markers and not {marker, role} & filled
            if free and (not concept or concept in self.lineage(inner.word)):
                return role
        return "none"


def read_concepts(text: str, path: Path) -> dict[str, tuple[str, ...]]:
    """Raises GrammarError."""
    parents: dict[str, tuple[str, ...]] = {}
    for number, line in body(text, path, "concepts"):
        names, _, above = line.partition(" is-a ")
        if not above:
            cause = 'write names, "is-a" and their concepts: monday tuesday is-a weekday'
            raise GrammarError(Diagnostic(cause, path, number))
        for name in names.split():
            parents[name] = tuple(dict.fromkeys([*parents.get(name, ()), *above.split()]))
    return parents


def read_frames(text: str, path: Path) -> dict[str, tuple[Slot, ...]]:
    """Raises GrammarError."""
    verbs: dict[str, tuple[Slot, ...]] = {}
    for number, line in body(text, path, "frames"):
        forms, colon, rest = line.partition(":")
        if not (colon and forms.strip()) or _SLOT.sub("", rest).strip():
            cause = "write a verb's forms and then its slots: open opens: (SBJ AGENT) (OBJ PAT)"
            raise GrammarError(Diagnostic(cause, path, number))
        slots = tuple(Slot(*found) for found in _SLOT.findall(rest))
        for form in twin(forms).lower().split():
            verbs[form] = verbs.get(form, ()) + slots
    return verbs
