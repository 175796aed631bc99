"""English lemmas, from LemmInflect's table of inflected forms and a few rules for other words.

Only the table is read, because importing that library also loads and changes spaCy.
"""

from __future__ import annotations

import gzip
import re
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.model.spelling import fold

_CLASSES = {
    **dict.fromkeys(("NNS", "NNPS", "NOUN"), "noun"),
    **dict.fromkeys(("VBD", "VBG", "VBN", "VBP", "VBZ", "VERB", "AUX"), "verb"),
    **dict.fromkeys(("JJR", "JJS", "ADJ"), "adj"),
    **dict.fromkeys(("RBR", "RBS", "ADV"), "adv"),
}
_SHORT_FORMS = {"n't": "not", "'m": "be", "'re": "be", "'ve": "have", "'ll": "will"}
_SHORT_VERBS = {"'s": ("be", "have"), "'d": ("have",)}
_ENDINGS = {
    "s": ((r"(?<=..)ies$", "y"), (r"(?<=ss|sh|ch|.x)es$", ""), (r"(?<=.[^s])s$", "")),
    "ed": (
        (r"(?<=.)ied$", "y"),
        (r"([bdgmnpt])\1ed$", r"\1"),
        (r"(?<=[cguvz])ed$", "e"),
        ("ed$", ""),
    ),
    "ing": ((r"([bdgmnpt])\1ing$", r"\1"), (r"(?<=[cuvz])ing$", "e"), (r"(?<=..)ing$", "")),
}
_TAG_ENDINGS = {"NNS": "s", "NNPS": "s", "VBZ": "s", "VBD": "ed", "VBN": "ed", "VBG": "ing"}


@lru_cache(maxsize=1 << 16)
def lemmas(word: str, tag: str) -> tuple[str, ...]:
    """In lower case. With no tag to go by, a word has every lemma that it could have."""
    word, kind = fold(word), _CLASSES.get(tag)
    if word in _SHORT_FORMS:
        return (_SHORT_FORMS[word],)
    if not tag:
        kinds = dict.fromkeys(_CLASSES.values())
        return (*dict.fromkeys(each for kind in kinds for each in _listed(word, kind)),) or (word,)
    if kind is None:
        return (word,)
    if kind == "verb" and word in _SHORT_VERBS:
        return _SHORT_VERBS[word]
    if listed := _listed(word, kind):
        inflected = [each for each in listed if each != word] if tag in _TAG_ENDINGS else []
        return ((inflected or listed)[0],)
    for ending, base in _ENDINGS.get(_TAG_ENDINGS.get(tag, ""), ()):
        if (stem := re.sub(ending, base, word)) != word and stem:
            return (stem,)
    return (word,)


def is_listed(word: str, kind: str) -> bool:
    """Whether the word can be of that kind: "noun", "verb", "adj" or "adv"."""
    return bool(_listed(fold(word), kind))


def _listed(word: str, kind: str) -> list[str]:
    found = _table().get(f"{word},{kind}")
    return found.split("/") if found else []


@cache
def _table() -> dict[str, str]:
    spec = find_spec("lemminflect")
    if spec is None or spec.origin is None:
        raise GrammarDslError("Lemmas need a library. Install it with: pip install lemminflect")
    packed = (Path(spec.origin).parent / "resources" / "lemma_lu.csv.gz").read_bytes()
    return dict(line.rpartition(",")[::2] for line in gzip.decompress(packed).decode().splitlines())
