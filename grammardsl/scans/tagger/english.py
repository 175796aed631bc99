"""The default English tagger: Brill's lexicon, his rules for unknown words, then those for context.

Brill lets a contextual rule give a known word only a tag that the word has been seen with. The
lexicon that we have keeps one tag for each word, so the others are inferred from the word's
relatives: "file" can be a verb because "filed" and "filing" are there.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from grammardsl.base.lazy import expression
from grammardsl.model.tagsets import PENN
from grammardsl.scans.tagger import brill_data
from grammardsl.scans.tagger.brill_data import EDGE, ShapeRule
from grammardsl.scans.tagger.protocol import twins

MARGIN = 3
"""How far a contextual rule can look."""
OPENERS = (":", '"')
"""After these, a capital says as little as at the start of a sentence."""
_NUMBER = expression(r"[-+]?\.?\d+(?:[-.,:/]\d+)*")
_MARKS = {
    **dict.fromkeys("([{", "-LRB-"),
    **dict.fromkeys(")]}", "-RRB-"),
    "«": "``",
    "»": "''",
    **dict.fromkeys("€£¥", "$"),
    "-LRB-": "-LRB-",
    "-RRB-": "-RRB-",
}
_CLOSED_CLASSES = {
    "that": "IN DT WDT",
    "'s": "POS VBZ",
    "'": "POS ''",
    "her": "PRP PRP$",
    "there": "EX RB",
    "one": "CD NN PRP",
    "like": "IN VB VBP",
    "no": "DT RB",
    **dict.fromkeys(["all", "half", "such"], "DT PDT JJ"),
    **dict.fromkeys(["both", "either", "neither"], "DT CC"),
    **dict.fromkeys(["more", "less", "earlier", "better", "longer"], "JJR RBR"),
    **dict.fromkeys(["most", "least", "best"], "JJS RBS"),
    **dict.fromkeys(["up", "down", "out", "off", "over"], "IN RB RP"),
    **dict.fromkeys(["as", "so", "about", "before", "around", "once"], "IN RB"),
    **dict.fromkeys(["much", "only", "first", "long", "early", "enough", "later"], "JJ RB"),
}
_FIXED = {"be", "been", "is", "are", "am", "was", "were", "has", "does", "did"}
_BEFORE_AN_ADJECTIVE = {
    *("be", "been", "being", "is", "are", "am", "was", "were", "'s"),
    *("very", "more", "most", "less", "too", "so", "not"),
}
_AFTER_A_NOUN = {"VBZ", "VBP", "VBD", "MD", "IN", "TO", "DT", "WDT", "POS", "RB", "PRP"}
_UNCHANGING = {"set", "put", "cut", "let", "hit", "read", "run", "shut", "split", "spread", "come"}
_SHAPE_TESTS = {
    "hassuf": 'it ends in "{}"',
    "haspref": 'it starts with "{}"',
    "char": 'it contains "{}"',
    "addsuf": 'adding "{}" makes a known word',
    "deletesuf": 'it is a known word plus "{}"',
    "deletepref": 'it is "{}" plus a known word',
    "goodright": 'it follows "{}"',
    "goodleft": 'it comes before "{}"',
}


class Guess(NamedTuple):
    """`form` is the word as rules see it. With no `tag`, its neighbours must be asked."""

    form: str
    tag: str
    choices: frozenset[str]
    reason: str


class EnglishTagger:
    """`entries` are the user's words, each with all its tags, the commonest first."""

    def __init__(self, entries: Mapping[str, Sequence[str]] | None = None) -> None:
        entries = entries or {}
        self._entries = {**dict(zip(twins([*entries]), entries.values(), strict=True)), **entries}
        self.first_guess = lru_cache(maxsize=100_000)(self._first_guess)
        self.tags = frozenset(PENN).union(*self._entries.values())

    def tag(self, words: Sequence[str], given: Sequence[str]) -> list[str]:
        return self._run(words, given, -1)[0]

    def reasons(self, words: Sequence[str], given: Sequence[str], position: int) -> list[str]:
        return self._run(words, given, position)[1]

    def _run(
        self, words: Sequence[str], given: Sequence[str], watched: int
    ) -> tuple[list[str], list[str]]:
        margin = [EDGE] * MARGIN
        forms = [*margin, *twins(words), *margin]
        tags = [*margin, *given, *margin]
        watched += MARGIN
        reasons = []
        # Rules are looked up by the change that they make, so most are never tried.
        pending: dict[int, list[int]] = {}
        in_quotes, starting = False, True
        for at in range(MARGIN, len(forms) - MARGIN):
            word = forms[at]
            if not tags[at]:
                if word == '"':
                    tags[at], reason = "''" if in_quotes else "``", "Quotes pair up from the left."
                else:
                    guess = self.first_guess(word, starting)
                    if not guess.tag:
                        guess = guess_between(forms[at - 1], word, forms[at + 1])
                    forms[at], tags[at], choices, reason = guess
                    for number in rules_among(choices):
                        pending.setdefault(number, []).append(at)
                if at == watched:
                    reasons.append(reason)
            in_quotes ^= word == '"'
            starting = word in OPENERS or (starting and not word[:1].isalpha())
        rules = brill_data.context_rules()
        for number in sorted(pending):
            old, new, conditions = rules[number]
            for at in pending[number]:
                if old in (tags[at], "*") and all(
                    any((forms if on_words else tags)[at + offset] == value for offset in offsets)
                    for on_words, offsets, value in conditions
                ):
                    if at == watched and tags[at] != new:
                        cause = " and ".join(map(str, conditions))
                        reasons.append(f"{tags[at]} becomes {new}, as {cause}.")
                    tags[at] = new
        return tags[MARGIN:-MARGIN], reasons

    def _first_guess(self, word: str, starting: bool) -> Guess:
        """What can be said of a word without its neighbours."""
        lexicon, lower, only = brill_data.lexicon(), word.lower(), frozenset[str]()
        # A capital says nothing at the start of a sentence.
        plain = starting and word[1:] == lower[1:]
        for form in (word, lower) if plain else (word,):
            if listed := self._entries.get(form):
                reason = f"Your lexicon has it as {listed[0]}."
                return Guess(form, listed[0], frozenset(listed), reason)
        if word in _MARKS:
            return Guess(word, _MARKS[word], only, "It is punctuation.")
        if lower == "and/or":
            return Guess(word, "CC", only, "It is a conjunction.")
        if _NUMBER.fullmatch(word):
            return Guess(word, "CD", only, "It is a number.")
        for form in (lower, word) if plain and word != "I" else (word,):
            if (tag := lexicon.get(form, "")) in PENN:
                reason = f'The lexicon has "{form}" as {tag}.'
                return Guess(form, tag, _possible_tags(form, tag), reason)
        if not any(map(str.isalnum, word)):
            return Guess(word, "SYM", only, "It is an unknown symbol.")
        if re.fullmatch(r"\w+-[a-z]+(?:ed|like|specific)", word):
            return Guess(word, "JJ", only, "It is a compound adjective.")
        if word != lower and not (plain and lower.endswith(("ing", "ed", "ly"))):
            return Guess(word, "NNP", only, "It is not in the lexicon, and has a capital: NNP.")
        if re.search(r"[./\\_@]\w", word):
            return Guess(word, "NN", only, "It looks like a file name or an address: NN.")
        if re.match(r"--?\w", word):
            return Guess(word, "NN", only, "It looks like a command's option: NN.")
        return Guess(word, "", only, "")


