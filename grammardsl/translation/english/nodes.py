"""Any grammar's constructs, brought to one shape.

That shape is the `clauses` sample's: a clause holds its verb group and all its parts side by side.
Text that passes through (code, a path, a key combination) becomes one word, tagged LITERAL.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from grammardsl.base.lazy import expression
from grammardsl.model.layout import NO_SPACE, STYLES, layout_of, written
from grammardsl.model.lemmas import lemmas
from grammardsl.model.sentence import Sentence
from grammardsl.model.spelling import fold
from grammardsl.translation.english import words as english

LITERAL = "LITERAL"
_DEEPEST = 30
_LONGEST_NAME = 9
_LABELS = {
    **dict.fromkeys(("s", "sbar", "sq", "sbarq", "sinv", "vp", "clause"), "clause"),
    **{name: name for name in ("np", "pp", "vg", "p", "mark", "subject", "object", "adjunct")},
}
_CODE = expression(r"\w[_\\@=+]|[_\\@=+]\w|\w\.\w\w|://|^[-~/.$*]+\w|/.*/|\w\(\)")
_NUMBER = expression(r"[-+]?\d[\d.,:]*%?")
_JOINERS = frozenset("~/\\+_@=*$#-")
_ADVERBS = ("RB", "RB")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")"}


@dataclass(slots=True)
class Node:
    """A construct, or a word if it has no label. `word` is `text` in lower case."""

    label: str
    start: int
    end: int
    children: list[Node] = field(default_factory=list)
    features: dict[str, str] = field(default_factory=dict)
    text: str = ""
    word: str = ""
    tag: str = ""
    touching: bool = False

    @property
    def lemma(self) -> str:
        return lemmas(self.text, self.tag)[0] if self.tag else self.word

    @property
    def is_verb(self) -> bool:
        return self.tag.startswith(("VB", "MD"))

    @property
    def is_mark(self) -> bool:
        return not self.label and self.tag not in (LITERAL, "POS", "CC", "NN") and self._is_sign

    @property
    def _is_sign(self) -> bool:
        return not any(map(str.isalnum, self.text))

    def leaves(self) -> Iterator[Node]:
        if not self.label:
            yield self
        for child in self.children:
            yield from child.leaves()

    def child(self, label: str) -> Node | None:
        return next((child for child in self.children if child.label == label), None)


def group(label: str, children: Sequence[Node], **features: str) -> Node:
    return Node(label, children[0].start, children[-1].end, list(children), features)


def text_of(words: Sequence[Node]) -> str:
    return "".join(" " * (not word.touching) + word.text for word in words).lstrip()


def nodes_of(sentence: Sentence) -> list[Node]:
    words = _words(sentence)
    stack: list[list[Node]] = [[]]
    for opening, position, closing in sentence.walk():
        stack.extend([] for _ in opening)
        if position in words:
            stack[-1].append(words[position])
        for span in closing:
            children = stack.pop()
            if children and len(stack) <= _DEEPEST:
                children = _construct(span.label.lower(), children, dict(span.features))
            stack[-1] += children
    return stack[0]


def _construct(name: str, children: list[Node], features: dict[str, str]) -> list[Node]:
    name, _, function = name.partition("-")
    label = _LABELS.get(name)
    if label == "vg" and not any(word.is_verb for child in children for word in child.leaves()):
        label = None
    if label is None:
        return children
    if label != "clause" and children[0].tag in ("RB", "CC") and _was_joined(children, label):
        return children
    if label == "clause" and name != "clause":
        children = _opened(children)
    # Punctuation at the end of a clause belongs to what holds it.
    after: list[Node] = []
    while label == "clause" and children and _is_trailing(children):
        after.insert(0, children.pop())
    if not children:
        return after
    node = group(label, children, **{**features, "name": name})
    role = (features.get("function") or features.get("role") or function).upper()
    if label == "np" and role.startswith(("SBJ", "OBJ")):
        node = group("subject" if role.startswith("SBJ") else "object", [node])
    return [node, *after]


def _was_joined(children: Sequence[Node], label: str) -> bool:
    """Whether a construct was built on a word that is now part of "at all" or the like."""
    first = children[0]
    return first.end - first.start > 1 and (label == "pp" or len(children) == 1)


def _is_trailing(children: Sequence[Node]) -> bool:
    last = children[-1].word
    return last in (".", ",", ";", ":", "?", "!") or (
        last == ")" and all(child.word != "(" for child in children)
    )


def _opened(children: list[Node]) -> list[Node]:
    """An s, sbar or vp with no verb of its own takes over the parts of the clause that heads it."""
    if any(child.label == "vg" or child.is_verb for child in children):
        return children
    inner = [at for at, child in enumerate(children) if child.label == "clause"]
    heads = [at for at in inner if children[at].features.get("role") == "PRED"]
    phrases = [at for at in inner if children[at].features.get("name") == "vp"]
    for at in heads or phrases or inner:
        return [*children[:at], *children[at].children, *children[at + 1 :]]
    return children


def _words(sentence: Sentence) -> dict[int, Node]:
    """The words by position. Those that are joined stand at the position of the last."""
    texts, layout = sentence.words, layout_of(sentence)
    words = {}
    start = 0
    while start < len(texts):
        features = {}
        if (end := _literal_end(sentence, layout, start)) > start:
            text, tag = written(texts[start:end], layout[start:end]), LITERAL
        elif (end := _quotation_end(sentence, start)) > start:
            features = {"open": texts[start], "close": texts[end - 1]}
            text = written(texts[start + 1 : end - 1], layout[start + 1 : end - 1])
            tag = LITERAL
        elif _is_fixed_adverb(sentence, start):
            end, text, tag = start + 2, sentence.text(start, start + 2).lower(), "RB"
        elif sentence.text(start, start + 3) == "as well as":
            end, text, tag = start + 3, "and", "CC"
        elif texts[start : start + 3] == ("up", "to", "date"):
            end, text, tag = start + 3, "up to date", "JJ"
        elif texts[start : start + 2] == ("each", "other"):
            end, text, tag = start + 2, "each other", "PRP"
        elif tuple(map(str.lower, texts[start : start + 2])) in english.PREPOSITIONS:
            end, text, tag = start + 2, sentence.text(start, start + 2).lower(), "IN"
        else:
            end, text = start + 1, _BRACKETS.get(texts[start], texts[start])
            tag = _tag(text, sentence.tags[start])
        touching = bool(layout[start] & NO_SPACE)
        words[end - 1] = Node("", start, end, [], features, text, fold(text), tag, touching)
        start = end
    return words


def _quotation_end(sentence: Sentence, start: int) -> int:
    """Quoted words pass through, unless they are plain nouns and adjectives."""
    texts = sentence.words
    closing = english.OPENING.get(texts[start]) if texts[start] in ("“", '"', "``") else None
    if closing is None or closing not in texts[start + 2 : start + _LONGEST_NAME]:
        return start
    end = texts.index(closing, start + 2)
    inner = range(start + 1, end)
    plain = all(texts[at].islower() and sentence.tags[at][:2] in ("NN", "JJ") for at in inner)
    stands_alone = not "".join(sentence.tags[end + 1 : end + 2]).startswith("NN")
    return start if plain and stands_alone else end + 1


def _is_fixed_adverb(sentence: Sentence, start: int) -> bool:
    pair = tuple(word.lower() for word in sentence.words[start : start + 2])
    if pair in english.BOUNDS:
        return sentence.tags[start + 2 : start + 3] == ("CD",)
    if pair in english.ELLIPSES:
        return sentence.words[start + 2 : start + 3] in ((), (",",))
    if pair[0] in ("if", "when", "as", "where") and sentence.tags[start : start + 2] == _ADVERBS:
        return sentence.words[start + 2 : start + 3] in ((",",), (".",))
    if pair not in english.FIXED_ADVERBS:
        return False
    following = "".join(sentence.tags[start + 2 : start + 3])
    if pair == ("as", "well"):
        return sentence.words[start + 2 : start + 3] != ("as",)
    return pair[1] not in ("more", "all") or not following.startswith(("NN", "JJ", "DT"))


def _tag(text: str, tag: str) -> str:
    if text.isalpha():
        return tag
    if _NUMBER.fullmatch(text):
        return "CD"
    if _CODE.search(text):
        return LITERAL
    if tag == "NNP" and not any(map(str.isalnum, text)):
        return LITERAL
    return "SYM" if text == "/" else tag


def _literal_end(sentence: Sentence, layout: Sequence[int], start: int) -> int:
    """Where the code, path or keys that begin at `start` end; `start` if none begin there."""
    texts, end = sentence.words, start
    while end < len(texts) and layout[end] & STYLES["code"]:
        end += 1
    if end > start:
        return end
    if texts[start] == "`" and "`" in texts[start + 1 :]:
        return texts.index("`", start + 1) + 1
    end += 1
    if texts[start] in ("+", "▸"):
        return start
    while end < len(texts) and _are_joined(texts[end - 1], texts[end], layout[end]):
        end += 1
    return end if end > start + 1 else start


def _ends_in_key(text: str) -> bool:
    return text.rpartition("+")[2].lower() in english.MODIFIER_KEYS


def _are_joined(left: str, right: str, bits: int) -> bool:
    if "+" in (left, right) or "▸" in (left, right):
        return left in ("+", "▸") or right == "▸" or _ends_in_key(left) or bool(bits & NO_SPACE)
    if left.endswith("+Page") and right in ("Up", "Down"):
        return True
    return bool(bits & NO_SPACE) and (
        (left in _JOINERS and (right in _JOINERS or any(map(str.isalnum, right))))
        or (right in _JOINERS and left[-1:].isalnum())
    )
