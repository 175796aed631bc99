import json
from pathlib import Path

import pytest

PARAMS = "DELETE_LABEL -NONE-\nDELETE_LABEL .\nEQ_LABEL ADVP PRT\n"
TREE = "( (S (NP-SBJ-1 (-NONE- *)) (VP (VB Shut) (PRT (RP down)) (NP=2 (NN work))) (. .)) )\n"


def save(**files):
    for name, text in files.items():
        Path(name).write_text(text)


def counts(outcome):
    overall = json.loads(outcome.out)["overall"]
    return overall["reference"], overall["candidate"], overall["correct"]


def test_conllevals_sample_comes_out_line_for_line(run, data):
    folder = data / "scorers"
    outcome = run("score - --layout conlleval", (folder / "conlleval-input.txt").read_text())
    assert outcome.out == (folder / "conlleval-result.txt").read_text()


def test_two_files_of_columns_score_as_one_does(run, data):
    lines = (data / "scorers/conlleval-input.txt").read_text().splitlines()
    rows = [line.split() for line in lines]
    save(
        gold="\n".join(" ".join(row[:3]) for row in rows),
        ours="\n".join(" ".join(row[:2] + row[3:]) for row in rows),
    )
    expected = (data / "scorers/conlleval-result.txt").read_text()
    assert run("score ours gold --layout conlleval").out == expected


def test_evalbs_sample_comes_out_but_for_its_faulty_total(run, data):
    Path("s").symlink_to(data / "scorers")
    outcome = run("score s/sample.tst s/sample.gld --params s/sample.prm --layout evalb")
    expected = Path("s/sample.rsl").read_text().replace("  98   95     16", " 98    95      1")
    for precision, f1 in (("90.53", 2 * 86 / (98 + 95)), ("85.25", 2 * 52 / (64 + 61))):
        line = f"=  {precision}\n"
        expected = expected.replace(line, f"{line}Bracketing FMeasure       = {100 * f1:6.2f}\n")
    assert outcome.out == expected
    assert "5 whose words differ and 2 with no parse" in outcome.err


@pytest.mark.parametrize(
    ("match", "expected"), [("exact", (2, 2, 1)), ("strict", (2, 1, 0)), ("overlap", (2, 2, 2))]
)
def test_each_way_to_match_across_two_formats(run, match, expected):
    save(ours="Save VB I-VP\nthe DT O\nfile NN B-NP\n", gold="[VP Save/VB] [NP the/DT file/NN]\n")
    assert counts(run(f"score ours gold --json --match {match}")) == expected


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("other gold", 'other:1: word 2 of sentence 1 is "up" here, but "down" in the reference'),
        ("gold twice", "has 1 sentence, but the reference has 2"),
        ("gold twice --params prm", "has 1 sentence, but the reference has 2"),
        ("gold", "name two files"),
        ("gold gold --params typo", 'typo:1: "LABELLED" is not an evalb parameter. Did you mean'),
        ("gold gold --layout evalb", "needs a parameter file"),
        ("wrong twice --params fussy", "MAX_ERROR is 0"),
    ],
)
def test_bad_input_is_explained(run, line, message):
    other = TREE.replace("down", "up")
    save(gold=TREE, twice=TREE * 2, other=other, wrong=other * 2)
    save(prm=PARAMS, typo="LABELLED 1\n", fussy="MAX_ERROR 0\n")
    outcome = run(f"score {line}")
    assert outcome.status == 2
    assert message in outcome.err


def test_a_last_blank_line_is_a_skipped_sentence(run):
    save(ours=TREE + "\n", gold=TREE * 2, prm=PARAMS)
    summary = json.loads(run("score ours gold --params prm --json").out)["evalb"]["all"]
    assert (summary["valid_sentences"], summary["skipped_sentences"]) == (1, 1)


def test_the_wrapper_counts_only_on_request(run):
    save(gold=TREE, prm=PARAMS)
    assert counts(run("score gold gold --params prm --json")) == (4, 4, 4)
    assert counts(run("score gold gold --params prm --json --count-root")) == (5, 5, 5)


def test_a_quote_label_rescues_a_mistagged_quote(run):
    save(ours="(NP (NNS dogs) ('' '))\n", gold="(NP (NNS dogs) (POS '))\n")
    save(plain="DELETE_LABEL ''\n", quotes="DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS\n")
    assert counts(run("score ours gold --params plain --json")) == (0, 0, 0)
    assert counts(run("score ours gold --params quotes --json")) == (1, 1, 1)


def test_quotes_are_paired_by_their_positions_after_deletion(run):
    save(prm="DELETE_LABEL ,\nDELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS\n")
    save(ours="(NP (, ,) (NNS dogs) ('' ') (NNS cats) ('' '))\n")
    save(gold="(NP (NNS dogs) (POS ') (NNS cats) (POS '))\n")
    assert counts(run("score ours gold --params prm --json")) == (1, 1, 1)
    assert counts(run("score gold ours --params prm --json")) == (1, 1, 1)


@pytest.mark.parametrize("failure", ["(())", "()", "(ROOT ())", "(TOP)"])
@pytest.mark.parametrize("at", [0, 1, 2])
def test_a_failed_parse_is_skipped_and_the_others_keep_in_step(run, failure, at):
    trees = [f"( (S\n  (NN {word})) )\n" for word in "abc"]
    save(gold="".join(trees), prm=PARAMS)
    save(ours="".join([*trees[:at], failure + "\n", *trees[at + 1 :]]))
    summary = json.loads(run("score ours gold --params prm --json").out)["evalb"]["all"]
    assert (summary["valid_sentences"], summary["skipped_sentences"]) == (2, 1)
    outcome = run("score ours gold --json")
    assert counts(outcome) == (2, 2, 2)
    assert "skipped 1 sentence" in outcome.err


def test_a_grammars_partial_parse_gets_evalbs_figure(run):
    """Of S, VP, PRT and NP it finds the last two, as ADVP and np. X is spurious."""
    save(gold=TREE, prm=PARAMS)
    Path("g/grammar.toml").write_text('scans = ["np.scan"]\n[labels]\nnp = "NP"\n')
    Path("g/np.scan").write_text("[X <VB> [ADVP <RP>]]\n[np <NN> <.>]\n")
    outcome = run("test g gold --params prm --json --min-f1 0.57")
    assert (outcome.status, counts(outcome)) == (0, (4, 3, 2))
    assert json.loads(outcome.out)["evalb"]["all"]["no_crossing"] == 1
    assert "57.14" in run("test g gold --params prm").out
    assert run("test g gold --params prm --save-baseline b.json").status == 2


@pytest.mark.parametrize("grammar", ["g", "g/np.scan", "g/grammar.toml", "manual"])
def test_a_grammar_is_sent_to_the_test_command(run, grammar):
    for line in (f"score {grammar} g/gold.txt", f"score g/gold.txt {grammar}"):
        status, _, err = run(line)
        assert status == 2
        assert err.endswith(f"grammardsl test {grammar} g/gold.txt\n")
