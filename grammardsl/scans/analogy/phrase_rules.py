"""Reading phrase rules off a treebank: each tag sequence with its commonest subtree.

A run of nouns, adjectives, numbers or adverbs counts as one tag, which keeps the rules few and lets
them cover runs of any length. A rule that longest match often applies wrongly is dropped, as in
Cardie and Pierce's pruning: the cases decide those words instead, with the whole clause in view.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from grammardsl.model.sentence import Sentence
from grammardsl.model.spelling import twin
from grammardsl.model.tag_patterns import escaped
from grammardsl.model.tree import Node
from grammardsl.scans.analogy.phrases import SUBORDINATORS, Key, Phrase, reference_phrases
from grammardsl.scans.common.treebank import NOUNS, forest, head_child

_RUNS = {"noun": NOUNS, "adjective": ("JJ",), "number": ("CD",), "adverb": ("RB",)}
_RUN_OF = {tag: f"{name}+" for name, tags in _RUNS.items() for tag in tags}
_LONGEST = 14
_LEAST_PRECISION = 0.7
_LEAST_FOR_VERBS = 0.2
"""The cases reopen a verb phrase, so a wrong one costs little."""
_LEAST_FOR_WORDS = 0.8
_ROUNDS = 4
_WORDS_A_LINE = 7

PREPOSITIONS = f"""\
# A prepositional phrase is whole: the preposition and its noun phrase.
match longest
subordinator = {" | ".join(f'"{word}"' for word in SUBORDINATORS)}

[PP @<IN|TO !subordinator> <NP>]
"""


@dataclass(frozen=True)
class PhraseRule:
    label: str
    text: str
    count: int
    example: str


def tag_key(tags: Sequence[str]) -> Key:
    """The tags as a rule tests them."""
    return tuple(name for name, _, _ in _runs(tags))


def _runs(tags: Sequence[str]) -> Iterator[tuple[str, int, int]]:
    start = 0
    for run, group in groupby(tags, _RUN_OF.get):
        found = list(group)
        if run:
            yield run, start, start + len(found)
        else:
            yield from ((f"<{escaped(t)}>", n, n + 1) for n, t in enumerate(found, start))
        start += len(found)


def ruled_phrases(sentence: Sentence) -> list[Phrase]:
    """The reference's phrases that a rule over tags should build."""
    phrases = (
        Phrase("NP", each.items[1:]) if each.label == "PP" else each
        for each in reference_phrases(forest(sentence))
    )
    return [each for each in phrases if each.label == "VP" or each.items[0].children]


def _pattern(node: Node) -> str:
    if not node.children:
        return _RUN_OF.get(node.label) or f"<{escaped(node.label)}>"
    head = head_child(node.label, node.children)
    parts: list[str] = []
    for child in node.children:
        part = _pattern(child)
        if not (part.endswith("+") and parts and parts[-1] == part):
            parts.append(part)
        if child is head and child is not node.children[-1]:
            parts[-1] = f"@{part}"
    return f"[{escaped(node.label)} {' '.join(parts)}]"


def learn_rules(
    sentences: Sequence[Sentence], phrases: Sequence[Sequence[Phrase]]
) -> list[PhraseRule]:
    """`phrases` holds each sentence's `ruled_phrases`."""
    subtrees: dict[Key, Counter[tuple[str, str]]] = defaultdict(Counter)
    examples: dict[str, str] = {}
    for sentence, found in zip(sentences, phrases, strict=True):
        for phrase in found:
            key = tag_key(sentence.tags[phrase.start : phrase.end])
            if len(key) <= _LONGEST:
                text = f"[VP {' '.join(key)}]" if phrase.label == "VP" else _pattern(*phrase.items)
                subtrees[key][phrase.label, text] += 1
                examples.setdefault(text, sentence.text(phrase.start, phrase.end))
    rules = {}
    for key, counts in subtrees.items():
        (label, text), count = counts.most_common(1)[0]
        rules[key] = PhraseRule(label, text, count, examples[text])
    runs = [list(_runs(sentence.tags)) for sentence in sentences]
    wanted = [{(each.label, each.start, each.end) for each in found} for found in phrases]
    for _ in range(_ROUNDS):
        fired: Counter[Key] = Counter()
        right: Counter[Key] = Counter()
        beginnings = {key[:n] for key in rules for n in range(1, len(key) + 1)}
        for run, brackets in zip(runs, wanted, strict=True):
            for key, start, end in _longest_matches(run, rules, beginnings):
                fired[key] += 1
                right[key] += (rules[key].label, start, end) in brackets
        for key, count in fired.items():
            least = _LEAST_FOR_VERBS if rules[key].label == "VP" else _LEAST_PRECISION
            if right[key] < least * count:
                del rules[key]
    taken = [
        {n for _, start, end in _longest_matches(run, rules, beginnings) for n in range(start, end)}
        for run in runs
    ]
    return [*rules.values(), *_word_rules(sentences, phrases, taken)]


def _word_rules(
    sentences: Sequence[Sentence], phrases: Sequence[Sequence[Phrase]], taken: Sequence[set[int]]
) -> Iterator[PhraseRule]:
    """Rules for the words left over that are reliably a phrase alone: "also", but not "not"."""
    uses: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for sentence, found, gone in zip(sentences, phrases, taken, strict=True):
        alone = {each.start: each.label for each in found if each.end - each.start == 1}
        for n, word in enumerate(sentence.words):
            if n not in gone and word.isalpha():
                uses[sentence.tags[n], twin(word).lower()][alone.get(n, "")] += 1
    lists: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for (tag, word), labels in uses.items():
        label, count = labels.most_common(1)[0]
        if label and count > 1 and count >= _LEAST_FOR_WORDS * labels.total():
            lists[label, tag][word] = count
    for (label, tag), counts in lists.items():
        words = [f'"{word}"' for word in sorted(counts)]
        rows = ("|".join(words[n : n + _WORDS_A_LINE]) for n in range(0, len(words), _WORDS_A_LINE))
        choices = "\n    | ".join(f"<{escaped(tag)} {row}>" for row in rows)
        text = f"[{escaped(label)} {choices}]"
        yield PhraseRule(label, text, counts.total(), counts.most_common(1)[0][0])


def _longest_matches(
    runs: Sequence[tuple[str, int, int]], rules: Mapping[Key, PhraseRule], beginnings: set[Key]
) -> Iterator[tuple[Key, int, int]]:
    at = 0
    while at < len(runs):
        key: Key = ()
        best: Key = ()
        for name, _, _ in runs[at : at + _LONGEST]:
            key += (name,)
            if key not in beginnings:
                break
            best = key if key in rules else best
        if best:
            yield best, runs[at][1], runs[at + len(best) - 1][2]
        at += len(best) or 1


def scan_text(rules: Sequence[PhraseRule]) -> str:
    lines = [
        "# Each tag sequence with its commonest subtree, how often that was seen, and an example.",
        "# Noun and verb phrases stop at their heads.",
        "match longest",
    ]
    used = " ".join(rule.text for rule in rules)
    lines += [f"{name} = <{'|'.join(tags)}>" for name, tags in _RUNS.items() if f"{name}+" in used]
    ordered = sorted(rules, key=lambda rule: (rule.label, -rule.count))
    for label, group in groupby(ordered, lambda rule: rule.label):
        lines += ["", f"# {label}"]
        lines += [f"{r.text}  # {r.count}: {' '.join(r.example.split())}" for r in group]
    return "\n".join([*lines, ""])
