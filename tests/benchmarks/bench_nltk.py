"""Against NLTK's `RegexpParser` and `ChunkScore`, on the same eight rules."""

from dataclasses import replace

import nltk

import grammardsl
from tests.benchmarks import eight_rules
from tests.benchmarks.measuring import cold_median, speed_up, timed
from tests.grammars import grammar_of


def measure(data):
    path = data / "conll2000" / "train.txt"
    corpus = grammardsl.read_corpus(path)
    blocks = path.read_text().strip().split("\n\n")
    gold = [nltk.chunk.conllstr2tree(block, chunk_types=None) for block in blocks]
    tagged = [tree.leaves() for tree in gold]

    def theirs():
        parser, score = nltk.RegexpParser(eight_rules.NLTK), nltk.chunk.ChunkScore()
        trees = [parser.parse(sentence) for sentence in tagged]
        for reference, tree in zip(gold, trees, strict=True):
            score.score(reference, tree)
        return trees, score.f_measure()

    def ours(corpus):
        return grammardsl.evaluate(grammar_of(eight_rules.OURS), corpus)

    peer, (trees, f1) = timed(theirs)
    evaluation = ours(corpus)
    assert [each.brackets for each in evaluation.layer.sentences()] == list(map(chunks, trees))
    assert abs(evaluation.overall.f1 - f1) < 1e-9
    seconds = cold_median(ours, lambda: (replace(corpus),))
    yield speed_up("Compile, parse and score 8 rules", seconds, "NLTK", peer, 300)


def chunks(tree):
    found, position = [], 0
    for child in tree:
        size = len(child.leaves()) if isinstance(child, nltk.Tree) else 1
        if isinstance(child, nltk.Tree):
            found.append((child.label(), position, position + size))
        position += size
    return found
