import json

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.reading import ReadOptions
from grammardsl.workspace.references.store import ReferenceStore
from grammardsl_tui.main import main

TREE = """( (S (NP-SBJ (NP (NNP Ann) (POS 's)) (ADJP (RB very) (JJ old)) (NN file))
  (VP (VBZ is) (ADVP (RB now)) (VP (VBN expected) (S (NP-SBJ (-NONE- *)) (VP (TO to)
    (VP (VB grow) (PP-TMP (IN in) (NP (NP (NNP May)) (CC and) (NP (NNP June))))))))) (. .)) )
"""


def test_a_penn_tree_gives_the_chunks_of_conll_2000(read):
    [sentence] = read(TREE, base_chunks=True)
    assert [(span.label, sentence.text(span.start, span.end)) for span in sentence.spans] == [
        ("NP", "Ann"),
        ("NP", "'s very old file"),
        ("VP", "is now expected to grow"),
        ("PP", "in"),
        ("NP", "May"),
        ("NP", "June"),
    ]
    assert sentence.spans[1].features == (("function", "SBJ"),)


def test_other_labels_keep_their_innermost_constructs(shown):
    text = "[vg go/VB] [pp to/TO [np it/PRP]]"
    assert shown(text, base_chunks=True) == ["[vg go/VB] to/TO [np it/PRP]"]


@pytest.mark.parametrize(
    ("setting", "flags", "noun_phrases"),
    [
        ("", ["--base-chunks"], 4),
        ("base_chunks = true", [], 4),
        ("base_chunks = true", ["--full-trees"], 5),
    ],
)
def test_the_option_wins_over_grammar_toml(tmp_path, capsys, setting, flags, noun_phrases):
    (tmp_path / "trees").write_text(TREE)
    (tmp_path / "np.scan").write_text("[NP <NNP>]")
    (tmp_path / "grammar.toml").write_text(f'scans = ["np.scan"]\ncorpus = "trees"\n{setting}')
    with pytest.raises(SystemExit):
        main(["test", str(tmp_path), "--json", *flags])
    assert json.loads(capsys.readouterr().out)["constructs"]["NP"]["reference"] == noun_phrases


def test_chunks_are_never_saved_over_a_tree(tmp_path):
    (tmp_path / "trees").write_text(TREE)
    store = ReferenceStore(tmp_path / "trees", ReadOptions(base_chunks=True))
    with pytest.raises(GrammarDslError, match="--full-trees"):
        store.save(0, store.sentences[0].bare())
    assert (tmp_path / "trees").read_text() == TREE
