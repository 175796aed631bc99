"""The general rules that learning starts from: for each label, the outline of its constructs.

An outline is `[label opener? modifier* body* head]`, and a second rule for items that stand alone.
Counts fill the classes first. Then each tag is tried in and out of each class, on a sample.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from grammardsl.engine.columnar import run_on_layer
from grammardsl.learning.rules.drafts import plain_name, wrapped
from grammardsl.learning.rules.probes import Effect, compiled
from grammardsl.learning.rules.trials import Standing, parents
from grammardsl.model.columns import Bools, Constructs, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.excerpt import Excerpt
from grammardsl.model.layer import Layer
from grammardsl.model.tag_patterns import escape_tag
from grammardsl.scoring.evaluation import score_layer

ROLES = {"opener": "?", "modifier": "*", "body": "*", "head": "", "alone": ""}
_SAMPLE_WORDS = 100_000
_LEADING_LABELS, _LEADING_SHARE = 2, 0.1
_MOST_LEVELS = 6
_SWEEPS = 3
_LEAST_GAIN = 2


@dataclass(frozen=True)
class Outline:
    """`members` pairs a role with a tag or label that may fill it."""

    label: str
    members: frozenset[tuple[str, str]]

    @property
    def size(self) -> int:
        """Its number of rules."""
        return len(self.rules(self.classes()))

    def toggled(self, member: tuple[str, str]) -> Outline:
        return replace(self, members=self.members ^ {member})

    def classes(self) -> dict[str, str]:
        """Each role that is in use, and its pattern."""
        tags = {role: sorted(s for r, s in self.members if r == role) for role in ROLES}
        for role in ("opener", "body"):
            if set(tags[role]) <= set(tags["modifier"]):
                tags[role] = []
        roles = [role for role in ROLES if tags[role] and (tags["head"] or role == "alone")]
        return {role: f"<{'|'.join(map(escape_tag, tags[role]))}>" for role in roles}

    def rules(self, patterns: dict[str, str]) -> list[str]:
        """The rules, with each role written as `patterns` says."""
        chain = [pattern + ROLES[role] for role, pattern in patterns.items() if role != "alone"]
        bodies = filter(None, (" ".join(chain), patterns.get("alone")))
        return [Effect(self.label).around(body) for body in bodies]

    def text(self, taken: set[str]) -> str:
        """The rules with their classes named. `taken` holds the names in use, and gains these."""
        stem = plain_name(self.label)
        while stem in taken:
            stem += "-2"
        taken.add(stem)
        classes = self.classes()
        names = {role: f"{stem}-{role}" for role in classes}
        definitions = [f"{names[role]} = {pattern}" for role, pattern in classes.items()]
        rules = (
            wrapped(rule.split(" ")) if "\\ " not in rule else rule for rule in self.rules(names)
        )
        return "\n".join([f"# ---- {self.label}", "", *definitions, "", *rules, ""])


def outlines_text(outlines: Sequence[Outline]) -> str:
    taken: set[str] = set()
    header = "# General rules. Each class lists the items that may play that part.\n"
    return "\n".join([header, *(outline.text(taken) for outline in outlines)])


def stages(corpus: Corpus) -> Iterator[tuple[str, Bools, Bools]]:
    """For each scan of general rules: a name, the reference constructs that it is for, and
    those of its level or below.

    Nested constructs are built from the inside out. Of the innermost, a label that covers many
    words goes first and alone, so that the rules for the others can use it as context.
    """
    reference, symbols = corpus.reference, corpus.tables.symbols.values
    height = _heights(reference)
    innermost = height == 1
    words = np.bincount(reference.label, (reference.end - reference.start) * innermost)
    for _ in range(_LEADING_LABELS):
        label = int(words.argmax())
        if words[label] > _LEADING_SHARE * corpus.tokens:
            yield plain_name(symbols[label]), (reference.label == label) & innermost, innermost
            words[label] = 0
    if words.any():
        yield "phrases", (words[reference.label] > 0) & innermost, innermost
    for level in range(2, _MOST_LEVELS + 1):
        if 50 * np.count_nonzero(height == level) > len(height):
            yield f"level-{level}", height <= level, height <= level


def _heights(table: Constructs) -> Ints:
    """1 for a construct that holds only words, 2 for one that holds such a construct, and so on."""
    height, parent = np.ones(len(table), np.int32), parents(table)
    for level in range(int(table.depth.max(initial=0)), 0, -1):
        children = np.flatnonzero(table.depth == level)
        np.maximum.at(height, parent[children], height[children] + 1)
    return height


def learn_outlines(standing: Standing, wanted: Constructs) -> list[Outline]:
    """Outlines for a scan that follows the grammar, to build those reference constructs."""
    corpus, layer = standing.corpus, standing.layers[-1]
    usable = np.flatnonzero(~standing.held & corpus.annotated)
    excerpt = Excerpt(corpus, usable[:: max(round(corpus.tokens / _SAMPLE_WORDS), 1)])
    sample = excerpt.layer(layer)

    def errors(outlines: Sequence[Outline]) -> int:
        text = "\n".join(rule for each in outlines for rule in each.rules(each.classes()))
        output = run_on_layer(compiled(text), sample, standing.checkpoint)
        return score_layer(output, {}, corpus).overall.errors

    outlines: list[Outline] = []
    choices: dict[str, list[tuple[str, str]]] = {}
    least = errors(outlines)
    for outline, members in _first_guesses(standing, layer, wanted):
        choices[outline.label] = members
        places = range(len(outlines), -1, -1)
        orders = [[*outlines[:place], outline, *outlines[place:]] for place in places]
        least, place = min((errors(order), n) for n, order in enumerate(orders))
        outlines = orders[place]
    for _ in range(_SWEEPS):
        for place, outline in enumerate(outlines):
            for member in choices[outline.label]:
                tried = [*outlines[:place], outlines[place].toggled(member), *outlines[place + 1 :]]
                # A tag has to earn its place, but not its removal.
                margin = 0 if member in outlines[place].members else _LEAST_GAIN
                if (count := errors(tried)) <= least - margin - (not margin):
                    outlines, least = tried, count
    for outline in list(outlines):
        others = [each for each in outlines if each is not outline]
        if (count := errors(others)) <= least:
            outlines, least = others, count
    return outlines


def _first_guesses(
    standing: Standing, layer: Layer, wanted: Constructs
) -> Iterator[tuple[Outline, list[tuple[str, str]]]]:
    """For each label, commonest first: an outline, and the members that are worth trying."""
    items, symbols = layer.items, standing.corpus.tables.symbols.values
    number = np.full(len(layer.tags), -1)
    number[items.start] = np.arange(len(items))
    first, last = number[wanted.start], number[wanted.end]
    fit = (first >= 0) & (last >= 0) & standing.searched[wanted.start]
    total = np.bincount(items.symbol[standing.searched[items.start]], minlength=len(symbols))
    for label, count in Counter(wanted.label[fit].tolist()).most_common():
        own = fit & (wanted.label == label)
        places: Counter[tuple[str, int]] = Counter()
        for a, b in zip(first[own].tolist(), last[own].tolist(), strict=True):
            row = items.symbol[a:b].tolist()
            where = ["first", *["middle"] * (len(row) - 2), "last"] if len(row) > 1 else ["only"]
            places.update(zip(where, row, strict=True))
        members, choices = set(), []
        for symbol in sorted({s for _, s in places if symbols[s]}, key=lambda s: (-total[s], s)):
            opens, middle, ends, only = (
                places[w, symbol] for w in ("first", "middle", "last", "only")
            )
            cases = {
                "opener": opens,
                "modifier": opens + middle,
                "body": middle * bool(ends),
                "head": ends + only * bool(ends),
                "alone": only,
            }
            heads = ends + only > 0.3 * total[symbol] and ends > 0.1 * only
            likely = {
                "opener": opens > 0.5 * total[symbol] and middle < 0.2 * opens,
                "modifier": opens + middle > 0.4 * total[symbol] and middle >= 0.2 * opens,
                "body": heads and opens + middle > 0.2 * total[symbol],
                "head": heads,
                "alone": only > 0.45 * total[symbol] and not heads,
            }
            members |= {(role, symbols[symbol]) for role in ROLES if likely[role]}
            enough = max(_LEAST_GAIN, count / 1000, total[symbol] / 200)
            choices += [(role, symbols[symbol]) for role in ROLES if cases[role] >= enough]
        if members or choices:
            yield Outline(symbols[label], frozenset(members)), choices
