from grammardsl import load, read_corpus
from grammardsl.checking import run_tests
from grammardsl.engine.cascade import Cascade
from grammardsl.references.pinning import WIDTH, pin, with_statement
from grammardsl.references.session import ReferenceSession
from grammardsl.scoring.comparison import compare
from grammardsl.scoring.evaluation import score_layer
from grammardsl.workspace.results import Results, Run


def run_of(grammar, corpus):
    layers = Cascade(corpus).run(grammar.scans)
    return Run(grammar, corpus, layers, score_layer(layers[-1], grammar.manifest.labels))


def test_a_pinned_line_passes_just_when_the_sentence_has_no_error():
    grammar = load("manual")
    run = run_of(grammar, read_corpus(*grammar.manifest.corpus))
    results = Results(run, run, compare(run.evaluation, run.evaluation), "")
    texts, expected = dict(grammar.texts), {}
    for position, errors in enumerate(run.evaluation.errors):
        path, statement = pin(results, position, None)
        assert max(map(len, statement.split("\n"))) <= WIDTH
        texts[path], line = with_statement(texts[path], statement)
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
