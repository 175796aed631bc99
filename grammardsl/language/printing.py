"""Writing a pattern back as text, for messages."""

from __future__ import annotations

from grammardsl.language import patterns as p

_QUANTIFIERS = {(0, 1): "?", (0, None): "*", (1, None): "+"}


def pattern_text(pattern: p.Pattern) -> str:
    """The pattern on one line. A bracket's features and template are left out."""
    match pattern:
        case p.Series():
            return " ".join(_grouped(part, p.Choice) for part in pattern.parts)
        case p.Choice():
            return " | ".join(map(pattern_text, pattern.parts))
        case p.Repeat(body, least, most, lazy):
            counts = f"{least}" if least == most else f"{least},{'' if most is None else most}"
            quantifier = _QUANTIFIERS.get((least, most), f"{{{counts}}}") + "?" * lazy
            return _grouped(body, p.Choice, p.Series, p.Repeat, p.Ahead, p.Head) + quantifier
        case p.Context():
            return pattern_text(pattern.body)
        case p.Bracket():
            return f"[{'/' * pattern.retag}{pattern.label} {pattern_text(pattern.body)}]"
        case p.Head():
            return "@" + _grouped(pattern.body, p.Choice, p.Series)
    return pattern.text


def _grouped(pattern: p.Pattern, *looser: type) -> str:
    text = pattern_text(pattern)
    return f"({text})" if isinstance(pattern, looser) else text
