"""A sentence as trees with heads, for the scans that take constructs apart and build others."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from grammardsl.model.sentence import Sentence, Span

RIGHT, LEFT = -1, 0
"""The sides of a node, as indexes into its children."""


@dataclass(slots=True, eq=False)
class Node:
    """A construct, or with no children a word, whose label is its tag. It is never changed.

    `head` is its head word's position. Its scan compares that word as `word`, and the node as
    `symbol`. `basic` marks a phrase that stops at its head. `given` is the span that it came from.
    """

    label: str
    start: int
    end: int
    head: int
    word: str
    symbol: str
    children: Sequence[Node] = ()
    basic: bool = False
    given: Span | None = None
    text: str = ""

    @property
    def function(self) -> str:
        return dict(self.given.features).get("function", "") if self.given else ""

    @property
    def head_index(self) -> int:
        """Which child holds the head word."""
        return sum(child.end <= self.head for child in self.children)

    @property
    def span(self) -> Span:
        """The construct as it stands now, with the features and origin that it came with."""
        kept = self.given[4:] if self.given else ((), None)
        return Span(self.label, self.start, self.end, self.head, *kept)

    def edge(self, side: int) -> list[Node]:
        """Itself, and each node below on that side. Only these can be joined without crossing."""
        nodes = [self]
        while nodes[-1].children:
            nodes.append(nodes[-1].children[side])
        return nodes


def trees_of(
    sentence: Sentence, words: Sequence[Node], branch: Callable[[Span, list[Node]], Node]
) -> list[Node]:
    """The sentence's outermost items, given a node for each word and a way to join nodes."""
    stack: list[list[Node]] = [[]]
    for opening, position, closing in sentence.walk():
        for _ in opening:
            stack.append([])
        stack[-1].append(words[position])
        for span in closing:
            children = stack.pop()
            stack[-1].append(branch(span, children))
    return stack[0]


def nodes_of(trees: Sequence[Node]) -> Iterator[Node]:
    """Every word and construct, outer before inner and from left to right."""
    waiting = list(trees[::-1])
    while waiting:
        yield (node := waiting.pop())
        waiting += node.children[::-1]


def constructs(trees: Sequence[Node]) -> list[Node]:
    found, waiting = [], list(trees[::-1])
    while waiting:
        node = waiting.pop()
        if children := node.children:
            found.append(node)
            waiting += children[::-1]
    return found
