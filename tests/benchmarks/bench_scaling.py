"""How time and memory grow with the corpus, and with a word list."""

import statistics
import tracemalloc

import grammardsl
from tests.benchmarks import eight_rules
from tests.benchmarks.measuring import Figure, cold_median, duration, unused
from tests.building import grammar_of

RULE = '[term <DT>? <JJ>* words("list.txt")+]'


def growth(work, large, name, small, most):
    ratio = large / small
    return Figure(
        work,
        duration(large),
        f"{name} {duration(small)}",
        f"{ratio:.2f}×",
        f"≤ {most}×",
        ratio <= most,
    )


def alternating(work, *preparations):
    """The median time for each input. They take turns, so that a slow spell hits them alike."""
    rounds = [[cold_median(work, each, runs=1) for each in preparations] for _ in range(9)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def measure(data):
    path = data / "conll2000/train.txt"
    once = grammardsl.read_corpus(path)

    def score(corpus):
        return grammardsl.evaluate(grammar_of(eight_rules.OURS), corpus)

    tracemalloc.start()
    tenfold = grammardsl.Corpus.from_sentences(list(once) * 10)
    tracemalloc.reset_peak()
    correct = score(tenfold).overall.correct
    peak = tracemalloc.get_traced_memory()[1] / tenfold.tokens
    tracemalloc.stop()
    assert correct == 10 * score(once).overall.correct
    small, large = alternating(score, lambda: (unused(once),), lambda: (unused(tenfold),))
    yield growth("Ten times the corpus", large, "once", small, 11)
    work = "Its peak memory, the corpus included"
    yield Figure(work, f"{peak:.0f} bytes a token", "", "", "< 150", peak < 150)

    # The long list adds words that never occur, so both give the same output.
    short = [word for word in once.tables.words.values if word.isalpha()][:100]
    lists = [short, short + [f"entry{number}" for number in range(99_900)]]
    files = [{"list.txt": "\n".join(entries)} for entries in lists]
    outputs = [grammar_of(RULE, files=each).run(once).constructs for each in files]
    assert outputs[0].end.tolist() == outputs[1].end.tolist() and len(outputs[0])
    preparations = [lambda f=f: (grammar_of(RULE, files=f), unused(once)) for f in files]
    small, large = alternating(grammardsl.Grammar.run, *preparations)
    yield growth("A word list of 100,000 entries", large, "100 entries", small, 1.5)
