import pytest

from grammardsl.formats.corpora import read_sentences
from grammardsl.formats.writing import write_sentences

TREE = "(S (NP (PRP It)) (VP (VBZ works)))"
SHOWN = "[S [NP It/PRP] [VP works/VBZ]]"


@pytest.mark.parametrize("root", ["{}", "({})", "( {} )", "(ROOT {})", "(TOP\n  {})", "  {}"])
@pytest.mark.parametrize("between", ["\n", "\n\n"])
@pytest.mark.parametrize("wrap", [" (", "\n    (", "\n("])
def test_any_root_and_layout_gives_the_same_trees(shown, root, between, wrap):
    tree = root.format(TREE.replace(" (", wrap))
    assert shown(between.join([tree] * 3)) == [SHOWN] * 3


def test_a_line_holds_several_trees_or_the_parts_of_one(shown):
    assert shown(f"{TREE} {TREE}") == [SHOWN] * 2
    assert shown("(NP (PRP It)) (VBZ works)") == ["[NP It/PRP] works/VBZ"]


def test_empty_elements_go_and_function_tags_are_written_back(read):
    [tree] = read("( (S (NP-SBJ-1 (-NONE- *)) (VP (VB Go) (ADVP-DIR-CLR=2 (RB up)))) )")
    assert str(tree) == "[S [VP Go/VB [ADVP up/RB]]]"
    assert tree.spans[2].features == (("function", "DIR-CLR"),)
    assert list(write_sentences([tree], "ptb")) == ["( (S (VP (VB Go) (ADVP-DIR-CLR (RB up)))) )\n"]


def test_spelled_brackets_are_brackets_in_words_but_not_in_tags(shown):
    assert shown("(NP (-LRB- -LRB-) (NN file-LRB-s-RRB-))") == ["[NP (/-LRB- file(s)/NN]"]


def test_trees_without_tags_keep_their_phrases(shown):
    text = "( (S (NP-SBJ They) (VP said (SBAR 0 (S *T*-1)) (NP 0)) .) )"
    assert shown(text) == ["[S [NP They] [VP said [NP 0]] .]"]


def test_chunk_trees_as_nltk_prints_them(shown):
    assert shown("(S save/VB (NP the/DT file/NN) (NP it/PRP))") == [
        "[S save/VB [NP the/DT file/NN] [NP it/PRP]]"
    ]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (TREE[:-1], 'lacks 1 closing ")"'),
        (TREE + ")", "too many"),
        ("(S (NP (PRP It)))\n    (VP (VBZ works)))", "too many"),
        ("(S (NP (PRP It) all))", "not a tagged word"),
        ("(S (NP (PRP It) (NN)))", "needs a word"),
    ],
)
def test_a_bad_tree_spoils_no_other(shown, bad, cause):
    problems = []
    assert shown(f"{TREE}\n{bad}\n{TREE}\n", on_malformed=problems.append) == [SHOWN] * 2
    [problem] = problems
    assert cause in problem.message
    assert problem.line == 2 + bad.count("\n")


def test_real_trees_agree_with_nltk(data):
    tree_type = pytest.importorskip("nltk").Tree
    for path in sorted((data / "treebank" / "train").iterdir())[:20]:
        theirs = tree_type.fromstring(f"(FILE {path.read_text()})")
        for tree, ours in zip(theirs, read_sentences([path]), strict=True):
            assert list(ours.tags) == [tag for _, tag in tree.pos() if tag != "-NONE-"]
            phrases = [
                phrase
                for phrase in tree.subtrees(lambda node: node.height() > 2 and node.label())
                if any(tag != "-NONE-" for _, tag in phrase.pos())
            ]
            assert [span.end - span.start for span in ours.spans] == [
                sum(tag != "-NONE-" for _, tag in phrase.pos()) for phrase in phrases
            ]
