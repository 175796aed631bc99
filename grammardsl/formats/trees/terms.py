"""Prolog-style terms, in which each construct prints as its rule says (`=> "np({head})"`)."""

from __future__ import annotations

import re
from collections.abc import Iterator

from grammardsl.base.diagnostics import did_you_mean
from grammardsl.base.lazy import expression
from grammardsl.formats.trees.prolog import atom, tagged
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.tag_patterns import tag_patterns

_FIELDS = ("head", "words", "terms", "label", "feature")
_SLOT = expression(r"\{\{|\}\}|\{([^{}]*)\}|[{}]")
_FIELD = expression(
    r"\s*(?P<field>\w+)\s*(?:<(?P<tags>[^>]+)>|(?!else\b)(?P<name>[\w-]+))?"
    r"\s*(?:else ?(?P<fallback>.*))?"
)

_Child = tuple[Span, str]
"""A child's extent, with a word's tag standing as its label, and its term."""


def format_terms(sentence: Sentence) -> str:
    """The sentence as one list of terms."""
    stack: list[list[_Child]] = [[]]
    for opening, position, closing in sentence.walk():
        stack.extend([] for _ in opening)
        word, tag = sentence.words[position], sentence.tags[position]
        stack[-1].append((Span(tag, position, position + 1), tagged(word, tag)))
        for span in closing:
            term = _term(sentence, span, stack.pop())
            stack[-1].append((span, term))
    return f"[{', '.join(term for _, term in stack[0] if term)}]"


def template_fault(template: str) -> str | None:
    """What is wrong with a template, if anything."""
    for slot in _SLOT.finditer(template):
        if slot[0] in ("{", "}"):
            return f'this template has an unpaired "{slot[0]}". Double it to print one.'
        if slot[1] is None:
            continue
        found = _FIELD.fullmatch(slot[1])
        if not found or found["field"] not in _FIELDS:
            advice = did_you_mean(slot[1].strip().partition(" ")[0], _FIELDS)
            return f'"{slot[0]}" is none of {", ".join(_FIELDS)}.{advice}'
        if (found["field"] == "feature") != bool(found["name"]):
            return f'"{slot[0]}" should look like {{feature number}} or {{head <NN*>}}.'
    return None


def _term(sentence: Sentence, span: Span, children: list[_Child]) -> str:
    def fill(slot: re.Match[str]) -> str:
        found = _FIELD.fullmatch(slot[1] or "")
        if not found:
            return slot[0][0]
        values = _values(sentence, span, children, found)
        return ", ".join(filter(None, values)) or found["fallback"] or ""

    template = span.origin.term if span.origin else None
    return _SLOT.sub(fill, "{label}({terms})" if template is None else template)


def _values(
    sentence: Sentence, span: Span, children: list[_Child], slot: re.Match[str]
) -> Iterator[str]:
    field = slot["field"]
    if slot["tags"]:
        patterns = tag_patterns(slot["tags"])
        chosen = [child for child in children if any(p.matches(child[0].label) for p in patterns)]
    else:
        chosen = children if field == "terms" else [(span, "")]
    for each, term in chosen:
        if field == "terms":
            yield term
        elif field == "head":
            yield atom(sentence.words[each.head_position])
        elif field == "words":
            yield atom(sentence.text(each.start, each.end))
        elif field == "label":
            yield atom(each.label)
        else:
            yield from (atom(value) for name, value in each.features if name == slot["name"])