def guess_between(before: str, word: str, after: str) -> Guess:
    """The guess for an unknown word, from its shape and its neighbours."""
    if "-" in word and _stands_alone(before, after):
        return Guess(word, "NN", frozenset(), "It has a hyphen, but modifies nothing: NN.")
    beside = _rules_on_neighbours()
    return _by_shape(
        word, beside.get(("goodright", before), ()) + beside.get(("goodleft", after), ())
    )


@lru_cache(maxsize=50_000)
def _by_shape(word: str, on_neighbours: tuple[int, ...]) -> Guess:
    lower, rules = word.lower(), brill_data.shape_rules()
    tag, reason = "NN", "It is not in the lexicon, so NN."
    for number in sorted(_rules_on_shape(lower) + on_neighbours):
        if (rule := rules[number]).old in ("", tag):
            tag, cause = rule.new, _SHAPE_TESTS[rule.test].format(rule.text)
            reason = f"It is not in the lexicon, and {cause}: {tag}."
    verbs = {"NN": ("VB", "VBP"), "NNS": ("VBZ",)}.get(tag, ())
    return Guess(word, tag, _possible_tags(lower, tag).union(verbs), reason)


@cache
def _rules_on_neighbours() -> dict[tuple[str, str], tuple[int, ...]]:
    found: dict[tuple[str, str], tuple[int, ...]] = {}
    for number, rule in enumerate(brill_data.shape_rules()):
        found[rule.test, rule.text] = (*found.get((rule.test, rule.text), ()), number)
    return found


