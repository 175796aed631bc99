"""The shape of a clause: where it ends, which verb heads it, and which clauses stand beside it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from grammardsl.translation.english import words as english
from grammardsl.translation.english.building import first_member, with_parts
from grammardsl.translation.english.nodes import Node, group
from grammardsl.translation.english.verbs import main_verb, with_verb_groups
from grammardsl.translation.tree import Phrase

_STOPS = (";", ":", "—", "–", "-", "--", ".", "?", "!")


def with_clauses(nodes: Sequence[Node], keep_first: bool = False) -> list[Node]:
    """With a clause around each verb that is in none, or around each but the first."""
    nodes = with_verb_groups(nodes)
    verbs = [at for at, node in enumerate(nodes) if node.label == "vg"]
    if len(verbs) <= keep_first:
        return nodes
    starts = [0, *(_start(nodes, *pair) for pair in pairwise(verbs))]
    done: list[Node] = []
    for verb, start, end in zip(verbs, starts, [*starts[1:], len(nodes)], strict=True):
        last = end
        while last > verb + 1 and (nodes[last - 1].is_mark or nodes[last - 1].tag == "CC"):
            last -= 1
        own = nodes[start:last]
        done += own if keep_first and not start else [group("clause", own)]
        done += nodes[last:end]
    return done


def with_subjects(nodes: Sequence[Node]) -> list[Node]:
    """With a subject or a conjunction that the grammar left just before its clause inside it."""
    done: list[Node] = []
    for node in nodes:
        if node.label == "clause" and "kind" not in node.features:
            tensed = next(node.leaves()).tag in ("MD", "VBZ", "VBP", "VBD")
            if tensed and done and done[-1].label in ("np", "subject"):
                node = group("clause", [done.pop(), *node.children], **node.features)
            if done and done[-1].word in english.CONJUNCTIONS:
                node = group("clause", [done.pop(), *node.children], **node.features)
        done.append(node)
    return done


def with_openings(nodes: Sequence[Node]) -> list[Node]:
    """With the phrases that the grammar left before the main clause inside it."""
    for at, node in enumerate(nodes):
        if node.word in _STOPS or node.word == "(":
            break
        if node.label == "clause" and node.features.get("kind") == "main":
            opens = at and nodes[0].tag != "CD" and node.features.get("form") in ("finite", "base")
            if not opens or (nodes[0].label == "np" and node.child("subject")):
                break
            return [
                group("clause", [*nodes[:at], *node.children], **node.features),
                *nodes[at + 1 :],
            ]
    return list(nodes)


def with_loose_auxiliary(nodes: list[Node]) -> list[Node]:
    """In "Has it been saved?" the grammar may take "has" for the main verb and "it" for its
    object. This makes them an auxiliary and a subject again."""
    asking = [*nodes[0].leaves()] if nodes and nodes[0].label != "vg" else []
    if len(asking) > 1 or any(word.tag != "WRB" for word in asking) or len(nodes) < len(asking) + 3:
        return nodes
    auxiliary, subject, *rest = nodes[len(asking) :]
    opens = auxiliary.label == "vg" and auxiliary.start == len(asking)
    if not opens or subject.label not in ("object", "np"):
        return nodes
    words = [*auxiliary.leaves()]
    if words[0].word not in ("has", "have", "had", "is", "are", "was", "were"):
        return nodes
    verbs: list[Node] = []
    while rest and rest[0].label == "clause" and rest[0].children[0].label == "vg":
        more = [*rest[0].children[0].leaves()]
        if any(word.tag not in ("RB", "VBN", "VBG") for word in more):
            break
        verbs, rest = verbs + more, [*rest[0].children[1:], *rest[1:]]
        if more[-1].word not in ("been", "being"):
            break
    if not verbs:
        return nodes
    is_order = words[0].word == "have" and not asking and verbs[0].word != "been"
    if is_order and next(subject.leaves()).word not in ("i", "you", "we", "they"):
        return nodes  # "Have it repaired."
    named = group("subject", subject.children if subject.label == "object" else [subject])
    return [*asking, *words, named, group("vg", verbs), *rest]


def _start(nodes: Sequence[Node], previous: int, verb: int) -> int:
    if next(nodes[verb].leaves()).tag == "TO":
        return verb
    for at in range(verb - 1, previous, -1):
        node = nodes[at]
        if node.is_mark or node.tag == "CC":
            return at + 1
        if next(node.leaves()).word in english.CONJUNCTIONS | english.WH_WORDS:
            return at
    return verb


def opened_semi_modal(nodes: Sequence[Node], verb: int) -> tuple[str, list[Node]] | None:
    """For "need to go": the modal, and the nodes after it with the infinitive's opened up."""
    lemma, rest = main_verb(nodes[verb]), list(nodes[verb + 1 :])
    words = [word.word for word in nodes[verb].leaves()]
    modal = english.SEMI_MODALS.get(lemma, "")
    if lemma == "be" and rest and rest[0].word == "able":
        modal, rest = "be able to", rest[1:]
    elif lemma == "like" and words[0] in ("would", "'d"):
        modal = "want to"
    if not modal or not rest or rest[0].label != "clause":
        return None
    inner = rest[0].children
    if inner[0].label != "vg" or next(inner[0].leaves()).word != "to":
        return None
    return modal, [*inner, *rest[1:]]


