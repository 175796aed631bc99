import pytest

from grammardsl import load, read_corpus
from grammardsl.checking.examples import run_tests
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import Run
from grammardsl.scoring.comparison import compare
from grammardsl.scoring.evaluation import score_layer
from grammardsl.workspace.references.pinning import WIDTH, Pin, pin, with_statement
from grammardsl.workspace.references.session import ReferenceSession
from grammardsl.workspace.results import Results


def run_of(grammar, corpus):
    layers = Cascade(corpus).run(grammar.scans)
    return Run(grammar, corpus, layers, score_layer(layers[-1], grammar.manifest.labels))


def test_a_pinned_line_passes_just_when_the_sentence_has_no_error():
    grammar = load("manual")
    run = run_of(grammar, read_corpus(*grammar.manifest.corpus))
    results = Results(run, run, compare(run.evaluation, run.evaluation), "")
    texts, expected = dict(grammar.texts), {}
    for position, errors in enumerate(run.evaluation.errors):
        path, new = pin(results, position, None)
        assert max(map(len, new.statement.split("\n"))) <= WIDTH
        texts[path], line = with_statement(texts[path], Pin(new.statement))
        expected[path, line] = not errors
    tests = run_tests(load("manual", texts))
    found = {(test.diagnostic.path, test.diagnostic.line): test.passed for test in tests}
    assert {place: found[place] for place in expected} == expected


def test_accepted_output_is_mapped_and_has_no_declared_helper(tmp_path):
    (tmp_path / "a.scan").write_text("[cnp <DT> [ng <NN>]]\n")
    (tmp_path / "grammar.toml").write_text('scans = ["a.scan"]\n[labels]\ncnp = "np"\nng = []\n')
    file = tmp_path / "c.txt"
    file.write_text("a/DT b/NN\n")
    session = ReferenceSession(run_of(load(tmp_path), read_corpus(file)), 0)
    session.save()
    assert file.read_text().endswith("\n[np a/DT b/NN]\n")
    session.undo()
    assert file.read_text() == "a/DT b/NN\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("[a .]\n\n# Other\n[b .]\n", "[a .]\n\nNEW\n\n# Other\n[b .]\n"),
        ("[a .\n  .]\n[b .]\n# Other\n", "[a .\n  .]\n[b .]\n\nNEW\n\n# Other\n"),
        (
            "[a .]\n\ntest x/X\n  y/Y\n\n# Odd\ntest z/Z\n",
            "[a .]\n\ntest x/X\n  y/Y\nNEW\n\n# Odd\ntest z/Z\n",
        ),
        ("[a .]", "[a .]\n\nNEW\n"),
    ],
)
def test_a_pinned_line_follows_its_rule_and_that_rules_tests(before, after):
    new, line = Pin("test n/N", rule_line=1), after.split("\n").index("NEW") + 1
    after = after.replace("NEW", new.statement)
    assert with_statement(before, new) == with_statement(after, new) == (after, line)


def test_with_no_rule_known_it_stands_apart_from_the_last_comment():
    assert with_statement("# Odd\ntest z/Z\n", Pin("test n/N"))[0].endswith("z/Z\n\ntest n/N\n")


def test_the_rule_concerned_is_that_of_the_error_or_else_of_the_longest_bracket(tmp_path):
    (tmp_path / "a.scan").write_text("[np <DT> <NN>]\n\n[np <PRP>]\n")
    (tmp_path / "c.txt").write_text("[np it/PRP] [np a/DT b/NN]\nit/PRP [np a/DT b/NN]\n")
    run = run_of(load(tmp_path), read_corpus(tmp_path / "c.txt"))
    results = Results(run, run, compare(run.evaluation, run.evaluation), "")
    assert [pin(results, position, None)[1].rule_line for position in (0, 1)] == [1, 3]


def results_of(grammar):
    run = run_of(grammar, read_corpus(*load("spanish").manifest.corpus))
    return Results(run, run, compare(run.evaluation, run.evaluation), "")


def test_a_pin_carries_just_the_features_that_are_tested(tmp_path):
    (tmp_path / "a.scan").write_text("[vg <AUX VerbForm=Fin>+ <VERB>?]\n")
    _, new = pin(results_of(load(tmp_path)), 2, None)
    assert " ".join(new.statement.split()) == (
        "test Mi/DET hermana/NOUN [vg ha/AUX[VerbForm=Fin] comprado/VERB] "
        "dos/NUM mesas/NOUN redondas/ADJ ./PUNCT"
    )


def test_a_pinned_part_has_whole_constructs_and_the_context_that_they_need(tmp_path):
    (tmp_path / "a.scan").write_text("[np <DET> <NOUN>]\n")
    (tmp_path / "b.scan").write_text("<np Number=Sing> [vg <AUX> <VERB>]\n")
    path, new = pin(results_of(load(tmp_path)), 2, None, (3, 4))
    assert path.name == "b.scan"
    assert " ".join(new.statement.split()) == (
        "test Mi/DET hermana/NOUN[Number=Sing] [vg ha/AUX comprado/VERB]"
    )


def test_pins_of_a_grammar_with_agreement_pass_where_it_is_right():
    grammar = load("spanish")
    results, texts = results_of(grammar), dict(grammar.texts)
    for position, errors in enumerate(results.now.evaluation.errors):
        for part in () if errors else (None, (0, 1), (2, 4)):
            path, new = pin(results, position, None, part)
            texts[path], _ = with_statement(texts[path], new)
    tests = run_tests(load("spanish", texts))
    assert len(tests) > 50
    assert [str(test.diagnostic) for test in tests if not test.passed] == []


def test_a_chosen_construct_is_pinned_though_no_rule_builds_its_label_yet(tmp_path):
    (tmp_path / "a.scan").write_text("[vg <VERB>]\n")
    _, new = pin(results_of(load(tmp_path)), 2, None, (0, 2))
    assert new.statement == "test [np Mi/DET hermana/NOUN]"


def test_raw_text_is_pinned_as_written_with_what_its_document_said(tmp_path):
    (tmp_path / "1.scan").write_text('"(" [short .] ")"\n')
    (tmp_path / "2.scan").write_text("[use of={lower(use)} words([short])]\n")
    (tmp_path / "c.text").write_text('We met (ABC) at 5%.\n\nThen "ABC" left.\n')
    run = run_of(load(tmp_path), read_corpus(tmp_path / "c.text"))
    results = Results(run, run, compare(run.evaluation, run.evaluation), "")
    path, new = pin(results, 1, None)
    assert new.statement.splitlines() == [
        'test [text] "We met (ABC) at 5%."',
        '     ""',
        '     "Then \\"[use[of=abc] ABC]\\" left."',
    ]
    text = with_statement(path.read_text(), new)[0]
    assert [test.passed for test in run_tests(load(tmp_path, {path: text}))] == [True]
