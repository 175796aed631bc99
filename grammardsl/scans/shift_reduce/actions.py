"""The action language. `str(action)` is its one spelling, which `parse_action` reads back.

S                              shift                SB      shift back
R 2 TO VP AS PRED (OBJ PAT)    reduce               DONE    finish
A -1 INTO OBJ OF -2 AS MOD     add into
M -1 number plural             mark
E PRO FOR SBJ OF -2            empty category, with its antecedent if it has one
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from grammardsl.base.diagnostics import counted
from grammardsl.base.lazy import expression
from grammardsl.scans.shift_reduce.frames import HEAD, ActionError, FramePath, Roles, parse_path

Kind = Literal["S", "SB", "R", "A", "M", "E", "DONE"]
FORMS: dict[str, str] = {
    "S": "S",
    "SB": "SB",
    "R": "R 2 TO VP AS PRED (OBJ PAT)",
    "A": "A -1 INTO -2 AS MOD",
    "M": "M -1 number plural",
    "E": "E PRO FOR SBJ OF -2",
    "DONE": "DONE",
}
"""An example of each kind of action."""
_TOKEN = expression(r"[()]|(?:\\.|[^\s()])+")


@dataclass(frozen=True, slots=True)
class Action:
    """`label` is a category, or a mark's slot. `source` is the frame that an add-into moves.

    `roles` has an entry for each frame that is reduced or added.
    """

    kind: Kind
    label: str = ""
    roles: tuple[Roles, ...] = ()
    path: FramePath | None = None
    source: int = 0
    value: str = ""

    def __str__(self) -> str:
        roles = " ".join(
            _written(each[0]) if len(each) == 1 else f"({' '.join(map(_written, each))})"
            for each in self.roles
        )
        label = _written(self.label)
        match self.kind:
            case "R":
                return f"R {len(self.roles)} TO {label} AS {roles}"
            case "A":
                return f"A {self.source} INTO {self.path} AS {roles}"
            case "M":
                return f"M {self.path} {label} {_written(self.value)}"
            case "E":
                return f"E {label} FOR {self.path}" if self.path else f"E {label}"
        return self.kind

    @property
    def head_index(self) -> int:
        """The first frame with the role PRED is the head, or else the last frame."""
        for index, roles in enumerate(self.roles):
            if HEAD in roles:
                return index
        return len(self.roles) - 1

    @property
    def advances(self) -> bool:
        """Whether it leaves less to do, so that it cannot be repeated for ever."""
        return self.kind in ("S", "A", "DONE") or len(self.roles) > 1

    @property
    def outline(self) -> str:
        """The action with `_` for every role but the head's: what it does to the structure."""
        if not self.roles:
            return str(self)
        head = self.head_index if self.kind == "R" else None
        roles = tuple((HEAD if n == head else "_",) for n in range(len(self.roles)))
        return str(Action(self.kind, self.label, roles, self.path, self.source))


SHIFT, SHIFT_BACK, DONE = Action("S"), Action("SB"), Action("DONE")


@lru_cache(maxsize=4096)
def parse_action(text: str) -> Action:
    """Keywords and roles may be in any letter case. Raises ActionError."""
    words = _TOKEN.findall(text)
    if words[:1] == ["("] and words[-1] == ")":
        words = words[1:-1]
    keys = [word.upper() for word in words]
    match keys:
        case ["S"]:
            return SHIFT
        case ["SB"] | ["S", "-1"]:
            return SHIFT_BACK
        case ["DONE"]:
            return DONE
        case ["R", size, "TO", _, "AS", _, *_] if re.fullmatch(r"[1-9][0-9]{0,3}", size):
            return Action("R", _name(words[3]), _roles(keys[5:], int(size)))
        case ["R", "1", "TO", _]:
            return Action("R", _name(words[3]), ((HEAD,),))
        case ["A", source, "INTO", *rest] if "AS" in rest[1:-1]:
            split = rest.index("AS")
            origin, target = parse_path([source]).position, parse_path(rest[:split])
            if max(origin, target.position) > 0 or abs(origin - target.position) != 1:
                raise ActionError(
                    "a frame can be added only into its neighbour on the stack, so that the "
                    f"words keep their order. For example: {FORMS['A']}"
                )
            return Action("A", "", _roles(rest[split + 1 :], 1), target, origin)
        case ["M", _, _, _, *_]:
            return Action("M", _name(words[-2]), (), parse_path(keys[1:-2]), 0, _name(words[-1]))
        case ["E", _]:
            return Action("E", _name(words[1]))
        case ["E", _, "FOR", _, *_]:
            return Action("E", _name(words[1]), (), parse_path(keys[3:]))
        case [kind, *_] if kind in FORMS:
            raise ActionError(f'"{text.strip()}" is ill formed. Write it like this: {FORMS[kind]}')
    raise ActionError(f'"{text.strip()}" is not an action. Start with one of: {", ".join(FORMS)}.')


def _roles(words: Sequence[str], wanted: int) -> tuple[Roles, ...]:
    found: list[Roles] = []
    group: list[str] | None = None
    for word in words:
        if word == "(" and group is None:
            group = []
        elif word == ")" and group:
            found.append(tuple(group))
            group = None
        elif group is None:
            found.append((_name(word),))
        else:
            group.append(_name(word))
    if group is not None:
        raise ActionError('a "(" is not closed.')
    if len(found) != wanted:
        raise ActionError(
            f"{counted(len(found), 'role')} for {counted(wanted, 'frame')}. Give one for each "
            "frame, with brackets round a frame's several roles: PRED (OBJ PAT)."
        )
    return tuple(found)


def _name(word: str) -> str:
    if word in ("(", ")"):
        raise ActionError(f'a name should stand where the "{word}" is.')
    return re.sub(r"\\(.)", r"\1", word)


def _written(name: str) -> str:
    return re.sub(r"[\\()\s]", r"\\\g<0>", name)
