import json
import subprocess
import sys

import pytest

import grammardsl
from grammardsl.analysis.why import Trace
from grammardsl.formats.corpora import sentences_in
from grammardsl.model.layer import Layer
from grammardsl.scoring.tagging_cost import tagging_cost
from grammardsl_tui.main import main


@pytest.fixture
def scan(tmp_path):
    def load(text):
        (tmp_path / "one.scan").write_text(text)
        return grammardsl.load(tmp_path / "one.scan")

    return load


def corpus(text):
    return grammardsl.Corpus.from_sentences(sentences_in(text, "brackets"))


def run(*arguments):
    with pytest.raises(SystemExit) as stop:
        main([*map(str, arguments)])
    return stop.value.code or 0


def test_context_decides_between_noun_and_verb_and_why_says_so(scan):
    grammar = scan("match tagger")
    assert grammar.parse("we want to plan the plan").tags[3:] == ("VB", "DT", "NN")
    trace = Trace.of_sentence(grammar, sentences_in("we want to plan")[0])
    assert "NN becomes VB, as the word before is TO" in trace.why_tagged(3).message


def test_unknown_words_are_tagged_by_shape_and_given_tags_stay(scan):
    tagged = scan("match tagger").parse("the/XX Zorblat glorped 3/4/ZZ frobs snarkily")
    assert tagged.tags[:2] + tagged.tags[3:] == ("XX", "NNP", "ZZ", "NNS", "RB")


def test_corrections_change_only_the_taggers_own_guesses(scan, tmp_path):
    (tmp_path / "mend.scan").write_text("[/VB <NN>]")
    grammar = scan('match tagger\ncorrections "mend.scan"')
    for output in (
        grammar.parse("window window/NN"),
        grammar.run(corpus("window window/NN")).sentence(0),
    ):
        assert output.tags == ("VB", "NN")
    cause = Trace.of_sentence(grammar, sentences_in("window")[0]).why_tagged(0)
    assert (cause.path.name, cause.label, cause.because.label) == ("mend.scan", "VB", "NN")


def test_corrections_from_several_files_run_in_turn_and_why_names_each(scan, tmp_path):
    (tmp_path / "a.scan").write_text("[/VB <NN>]")
    (tmp_path / "b.scan").write_text("[/VBP <VB>]")
    grammar = scan('match tagger\ncorrections "a.scan" "b.scan"')
    assert grammar.parse("window").tags == grammar.run(corpus("window")).sentence(0).tags
    cause = Trace.of_sentence(grammar, sentences_in("window")[0]).why_tagged(0)
    assert (cause.path.name, cause.label) == ("b.scan", "VBP")
    assert (cause.because.path.name, cause.because.because.label) == ("a.scan", "NN")


def test_a_later_lexicon_adds_to_an_earlier_one_and_wins(scan, tmp_path):
    (tmp_path / "a.txt").write_text("frob JJ\nglorp RB")
    (tmp_path / "b.txt").write_text("frob UH")
    grammar = scan('match tagger\nlexicon "a.txt" "b.txt"')
    assert grammar.parse("frob glorp").tags == ("UH", "RB")


def test_a_tagged_corpus_loads_no_model(scan):
    (tagger,) = scan('match tagger\nspacy "not_installed"').scans
    layer = Layer.of_input(corpus("the/DT file/NN"))
    assert tagger.run(layer, lambda: None) is layer


def test_raw_text_imports_neither_textblob_nor_nltk():
    code = (
        "import grammardsl, sys; print(*grammardsl.load('manual').parse_text('Save the file.'),"
        "{'textblob', 'nltk'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "[vg Save/VB] [np the/DT [ng file/NN]] ./. set()\n"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("[np <DT> <NN*>]", "[np the/DT file/NN]"),
        ('[np "the" .]', "[np the file]"),
        ("[np <DET> <NOUN>]", "the file"),
    ],
)
def test_the_default_tagger_steps_in_only_for_penn_tags(scan, rule, expected):
    grammar = scan(rule)
    assert str(grammar.parse("the file")) == expected
    assert str(grammar.run(corpus("the file")).sentence(0)) == expected


