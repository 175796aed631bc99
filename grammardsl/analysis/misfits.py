"""What to say of a reference span that does not fit the words: the cause, and the cure."""

from __future__ import annotations

from grammardsl.model.aligning import CROSSES_A_SENTENCE_END, CUTS_A_WORD, OUTSIDE_THE_WORDS
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.spelling import squeezed


def cause_of(misfit: Span) -> str:
    return misfit.origin.scan if misfit.origin else ""


def described(misfit: Span) -> str:
    """As in `dose on "5" cuts a word`."""
    text = " ".join((misfit.origin.term or "").split()) if misfit.origin else ""
    shown = text if len(text) <= 60 else f"{text[:28]} … {text[-28:]}"
    return f'{misfit.label} on "{shown}" {cause_of(misfit)}'


def advice(misfit: Span, sentence: Sentence) -> str:
    """What to put under `[text]`, if that can help."""
    cause = cause_of(misfit)
    if cause == CUTS_A_WORD:
        return f"Under [text], add {_cutter(misfit, sentence)} to split."
    if cause == CROSSES_A_SENTENCE_END:
        return 'Under [text], set unit = "paragraph", or add the words at that end to keep.'
    if cause == OUTSIDE_THE_WORDS:
        return 'Under [text], format = "text" reads every character.'
    return ""


def _cutter(misfit: Span, sentence: Sentence) -> str:
    """An expression, as TOML, that cuts a word where the span starts or ends."""
    assert misfit.origin
    letters = squeezed(sentence.text(misfit.start, misfit.end))
    at = misfit.origin.rule if misfit.origin.rule > 0 else len(squeezed(misfit.origin.term or ""))
    if not 0 < at < len(letters):
        return "an expression that cuts it there"
    left, right = letters[at - 1], letters[at]
    if sign := next((each for each in (left, right) if not each.isalnum()), None):
        return r"'\x27'" if sign == "'" else f"'[{sign}]'" if sign not in "\\^[]" else f"'\\{sign}'"
    if _sort(left) != _sort(right):
        return f"'(?<={_sort(left)})(?={_sort(right)})'"
    before, after = (
        "".join(c if c.isalnum() else "." for c in side)
        for side in (letters[:at][-8:], letters[at:][:8])
    )
    return f"'(?<={before})(?={after})'"


def _sort(character: str) -> str:
    if character.isdecimal():
        return r"\d"
    return r"\p{Lu}" if character.isupper() else r"\p{Ll}" if character.islower() else r"\w"
