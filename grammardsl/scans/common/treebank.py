"""Penn trees with their heads found, and a symbol for each item.

A symbol is a label or tag with the little that decides where the item can stand, such as a verb
phrase's form.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import count

from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.spelling import twin
from grammardsl.model.tree import Node, trees_of

FORMS = {
    "VBD": "fin", "VBP": "fin", "VBZ": "fin", "MD": "fin",
    "VB": "base", "TO": "infin", "VBG": "ingp", "VBN": "edp",
}  # fmt: skip
BE = frozenset(["be", "is", "are", "am", "was", "were", "been", "being", "'s", "'re", "'m"])
PUNCTUATION = frozenset([",", ":", ".", "``", "''"])
CLAUSES = frozenset(["S", "SBAR", "SINV", "SQ", "SBARQ"])
NOUNS = ("NN", "NNS", "NNP", "NNPS")
_HAVE = frozenset(["have", "has", "had", "having", "'ve", "'d"])
_ALIKE = {"VBD": "VBF", "VBP": "VBF", "VBZ": "VBF", "NNPS": "NNP"}
_PHRASES = frozenset(["NP", "ADJP", "ADVP", "WHNP", "WHADVP", "PRT", "QP", "NX", "NAC", "CONJP"])
_VERBS = ("VBD", "VBP", "VBZ", "VB", "VBG", "VBN", "MD")
_HEADS: dict[str, Sequence[tuple[int, Sequence[str]]]] = {
    "NP": [(-1, (*NOUNS, "NX")), (1, ["NP"]), (-1, ["CD", "QP", "PRP", "JJ", "ADJP"])],
    "VP": [(1, ["VP"]), (1, _VERBS)],
    "S": [(1, ["VP"]), (1, ["S"]), (-1, ["ADJP", "NP"])],
    "SINV": [(1, ["VP"])],
    "SQ": [(1, ["VP"])],
    "SBARQ": [(1, ["SQ"])],
    "SBAR": [(1, ["IN", "WHNP", "WHADVP"]), (1, ["S"])],
    "PP": [(1, ["IN", "TO", "VBG", "VBN", "PP"])],
    "ADJP": [(-1, ["JJ", "JJR", "JJS", "VBN", "ADJP"])],
    "ADVP": [(-1, ["RB", "RBR", "RBS", "ADVP"])],
    "QP": [(-1, ["CD"])],
}
"""For each label, the children to look for in turn, from the left (1) or the right (-1)."""


def word_node(word: str, tag: str, position: int) -> Node:
    word, symbol = _word_and_symbol(word, tag)
    return Node(tag, position, position + 1, position, word, symbol)


@lru_cache(maxsize=20_000)
def _word_and_symbol(word: str, tag: str) -> tuple[str, str]:
    word, symbol = twin(word).lower(), _ALIKE.get(tag, tag)
    if tag.startswith("VB"):
        symbol += ":be" if word in BE else ":have" if word in _HAVE else ""
    elif word == "of":
        symbol += ":of"
    return word, symbol


def head_child(label: str, children: Sequence[Node]) -> Node:
    if len(children) == 1:
        return children[0]
    for direction, wanted in _HEADS.get(label, ()):
        for child in children[::direction]:
            if child.label in wanted:
                return child
    return next((child for child in children if child.label not in PUNCTUATION), children[0])


def construct(label: str, children: Sequence[Node], given: Span | None = None) -> Node:
    head = head_child(label, children)
    basic = is_basic(label, children)
    symbol = label
    if label == "VP":
        verb = next((child for child in children if child.label in FORMS), None)
        symbol = f"VP:{FORMS[verb.label]}" if verb else head.symbol if head.label == "VP" else label
    elif label == "S" and head.label in ("VP", "S"):
        symbol = "S" + head.symbol.removeprefix(head.label)
    elif label == "NP" and basic:
        symbol = "NP:pos" if children[-1].label == "POS" else "NP:basic"
    elif label == "PP" and head.word == "of":
        symbol = "PP:of"
    elif label == "SBAR" and children[0].label in ("WHNP", "S"):
        symbol = "SBAR:wh" if children[0].label == "WHNP" else "SBAR:bare"
    start, end = children[0].start, children[-1].end
    return Node(label, start, end, head.head, head.word, symbol, children, basic, given)


def is_basic(label: str, children: Sequence[Node]) -> bool:
    """Whether this is a phrase with no complement or post-modifier."""
    return label in _PHRASES and all(map(_fits_in_a_phrase, children))


def _fits_in_a_phrase(child: Node) -> bool:
    return not child.children or (child.basic and child.symbol != "NP:basic")


def forest(sentence: Sentence) -> list[Node]:
    """The sentence's outermost items."""
    words = map(word_node, sentence.words, sentence.tags, count())
    return trees_of(
        sentence, [*words], lambda span, children: construct(span.label, children, span)
    )
