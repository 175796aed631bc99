from grammardsl import evaluate
from grammardsl.checking.examples import run_tests
from grammardsl.scoring.comparison import compare
from grammardsl.scoring.counts import Counts
from tests.building import corpus_of, grammar_of


def scored(scan, *lines, labels=""):
    files = {"grammar.toml": f'scans = ["1.scan"]\n[labels]\n{labels}'}
    return evaluate(grammar_of(scan, files=files), corpus_of(*lines))


def test_the_json_is_the_contract():
    json = scored("[np <DT> [ng <NN>]]", "[vg save/VB] [np the/DT [ng file/NN]]").to_json()
    assert (json["sentences"], json["tokens"]) == (1, 3)
    assert json["overall"] == {
        "reference": 3,
        "candidate": 2,
        "correct": 2,
        "precision": 1.0,
        "recall": 0.6667,
        "f1": 0.8,
    }


def test_the_measures_are_the_papers():
    final_noun_groups = Counts(reference=667, candidate=687, correct=648)
    assert round(final_noun_groups.precision, 2) == 0.94
    assert round(final_noun_groups.recall, 2) == 0.97


def test_counts_are_kept_for_each_sentence_and_pooled():
    result = scored("[np <N>]", "[np a/N] [np b/N]", "[np a/N b/N] [vg c/V]")
    assert [result.sentence(0), result.sentence(1)] == [Counts(2, 2, 2), Counts(2, 2, 0)]
    assert result.sentence_constructs(1) == {"np": Counts(1, 2, 0), "vg": Counts(1, 0, 0)}
    assert result.overall == Counts(4, 4, 2)


def test_a_reference_construct_is_used_once():
    assert scored("[np [np <N>]]", "[np a/N]").overall == Counts(1, 2, 1)
    assert scored("[np [np <N>]]", "[np [np a/N]]").overall == Counts(2, 2, 2)


def test_a_label_that_the_reference_never_uses_is_a_helper():
    result = scored("[np [ng <N>]]", "[np a/N]")
    assert (result.overall, result.helpers) == (Counts(1, 1, 1), {"ng": 1})


def test_a_label_may_map_to_one_reference_label_or_to_several():
    assert scored("[cnp <N>]", "[np a/N]", labels='cnp = "np"').constructs == {
        "np": Counts(1, 1, 1)
    }
    either = scored("[x <N>]", "[np a/N] [vg b/N]", labels='x = ["np", "vg"]')
    assert either.overall == Counts(2, 2, 2)


def test_marks_agree_with_the_counts():
    result = scored("[np [h <N>]]", "[np a/N] b/N [vg c/V]")
    marks = result.marks(result.layer.sentence(0), result.corpus[0])
    assert marks == (["correct", "helper", "spurious", "helper"], ["correct", "missed"])


def test_a_comparison_tells_fixed_from_broken():
    corpus = corpus_of("[np a/D b/N]", "a/D [np b/N]", "[np b/N]")
    before, after = (evaluate(grammar_of(s), corpus) for s in ("[np <N>]", "[np <D>? <N>]"))
    change = compare(before, after)
    assert [list(change.fixed), list(change.broken), list(change.changed)] == [[0], [1], [0, 1]]
    assert change.overall.f1 == 0


def test_a_test_line_is_about_its_scans_labels_and_those_that_it_shows():
    grammar = grammar_of(
        "[np <N>]",
        "[vg <V>]\ntest [vg a/V] b/N\ntest a/V b/N\ntest [vg a/V] [np b/N] c/N",
        "[vg <N>]",
    )
    assert [result.passed for result in run_tests(grammar)] == [True, False, False]
