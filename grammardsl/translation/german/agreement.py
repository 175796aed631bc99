"""The endings of articles, adjectives and pronouns."""

from __future__ import annotations

import re
from typing import NamedTuple

CASES = {"nom": "nominative", "acc": "accusative", "dat": "dative", "gen": "genitive"}
_GENDERS = {"m": "masculine singular", "f": "feminine singular", "n": "neuter singular"}


class Form(NamedTuple):
    """`gender` is m, f, n, or p for any plural. `reason` says what gave the case,
    and `singular` is the gender that a plural noun would have, for "eine oder mehrere"."""

    case: str
    gender: str
    reason: str = ""
    singular: str = ""

    def pick(self, table: str) -> str:
        """From rows for m, f, n and the plural, each with nom, acc, dat and gen."""
        row = table.split("/")["mfnp".find(self.gender)].split()
        return row[list(CASES).index(self.case)].strip("-")

    def __str__(self) -> str:
        form = f"{CASES[self.case]} {_GENDERS.get(self.gender, 'plural')}"
        return f"{form}, {self.reason}" if self.reason else form


_DEFINITE = "der den dem des / die die der der / das das dem des / die die den der"
RELATIVE = "der den dem dessen / die die der deren / das das dem dessen / die die denen deren"
THIRD_PERSON = "er ihn ihm seiner / sie sie ihr ihrer / es es ihm seiner / sie sie ihnen ihrer"
_LIKE_DIESER = "er en em es / e e er er / es es em es / e e en er"
_LIKE_EIN = "- en em es / e e er er / - - em es / e e en er"
_ADJECTIVES = {
    "strong": "er en em en / e e er er / es es em en / e e en er",
    "weak": "e en en en / e e en en / e e en en / en en en en",
    "mixed": "er en en en / e e en en / es es en en / en en en en",
}
_EIN_WORD = re.compile("(ein|kein|irgendein|mein|dein|sein|ihr|Ihr|unser)(e[rsnm]?)?")
_DER_WORD = re.compile("(dies|jen|jed|welch|all|manch|solch|beid|sämtlich|irgendwelch)(e[rsnm]?)?")
_UNCHANGING = frozenset(
    "etwas mehr weniger genug genügend paar bisschen dessen deren wessen nur so zu wie".split()
)
_PRONOUNS = {
    "Sie": "Sie Sie Ihnen Ihrer",
    "ich": "ich mich mir meiner",
    "du": "du dich dir deiner",
    "wir": "wir uns uns unser",
    "man": "man einen einem eines",
    "wer": "wer wen wem wessen",
    "jemand": "jemand jemanden jemandem jemandes",
    "niemand": "niemand niemanden niemandem niemandes",
    "dies": "dies dies diesem dessen",
    "das": "das das dem dessen",
    "alles": "alles alles allem alles",
}
_COMPARED = {
    "gut": ("besser", "best"),
    "viel": ("mehr", "meist"),
    "hoch": ("höher", "höchst"),
    "nah": ("näher", "nächst"),
    "nahe": ("näher", "nächst"),
    "groß": ("größer", "größt"),
    "gern": ("lieber", "liebst"),
    "oft": ("öfter", "häufigst"),
    "bald": ("eher", "ehest"),
}
_WITH_UMLAUT = frozenset(
    "alt arm hart jung kalt klug kurz lang lange scharf schwach stark warm".split()
)


def determiner(word: str, form: Form) -> tuple[str, str]:
    """Its form, and the endings that it leaves to adjectives: weak, mixed, or "" for no say."""
    if word in ("der", "die", "das"):
        return form.pick(_DEFINITE), "weak"
    if word in ("derselbe", "dieselbe", "dasselbe"):
        return form.pick(_DEFINITE) + adjective("selb", form, "weak"), "weak"
    if found := _EIN_WORD.fullmatch("ein" if word == "eins" else word):
        if form.gender == "p" and found[1] in ("ein", "irgendein"):
            return ("", "") if found[1] == "ein" else determiner("irgendwelche", form)
        return found[1] + form.pick(_LIKE_EIN), "mixed"
    if found := _DER_WORD.fullmatch(word):
        stem = "all" if found[1] == "jed" and form.gender == "p" else found[1]
        return stem + form.pick(_LIKE_DIESER), "weak"
    return word, ""


def is_article(word: str) -> bool:
    return word in ("der", "die", "das", "derselbe", "dieselbe", "dasselbe", "eins") or bool(
        _EIN_WORD.fullmatch(word) or _DER_WORD.fullmatch(word)
    )


def quantifier(word: str, form: Form, endings: str) -> str:
    """Words like "einige" and "andere", which decline as adjectives do."""
    if word == "einige" and form.gender != "p":
        return "etwas"
    if word in _UNCHANGING or (word in ("viel", "wenig") and form.gender != "p" and not endings):
        return word
    return adjective(re.sub("e[rsn]?$", "", word) if word != "weiter" else word, form, endings)


def adjective(word: str, form: Form, endings: str) -> str:
    if word in ("mehr", "weniger", "rosa", "lila", "extra", "genug") or not word[-1:].islower():
        return word
    return _stem(word) + form.pick(_ADJECTIVES[endings or "strong"])


def _stem(word: str) -> str:
    if word.endswith("hoch"):
        return word[:-2] + "h"
    if re.search("([^ile]el|[ae]uer)$", word):
        return word[:-2] + word[-1]
    return word.removesuffix("e")


def compared(word: str, degree: str) -> str:
    """The stem of the comparative or superlative."""
    if degree not in ("comparative", "superlative") or word in ("mehr", "weniger", "besser"):
        return word
    if word in _COMPARED:
        return _COMPARED[word][degree == "superlative"]
    if word in _WITH_UMLAUT:
        word = word.translate(str.maketrans("aou", "äöü"))
    if degree == "comparative":
        return _stem(word) + "er"
    needs_e = re.search("([dtsßxz]|eu|au)$", word) and not word.endswith("end")
    return word.removesuffix("e") + ("est" if needs_e or word.endswith("se") else "st")


def pronoun(word: str, form: Form) -> str:
    if word in _PRONOUNS and not (form.gender == "p" and word in ("dies", "das")):
        return _PRONOUNS[word].split()[list(CASES).index(form.case)]
    if word in ("er", "sie", "es"):
        return form.pick(THIRD_PERSON)
    if word == "das":
        word = "dies"
    if found := _DER_WORD.fullmatch(word) or re.fullmatch(
        "(k?ein|einig|ander|viel|Ihr)e?[rs]?", word
    ):
        return found[1] + form.pick(_LIKE_DIESER)
    return word
