from pathlib import Path

TREES = """\
(S (NP (PRP I)) (VP (VBD saw) (NP (NP (DT a) (NN man)) (PP (IN of) (NP (NN note))))) (. .))
(S (NP (PRP I)) (VP (TO to) (VP (VB go))))
"""
SCAN = """\
match chart
[S <NP> <VP> <.>?]
[NP <DT>? <NN|PRP>]
[NP <NP> <PP>]
[PP <IN> <NP>]
[VP <VBD> <NP> <PP>?]
"""


def test_a_grammar_read_off_trees_gives_them_back(run):
    Path("trees.mrg").write_text(TREES)
    assert run("learn chart trees.mrg --out learned").status == 0
    assert "[VP form=to @<TO> <VP>]" in Path("learned/chart.scan").read_text()
    assert run("test learned trees.mrg --min-f1 1").status == 0


def test_start_trains_a_copy_to_attach_as_the_treebank_does(run):
    Path("trees.mrg").write_text(TREES)
    Path("own.scan").write_text(SCAN)
    outcome = run("learn chart trees.mrg --start own.scan --constrain exact --out learned")
    assert "Left out 1 sentence" in outcome.err
    assert Path("own.scan").read_text() == SCAN
    parsed = run("parse learned", "I/PRP saw/VBD a/DT man/NN of/IN note/NN\n").out
    assert "[NP [NP a/DT man/NN] [PP of/IN [NP note/NN]]]" in parsed


def test_there_must_be_something_to_train(run):
    Path("bare.txt").write_text("a/DT man/NN\n")
    assert "no sentence with both tags and brackets" in run("learn chart bare.txt --out o").err
    assert '"match chart"' in run("learn chart g/gold.txt --start g --out o").err
    assert not Path("o").exists()


def test_a_sample_that_borrows_scans_is_trained_as_a_copy_that_stands_alone(run):
    Path("one.txt").write_text("Save/VB the/DT file/NN ./.\n")
    outcome = run("learn chart one.txt --start manual-chart --constrain none --passes 1 --out o")
    assert "on 1 sentence" in outcome.err
    assert run("parse o one.txt").status == 0


def test_start_gathers_files_from_outside_the_grammars_folder(run):
    Path("trees.mrg").write_text(TREES)
    Path("shared scans").mkdir()
    Path("shared scans/own.scan").write_text(SCAN + 'use "../common.defs"\n')
    Path("common.defs").write_text("noun = <NN>\n")
    Path("g/grammar.toml").write_text(
        'scans = ["../shared scans/own.scan"]\ncorpus = "../trees.mrg"\n'
    )
    assert run("learn chart trees.mrg --start g --constrain exact --out far/away").status == 0
    assert [path.name for path in Path("shared scans").iterdir()] == ["own.scan"]
    Path("shared scans/own.scan").unlink()
    Path("common.defs").unlink()
    assert "2 sentences" in run("test far/away").out
    parsed = run("parse far/away", "I/PRP saw/VBD a/DT man/NN of/IN note/NN\n").out
    assert "[NP [NP a/DT man/NN] [PP of/IN [NP note/NN]]]" in parsed


def test_exact_training_keeps_a_bracket_over_one_earlier_construct(run):
    Path("one.txt").write_text("[s [np [ng It/PRP]] [vp [vg fails/VBZ]]]\n")
    outcome = run("learn chart one.txt --start manual-chart --constrain exact --out o")
    assert "on 1 sentence" in outcome.err
    # What the corpus does not show stays as it was, so the sample's test lines still pass.
    assert run("test o one.txt").status == 0
