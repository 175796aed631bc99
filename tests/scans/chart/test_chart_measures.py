import json
import math
from dataclasses import replace
from itertools import combinations

import pytest

from grammardsl.analysis.why import Trace
from grammardsl.base.progress import Cancelled, checkpoint_for
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import measure
from grammardsl.model.sentence import Span, outer_first
from grammardsl.scans.chart.consistency import Constituent, consistency, crossed
from grammardsl.scans.chart.trial import Trial
from grammardsl.scans.common.explanation import Question
from tests.building import corpus_of, grammar_of

ATTACHMENT = """match chart
start vp
[vp <V> <np>]
[vp <V> <np> <pp>]
[np <N>]
[np <np> <pp>]
[pp <P> <np>]
"""
HIGH = "[vp see/V [np files/N] [pp in/P [np windows/N]]]"
LOW = "[vp see/V [np [np files/N] [pp in/P [np windows/N]]]]"
PAIRS = "match chart\n[x <x> <x>]\n[x <W>]\n"


def measured(grammar, *lines, group="all"):
    layers = grammar.layers(Cascade(corpus_of(*lines)))
    return json.loads(json.dumps(measure(grammar, layers)[0].to_json()))[group]


def verdicts(grammar, line):
    found = measured(grammar, line)
    names = ("coverage_structure", "coverage_label", "best_structure", "best_label")
    return tuple(found[name] for name in names)


def trace(line, *scans):
    return Trace.of_sentence(grammar_of(*scans), parse_brackets(line))


@pytest.mark.parametrize(
    ("candidate", "expected"),
    [
        ("[NT1 [NT2 a/p1 b/p2] [NT3 c/p3 [NT4 d/p4 e/p5]]]", (True, True)),
        ("[NT1 [NT2 a/p6 b/p2] [NT5 c/p9 d/p4 e/p5]]", (True, False)),
        ("[NT1 a/p1 [NT6 b/p2 c/p15] [NT7 d/p4 e/p5]]", (False, False)),
        ("[NT1 [NT2 a/p1 b/p2] c/p3 d/p4 e/p5]", (True, False)),
        ("[NT1 [NT2 a/p6 b/p2] [NT3 c/p3 d/p4 e/p5]]", (True, False)),
        ("[NT1 [NT2 a/p1 b/p2] [NT5 c/p3 d/p4 e/p5]]", (True, False)),
    ],
)
def test_the_papers_three_candidates_and_each_fault_alone(candidate, expected):
    reference = parse_brackets("[NT1 [NT2 a/p1 b/p2] [NT3 c/p3 d/p4 e/p5]]")
    parse = parse_brackets(candidate)
    constituents = [Constituent({label}, start, end) for label, start, end in parse.brackets]
    assert consistency(constituents, parse.tags, reference) == expected


def test_parses_per_word_is_the_geometric_mean_over_the_parsed_words():
    # n words have Catalan(n - 1) binary trees: 2 for three words, and 132 for seven.
    lines = ["a/W " * 3, "a/W " * 7, "a/W b/other"]
    found = measured(grammar_of(PAIRS), *lines)
    assert found == pytest.approx(
        {"sentences": 3, "parsed": 2 / 3, "parses_per_word": (2 * 132) ** (1 / 10)}
    )
    short = measured(grammar_of(PAIRS), *lines, group="7-17")
    assert short["parses_per_word"] == pytest.approx(132 ** (1 / 7))


def test_the_papers_lengths_include_both_ends():
    lines = ["a/other " * size for size in (6, 7, 17, 18)]
    assert measured(grammar_of(PAIRS), *lines, group="7-17")["sentences"] == 2


def test_both_bracketings_are_covered_and_only_one_can_be_best():
    found = measured(grammar_of(PAIRS), "[x [x a/W b/W] c/W]", "[x a/W [x b/W c/W]]")
    assert (found["coverage_structure"], found["coverage_label"]) == (1, 1)
    assert (found["best_structure"], found["best_label"]) == (0.5, 0.5)


def test_a_mnemonic_stands_for_the_labels_that_it_is_mapped_to():
    scan = "match chart\nfeature class = place|time\n[np class=place <N>]\n[np class=time <T>]\n"
    mapped = scan + "mnemonic place = <np class=place>\nreference place = NP|LOC\n"
    assert verdicts(grammar_of(scan), "[LOC here/N]") == (1, 0, 1, 0)
    assert verdicts(grammar_of(mapped), "[LOC here/N]") == (1, 1, 1, 1)
    assert verdicts(grammar_of(mapped), "[LOC now/T]") == (1, 0, 1, 0)


def test_a_category_that_builds_no_bracket_may_cross_the_reference():
    scan = "match chart\nstart s\n[s <_ab> <C>]\n[_ab <A> <B>]\n[s <x> <C>]\n[x <A> <B>]\n"
    assert verdicts(grammar_of(scan), "[s a/A [y b/B c/C]]")[:2] == (1, 0)


def test_a_flatter_parse_is_consistent_in_structure_only():
    assert verdicts(grammar_of(ATTACHMENT), LOW) == (1, 1, 1, 0)
    assert verdicts(grammar_of(ATTACHMENT.replace("[np <np> <pp>]", "")), LOW) == (1, 0, 1, 0)


