"""Corrects a Penn tree in its own text, so that its layout, traces and indices stay.

Brackets that go lose only their label and parentheses, and new ones are put around the text of
what they hold.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

from grammardsl.base.lazy import expression
from grammardsl.formats.trees.ptb import (
    BRACKETED,
    WRAPPERS,
    is_word,
    spelled,
    split_label,
    unspelled,
)
from grammardsl.formats.trees.tree_masks import masked, unmasked
from grammardsl.model.sentence import Sentence

_TOKEN = expression(r"\(\s*(?P<label>[^\s()]*)\s*|\)|(?P<atom>[^\s()]+)")
_Edit = tuple[int, int, str]


@dataclass(eq=False)
class _Node:
    """A bracket or a word: its first token, where its text stops, and the words that it holds."""

    token: re.Match[str]
    start: int
    end: int = 0
    stop: int = 0


def rewrite_tree(text: str, old: Sentence, new: Sentence, leaves: str) -> str:
    nodes, words = _nodes(text, old, leaves)
    edits = [
        _retag(text, words[at], tag, leaves)
        for at, tag in enumerate(new.tags)
        if tag != old.tags[at]
    ]
    kept = _kept(nodes, new)
    gone = [node for node in nodes if node not in kept.values()]
    for index, node in kept.items():
        edits.append((*node.token.span("label"), _relabelled(node, new.spans[index].label)))
    for node in gone:
        edits += [(*node.token.span(), ""), (node.stop - 1, node.stop, "")]
    openings: list[_Edit] = []
    closings: list[_Edit] = []
    for index, (label, start, end) in enumerate(new.brackets):
        if index not in kept:
            inner = [n for i, n in kept.items() if i > index and n.start < end] + words[start:end]
            left, right = min(n.token.start() for n in inner), max(n.stop for n in inner)
            resized = (
                _relabelled(node, label)
                for node in gone
                if _name(node) == label and (node.start == start or node.end == end)
            )
            openings.append((left, left, f"({next(resized, spelled(label))} "))
            closings.append((right, right, ")"))
    pieces, done = [], 0
    for start, end, piece in sorted(closings + openings + edits, key=lambda edit: edit[:2]):
        pieces += [text[done:start], piece]
        done = end
    result = "".join(pieces) + text[done:]
    lost_root = nodes and nodes[0] in gone and nodes[0].token.start() == masked(text).index("(")
    return f"( {result.strip()} )" if lost_root else result


def _nodes(text: str, old: Sentence, leaves: str) -> tuple[list[_Node], list[_Node]]:
    """The sentence's constructs, outer first, and its words. Empty elements are neither."""
    nodes: list[_Node] = []
    words: list[_Node] = []
    stack: list[_Node] = []
    for token in _TOKEN.finditer(masked(text)):
        if not stack and token["label"] is None:
            continue  # part of a comment that runs over other lines
        if token[0] == ")":
            node = stack.pop()
            node.end, node.stop = len(words), token.end()
        elif not token["atom"]:
            node = _Node(token, len(words))
            nodes += [node] if stack or token["label"] not in WRAPPERS else []
            stack.append(node)
        elif stack[-1].token["label"] == "-NONE-":
            continue
        elif leaves in BRACKETED:
            is_lemma = bool(words) and words[-1] is stack[-1]
            if not is_lemma and is_word(stack[-1].token["label"], token[0], leaves):
                words.append(nodes.pop())
        else:
            atom = unmasked(token, "atom", text)
            spellings = unspelled(atom), unspelled(atom.rpartition("/")[0])
            if len(words) < len(old.words) and old.words[len(words)] in spellings:
                words.append(_Node(token, len(words), len(words) + 1, token.end()))
    return [node for node in nodes if node.end > node.start], words


def _kept(nodes: list[_Node], new: Sentence) -> dict[int, _Node]:
    """For each new span that has one, the old bracket over the same words."""
    kept: dict[int, _Node] = {}
    for extent in {span[1:3] for span in new.spans}:
        before = [node for node in nodes if (node.start, node.end) == extent]
        after = [index for index, span in enumerate(new.spans) if span[1:3] == extent]
        labels = [*map(_name, before)], [new.spans[index].label for index in after]
        for _, a, b, c, d in SequenceMatcher(None, *labels, autojunk=False).get_opcodes():
            kept.update(zip(after[c:d], before[a:b], strict=False))
    return kept


def _name(node: _Node) -> str:
    return split_label(node.token["label"])[0]


def _relabelled(node: _Node, label: str) -> str:
    """The label with the node's function tags and index, if it can carry them."""
    text = spelled(label) + node.token["label"][len(_name(node)) :]
    return text if split_label(text)[0] == label else spelled(label)


def _retag(text: str, word: _Node, tag: str, leaves: str) -> _Edit:
    if leaves in BRACKETED:
        return *word.token.span("label"), spelled(tag)
    atom = text[word.token.start() : word.token.end()]
    return *word.token.span(), f"{atom.rpartition('/')[0] or atom}/{spelled(tag)}"
