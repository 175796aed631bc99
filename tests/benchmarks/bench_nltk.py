"""Against NLTK's `RegexpParser` and `ChunkScore`, on the same eight rules."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import nltk

import grammardsl
from tests.benchmarks import eight_rules
from tests.benchmarks.measuring import cold_median, forget_grammars, speed_up, timed, unused
from tests.benchmarks.peers import nltk_run
from tests.building import grammar_of

SCRIPT = """
import sys, nltk
parser, score = nltk.RegexpParser(sys.argv[1]), nltk.chunk.ChunkScore()
for block in open(sys.argv[2]).read().strip().split("\\n\\n"):
    reference = nltk.chunk.conllstr2tree(block, chunk_types=None)
    score.score(reference, parser.parse(reference.leaves()))
print(score.f_measure())
"""


def measure(data):
    path = data / "conll2000" / "train.txt"
    corpus, peer = grammardsl.read_corpus(path), nltk_run(data)

    def ours(corpus):
        return grammardsl.evaluate(grammar_of(eight_rules.OURS), corpus)

    evaluation = ours(corpus)
    assert [each.brackets for each in evaluation.layer.sentences()] == peer.chunks
    assert abs(evaluation.overall.f1 - peer.f1) < 1e-9
    seconds = cold_median(ours, lambda: (unused(corpus),))
    yield speed_up("Compile, parse and score 8 rules", seconds, "NLTK", peer.seconds, 500)
    yield whole_process(path)
    yield one_at_a_time(corpus, peer)


def whole_process(path):
    # An installed package has its bytecode compiled.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}

    def output(*arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, check=True, capture_output=True, env=environment).stdout

    with TemporaryDirectory() as folder:
        scan = Path(folder, "chunks.scan")
        scan.write_text(eight_rules.OURS)
        test = ("-m", "grammardsl_tui", "test", scan, path)
        peer, f1 = timed(lambda: float(output("-c", SCRIPT, eight_rules.NLTK, path)))
        assert json.loads(output(*test, "--json"))["overall"]["f1"] == round(f1, 4)
        seconds = statistics.median(timed(lambda: output(*test))[0] for _ in range(5))
    return speed_up("`grammardsl test` as a process", seconds, "NLTK script", peer, 12)


def one_at_a_time(corpus, peer):
    tagged = [list(zip(each.words, each.tags, strict=True)) for each in corpus]

    def seconds_for(parser, sentences):
        start = time.perf_counter()
        for sentence in sentences:
            parser.parse(sentence)
        return time.perf_counter() - start

    grammar = grammar_of(eight_rules.OURS)
    assert [grammar.parse(sentence).brackets for sentence in tagged] == peer.chunks
    forget_grammars()
    parsers = grammar_of(eight_rules.OURS), nltk.RegexpParser(eight_rules.NLTK)
    # They take turns, so that a slow spell hits them alike.
    turns = [tagged[at : at + 200] for at in range(0, len(tagged), 200)]
    times = [[seconds_for(parser, turn) for parser in parsers] for turn in turns]
    seconds, theirs = map(sum, zip(*times, strict=True))
    return speed_up("`parse`, one sentence at a time", seconds, "NLTK", theirs, 3)
