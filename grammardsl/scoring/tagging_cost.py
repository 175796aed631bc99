"""What tagging errors cost: the same grammar on the corpus's tags, and on its own.

A sentence's extra bracket errors are shared equally among the wrong tags in or next to the
constructs that changed. A confusion's cost is its share of the lost F1, so the costs add up.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np

from grammardsl.scoring.evaluation import Evaluation


@dataclass(frozen=True)
class Confusion:
    """Words that the corpus tags `reference` and the grammar `candidate`. `cost` is in F1."""

    reference: str
    candidate: str
    count: int
    cost: float
    words: tuple[str, ...]


@dataclass(frozen=True)
class TaggingCost:
    """`confusions` come dearest first."""

    tagged: int
    correct: int
    f1_with_corpus_tags: float
    f1: float
    confusions: tuple[Confusion, ...]

    @property
    def accuracy(self) -> float:
        return self.correct / self.tagged

    @property
    def cost(self) -> float:
        return self.f1_with_corpus_tags - self.f1

    def to_json(self) -> dict[str, object]:
        return {"accuracy": self.accuracy, "cost": self.cost, **asdict(self)}


def tagging_cost(given: Evaluation, retagged: Evaluation, words: bool = True) -> TaggingCost | None:
    """`given` is on the corpus's own tags.

    None if the corpus has no tags. Without `words`, none of the corpus's are quoted."""
    corpus = retagged.corpus
    symbols = corpus.tables.symbols
    judged = (corpus.tags != 0) & (corpus.tags != symbols.numbers.get("", 0))
    if not judged.any():
        return None
    # A grammar may retag on purpose, so a tag that it also gives to the corpus's is right too.
    ours = retagged.layer.tags
    wrong = np.flatnonzero(judged & (ours != corpus.tags) & (ours != given.layer.tags))
    blame = dict(_blame(given, retagged, wrong.tolist()))
    lost, extra = given.overall.f1 - retagged.overall.f1, sum(blame.values())
    found: dict[tuple[str, str], list[int]] = defaultdict(list)
    for at in wrong.tolist():
        found[symbols.values[corpus.tags[at]], symbols.values[ours[at]]].append(at)
    confusions = []
    for pair, places in found.items():
        share = sum(blame.get(at, 0) for at in places) / extra if abs(extra) > 1e-9 else 0
        seen = Counter(corpus.tables.words.values[corpus.words[at]] for at in places)
        commonest = tuple(word for word, _ in seen.most_common(3 if words else 0))
        confusions.append(Confusion(*pair, len(places), lost * share + 0.0, commonest))
    confusions.sort(key=lambda each: (-each.cost, -each.count, each.reference, each.candidate))
    total = int(judged.sum())
    scores = given.overall.f1, retagged.overall.f1
    return TaggingCost(total, total - len(wrong), *scores, tuple(confusions))


def _blame(given: Evaluation, ours: Evaluation, wrong: list[int]) -> Iterator[tuple[int, float]]:
    corpus, extra = ours.corpus, ours.errors - given.errors
    sentences: dict[int, list[int]] = defaultdict(list)
    for at in wrong:
        sentences[int(corpus.sentence_at[at])].append(at)
    for index, places in sentences.items():
        if extra[index]:
            first = corpus.bounds(index)[0]
            before, after = (set(each.layer.sentence(index).brackets) for each in (given, ours))
            changed = before ^ after
            near = [at for at in places if any(a - 1 <= at - first <= b for _, a, b in changed)]
            yield from ((at, int(extra[index]) / len(near or places)) for at in near or places)
