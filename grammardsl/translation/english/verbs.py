"""A verb group: its main verb, and what its other words say of tense, voice and mood."""

from __future__ import annotations

from collections.abc import Sequence

from grammardsl.model.lemmas import lemmas
from grammardsl.translation.english import words as english
from grammardsl.translation.english.building import cast, leaf, with_parts
from grammardsl.translation.english.nodes import Node, group
from grammardsl.translation.english.nouns import word_phrase
from grammardsl.translation.tree import Phrase

_AUXILIARIES = ("be", "have", "do", "get")


def verb_phrase(verbs: Node, has_subject: bool) -> Phrase:
    """A clause that has only the group's own adverbs as parts."""
    words = list(verbs.leaves())
    chain = [word for word in words if word.is_verb] or words[-1:]
    main = chain[-1]
    features = _form(verbs, words, chain, has_subject)
    parts = []
    for word in words:
        if word is main or word.word in (",", "to"):
            continue
        if word.word in ("not", "n't"):
            features["negated"] = "yes"
        elif word.tag == "RP" and _lemma(main) == "be":
            parts.append(cast(word_phrase(word), "predicate"))
        elif word.tag == "RP" and "particle" not in features:
            features["particle"] = word.word
        elif word.is_verb and (word.tag == "MD" or _lemma(word) in _AUXILIARIES):
            features |= _auxiliary(word, chain[chain.index(word) + 1])
        else:
            parts.append(cast(word_phrase(word), "adjunct"))
    if main.tag == "MD":
        features |= _auxiliary(main, main)
    lemma = "do" if main.tag == "MD" else _lemma(main)
    phrase = leaf("clause", main, lemma, **features)
    whole = Phrase("clause", lemma, "", phrase.features, (), verbs.start, verbs.end, phrase.at)
    return with_parts(whole, parts)


def main_verb(verbs: Node) -> str:
    chain = [word for word in verbs.leaves() if word.is_verb]
    return _lemma(chain[-1]) if chain else ""


def _lemma(verb: Node) -> str:
    return lemmas(verb.text, "VBP" if verb.tag == "VB" else verb.tag or "VB")[0]


def _form(
    verbs: Node, words: Sequence[Node], chain: Sequence[Node], has_subject: bool
) -> dict[str, str]:
    first, given = chain[0], verbs.features
    if any(word.word == "to" and word.start < first.start for word in words):
        return {"form": "infinitive"}
    if given.get("form") == "infinitive":
        return {"form": "bare"}
    if first.tag == "VBG":
        return {"form": "gerund"}
    if first.tag == "VBN" and not has_subject:
        return {"form": "participle", "voice": "passive"}
    features = {"form": "finite", "tense": "past" if first.tag in ("VBD", "VBN") else "present"}
    if not has_subject and first.tag in ("VB", "VBP") and given.get("mood") != "indicative":
        features["mood"] = "imperative"
    return features


def _auxiliary(word: Node, following: Node) -> dict[str, str]:
    if word.tag == "MD":
        modal = english.MODALS.get(word.word, word.word)
        negated = {"negated": "yes"} if word.word == "cannot" else {}
        return {"tense": "future"} if modal == "will" else {"modal": modal, **negated}
    lemma = _lemma(word)
    if lemma == "have" or (word.word == "'s" and following.word == "been"):
        return {"perfect": "yes"}
    if lemma == "do":
        return {}
    return {"progressive": "yes"} if following.tag == "VBG" else {"voice": "passive"}


def with_verb_groups(nodes: Sequence[Node]) -> list[Node]:
    """With a group around the verbs that the grammar left outside any."""
    done: list[Node] = []
    for node in nodes:
        if not node.is_verb:
            done.append(node)
            continue
        at = len(done)
        while at and done[at - 1].tag == "RB":
            at -= 1
        before = done[at - 1] if at else None
        if before and before.tag == "TO" and node.tag == "VB":
            done[at - 1 :] = [group("vg", [*done[at - 1 :], node])]
        elif before and before.label == "vg" and _governs(before.children[-1]):
            done[at - 1 :] = [group("vg", [*before.children, *done[at:], node])]
        else:
            done.append(group("vg", [node]))
    return done


def _governs(word: Node) -> bool:
    return word.tag == "MD" or (word.is_verb and _lemma(word) in _AUXILIARIES)
