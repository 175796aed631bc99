"""What a document adds to the chart grammar's attachments, against true dependencies.

The training parts are scored, unless the environment has PART=dev. GRAMMAR names another grammar
that ends with a chart scan and a discourse scan.
"""

import os
from collections import Counter
from dataclasses import replace

import grammardsl
from grammardsl.grammars.cascade import Cascade
from grammardsl.scans.discourse.evidence import collocations_in, relations_in
from grammardsl.scans.discourse.trees import content_of, is_complete, pieces_of
from tests.benchmarks.measuring import Figure

CONTENT = ("NOUN", "PROPN", "VERB", "ADJ", "ADV")


def measure(data):
    part = os.environ.get("PART", "train")
    grammar = grammardsl.load(os.environ.get("GRAMMAR", "manual-discourse"))
    for name, clauses, files in (
        ("Manual", f"manual-clauses/{part}.txt", f"manual-ud/{part}.conllu"),
        ("Guides", f"howto-clauses/{part}", f"howto-ud/{part}/*.conllu"),
    ):
        truth = dict(each for path in data.glob(files) for each in dependencies(path))
        for retag in (False, True):
            corpus = replace(grammardsl.read_corpus(data / clauses), retag=retag)
            given = grammar.layers(Cascade(corpus))[-2]
            rows = [truth[sentence.words] for sentence in given.sentences()]
            yield from figures(name + ", retagged" * retag, grammar.scans[-1], given, rows)


def figures(name, scan, given, truth):
    def run(**options):
        layer = scan._run(given, replace(scan.options, **options), bool)
        return [*map(right, map(pieces_of, layer.sentences()), truth)]

    chart = [*map(pieces_of, given.sentences())]
    first, alone, full = [*map(right, chart, truth)], run(window=0), run()
    total = sum(len(scored(rows)) for rows in truth)

    def share(found):
        return f"{sum(map(len, found)) / total:.1%}"

    yield Figure(
        f"{name}: heads of {total:,} words",
        share(full),
        f"chart {share(first)}, no document {share(alone)}, "
        f"weight off {share(run(weight=None))}, window 20 {share(run(window=20))}",
        f"{100 * (sum(map(len, full)) - sum(map(len, alone))) / total:+.2f} points",
        "a gain",
        sum(map(len, full)) > sum(map(len, alone)),
    )
    for kind, complete in (("complete", True), ("incomplete", False)):
        gains = [
            len(new) - len(old)
            for pieces, old, new in zip(chart, alone, full, strict=True)
            if is_complete(pieces) == complete
        ]
        verdict = f"{sum(g > 0 for g in gains)} better, {sum(g < 0 for g in gains)} worse"
        yield Figure(
            f"  {len(gains)} {kind} parses", verdict, "", f"{sum(gains):+} words", "", True
        )
    n = Counter()
    for indexes in given.corpus.documents:
        parses = scan._document(given, indexes, scan.options, bool).parses
        n.update(wrong_heads(parses, [truth[index] for index in indexes]))
    reach = f"{n['offered']} right in another parse, {n['evidence']} of those with evidence"
    sides = f"for the right head {n['right']}, the wrong {n['wrong']}, both {n['both']}"
    yield Figure(f"  {n['all']} wrong heads in complete parses", reach, "", sides, "", True)


def wrong_heads(parses, truth):
    """For each, whether a parse has the right head, and which pair another sentence's best has."""
    best = [collocations_in(own[0]) if is_complete(own[0]) else {} for own in parses]
    used = Counter(pair for pairs in best for pair in pairs)
    for own, pairs, rows in zip(parses, best, truth, strict=True):
        if not is_complete(own[0]):
            continue
        found = [(right(pieces, rows), attachments(pieces)) for pieces in own]
        for at in scored(rows) - found[0][0]:
            yield "all"
            if better := next((heads[at] for good, heads in found if at in good), None):
                yield "offered"
                ours, theirs = (
                    bool(r) and used[r.collocation] > (r.collocation in pairs)
                    for r in (better, found[0][1].get(at))
                )
                if ours or theirs:
                    yield from (
                        "evidence",
                        "both" if ours == theirs else "right" if ours else "wrong",
                    )


def dependencies(path):
    """Each sentence's words, with each word's head, relation and class."""
    for block in path.read_text(encoding="utf-8").split("\n\n"):
        rows = [row for line in block.split("\n") if (row := line.split("\t"))[0].isdigit()]
        yield tuple(row[1] for row in rows), [(int(row[6]) - 1, row[7], row[3]) for row in rows]


def scored(rows):
    return {at for at, (head, _, kind) in enumerate(rows) if kind in CONTENT and head >= 0}


def attachments(pieces):
    found = {}
    for relation, _ in relations_in(pieces):
        modifier, head = content_of(relation.modifier), content_of(relation.head)
        if head.symbol != "preposition" and modifier is not head:
            found.setdefault(modifier.start, relation)
    return found


def right(pieces, rows):
    """The content words with the true head. A copula may stand for its predicate."""
    heads = {at: content_of(each.head).start for at, each in attachments(pieces).items()}
    return {
        at
        for at in scored(rows) & heads.keys()
        if heads[at] == rows[at][0] or rows[heads[at]][:2] == (rows[at][0], "cop")
    }
