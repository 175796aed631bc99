"""Puts an entry's translation in the place of its source, with its slots filled."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from grammardsl.translation.tree import Cause, Phrase


def filled(
    source: Phrase,
    target: Phrase,
    parts: tuple[Phrase, ...],
    slots: Mapping[str, Phrase] | None = None,
) -> Phrase:
    """`parts` and `slots` are translated already. What fills a slot that the translation lacks
    stays as it was."""
    features = {**source.features, **target.features}
    if source.get("negated") and target.get("negated"):
        del features["negated"]
    if target.parts or slots:
        waiting = dict(slots or {})
        opens = source.get("type") == "main" and not any(part.get("fronted") for part in parts)
        is_passive = source.get("voice") == "passive"
        own = [p for part in target.parts if (p := _part(part, waiting, target.causes, is_passive))]
        subjects = {part.start for part in (slots or {}).values() if part.role == "subject"}
        if opens and not source.get("mood"):  # what was the subject still opens the clause
            own = [
                p.having(fronted="yes") if p.start in subjects and p.role != "subject" else p
                for p in own
            ]
        if any(part.role == "subject" for part in own):
            parts = _without_subject(parts, own)
        parts = (*parts, *own, *waiting.values())
        if target.kind != "text":
            parts = tuple(sorted(parts, key=lambda p: p.start if p.start >= 0 else source.at))
    return Phrase(
        target.kind,
        target.word,
        source.role,
        features,
        parts,
        source.start,
        source.end,
        source.at,
        (*source.causes, *target.causes),
        target.choice,
    )


def _part(
    part: Phrase, waiting: dict[str, Phrase], causes: tuple[Cause, ...], is_passive: bool
) -> Phrase | None:
    if part.kind == "slot":
        if (found := waiting.pop(part.word, None)) is None:
            return None
        case = part.get("case")
        if is_passive and found.role == "subject" and case in ("", "acc"):
            return found
        return replace(found, role=part.role).having(case=case)
    if not part.parts:
        return replace(part, causes=causes)
    inner = [p for each in part.parts if (p := _part(each, waiting, causes, False))]
    if not inner:
        return None
    first = inner[0]
    outer = part.having(fronted=first.get("fronted"), case=first.get("case"))
    inner[0] = first.having(fronted="")
    return replace(outer, parts=tuple(inner), start=first.start, end=first.end, causes=causes)


def _without_subject(parts: tuple[Phrase, ...], own: list[Phrase]) -> tuple[Phrase, ...]:
    """The entry brings a subject of its own, so the source's takes another role."""
    is_slot = any(part.role == "subject" and part.at >= 0 for part in own)
    found = []
    for part in parts:
        if part.role != "subject":
            found.append(part)
        elif is_slot or not any(p.role == "subject" and p.word == part.word for p in own):
            found.append(replace(part, role="indirect" if is_slot else "object"))
    return tuple(found)
