"""A full tree as its base chunks, which hold no other: the scheme of CoNLL-2000.

Each word belongs to the lowest phrase above it. A few phrases give their words to their parent:
modifiers before a noun, and the links of a chain of verbs. A chunk is a run of words that belong
to one phrase, without the punctuation and conjunctions at its edges.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby, pairwise

from grammardsl.model.sentence import Construct, Item, Sentence, Span, Word

_CHUNKS = {
    **{name: name for name in ("NP", "VP", "PP", "ADJP", "ADVP", "SBAR", "PRT", "CONJP", "INTJ")},
    **{f"WH{name}": name for name in ("NP", "PP", "ADJP", "ADVP")},
    **dict.fromkeys(("NX", "NML", "NAC", "QP"), "NP"),
    "LST": "LST",
}
_CLAUSES = {"S", "SQ", "SINV", "SBARQ", "FRAG"}
_PUNCTUATION = set(".,:;?!-`'\"()[]{}")


def base_chunks(sentence: Sentence) -> Sentence:
    """Where the labels are not the Penn Treebank's, the chunks are the innermost constructs."""
    spans = sentence.spans
    labels = {span.label for span in spans}
    holders = {at for at, (span, after) in enumerate(pairwise(spans)) if after.start < span.end}
    if labels & _CLAUSES or (holders and labels & _CHUNKS.keys()):
        return replace(sentence, spans=_penn_chunks(sentence))
    return replace(sentence, spans=tuple(s for at, s in enumerate(spans) if at not in holders))


def _penn_chunks(sentence: Sentence) -> tuple[Span, ...]:
    owners: list[Span | None] = [None] * len(sentence.words)
    pending = [(item, item.span) for item in sentence.items if isinstance(item, Construct)]
    while pending:
        phrase, owner = pending.pop()
        children = phrase.children
        last_head = max((at for at, c in enumerate(children) if _may_head(c)), default=-1)
        for at, child in enumerate(children):
            if isinstance(child, Word):
                owners[child.position] = owner
            else:
                joins = _joins(phrase, at, owner, at < last_head)
                pending.append((child, owner if joins else child.span))
    for at, (tag, following) in enumerate(zip(sentence.tags, owners[1:], strict=False)):
        if tag == "POS" and following and _CHUNKS.get(following.label) == "NP":
            owners[at] = following  # [NP Kent] [NP 's filters]
    chunks = []
    for owner_, run in groupby(range(len(owners)), owners.__getitem__):
        kept = [at for at in run if not _is_edge(sentence, at, owner_)]
        if owner_ and kept and (label := _label(owner_, sentence.tags[kept[-1]])):
            chunks.append(Span(label, kept[0], kept[-1] + 1, None, owner_.features))
    return tuple(chunks)


def _joins(phrase: Construct, at: int, owner: Span, before_head: bool) -> bool:
    """Whether that child's words go into the chunk of the phrase."""
    label, kind = _label_of(phrase.children[at]), _CHUNKS.get(owner.label)
    if label in ("QP", "NX", "NML"):
        return kind in ("NP", "ADJP", "ADVP")
    child = phrase.children[at]
    if label == "NP" and isinstance(child, Construct):
        last = child.children[-1]
        if kind == "ADVP" or (isinstance(last, Word) and last.tag == "POS"):
            return False  # "a year ago", and a possessor
    if kind != "VP":
        modifies = label in ("NP", "NAC", "ADJP", "WHADJP", "ADVP", "WHADVP", "UCP", "VP")
        return modifies and before_head and kind in ("NP", "ADJP", "ADVP")
    if phrase.label != "VP" or label == "VP":
        return label == "VP"
    if label == "S" and isinstance(child, Construct):  # "is expected to approve"
        before = phrase.children[at - 1]
        return at > 0 and isinstance(before, Word) and _label_of(child.children[0]) == "VP"
    verb_follows = before_head or "VP" in map(_label_of, phrase.children[at + 1 : at + 3])
    return label == "ADVP" and verb_follows


def _label_of(item: Item) -> str:
    return item.label if isinstance(item, Construct) else ""


def _may_head(item: Item) -> bool:
    if isinstance(item, Construct):
        return item.label == "NX"
    return item.tag != "CC" and not _PUNCTUATION.issuperset(item.text)


def _is_edge(sentence: Sentence, at: int, owner: Span | None) -> bool:
    if sentence.tags[at] == "CC":
        return not owner or owner.label != "CONJP"
    return sentence.tags[at] != "POS" and _PUNCTUATION.issuperset(sentence.words[at])


def _label(owner: Span, last_tag: str) -> str | None:
    if owner.label == "SINV" and last_tag.startswith(("VB", "MD")):
        return "VP"
    return _CHUNKS.get(owner.label)
