import json
from pathlib import Path
from xml.etree import ElementTree

import pytest


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_the_table_has_each_construct_and_lists_helpers(run):
    status, out, err = run("test g")
    assert (status, err) == (0, "")
    assert ["np", "3", "4", "2", "50.00", "66.67", "57.14"] in rows(out)
    assert ["overall", "4", "5", "3", "60.00", "75.00", "66.67"] in rows(out)
    assert "not scored: mark (1)" in out
    assert out.endswith("1 passed, 0 failed\n")


def test_json_has_counts_and_fractions(run):
    found = json.loads(run("test g --json").out)
    assert (found["sentences"], found["tokens"], found["passed"]) == (3, 8, True)
    assert list(found["overall"].items()) == [
        *[("reference", 4), ("candidate", 5), ("correct", 3)],
        *[("precision", 0.6), ("recall", 0.75), ("f1", 0.6667)],
    ]
    assert list(found["constructs"]) == ["np", "vg"]


def test_a_failing_test_line_shows_both_sides_even_with_no_corpus(run, append):
    append("g/np.scan", "test [np the/DT file/NN]")
    status, out, err = run("test g/np.scan")
    assert status == 1
    assert "np.scan:3:1: test failed" in out
    assert "expected [np the/DT file/NN]\n    got      the/DT [np file/NN]" in out
    assert "Nothing was scored" in err


@pytest.mark.parametrize(
    ("minimum", "status"),
    [("recall = 0.75", 0), ("f1 = 0.6667", 1), ("np.precision = 0.5", 0), ("np.recall = 0.7", 1)],
)
def test_minimums_are_inclusive_and_unrounded(run, append, minimum, status):
    append("g/grammar.toml", f"[minimum]\n{minimum}")
    assert run("test g").status == status


def test_a_minimum_may_name_a_mapped_label(run, append):
    Path("g/vg.scan").write_text("[verb <VB>]")
    append("g/grammar.toml", '[labels]\nverb = "vg"\n[minimum]\nverb.f1 = 1')
    assert run("test g").status == 0


def test_min_f1_replaces_the_grammars_own(run, append):
    append("g/grammar.toml", "[minimum]\nf1 = 0.9")
    assert [run(f"test g --min-f1 {x}").status for x in (0.6, 0.7, "nan")] == [0, 1, 2]
    assert "Did you mean 0.93?" in run("test g --min-f1 93").err


def test_a_minimum_that_cannot_be_checked_is_bad_usage(run, append):
    assert run("test g -", "file/NN").status == 0
    for line in ("test g - --min-f1 0", "test g/np.scan --min-f1 0"):
        status, out, _ = run(line, "file/NN")
        assert status == 2
        assert "cannot be checked" in out
        assert "1 test line passed" in out
    append("g/grammar.toml", "[minimum]\nnpp.f1 = 0")
    assert 'the reference has no "npp". Did you mean "np"?' in run("test g").out


def test_labels_that_differ_only_in_case_get_advice(run):
    assert 'np = "NP"' in run("test g -", "[NP it/PRP]").err


def test_the_blind_corpus_is_scored_and_never_shown(run, append):
    Path("g/blind.txt").write_text("[np secret/JJ word/NN]\n")
    append("g/grammar.toml", 'blind = "blind.txt"')
    found = json.loads(run("test g - --from conll --json", "it PRP B-vg\n").out)
    assert (found["overall"]["f1"], found["blind"]["overall"]["f1"]) == (0, 1)
    run("test g g/blind.txt --save-baseline b.json")
    Path("g/np.scan").write_text("[np <NN>]")
    for line in ("test g", "test g g/blind.txt --baseline b.json"):
        assert "blind corpus" in run(line).out
        assert "secret" not in run(line).out + run(f"{line} --json").out


def test_junit_has_a_case_for_each_check_and_survives_odd_text(run, append):
    append("g/np.scan", "test [np <a&\x1b/DT]\ntest [np old/JJ files/NNS]")
    status, out, _ = run("test g --min-f1 0.9 --junit out/report.xml")
    suite = ElementTree.parse("out/report.xml").find("testsuite")
    cases = {case.get("name"): len(case) for case in suite.iter("testcase")}
    assert cases == {"np: old files": 0, "np: <a&\\u001b": 1, "np: old files (2)": 0, "f1": 1}
    assert (status, suite.get("tests"), suite.get("failures")) == (1, "4", "2")
    assert "\x1b" not in out


@pytest.mark.parametrize("option", ["--junit", "--save-baseline"])
def test_results_replace_only_a_file_of_their_own_kind(run, option):
    corpus = Path("g/gold.txt").read_text()
    assert [run(f"test g {option} {to}").status for to in ("g/gold.txt", "g", "-")] == [2, 2, 2]
    assert Path("g/gold.txt").read_text() == corpus
    assert [run(f"test g {option} out").status for _ in range(2)] == [0, 0]


def test_a_label_mapped_to_one_that_the_reference_lacks_gets_advice(run, append):
    append("g/grammar.toml", '[labels]\nnp = "NP"')
    assert '"NP", which the reference never uses. Did you mean "np"?' in run("test g").err


def test_with_no_corpus_and_no_test_line_there_is_nothing_to_pass(run):
    status, out, err = run("test g/vg.scan")
    assert (status, out) == (2, "")
    assert "nothing to test" in err and "Name a corpus" in err
    assert run("test g/np.scan").status == 0


def test_a_failed_minimum_names_its_line_and_the_corpus_it_goes_with(run, append):
    append("g/grammar.toml", "[minimum]\nnp.f1 = 0.9\nf1 = 0.8")
    _, out, err = run("test g g/gold.txt --json")
    assert ([each["line"] for each in json.loads(out)["failures"]], err) == ([4, 5], "")
    _, out, err = run("test g -", "[np the/DT file/NN]")
    assert "grammar.toml:5: f1 0.0000 is below the minimum 0.8" in out
    assert "another corpus, gold.txt" in err
    assert "grammar.toml:5" not in run("test g --min-f1 0.9").out


def test_a_failing_test_line_singles_out_what_differs(run, append):
    append(
        "g/np.scan", "test [np it/PRP] is/VBZ [np a/DT file/NN]\ntest go/VB on/IN => go/VB on/RP"
    )
    out = run("test g").out
    assert "]\n    missed   [np a/DT file/NN]\n    spurious [np file/NN]\n✗" in out
    assert "got      go/VB on/IN\n    tag      on/IN, not on/RP\n" in out


def test_a_run_with_no_checks_counts_none(run):
    status, out, _ = run("test g/vg.scan g/gold.txt")
    assert status == 0
    assert out.endswith("Nothing to pass or fail: no test line, minimum or baseline.\n")
