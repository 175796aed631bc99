"""What a feature can ask of one frame, as in `tense of -1`. "" stands for "unavailable"."""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter

from grammardsl.scans.common.treebank import BE, FORMS, PUNCTUATION
from grammardsl.scans.shift_reduce.frames import Frame

_TENSES = {"VBD": "past", "VBP": "present", "VBZ": "present", "MD": "modal"}
_NUMBERS = {
    "NN": "singular", "NNP": "singular", "VBZ": "singular",
    "NNS": "plural", "NNPS": "plural", "VBP": "plural",
}  # fmt: skip
_WORD_NUMBERS = {
    **dict.fromkeys(["he", "she", "it", "this", "was"], "singular"),
    **dict.fromkeys(["we", "they", "you", "these", "those", "were"], "plural"),
}
_SIZES = ("0", "1", "2", "3", "4-5", "4-5", *["6-9"] * 4, *["10-15"] * 6, "16+")


def _first_verb(frame: Frame) -> Frame:
    """The verb that carries the tense, which is the auxiliary if there is one."""
    while frame.children:
        for child in frame.children:
            if child.label in FORMS:
                return child
        frame = frame.children[frame.head_index]
    return frame


def mark(frame: Frame, slot: str) -> str:
    return dict(frame.marks).get(slot, "") if frame.marks else ""


def _tense(frame: Frame) -> str:
    tag = _first_verb(frame).tag
    return mark(frame, "tense") or _TENSES.get(tag) or FORMS.get(tag, "")


def _voice(frame: Frame) -> str:
    if frame.tag not in FORMS:
        return ""
    verb = _first_verb(frame)
    return "passive" if frame.tag == "VBN" and verb.word in BE else "active"


def number(frame: Frame) -> str:
    if frame.marks and (marked := mark(frame, "number")):
        return marked
    if frame.tag in FORMS:
        frame = _first_verb(frame)
    elif frame.children and "and" in [child.word for child in frame.children]:
        return "plural"
    return _WORD_NUMBERS.get(frame.word) or _NUMBERS.get(frame.tag, "")


def _roles(frame: Frame) -> str:
    if not frame.roles:
        return ""
    return "+".join(sorted({role for roles in frame.roles for role in roles}))


def _children(frame: Frame) -> str:
    if not frame.children:
        return ""
    labels = [child.label for child in frame.children]
    return "+".join(labels if len(labels) < 5 else [*labels[:2], "…", *labels[-2:]])


def _punctuation(frame: Frame) -> str:
    """The marks and conjunctions among its own children."""
    if not frame.children:
        return ""
    found = {c.label for c in frame.children if c.label in PUNCTUATION or c.label == "CC"}
    return "+".join(sorted(found))


PROPERTIES: dict[str, Callable[[Frame], str]] = {
    "synt": attrgetter("label"),
    "word": attrgetter("word"),
    "tag": attrgetter("tag"),
    "chunk": attrgetter("chunk"),
    "suffix": lambda frame: frame.word[-2:],
    "size": lambda frame: _SIZES[min(frame.end - frame.start, len(_SIZES) - 1)],
    "tense": _tense,
    "voice": _voice,
    "number": number,
    "roles": _roles,
    "children": _children,
    "punctuation": _punctuation,
}
