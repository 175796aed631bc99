"""What may follow the part of an action that has been typed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from grammardsl.scans.shift_reduce.actions import FORMS, Action
from grammardsl.scans.shift_reduce.frames import HEAD
from grammardsl.scans.shift_reduce.state import MODIFIER, State


class ActionCompletion(NamedTuple):
    """`text` replaces all that was typed."""

    text: str
    shown: str


def completions(typed: str, state: State, known: Sequence[Action]) -> list[ActionCompletion]:
    """Whole actions that can be done here, and then single words. `known` is commonest first.

    An action matches if it starts with the typed text, or has words that start with the typed
    ones, in order: `a goal` finds `A -1 INTO -2 AS GOAL`.
    """
    whole = [str(action) for action in state.legal_actions(known)]
    wanted = " ".join(typed.casefold().split())
    starting = [text for text in whole if text.casefold().startswith(wanted)]
    starting.sort(key=lambda text: text.casefold() != wanted)
    loose = [text for text in whole if _abbreviates(wanted, text.casefold())]
    found = [ActionCompletion(text, text) for text in dict.fromkeys(starting + loose)]
    cut = max(typed.rfind(" "), typed.rfind("(")) + 1
    before, begun = typed[:cut], typed[cut:].casefold()
    for word in dict.fromkeys(_next_words(before.upper().split(), state, known)):
        text = f"{before}{word} "
        if word.casefold().startswith(begun) and text.strip() not in whole:
            found.append(ActionCompletion(text, f"{'… ' * bool(before)}{word} …"))
    return found


def _abbreviates(typed: str, action: str) -> bool:
    words = iter(_plain_words(action))
    return all(any(word.startswith(piece) for word in words) for piece in _plain_words(typed))


def _plain_words(text: str) -> list[str]:
    return text.replace("(", " ").replace(")", " ").split()


def _next_words(before: list[str], state: State, known: Sequence[Action]) -> list[str]:
    places = [str(-depth) for depth in range(1, min(len(state.stack), 4) + 1)]
    roles = [role for action in known for each in action.roles for role in each]

    def labels(kind: str) -> list[str]:
        return [action.label for action in known if action.kind == kind]

    match before:
        case []:
            return [kind for kind, form in FORMS.items() if form != kind]
        case ["R"]:
            return [f"{place[1:]} TO" for place in places]
        case ["R", _]:
            return ["TO"]
        case ["R", _, "TO"]:
            return [f"{label} AS" for label in labels("R")]
        case ["R", _, "TO", _]:
            return ["AS"]
        case ["A"]:
            return ["-1 INTO", "-2 INTO"]
        case ["A", _]:
            return ["INTO"]
        case ["R" | "A", *rest] if "AS" in rest:
            return [HEAD, *roles, MODIFIER]
        case ["M"] | ["M" | "A" | "E", *_, "INTO" | "FOR" | "OF"]:
            return [*places, *(f"{role} OF" for role in ["LAST", *roles])]
        case ["A", _, "INTO", *_, last] if last in places:
            return ["AS"]
        case ["M", *_, last] if last in places:
            return labels("M")
        case ["E"]:
            return [*labels("E"), "PRO"]
        case ["E", _]:
            return ["FOR"]
    return []
