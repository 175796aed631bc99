"""The last step: commas, contractions, quotation marks, spaces and the first capital."""

from __future__ import annotations

from dataclasses import replace

from grammardsl.translation.german.prepositions import CONTRACTIONS
from grammardsl.translation.results import TargetWord
from grammardsl.translation.tree import Phrase

Words = list[TargetWord]

_FENCE = "a comma sets off a clause"
_MARK = "punctuation"
_QUOTES = {"“": "„", "``": "„", "”": "“", "''": "“", "‘": "‚", "’": "‘", "—": "–", "--": "–"}
_JOINING = ("und", "oder", "aber", "sondern", "denn", "wie")
_OPENING = frozenset("([{„‚/")
_CLOSING = frozenset(".,;:!?)]}“‘/…")


def fence(clause: Phrase) -> TargetWord:
    """A comma that is left out wherever another mark, or the sentence's edge, does its work."""
    return TargetWord(",", clause, _FENCE, space_before=False)


def is_fence(word: TargetWord) -> bool:
    return word.inflection == _FENCE


def mark(text: str, phrase: Phrase) -> TargetWord:
    return TargetWord(_QUOTES.get(text, text), phrase, _MARK)


def enclosed(phrase: Phrase, words: Words) -> Words:
    """With the brackets and quotation marks that stand around the phrase."""
    opening, closing = phrase.get("open"), phrase.get("close")
    if not opening and not closing:
        return words
    before = [mark({'"': "“", "'": "‘"}.get(c, c), phrase) for c in opening.replace("``", "“")]
    after = [mark({'"': "”", "'": "’"}.get(c, c), phrase) for c in closing.replace("''", "”")]
    return [*before, *words, *after]


def finished(words: Words) -> tuple[TargetWord, ...]:
    done: Words = []
    comma: TargetWord | None = None
    quoting = False
    for word in words:
        if is_fence(word):
            comma = word
            continue
        if not word.text.strip():
            continue
        is_mark = word.inflection == _MARK
        if is_mark and word.text == '"':
            word, quoting = replace(word, text="“" if quoting else "„"), not quoting
        last = done[-1] if done else None
        after_mark = last is not None and last.inflection == _MARK
        if comma and last:
            fenced = (after_mark and last.text in ",;:–([„‚") or (
                is_mark and word.text[0] in ".,;:!?–-()[]“‘…"
            )
            if not fenced and last.text not in _JOINING:
                done.append(last := comma)
        comma = None
        if last and (short := _contraction(last, word)):
            reason = f"{last.text} + {word.text}: {word.inflection}"
            done[-1] = replace(last, text=short, inflection=reason)
            continue
        if ((is_mark or word.text[0] == "…") and word.text[0] in _CLOSING) or (
            after_mark and last and last.text in _OPENING
        ):
            word = replace(word, space_before=False)
        done.append(word)
    return _capitalised(done)


def _contraction(first: TargetWord, second: TargetWord) -> str:
    if first.phrase.kind != "preposition" or second.phrase.kind != "determiner":
        return ""
    if second.phrase.get("stressed"):
        return ""
    *start, last = first.text.split()
    short = CONTRACTIONS.get((last, second.text))
    return " ".join([*start, short]) if short else ""


def with_capital(word: TargetWord) -> TargetWord:
    """Names keep their spelling."""
    if word.phrase.kind == "name" or not word.text.partition(" ")[0].islower():
        return word
    return replace(word, text=word.text[0].upper() + word.text[1:])


def _capitalised(words: Words) -> tuple[TargetWord, ...]:
    starting = True
    for at, word in enumerate(words):
        if word.inflection == _MARK:
            ends = word.text in (".", "!", "?") and words[at - 1].text not in _OPENING
            starting = ends or (starting and word.text in _OPENING | _CLOSING)
        elif starting:
            starting = False
            words[at] = with_capital(word)
    if words:
        words[0] = replace(words[0], space_before=False)
    return tuple(words)
