"""From a few words of running German to the way that an entry would give them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from grammardsl.translation.german.lemmas import citation
from grammardsl.translation.german.prepositions import CONTRACTIONS, TWO_WAY, USUAL_CASE
from grammardsl.translation.languages import Token

_FUSED = {fused: pair for pair, fused in CONTRACTIONS.items()}
_SHAPES = {
    "noun": r"(adjective )?(noun|name)( preposition( noun| name))?",
    "adverb": r"(adverb|adjective)( adverb| adjective)?|preposition( \w+)* (noun|adverb)",
}
_DATIVE = re.compile(r"de[mr]|(k?ein|ihr|dies|jed|sein)e[mr]")
_ACCUSATIVE = re.compile(r"d(ie|as|en)|(k?ein|ihr|dies|jed|sein)(e[ns]?)?")


def citations(tokens: Sequence[Token], kind: str) -> list[str]:
    first, kinds = tokens[0], [token.kind for token in tokens]
    if kind == "name":
        is_whole = {kinds[0], kinds[-1]} <= {
            "noun",
            "name",
            "clause",
            "adjective",
            "adverb",
            "number",
        }
        return [" ".join(t.word for t in tokens)] * (
            is_whole and first.word[0].isupper() and tokens[-1].word != ">"
        )
    if kind == "clause":
        return _verb(tokens)
    if kind in _SHAPES and not re.fullmatch(_SHAPES[kind], " ".join(kinds)):
        return []
    if kind == "noun":
        return _noun(tokens)
    if kind == "adverb":
        if {"clause", "modal", "auxiliary", "pronoun", "particle"} & {*kinds}:
            return []
        return [" ".join([first.word.lower(), *(token.word for token in tokens[1:])])]
    if kind == "preposition":
        return [_preposition(first)] * (_preposition(first) in USUAL_CASE)
    return [first.word.lower() if kind == "conjunction" else first.lemma.lower()]


def _preposition(token: Token) -> str:
    return _FUSED.get(token.word.lower(), (token.word.lower(),))[0]


def _noun(tokens: Sequence[Token]) -> list[str]:
    at = int(tokens[0].kind == "adjective")
    word, lemma, _ = tokens[at]
    if not word[0].isupper() or not word[-1].isalpha():
        return []
    # The tagger writes "Usb-laufwerk" for "USB-Laufwerke".
    lemma = "".join(word[n] if word[n : n + 1].lower() == c else c for n, c in enumerate(lemma))
    lemma += "e" * (word == f"{lemma}en" and lemma.endswith("i"))
    plural = citation(lemma, "noun").partition(", ")[2].partition(" ")[0]
    if not re.fullmatch(f"{re.escape(lemma)}(e?[sn])?|{re.escape(plural)}n?", word):
        lemma = word
    article, _, rest = citation(lemma, "noun").partition(" ")
    if tail := " ".join(token.word for token in tokens[at + 1 :]):
        rest = re.sub(r"(?=,| \(|$)", lambda _: f" {tail}", rest, count=1)
    if at:
        stem = tokens[0].word.lower()
        if not re.search("e[rsnm]?$", stem):
            return []
        rest = f"{re.sub('e[rsnm]?$', 'e', stem)} {rest}"
    return [f"{article} {rest}"]


def _verb(tokens: Sequence[Token]) -> list[str]:
    """A slot's preposition comes with the word after it, which may show its case."""
    texts, slots = [""], 0
    marking: list[Token] = []
    for token in tokens[:-1]:
        if token.kind == "reflexive" and not marking:
            texts = ["sich "]
        elif token.kind != "slot":
            marking.append(token)
        else:
            slots += 1
            before = f"{_preposition(marking[0])} " if marking else ""
            if before and before.strip() not in USUAL_CASE:
                return []
            forms = [f"{before}ETWAS{case}_{slots} " for case in _cases(marking)]
            texts, marking = [text + form for text in texts for form in forms], []
    if any(text.startswith("sich ETWAS_ACC") for text in texts):
        return []
    return [text + citation(tokens[-1].lemma, "clause") for text in texts]


def _cases(marking: Sequence[Token]) -> list[str]:
    if not marking:
        return ["_ACC"]
    preposition = _preposition(marking[0])
    if preposition not in TWO_WAY:
        return [f"_{USUAL_CASE[preposition].upper()}".rstrip("_")]
    article = _FUSED.get(marking[0].word.lower(), (marking[-1].word.lower(),))[-1]
    if _DATIVE.fullmatch(article):
        return ["_DAT"]
    return ["_ACC"] if _ACCUSATIVE.fullmatch(article) else ["_ACC", "_DAT"]