def with_semi_modal(outer: Phrase, modal: str, inner: Phrase) -> Phrase | None:
    """One verb for both groups, unless the outer one has a modal that cannot be given up."""
    own, parts = outer.get("modal"), [*outer.parts, *inner.parts]
    if outer.get("form") != "finite" or outer.get("voice") or inner.get("negated"):
        return None
    if own in ("may", "might"):
        parts.insert(0, Phrase("adverb", "possibly", "adjunct"))
    elif own not in ("", "would"):
        return None
    verb = inner.having(**{**outer.features, "modal": modal})
    return with_parts(replace(verb, start=outer.start), parts)


def own_end(nodes: Sequence[Node], start: int, dependent: bool) -> int:
    """Where the parts of a clause end, and clauses of its own rank begin."""
    depth = 0
    for at in range(start, len(nodes)):
        node = nodes[at]
        depth += (node.word == "(") - (node.word == ")")
        if depth <= 0 and node.word in _STOPS:
            return at
        if node.label == "clause" and _is_sibling(nodes, at, start, dependent):
            while at > start and (nodes[at - 1].is_mark or nodes[at - 1].tag == "CC"):
                if nodes[at - 1].word in (")", "”", '"'):
                    break
                at -= 1
            return at
    return len(nodes)


def _is_sibling(nodes: Sequence[Node], at: int, start: int, dependent: bool) -> bool:
    kind = nodes[at].features.get("kind")
    if kind == "coordinate" or nodes[at].features.get("role") == "COORD":
        return True
    if nodes[at - 1].tag != "CC":
        return False
    earlier = any(node.label == "clause" for node in nodes[start:at])
    return not earlier and (dependent or kind is None)


def following(first: Phrase, later: Phrase) -> Phrase:
    """A later member of a list of clauses, with what it shares with the first."""
    if later.kind == "list":
        return with_parts(later, (following(first, member) for member in later.parts))
    first = first_member(first)
    if later.kind != "clause" or later.part("marker"):
        return later
    kind = first.get("type")
    if later.part("subject"):
        return later.having(type="subordinate" if kind == "relative" else kind)
    form, shared = later.get("form"), {"type": kind}
    plain = form == "bare" or (later.get("tense") == "present" and not later.get("modal"))
    if form == "participle" and (first.get("voice") or first.get("perfect")):
        names: Sequence[str] = ("form", "tense", "modal", "perfect", "voice", "mood")
    elif form == "gerund" and first.get("progressive"):
        names = ("form", "tense", "modal", "progressive")
    elif (form == "infinitive" and first.get("modal")) or (
        plain and not (kind == "main" and later.get("negated") and first.get("modal"))
    ):
        names = ("form", "tense", "modal", "mood")
    else:
        names = ()
    return later.having(**shared, **{name: first.get(name) for name in names})
