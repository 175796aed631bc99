"""Against spaCy's `Matcher`. Each side has its own form of the corpus before the clock starts."""

import spacy
from spacy.matcher import Matcher
from spacy.tokens import Doc

import grammardsl
from tests.benchmarks.measuring import cold_median, speed_up, timed, unused
from tests.building import grammar_of

NOUN, VERB = ["NN", "NNS", "NNP", "NNPS", "CD"], ["VB", "VBD", "VBG", "VBN", "VBP", "VBZ"]
ADJECTIVE, ADVERB = ["JJ", "JJR", "JJS"], ["RB", "RBR", "RBS"]
# The eight rules, less the group and the lookahead, which `Matcher` cannot express.
RULES = [
    ("NP", [(["DT", "PRP$", "POS"], "?"), ([*ADJECTIVE, "CD", "$"], "*"), (NOUN, "+")]),
    ("NP", [(["PRP", "WP", "WDT", "EX"], "")]),
    ("VP", [(["MD", "TO"], "?"), (VERB, "+")]),
    ("SBAR", [(["WRB"], "")]),
    ("PP", [(["IN", "TO"], "")]),
    ("ADJP", [(ADVERB, "?"), (ADJECTIVE, "+")]),
    ("ADVP", [(ADVERB, "")]),
    ("PRT", [(["RP"], "")]),
]


def measure(data):
    corpus, vocabulary = grammardsl.read_corpus(data / "conll2000/train.txt"), spacy.vocab.Vocab()
    docs = [Doc(vocabulary, list(each.words), tags=list(each.tags)) for each in corpus]
    text = "match longest\n" + "\n".join(
        f"[{label} {' '.join('<' + '|'.join(tags) + '>' + times for tags, times in parts)}]"
        for label, parts in RULES
    )

    def theirs():
        matcher = Matcher(vocabulary)
        for number, (_, parts) in enumerate(RULES):
            pattern = [{"TAG": {"IN": tags}, "OP": times or "{1}"} for tags, times in parts]
            matcher.add(str(number), [pattern])
        return [matcher(doc) for doc in docs]

    def leftmost_longest(matches):
        kept, reached = [], 0
        for start, _, rule, end in sorted(
            (a, -b, int(vocabulary.strings[n]), b) for n, a, b in matches
        ):
            if start >= reached:
                kept.append((RULES[rule][0], start, reached := end))
        return kept

    peer, found = timed(theirs)
    output = grammar_of(text).run(corpus).sentences()
    assert [each.brackets for each in output] == [*map(leftmost_longest, found)]
    seconds = cold_median(lambda fresh: grammar_of(text).run(fresh), lambda: (unused(corpus),))
    yield speed_up("Match 8 patterns", seconds, "spaCy", peer, 30)
