"""The `conll2000` sample against CRFsuite, with words and tags in a window of two."""

import statistics
from pathlib import Path
from tempfile import TemporaryDirectory

import pycrfsuite

import grammardsl
from tests.benchmarks.measuring import cold_median, speed_up, timed, unused

TURNS = 6
"""The two sides take turns, so that a slow spell hits them alike."""


def features(sentence):
    """The template of CRFsuite's own chunking example."""
    words = ["<s>", "<s>", *sentence.words, "</s>", "</s>"]
    tags = ["<s>", "<s>", *sentence.tags, "</s>", "</s>"]
    return [
        [
            *(f"w{at}={words[i + at]}" for at in range(-2, 3)),
            *(f"ww{at}={words[i + at]}|{words[i + at + 1]}" for at in (-1, 0)),
            *(f"t{at}={tags[i + at]}" for at in range(-2, 3)),
            *(f"tt{at}={tags[i + at]}|{tags[i + at + 1]}" for at in range(-2, 2)),
            *(f"ttt{at}={'|'.join(tags[i + at : i + at + 3])}" for at in range(-2, 1)),
        ]
        for i in range(2, len(words) - 2)
    ]


def iob(sentence):
    labels = ["O"] * len(sentence.words)
    for label, start, end in sentence.brackets:
        labels[start:end] = [f"B-{label}"] + [f"I-{label}"] * (end - start - 1)
    return labels


def measure(data):
    corpus = grammardsl.read_corpus(data / "conll2000/train.txt")
    sentences, trainer = list(corpus), pycrfsuite.Trainer("ap", {"max_iterations": 3}, False)
    for sentence in sentences:
        trainer.append(features(sentence), iob(sentence))

    def fresh():
        return grammardsl.load("conll2000"), unused(corpus)

    with TemporaryDirectory() as folder:
        trainer.train(str(Path(folder, "model")))
        tagger = pycrfsuite.Tagger()
        tagger.open(str(Path(folder, "model")))
        tagged, times = [], []
        for part in range(TURNS):
            some = sentences[part * len(sentences) // TURNS : (part + 1) * len(sentences) // TURNS]
            peer, labels = timed(lambda some=some: [tagger.tag(features(each)) for each in some])
            tagged += labels
            times.append((cold_median(grammardsl.evaluate, fresh, runs=1), peer))
    # The two are different chunkers, so they can only be asked to agree on most words.
    ours = map(iob, grammardsl.load("conll2000").run(corpus).sentences())
    same = sum(a == b for x, y in zip(ours, tagged, strict=True) for a, b in zip(x, y, strict=True))
    assert same > 0.9 * corpus.tokens
    seconds, peer = statistics.mean(t[0] for t in times), sum(t[1] for t in times)
    yield speed_up("Parse and score the `conll2000` sample", seconds, "CRFsuite", peer, 25)