def test_label_coverage_agrees_with_trying_every_parse():
    grammar = grammar_of(PAIRS + "[x <x> <x> <x>]\n[y <x> <_z>]\n[_z <W> <W>]\n[x <y> <W>]\n")
    spans = [(a, b) for a in range(4) for b in range(a + 1, 5)]
    scan, bare, seen = grammar.scans[0], parse_brackets("a/W " * 4), set()
    forest = scan.parser.forest(scan.read(bare).tokens)
    every = [scan.write(scan.read(bare), parse) for parse in forest.k_best(forest.count())]
    for pair in combinations([Span(label, *at) for at in spans for label in "xy"], 2):
        if pair[0][1:3] != pair[1][1:3] and not crossed(*pair[0][1:3], pair):
            reference = replace(bare, spans=outer_first(pair))
            trial = Trial.of(scan, Question(bare, bare, reference=reference))
            seen.add(found := trial.covered(labelled=True))
            assert found == any(trial.judge(parse).label for parse in every), reference
    assert seen == {True, False}


def test_pieces_and_unparsed_sentences_are_not_covered():
    assert verdicts(grammar_of(PAIRS), "[x a/W b/W] c/other") == (0, 0, 0, 0)
    assert verdicts(grammar_of(PAIRS + "limit 2\n"), "[x a/W b/W c/W]") == (0, 0, 0, 0)


def test_what_earlier_scans_built_is_part_of_the_parse():
    grammar = grammar_of("[np <A> <B>]", "match chart\n[s <np> <C>]\n")
    assert verdicts(grammar, "[s [np a/A b/B] c/C]") == (1, 1, 1, 1)
    assert verdicts(grammar, "[s a/A [np b/B c/C]]") == (0, 0, 0, 0)


def test_a_tag_that_the_reference_lacks_is_not_label_consistent():
    scan = 'match chart\nlexicon "words.txt"\n[s <V> <N>]\n'
    grammar = grammar_of(scan, files={"words.txt": "save V\n"})
    assert verdicts(grammar, "[s save/N it/N]") == (1, 0, 1, 0)


def test_measuring_stops_when_it_is_told_to():
    grammar = grammar_of(PAIRS)
    layers = grammar.layers(Cascade(corpus_of("a/W")))
    with pytest.raises(Cancelled):
        measure(grammar, layers, checkpoint_for(lambda: True))


def test_parses_are_ranked_with_their_shares_and_verdicts():
    # Untrained, each label's two rules have half each: 1/8 for HIGH, and 1/16 for LOW.
    found = trace("[vp see/V [np files/N in/P windows/N]]", ATTACHMENT).parses(5)
    assert found.count == 2
    assert [str(parse.output) for parse in found.best] == [HIGH, LOW]
    assert [math.exp(p.log_probability) for p in found.best] == pytest.approx([1 / 8, 1 / 16])
    assert [parse.share for parse in found.best] == pytest.approx([2 / 3, 1 / 3])
    crossing = trace("[vp [x see/V files/N] in/P windows/N]", ATTACHMENT).parses(5)
    assert [parse.by_structure for parse in crossing.best] == [True, False]


def test_an_outranked_parse_has_its_rank_and_the_productions_that_differ():
    cause = trace(LOW, ATTACHMENT).why_not("np", 1, 4)
    assert (cause.kind, cause.line, cause.because) == ("outranked", 6, None)
    assert (
        "correct parse is outranked: it ranks 2 of 2, with p = 0.0625 against 0.125"
        in cause.message
    )
    assert [note.split(", on")[0].split(maxsplit=1)[1] for note in cause.notes] == [
        "in the winner:",
        "vp -> <V> np pp, line 4",
        "in this parse:",
        "vp -> <V> np, line 3",
        "np -> np pp, line 6",
    ]


def test_an_absent_parse_leads_to_the_smallest_construct_that_no_rule_builds():
    line = "[vp see/V [np files/N] [pp in/P [np new/A windows/N]]]"
    cause = trace(line, ATTACHMENT + "[np <A> <A> <N>]\n").why_not("vp", 0, 5)
    root = cause.root
    assert (cause.kind, root.label, root.start, root.end, root.line) == ("absent", "np", 3, 5, 8)
    assert root.message.endswith('takes "new", then wants <A> and meets N "windows".')


def test_a_failure_of_agreement_names_both_values():
    scan = """match chart
feature n = one|many
[s <np n=N> <vp n=N>]
[np n=one <N>]
[vp n=one <Z>]
[vp n=many <V>]
"""
    cause = trace("[s [np it/N] [vp go/V]]", scan).why_not("s", 0, 2)
    assert cause.message.endswith("wants vp[n=one] and meets vp[n=many].")


def test_a_construct_that_divides_an_item_is_blamed_on_the_earlier_scan():
    found = trace("a/A [s b/B c/C]", "[np <A> <B>]", "match chart\n[s <B> <C>]\n")
    cause = found.why_not("s", 1, 3)
    assert (cause.kind, cause.scan) == ("taken", "1")


def test_a_sentence_over_the_limit_says_so():
    cause = trace("[x a/W b/W c/W]", PAIRS + "limit 2\n").why_not("x", 0, 3)
    assert (cause.kind, cause.line) == ("unparsed", 4)


def test_a_crossing_at_punctuation_alone_is_excused_among_words_only():
    grammar = grammar_of("match chart\nstart s\n[s <A> [x <B> <,|C>]]")
    found = measured(grammar, "[s a/A b/B] ,/,", "[s a/A b/B] c/C", "[s b/B]")
    assert (found["best_structure"], found["best_words"]) == pytest.approx((0, 1 / 3))
