"""A sentence as a sequence of phrases, and the keys under which its cases are filed."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammardsl.model.tree import Node, constructs
from grammardsl.scans.common.treebank import BE, CLAUSES, FORMS, PUNCTUATION

PHRASE_TYPES = ("NP", "VP", "PP", "ADJP", "ADVP")
OPTIONAL = PUNCTUATION | {"ADVP", "PP"}
SUBORDINATORS = ("although", "because", "if", "that", "though", "unless", "whether", "while")
_AS_PHRASE = {"RB": "ADVP", "JJ": "ADJP", "RP": "PRT", "WDT": "WHNP", "WP": "WHNP", "WRB": "WHADVP"}
_BROADLY = {
    **dict.fromkeys(["PRT", "WHADVP", "RBR", "RBS"], "ADVP"),
    **dict.fromkeys(["JJR", "JJS"], "ADJP"),
    **dict.fromkeys(["QP", "NX"], "NP"),
    **dict.fromkeys(["-LRB-", "-RRB-", "(", ")", "HYPH", "NFP"], ","),
    "CONJP": "CC",
}
"""Penn's names that the paper's five phrase types, conjunctions and punctuation take in."""
_ENDINGS = ("ing", "ed", "es", "s", "e")

Key = tuple[str, ...]


class Phrase(NamedTuple):
    """A phrase, or a word outside any. `items` are what the tree above it may regroup."""

    label: str
    items: Sequence[Node]

    @property
    def start(self) -> int:
        return self.items[0].start

    @property
    def end(self) -> int:
        return self.items[-1].end


def given_phrases(items: Sequence[Node]) -> list[Phrase]:
    """The phrases in a scan's input. Penn's VP and PP reach further, so they are opened."""
    return [
        Phrase(
            item.label, item.children if item.label in ("VP", "PP") and item.children else [item]
        )
        for item in items
    ]


def loose_items(given: Sequence[Phrase]) -> list[Node]:
    return [item for phrase in given for item in phrase.items]


def reference_phrases(items: Sequence[Node]) -> list[Phrase]:
    """The phrases of whole trees: complements and post-modifiers are cut off."""
    found: list[Phrase] = []
    # Where a verb would continue the last verb phrase, and a noun phrase complete a preposition.
    verb_at = object_at = -1
    waiting: list[tuple[Node, Node | None]] = [(item, None) for item in items[::-1]]
    while waiting:
        node, parent = waiting.pop()
        if node.children and not node.basic:
            waiting += [(child, node) for child in node.children[::-1]]
            continue
        siblings = parent.children if parent else ()
        within = parent.label if parent else ""
        if node.label in FORMS and within in ("VP", "SQ", "SINV"):
            group = [node]
            if node.start == verb_at:
                while found[-1].label != "VP":
                    group[:0] = found.pop().items
                group[:0] = found.pop().items
            found.append(Phrase("VP", group))
            verb_at = _next_verb(siblings[siblings.index(node) + 1 :])
        elif node.label == "NP" and node.start == object_at:
            found.append(Phrase("PP", [*found.pop().items, node]))
        else:
            found.append(Phrase(node.label, [node]))
            if node.label in ("IN", "TO") and within == "PP":
                object_at = node.end
    return found


def _next_verb(rest: Sequence[Node]) -> int:
    for node in rest:
        if node.label == "VP":
            return node.start
        if not (node.label == "RB" or (node.label == "ADVP" and node.basic)):
            break
    return -1


@lru_cache(maxsize=10_000)
def _stem(verb: str) -> str:
    if verb in BE:
        return "be"
    return next(
        (verb[: -len(e)] for e in _ENDINGS if verb.endswith(e) and verb[len(e) + 2 :]), verb
    )


def verb_classes(trees: Iterable[Sequence[Node]]) -> dict[str, str]:
    """Each verb's commonest use: copular, transitive or intransitive. Penn's tags do not say."""
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for tree in trees:
        for node in constructs(tree):
            if node.label == "VP" and all(child.label != "VP" for child in node.children):
                uses[_stem(node.word)][_use(node)] += 1
    return {stem: counts.most_common(1)[0][0] for stem, counts in uses.items()} | {"be": "cop"}


def _use(phrase: Node) -> str:
    if any("PRD" in child.function for child in phrase.children):
        return "cop"
    objects = (c for c in phrase.children if c.label in ("NP", "S", "SBAR") and not c.function)
    return "tr" if any(objects) or phrase.symbol == "VP:edp" else "intr"


def verb_features(phrase: Phrase, classes: Mapping[str, str]) -> tuple[str, str]:
    """A verb phrase's class and form. A passive has no object, so it counts as intransitive."""
    *before, main = phrase.items
    passive = main.label == "VBN" and any(item.word in BE for item in before)
    kind = "intr" if passive else classes.get(_stem(main.word), "tr")
    return kind, FORMS.get(phrase.items[0].label, "fin")


def phrase_name(phrase: Phrase, classes: Mapping[str, str]) -> str:
    """How a phrase stands in a key: `NP`, `VP:cop`, `VP:tr:infin`."""
    if phrase.label == "VP":
        return ":".join(["VP", *verb_features(phrase, classes)]).removesuffix(":fin")
    return _AS_PHRASE.get(phrase.label, phrase.label)


class Cluster(NamedTuple):
    """The phrases that count towards a key: their names, and the first word of each."""

    key: Key
    starts: tuple[int, ...]

    def required(self) -> Cluster:
        """Without the optional phrases. A PP after a copula is its complement, and stays."""
        kept = [
            n
            for n, name in enumerate(self.key)
            if name not in OPTIONAL or (name == "PP" and n and self.key[n - 1] == "VP:cop")
        ]
        return Cluster(tuple(self.key[n] for n in kept), tuple(self.starts[n] for n in kept))


def cluster(phrases: Sequence[Phrase], classes: Mapping[str, str], broad: bool) -> Cluster:
    names = tuple(phrase_name(phrase, classes) for phrase in phrases)
    if broad:
        names = tuple(_BROADLY.get(name, name) for name in names)
    return Cluster(names, tuple(phrase.start for phrase in phrases))


def clause_keys(items: Sequence[Node], required: Cluster) -> dict[Node, Key]:
    """The key of each clause, and of any other construct that is the whole sentence."""
    root = items[0] if len(items) == 1 else None
    clauses = (node for node in constructs(items) if node.label in CLAUSES or node is root)
    return {node: _clause_key(node, required) for node in clauses}


def _clause_key(clause: Node, whole: Cluster) -> Key:
    """A clause's own required phrases. A clause inside it is one name; an adverbial one is none."""
    inner: list[Node] = []
    names: list[tuple[int, str]] = []
    waiting = [(child, clause) for child in clause.children]
    while waiting:
        node, parent = waiting.pop()
        if node.label in CLAUSES:
            inner.append(node)
            if not (node.symbol == "SBAR" and parent.label == "S"):
                names.append((node.start, node.label))
        elif not node.basic:
            waiting += [(child, node) for child in node.children]
    names += [
        (start, name)
        for name, start in zip(*whole, strict=True)
        if clause.start <= start < clause.end and not any(n.start <= start < n.end for n in inner)
    ]
    return (clause.label, *(name for _, name in sorted(names)))
