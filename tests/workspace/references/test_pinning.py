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
