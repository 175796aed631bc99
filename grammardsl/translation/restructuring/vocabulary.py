"""The names that a rule may use, so that a slip of the pen is an error and not a dead rule."""

from __future__ import annotations

_KINDS = """sentence clause noun pronoun name number preposition adjective adverb determiner
    conjunction list mark text"""
_ROLES = """piece subject object indirect predicate adjunct complement marker determiner quantity
    modifier compound possessor apposition member"""
KINDS = frozenset(_KINDS.split())
ROLES = frozenset(_ROLES.split())
_FLAGS = "perfect progressive negated fronted relative wh target subjunctive state weak fixed"
_FREE = "modal particle plural genitive link open close after auxiliary"
_CHOICES = {
    "type": "main subordinate relative",
    "form": "finite infinitive bare gerund participle",
    "mood": "imperative question",
    "tense": "present past future",
    "voice": "passive",
    "number": "singular plural",
    "degree": "comparative superlative",
    "participle": "past present",
    "gender": "m f n",
    "case": "nom acc dat gen",
    "reflexive": "acc dat yes",
    **dict.fromkeys(_FLAGS.split(), "yes"),
    **dict.fromkeys(_FREE.split(), ""),
}
FEATURES = {name: frozenset(values.split()) for name, values in _CHOICES.items()}
"""Each feature's values. An empty set allows any."""
