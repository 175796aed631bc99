"""The chart parser beside NLTK's ViterbiParser, on one PCFG read off the treebank."""

import math
from collections import Counter

from grammardsl.formats.corpora import read_sentences
from grammardsl.scans.chart.model import ChartGrammar, ChartToken, Production, Symbol
from grammardsl.scans.chart.parser import Parser
from grammardsl.scans.chart.treebank import rules_in
from tests.benchmarks.measuring import Figure, speed_up, timed

SENTENCES, WORDS = 3, 8


def measure(data):
    import nltk

    trees = list(read_sentences([str(data / "treebank" / "train")]))
    counts = rules_in(trees)[0]
    totals = Counter(rule.parent for rule in counts.elements())
    rules = [
        (rule.parent, [name for name in rule[1:] if name], count / totals[rule.parent])
        for rule, count in counts.items()
    ]
    names = sorted({name for rule in counts for name in rule if name})
    number = {name: index for index, name in enumerate(names)}
    productions = [
        Production(number[parent], tuple(map(number.get, children)), str(index), weight=weight)
        for index, (parent, children, weight) in enumerate(rules)
    ]
    ours = Parser(ChartGrammar(tuple(map(Symbol, names)), tuple(productions), (number["S"],)))
    theirs = {name: nltk.Nonterminal(name) if name in totals else name for name in names}
    pcfg = nltk.PCFG(
        theirs["S"],
        [
            nltk.ProbabilisticProduction(theirs[parent], [*map(theirs.get, children)], prob=weight)
            for parent, children, weight in rules
        ],
    )
    peer = nltk.ViterbiParser(pcfg)
    peer._max_time = None  # some versions give up on a sentence after a few seconds
    chosen = [t.tags for t in trees if len(t.tags) == WORDS and t.spans[0].label == "S"][:SENTENCES]

    def parse():
        return [ours.best([ChartToken((number[tag],)) for tag in tags]) for tags in chosen]

    parse()  # loads the compiled kernels
    our_time, parses = timed(parse)
    peer_time, peers = timed(lambda: [next(peer.parse(tags)) for tags in chosen])
    work = f"Best parses of {len(chosen)} sentences of {WORDS} words, {len(rules):,} rules"
    yield speed_up(work, our_time, "NLTK ViterbiParser", peer_time, 100)
    same = sum(
        math.isclose(math.exp(parse.log_probability), tree.prob(), rel_tol=1e-9)
        for parse, tree in zip(parses, peers, strict=True)
    )
    result = f"{same} of {len(chosen)} equal"
    yield Figure("Their probabilities", "", "", result, "all", same == len(chosen))
