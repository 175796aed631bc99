"""NLTK's run on the eight rules, which several figures are set beside. It is made once."""

from functools import cache
from typing import NamedTuple

from tests.benchmarks import eight_rules
from tests.benchmarks.measuring import timed


class NltkRun(NamedTuple):
    seconds: float
    chunks: list
    f1: float


@cache
def nltk_run(data):
    import nltk

    blocks = (data / "conll2000" / "train.txt").read_text().strip().split("\n\n")
    gold = [nltk.chunk.conllstr2tree(block, chunk_types=None) for block in blocks]
    tagged = [tree.leaves() for tree in gold]

    def work():
        parser, score = nltk.RegexpParser(eight_rules.NLTK), nltk.chunk.ChunkScore()
        trees = [parser.parse(sentence) for sentence in tagged]
        for reference, tree in zip(gold, trees, strict=True):
            score.score(reference, tree)
        return trees, score.f_measure()

    seconds, (trees, f1) = timed(work)
    return NltkRun(seconds, [*map(chunks, trees)], f1)


def chunks(tree):
    found, position = [], 0
    for child in tree:
        size = 1 if isinstance(child, tuple) else len(child.leaves())
        if not isinstance(child, tuple):
            found.append((child.label(), position, position + size))
        position += size
    return found
