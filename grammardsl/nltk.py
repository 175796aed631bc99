"""Sentences to and from `nltk.Tree`. NLTK is an extra: `pip install "grammardsl[nltk]"`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import GrammarDslError, wrong_type
from grammardsl.model.sentence import Sentence, Span

if TYPE_CHECKING:
    from nltk import Tree


def to_tree(sentence: Sentence, root: str = "S") -> Tree:
    """The tree that an NLTK chunker would give: its leaves are (word, tag) pairs."""
    if not isinstance(sentence, Sentence):
        wanted = "to_tree takes one Sentence. For several, write [to_tree(s) for s in sentences]"
        raise wrong_type(wanted, sentence)
    try:
        from nltk import Tree
    except ImportError:
        raise GrammarDslError('this needs NLTK: pip install "grammardsl[nltk]".') from None
    stack = [Tree(root, [])]
    for opening, position, closing in sentence.walk():
        for span in opening:
            stack.append(Tree(span.label, []))
            stack[-2].append(stack[-1])
        stack[-1].append((sentence.words[position], sentence.tags[position]))
        del stack[len(stack) - len(closing) :]
    return stack[0]


def from_tree(tree: Tree, keep_root: bool = False) -> Sentence:
    """A chunk tree, or a treebank tree whose tags are the nodes above its words.

    The root stands for the sentence, so it is no construct unless `keep_root` is set.
    """
    if not _is_tree(tree):
        raise wrong_type("from_tree takes one nltk.Tree", tree)
    pairs: list[tuple[str, str]] = []
    spans: list[Span] = []
    waiting: list[Tree | tuple[str, str] | str | int] = [tree] if keep_root else tree[::-1]
    while waiting:
        node = waiting.pop()
        if isinstance(node, int):  # the end of that span
            spans[node] = spans[node]._replace(end=len(pairs))
        elif isinstance(node, str):
            pairs.append((node, ""))
        elif isinstance(node, tuple):
            pairs.append((node[0], node[1] or ""))
        elif not _is_tree(node):
            raise wrong_type("from_tree takes leaves that are words or (word, tag) tuples", node)
        elif len(node) == 1 and isinstance(node[0], str):
            pairs.append((node[0], str(node.label())))
        else:
            waiting += [len(spans), *reversed(node)]
            spans.append(Span(str(node.label()), len(pairs), len(pairs)))
    words, tags = tuple(word for word, _ in pairs), tuple(tag for _, tag in pairs)
    return Sentence(words, tags, tuple(s for s in spans if s.start < s.end), annotated=True)


def _is_tree(node: object) -> bool:
    return isinstance(node, list) and hasattr(node, "label")
