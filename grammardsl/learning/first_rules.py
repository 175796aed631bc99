"""A few readable rules to start from, in a corpus's own tags and labels.

Textbook patterns for the tag set compete with the commonest shapes in the reference. A rule is
kept only if it raises F1 and is mostly right, and its test line is taken from the corpus.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.checking.examples import run_tests
from grammardsl.formats import brackets
from grammardsl.formats.losses import Losses
from grammardsl.grammars.evaluating import evaluate
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.tagsets import PENN, UNIVERSAL, tagset_of

_SENTENCES_TRIED = 1000
_MOST_LABELS = 4
_RULES_A_LABEL = 2
_SHAPES_TRIED = 4
_LONGEST_SHAPE = 4


class Rule(NamedTuple):
    label: str
    pattern: str
    comment: str

    def __str__(self) -> str:
        return f"[{self.label} {self.pattern}]"


_PENN = (
    Rule("np", "<DT|PRP$>? <JJ*|CD>* <NN*>+", "Nouns, after any determiner and adjectives"),
    Rule("np", "<PRP>", "A pronoun"),
    Rule("vg", "<MD|TO>? <VB*>+", 'Verbs, after any modal or "to"'),
)
_UNIVERSAL = (
    Rule("np", "<DET>? <NUM|ADJ>* <NOUN|PROPN>+", "Nouns, after any determiner and adjectives"),
    Rule("np", "<PRON>", "A pronoun"),
    Rule("vg", "<AUX>* <VERB>", "A verb, after any auxiliaries"),
)
_ANY_TEXT = (
    Rule("name", r"/\p{Lu}\p{Ll}+/{2,}", "Two or more capitalised words"),
    Rule("number", r"/\d+([.,]\d+)*/", "A number in digits"),
)


def first_scan(corpus: Corpus) -> str:
    """The text of a scan that loads, and whose test lines pass."""
    scored = np.flatnonzero(corpus.annotated) if len(corpus.reference) else np.arange(len(corpus))
    sample = corpus.part(scored[:: -(-len(scored) // _SENTENCES_TRIED)])
    tags = Counter({} if corpus.retag else _tally(corpus, corpus.tags[corpus.words != 0]))
    labels = _tally(corpus, corpus.reference.label)
    tagset = tagset_of(tags) if tags else PENN
    textbook = _PENN if tagset is PENN else _UNIVERSAL if tagset is UNIVERSAL else ()
    rules = _fitted(sample, textbook, bool(tags)) if labels else []
    lines = [*_introduction(tags, tagset, labels)]
    if not rules:
        if labels:
            lines.append("# No simple rule fits those labels. These build others, to show the way.")
        rules = [*textbook] if tags else [*textbook, *_ANY_TEXT]
        rules = rules or [
            Rule("run", f"{_tag(tag)}+", f"One or more words tagged {tag}")
            for tag, _ in tags.most_common(1)
        ]
    for rule in rules:
        lines += ["", f"# {rule.comment}", str(rule), *islice(_tests(rule, rules, sample), 1)]
    return "\n".join(lines) + "\n"


def _tally(corpus: Corpus, symbols: np.ndarray) -> Counter[str]:
    names, counts = corpus.tables.symbols.values, np.bincount(symbols).tolist()
    return Counter({names[n]: count for n, count in enumerate(counts) if count and names[n]})


def _introduction(
    tags: Counter[str], tagset: Mapping[str, str], labels: Counter[str]
) -> Iterator[str]:
    yield "# A rule looks like the output that it builds."
    yield "# At each position, the first rule that matches wins."
    yield '# <A|B> is an item with either tag, "to" a word, and /.*ing/'
    yield "# a regular expression. ? is optional, * any number, + some."
    yield "#"
    if tags:
        kind = "Penn " if tagset is PENN else "universal " if tagset is UNIVERSAL else ""
        yield f"# The corpus's commonest {kind}tags:"
        for tag, count in tags.most_common(8):
            yield f"#   {' '.join(tag.split()):<6} {count:>7,}  {tagset.get(tag, '')}".rstrip()
    else:
        yield "# The words come with no tags. If a rule asks for Penn tags,"
        yield "# such as <NN>, the default English tagger gives them."
    if labels:
        yield "# The reference's commonest labels:"
        for label, count in labels.most_common(8):
            yield f"#   {' '.join(label.split()):<6} {count:>7,}"
    else:
        yield "# The corpus has no reference, so nothing is scored yet."


def _fitted(sample: Corpus, textbook: Sequence[Rule], tagged: bool) -> list[Rule]:
    shapes = _shapes(sample, tagged)
    chosen: list[Rule] = []
    best = 0.0
    for label in sorted(shapes, key=lambda label: -shapes[label].total())[:_MOST_LABELS]:
        tried = [rule._replace(label=label) for rule in (*textbook, *_ANY_TEXT)]
        tried += (
            Rule(label, pattern, f"A common form of {label} in the reference")
            for pattern, count in shapes[label].most_common(_SHAPES_TRIED)
            if count > 1 or not pattern.startswith('"')  # a phrase seen once is no common form
        )
        for _ in range(_RULES_A_LABEL):
            gains = [(_f1([*chosen, rule], sample), rule) for rule in tried]
            f1, rule = max(gains, key=lambda gain: gain[0])
            if f1 <= best:
                break
            best, chosen = f1, [*chosen, rule]
    return chosen


def _shapes(sample: Corpus, tagged: bool) -> dict[str, Counter[str]]:
    """For each label, the patterns of its short constructs: their tags, and their words."""
    shapes: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sample:
        for span in sentence.spans:
            words, tags = (each[span.start : span.end] for each in (sentence.words, sentence.tags))
            if len(words) > _LONGEST_SHAPE:
                continue
            if tagged and all(tags):
                runs = (_tag(tag) + "+" * (len([*run]) > 1) for tag, run in groupby(tags))
                shapes[span.label][" ".join(runs)] += 1
            phrase = re.sub(r'["\\]', r"\\\g<0>", " ".join(words).lower())
            shapes[span.label][f'"{phrase}"'] += 1
    return shapes


def _tag(tag: str) -> str:
    return "<" + re.sub(r'[\\|*<>!"/=\s]', r"\\\g<0>", tag) + ">"


def _grammar(lines: Sequence[object]) -> Grammar:
    folder = Path(__file__).parent  # the overlay stands in for both files
    scan = "".join(f"{line}\n" for line in lines)
    return load(folder, {folder / MANIFEST: 'scans = ["a.scan"]', folder / "a.scan": scan})


def _f1(rules: Sequence[Rule], sample: Corpus) -> float:
    """Nothing if the last rule's label is mostly wrong, or the language cannot spell it."""
    with suppress(GrammarDslError):
        scores = evaluate(_grammar(rules), sample)
        own = scores.constructs.get(rules[-1].label)
        if own and own.precision >= 0.5:
            return scores.overall.f1
    return 0.0


def _tests(rule: Rule, rules: Sequence[Rule], sample: Corpus) -> Iterator[str]:
    """Test lines that pass, of constructs that the rule builds and any reference agrees with."""
    examples = []
    for built, given in zip(_grammar([rule]).run(sample).sentences(), sample, strict=True):
        wanted = {span[:3] for span in given.spans}
        for span in built.spans:
            if span[:3] in wanted or not sample.has_reference:
                words, tags = (each[span.start : span.end] for each in (built.words, built.tags))
                examples.append(Sentence(words, tags))
        if len(examples) > 20:
            break
    for example in sorted(examples, key=lambda each: abs(len(each.words) - 3)):
        whole = replace(example, spans=(Span(rule.label, 0, len(example.words)),))
        line = f"test {brackets.write(whole, Losses())}"
        with suppress(GrammarDslError):
            if all(result.passed for result in run_tests(_grammar([*rules, line]))):
                yield line
