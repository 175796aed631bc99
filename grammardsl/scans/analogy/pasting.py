"""Copying a case's tree on to a sentence as it stands, where the sub-cases cannot rebuild it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grammardsl.model.sentence import Sentence, Span, outer_first
from grammardsl.model.tree import Node, constructs
from grammardsl.scans.analogy.cases import Shape
from grammardsl.scans.analogy.phrases import Cluster, Phrase
from grammardsl.scans.common.treebank import FORMS, PUNCTUATION, forest


def paste(
    sentence: Sentence, given: Sequence[Phrase], cluster: Cluster, wanted: Shape, rooted: bool
) -> list[Node]:
    """An optional phrase joins the verb phrase before it, or else the construct around it.

    `rooted` says that the case's first construct spans its whole sentence.
    """
    at = {phrase.start: phrase for phrase in given}
    kept = [at[start] for start in cluster.starts]
    places = list(wanted)
    spans = []
    for number, (label, first, last) in enumerate(places):
        opening, end = kept[first], kept[last - 1].end
        if label == opening.label != "VP" and last - first == 1:
            continue
        start = opening.start
        if opening.label == "PP" and label == "NP":
            inside = all(each[:2] != ("PP", first) for each in places[number:])
            start = opening.items[-1].start if inside else start
        if any(each[0] == "VP" and each[2] == last for each in places[number:]):
            while end in at and end not in cluster.starts and at[end].label not in PUNCTUATION:
                end = at[end].end
        if rooted and number == 0:
            start, end = 0, len(sentence.words)
        if (label, start, end) not in sentence.brackets or label == "VP":
            spans.append(Span(label, start, end))
    for phrase in given:
        if phrase.label == "VP":
            ends = [each.end for each in spans if each[:2] == ("VP", phrase.start)]
            later = [item.start for item in phrase.items[1:] if item.label in FORMS]
            spans += [Span("VP", start, min(ends, default=phrase.end)) for start in later]
        elif phrase.label == "PP" and all(each[:2] != ("PP", phrase.start) for each in spans):
            spans.append(Span("PP", phrase.start, phrase.end))
    inner = [node.given for phrase in given for node in constructs(phrase.items) if node.given]
    items = forest(replace(sentence, spans=outer_first([*spans, *inner])))
    for node in constructs(items):
        if node.given not in inner or node.given in spans:
            node.given = None
    return items