@lru_cache(maxsize=50_000)
def _rules_on_shape(word: str) -> tuple[int, ...]:
    rules, index = brill_data.shape_rules(), _rules_by_letter()
    keys = ("addsuf", ""), ("start", word[:1]), ("end", word[-1:]), *(("char", c) for c in {*word})
    likely = (number for key in keys for number in index.get(key, ()))
    return tuple(number for number in likely if _fits(rules[number], word))


@cache
def _rules_by_letter() -> dict[tuple[str, str], list[int]]:
    """The rules on shape, under a letter that a word needs, if it needs one."""
    found: dict[tuple[str, str], list[int]] = {}
    for number, rule in enumerate(brill_data.shape_rules()):
        key = rule.test, ""
        if rule.test in ("hassuf", "deletesuf"):
            key = "end", rule.text[-1]
        elif rule.test in ("haspref", "deletepref"):
            key = "start", rule.text[0]
        elif rule.test == "char":
            key = "char", rule.text[0]
        found.setdefault(key, []).append(number)
    return found


def _stands_alone(before: str, after: str) -> bool:
    """Whether a word between these two is unlikely to be an adjective."""
    ends = after in (EDGE, ".", ":", ";", ")") or brill_data.lexicon().get(after) in _AFTER_A_NOUN
    return ends and before.lower() not in _BEFORE_AN_ADJECTIVE


def _fits(rule: ShapeRule, word: str) -> bool:
    text, known = rule.text, brill_data.lexicon()
    match rule.test:
        case "hassuf":
            return word.endswith(text)
        case "haspref":
            return word.startswith(text)
        case "char":
            return text in word
        case "addsuf":
            return word + text in known
        case "deletesuf":
            return word.endswith(text) and word.removesuffix(text) in known
        case "deletepref":
            return word.startswith(text) and word.removeprefix(text) in known
    return False


@lru_cache(maxsize=4096)
def rules_among(tags: frozenset[str]) -> tuple[int, ...]:
    """The contextual rules that turn one of these tags into another."""
    return tuple(
        number
        for number, rule in enumerate(brill_data.context_rules())
        if len(tags) > 1 and rule.new in tags and (rule.old in tags or rule.old == "*")
    )


@lru_cache(maxsize=50_000)
def _possible_tags(word: str, tag: str) -> frozenset[str]:
    if word in _CLOSED_CLASSES:
        return frozenset([tag, *_CLOSED_CLASSES[word].split()])
    return frozenset([tag] if word in _FIXED else [tag, *_other_tags(word, tag)])


def _other_tags(word: str, tag: str) -> Iterator[str]:
    lexicon = brill_data.lexicon()
    if tag in ("VB", "VBP") or (tag in ("NN", "JJ") and _is_verb(word)):
        yield from ("VB", "VBP")
    if tag in ("VB", "VBP") and "NNS" in (lexicon.get(word + "s"), lexicon.get(word + "es")):
        yield "NN"
    if tag in ("VBD", "VBN") and word in _UNCHANGING:
        yield from ("VB", "VBP")
    if tag in ("VBD", "VBN") and (word.endswith(("ed", "t", "d")) and word != "went"):
        yield from ("VBD", "VBN")
    if tag in ("NNS", "VBZ") and word.endswith("s"):
        stems = [word[:-1], word.removesuffix("es"), word.removesuffix("ies") + "y"]
        if any(stem in lexicon and _is_verb(stem) for stem in stems):
            yield "VBZ"
        if any(lexicon.get(stem) == "NN" for stem in stems):
            yield "NNS"
    if word.endswith("ing") and tag == "VBG" and word + "s" in lexicon:
        yield "NN"


def _is_verb(word: str) -> bool:
    stems = (word, word.removesuffix("e"), word + word[-1:], word.removesuffix("y") + "i")
    return not _verb_stems().isdisjoint(stems)


@cache
def _verb_stems() -> frozenset[str]:
    """What comes before "ed" or "ing" in the lexicon's verbs."""
    verbs = [word for word, tag in brill_data.lexicon().items() if tag[:2] == "VB"]
    return frozenset(
        verb.removesuffix(end) for end in ("ed", "ing") for verb in verbs if verb.endswith(end)
    )
