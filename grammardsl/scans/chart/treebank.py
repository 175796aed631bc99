"""Reading a starting grammar off a treebank, as the text of a chart scan.

A construct is built from the left, one child at a time, through a label with no bracket of its
own: `_NP` is the beginning of an NP. That keeps the rules few, and lets them build flat constructs
that the treebank never showed. Verb phrases pass their verb's form up as a feature.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from grammardsl.model.sentence import Construct, Item, Sentence
from grammardsl.model.tag_patterns import escaped

_TOP = "_sentence"
_VERBAL = ("VP", "_VP")
_FORMS = {
    "VBD": "finite", "VBP": "finite", "VBZ": "finite", "MD": "finite",
    "VB": "base", "TO": "to", "VBG": "ing", "VBN": "en",
}  # fmt: skip
_OTHER = "other"
_HEADS = {
    "NP": "NN NNS NNP NNPS NX POS", "NX": "NN NNS NNP NNPS", "WHNP": "NN NNS NNP NNPS",
    "NAC": "NN NNS NNP NNPS", "QP": "CD", "ADJP": "JJ JJR JJS VBN", "ADVP": "RB RBR RBS",
    "S": "VP", "SINV": "VP", "SQ": "VP", "SBARQ": "SQ",
}  # fmt: skip
"""The children that take over as a Penn label's head. Otherwise the first child is the head."""
_WIDTH = 70


class TreebankRule(NamedTuple):
    parent: str
    first: str
    second: str = ""


def rules_in(sentences: Iterable[Sentence]) -> tuple[Counter[TreebankRule], Counter[str]]:
    """How often each rule is used, and each label spans a sentence."""
    rules: Counter[TreebankRule] = Counter()
    starts: Counter[str] = Counter()
    for sentence in sentences:
        items = sentence.items
        waiting = [item for item in items if isinstance(item, Construct)]
        if len(items) == len(waiting) == 1:
            starts[waiting[0].label] += 1
        elif items:
            starts[_TOP] += 1
            rules.update(_steps(_TOP, items))
        while waiting:
            construct = waiting.pop()
            inner = [item for item in construct.children if isinstance(item, Construct)]
            waiting += inner
            if len(construct.children) > 1 or not inner or inner[0].label != construct.label:
                rules.update(_steps(construct.label, construct.children))
    return rules, starts


def _steps(label: str, children: tuple[Item, ...]) -> Iterable[TreebankRule]:
    first, *rest = [item.label if isinstance(item, Construct) else item.tag for item in children]
    for second in rest[:-1]:
        yield TreebankRule(f"_{label}", first, second)
        first = f"_{label}"
    yield TreebankRule(label, first, rest[-1] if rest else "")


def scan_text(sentences: Iterable[Sentence], weights: str, classes: int, limit: int) -> str:
    rules, starts = rules_in(sentences)
    lines = [
        "# Read off a treebank. `_NP` is the beginning of an NP, and builds no bracket.",
        "# Edit freely: a rule that is left as it is keeps its weight.",
        "match chart",
        f'weights "{weights}"',
        f"hidden {classes}",
        f"limit {limit}",
        f"start {'|'.join(escaped(label) for label, _ in starts.most_common())}",
    ]
    if any(rule.parent in _VERBAL for rule in rules):
        lines.append(f"feature form = {'|'.join(dict.fromkeys([*_FORMS.values(), _OTHER]))}")
    sections: dict[str, dict[tuple[str, str, str], list[str]]] = defaultdict(dict)
    for (parent, first, second), _ in rules.most_common():
        label = parent.removeprefix("_")
        kind = "alone" if not second else "head" if second in _HEADS.get(label, "").split() else ""
        sections[label.lstrip("_")].setdefault((parent, first, kind), []).append(second)
    for label, templates in sections.items():
        lines += ["", f"# {label}"]
        for parent, first, kind in sorted(templates, key=lambda each: each[0]):
            for seconds in _wrapped(templates[parent, first, kind]):
                lines.append(_template(parent, first, seconds, kind == "head"))
    return "\n".join([*lines, ""])


def _template(parent: str, first: str, seconds: str, head_last: bool) -> str:
    form = passed = ""
    if parent in _VERBAL and first in _VERBAL:
        form = passed = " form=F"
    elif parent in _VERBAL:
        form = f" form={_FORMS.get(first, _OTHER)}"
    children = [f"<{escaped(first)}{passed}>"]
    if seconds:
        children.append(f"<{seconds}>")
        children[head_last] = f"@{children[head_last]}"
    return f"[{escaped(parent)}{form} {' '.join(children)}]"


def _wrapped(names: list[str]) -> list[str]:
    """The names as choices, cut into lines."""
    lines = [escaped(names[0])]
    for name in map(escaped, names[1:]):
        if len(lines[-1]) + len(name) < _WIDTH:
            lines[-1] += f"|{name}"
        else:
            lines.append(name)
    return lines