def test_the_lost_f1_goes_to_the_confusion_that_lost_it(scan):
    grammar = scan("[np <DT> <NN>]")
    reference = corpus("[np the/DT file/NN]\n[np the/DT red/NN] is/VBZ not/XX")
    given, ours = (grammardsl.evaluate(grammar, reference, retag=each) for each in (False, True))
    found = tagging_cost(given, ours)
    assert (found.correct, found.tagged) == (4, 6)
    costs = [(each.reference, each.candidate, each.cost) for each in found.confusions]
    assert costs == [("NN", "JJ", pytest.approx(1 - 2 / 3)), ("XX", "RB", 0)]


def test_a_learned_tagger_runs_as_it_is_and_is_never_overwritten(tmp_path, capsys):
    source, out = tmp_path / "es.txt", tmp_path / "es"
    source.write_text("el/d gato/n come/v\nla/d casa/n cae/v\nel/d perro/n corre/v\n" * 3)
    assert run("learn", "tagger", source, "--out", out) == 0
    assert str(grammardsl.load(out).parse("la vaca come")) == "la/d vaca/n come/v"
    assert run("test", out, source, "--retag", "--json") == 0
    assert json.loads(capsys.readouterr().out)["tagging"]["accuracy"] == 1
    assert run("learn", "tagger", source, "--out", out) == 2
    model = out / "tagger.model"
    model.write_text(model.read_text().replace('"version": 1', '"version": 9'))
    with pytest.raises(grammardsl.GrammarError, match="version 9"):
        grammardsl.load(out)


def test_spacy_tags_our_words(scan, tmp_path, monkeypatch):
    spacy = pytest.importorskip("spacy")
    pipeline = spacy.blank("en")
    ruler = pipeline.add_pipe("attribute_ruler")
    ruler.add([[{}]], {"TAG": "NN", "POS": "NOUN"})
    ruler.add([[{"ORTH": "n't"}]], {"TAG": "RB"})
    pipeline.to_disk(tmp_path / "pipeline")
    (tmp_path / "en_tiny.py").write_text(
        f"import spacy\ndef load(**k): return spacy.load({str(tmp_path / 'pipeline')!r}, **k)\n"
    )
    (info := tmp_path / "en_tiny-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: en_tiny\nVersion: 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(spacy.util, "get_installed_models", lambda: ["en_tiny"])
    assert str(scan('match tagger\nspacy "en_tiny"').parse("a/DT CTRL+X")) == "a/DT CTRL+X/NN"
    assert str(scan('match tagger\nspacy "en_tiny"').parse(["n’t"])) == "n’t/RB"
    assert scan('match tagger\nspacy "en_tiny"\ntags universal').parse("a").tags == ("NOUN",)
    with pytest.raises(grammardsl.GrammarError, match="no spaCy pipeline"):
        scan('match tagger\nspacy "os"').parse("a")


def test_the_manual_sample_survives_retagging(data):
    dev = grammardsl.read_corpus(data / "manual" / "dev.txt")
    assert grammardsl.evaluate(grammardsl.load("manual"), dev, retag=True).overall.f1 >= 0.85


@pytest.mark.parametrize(
    ("text", "position", "tag"),
    [
        ("Then frob-gyp builds it.", 1, "NN"),
        ("Use the --frob-all option.", 2, "NN"),
        ("Use a frob-proof box.", 2, "JJ"),
        ("It is frob-proof.", 2, "JJ"),
    ],
)
def test_an_unknown_word_with_a_hyphen_is_a_noun_unless_it_modifies(scan, text, position, tag):
    assert scan("match tagger").parse_text(text)[0].tags[position] == tag
