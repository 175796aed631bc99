"""What the Penn Treebank's and Universal Dependencies' part-of-speech tags mean."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import lru_cache

from grammardsl.model.tag_patterns import TagPattern

PENN = {
    "CC": "coordinating conjunction",
    "CD": "cardinal number",
    "DT": "determiner",
    "EX": 'existential "there"',
    "FW": "foreign word",
    "IN": "preposition or subordinating conjunction",
    "JJ": "adjective",
    "JJR": "comparative adjective",
    "JJS": "superlative adjective",
    "LS": "list item marker",
    "MD": "modal verb",
    "NN": "singular or mass noun",
    "NNS": "plural noun",
    "NNP": "singular proper noun",
    "NNPS": "plural proper noun",
    "PDT": "predeterminer",
    "POS": "possessive ending",
    "PRP": "personal pronoun",
    "PRP$": "possessive pronoun",
    "RB": "adverb",
    "RBR": "comparative adverb",
    "RBS": "superlative adverb",
    "RP": "particle",
    "SYM": "symbol",
    "TO": '"to", as a preposition or before an infinitive',
    "UH": "interjection",
    "VB": "verb, base form",
    "VBD": "verb, past tense",
    "VBG": "verb, gerund or present participle",
    "VBN": "verb, past participle",
    "VBP": "verb, present tense, not third person singular",
    "VBZ": "verb, present tense, third person singular",
    "WDT": "wh-determiner",
    "WP": "wh-pronoun",
    "WP$": "possessive wh-pronoun",
    "WRB": "wh-adverb",
    ".": "end of a sentence",
    ",": "comma",
    ":": "colon, semicolon, dash or ellipsis",
    "``": "opening quotation mark",
    "''": "closing quotation mark",
    "(": "opening bracket",
    ")": "closing bracket",
    "-LRB-": "opening bracket",
    "-RRB-": "closing bracket",
    "$": "currency sign",
    "#": "pound or number sign",
    "HYPH": "hyphen",
    "NFP": "other punctuation",
    "AFX": "affix that stands alone",
    "ADD": "web or email address",
}

UNIVERSAL = {
    "ADJ": "adjective",
    "ADP": "adposition: a preposition or postposition",
    "ADV": "adverb",
    "AUX": "auxiliary or copula",
    "CCONJ": "coordinating conjunction",
    "DET": "determiner",
    "INTJ": "interjection",
    "NOUN": "common noun",
    "NUM": "numeral",
    "PART": "particle",
    "PRON": "pronoun",
    "PROPN": "proper noun",
    "PUNCT": "punctuation",
    "SCONJ": "subordinating conjunction",
    "SYM": "symbol",
    "VERB": "verb",
    "X": "other, such as a foreign word",
}


def meaning(tag: str) -> str | None:
    return PENN.get(tag) or UNIVERSAL.get(tag)


def tagset_tested(tested: Collection[TagPattern]) -> Mapping[str, str]:
    """The known tag set that more of these patterns ask for, or an empty one."""
    lead = sum(_leaning(choice) for choice in tested if any(choice.pieces))
    return PENN if lead > 0 else UNIVERSAL if lead < 0 else {}


@lru_cache(maxsize=4096)
def _leaning(choice: TagPattern) -> int:
    """1 if it fits a tag that only Penn has, -1 if one that only Universal has, 0 if both."""

    def fits(tags: Collection[str], others: Collection[str]) -> bool:
        return any(choice.matches(tag) for tag in tags if tag not in others and tag[0].isalpha())

    return fits(PENN, UNIVERSAL) - fits(UNIVERSAL, PENN)


def tagset_of(tags: Collection[str]) -> Mapping[str, str]:
    """The known tag set that most of these distinct tags belong to, or an empty one."""
    for tagset in (PENN, UNIVERSAL):
        if 2 * sum(tag in tagset for tag in tags) > len(tags):
            return tagset
    return {}
