"""What other Python code builds on: kinds of scan, the spaCy component and the pytest plugin."""

import os
import subprocess
import sys

import pytest

from grammardsl import GrammarError
from tests.building import grammar_of, parsed

PLUGIN = """
from dataclasses import replace
from grammardsl import Scan, Span

DEEDS = {
    "wrap": lambda s: replace(s, spans=(*s.spans, Span("x", 0, 2))),
    "lemma": lambda s: replace(s, features=[[("lemma", w.rstrip("s"))] for w in s.words]),
    "raise": lambda s: 1 / 0,
    "reorder": lambda s: replace(s, words=s.words[::-1]),
    "lose": lambda s: replace(s, words=s.words[1:]),
    "cross": lambda s: replace(s, spans=(Span("x", 0, 2), Span("x", 1, 3))),
    "overrun": lambda s: replace(s, spans=(Span("x", 0, 9),)),
    "forget": lambda s: None,
}

class Toy(Scan):
    labels = frozenset({"x"})

    def __init__(self, file):
        super().__init__(file.name, file.path)
        self.deed = DEEDS[file.settings("do")["do"].value]

    def apply(self, sentence):
        return self.deed(sentence)
"""


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "toy_scans.py").write_text(PLUGIN)
    info = tmp_path / "toy_scans-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: toy-scans\nVersion: 1\n")
    points = "[grammardsl.scans]\ntoy = toy_scans:Toy\nbroken = toy_scans:Absent\n"
    (info / "entry_points.txt").write_text(points)
    monkeypatch.syspath_prepend(tmp_path)


def test_a_feature_that_a_plugin_adds_reaches_later_rules_by_every_way(installed):
    from grammardsl.grammars.cascade import Cascade
    from tests.building import corpus_of, grammar_of

    before = ["[w <A>]", "match toy\ndo lemma", "match tagger"]
    grammar = grammar_of(*before, "[y <B lemma=cat>]")
    lines = ["a/A cats/B", "dogs/B run", "birds/B"] * 1000
    corpus, alone = corpus_of(*lines), [*map(grammar.parse, lines[:3])]
    assert [span[:3] for span in alone[0].spans] == [("w", 0, 1), ("y", 1, 2)]
    assert alone[1].features == ((("lemma", "dog"),), (("lemma", "run"),))
    assert [*grammar.run(corpus).sentences()] == [*grammar.parse_all(lines)] == alone * 1000
    cascade, edited = Cascade(corpus), grammar_of(*before, "[y <B lemma=dog>]")
    assert [*cascade.run(grammar.scans)[-1].sentences()] == alone * 1000
    last = cascade.run(edited.scans)[-1]
    assert last.sentence(1) == edited.parse(lines[1])
    assert [span[:3] for span in last.sentence(1).spans] == [("y", 0, 1)]


def test_an_installed_kind_runs_between_rule_scans(installed):
    scans = ["[w <A> <B>]", "match toy\ndo wrap", "[y <x> <C>]"]
    assert parsed(scans, "a/A b/B c/C") == "[y [x [w a/A b/B]] c/C]"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("broken", "cannot be loaded: AttributeError"),
        ("toy\ndo nothing", "failed to start: KeyError"),
        ("toy\ndo raise", 'failed on "a b c": ZeroDivisionError'),
        ("toy\ndo reorder", "reordered words"),
        ("toy\ndo lose", "lost"),
        ("toy\ndo cross", "x 0:2 and x 1:3, which cross"),
        ("toy\ndo overrun", "out of range"),
        ("toy\ndo forget", "not a Sentence"),
    ],
)
def test_a_faulty_plugin_is_named_at_its_match_line(installed, text, cause):
    with pytest.raises(GrammarError, match=f"1.scan:2:1: the plugin .*{cause}"):
        grammar_of(f"# Mine\nmatch {text}").parse("a/A b/B c/C")


def test_the_spacy_component_skips_spaces_and_keeps_to_sentences(tmp_path):
    spacy = pytest.importorskip("spacy")
    pytest.importorskip("grammardsl.spacy")
    (tmp_path / "np.scan").write_text("[np <DT>? <NN>+]")
    nlp = spacy.blank("en")
    nlp.add_pipe("grammardsl", config={"grammar": str(tmp_path)})
    doc = spacy.tokens.Doc(
        nlp.vocab,
        words=["the", "\n", "file", "Print"],
        tags=["DT", "_SP", "NN", "NN"],
        sent_starts=[True, False, False, True],
    )
    spans = nlp(doc).spans["grammardsl"]
    assert [(span.label_, span.start, span.end) for span in spans] == [("np", 0, 3), ("np", 3, 4)]


def test_pytest_runs_test_lines_and_leaves_other_scan_files_alone(tmp_path):
    (tmp_path / "np.scan").write_text("[np <NN>]\ntest [np a/NN]\ntest [np b/VB]\n")
    (tmp_path / "other").mkdir()
    (tmp_path / "other/ports.scan").write_bytes(b"\xff not a grammar")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "grammardsl.pytest_plugin"],
        cwd=tmp_path,
        env={**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert "np.scan:3:1: test failed\n  expected  [np b/VB]\n  got       b/VB" in done.stdout
    assert "1 failed, 1 passed" in done.stdout
