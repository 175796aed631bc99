from dataclasses import replace

import pytest

from grammardsl.formats.corpora import read_sentences
from grammardsl.formats.trees.ptb import leaves_of
from grammardsl.formats.writing import write_sentences
from grammardsl.workspace.references.trees import rewrite_tree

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


def test_leaves_with_lemmas(read, shown, fault):
    [tree] = read("(S (NP (NNS Mice mouse)) (VP (VBD walked walk)) (RB up up) (. .))")
    assert str(tree) == "[S [NP Mice/NNS] [VP walked/VBD] up/RB ./.]"
    assert [dict(each).get("lemma") for each in tree.features] == ["mouse", "walk", "up", None]
    assert shown("(S (NP the theory) (VP was wanted))") == ["[S [NP the theory] [VP was wanted]]"]
    assert "not a tagged word" in fault("(S (NNS mice mouse pl) (VBD ran run past))").message


@pytest.mark.parametrize(
    ("leaf", "word"),
    [(r":\)", ":)"), (r":\(", ":("), (r"f\(x\)", "f(x)"), ("\\", "\\"), (r"1\/2", r"1\/2")],
)
@pytest.mark.parametrize("gap", [" ", "\n  "])
def test_a_backslash_escapes_only_a_bracket_that_needs_it(read, leaf, word, gap):
    trees = read(f"(S (SYM {leaf}){gap}(NN b))\n" * 2)
    assert [tree.words for tree in trees] == [(word, "b")] * 2


def test_the_historical_corpora_have_leaves_that_are_no_words(shown):
    text = (
        "( (CODE <P_1>))\n\n( (METADATA (AUTHOR X:Y) (DATE 1500))\n  (IP-MAT (NP-SBJ *con*) "
        "(VBD saw) (CP-THT (C 0) (NP *T*-1)) (NP-OB1 (NUM 0)))\n  (ID A,1.2))"
    )
    assert shown(text) == ["[IP saw/VBD [NP 0/NUM]]"]
    assert shown("(S (CODE x) (SYM *) (LS 0))") == ["[S x/CODE */SYM 0/LS]"]


@pytest.mark.parametrize(
    "comment", ["/* a ( */", "/*\n(S (NN no))\n*/", "/~*\nIt works.\n*~/", "// a", "   # a", "%% a"]
)
def test_comments_stand_between_trees(shown, comment):
    assert shown(f"{comment}\n{TREE}\n{comment}\n  {TREE}\n  {TREE} /* b */\n") == [SHOWN] * 3


def test_comment_marks_can_be_words(read):
    assert read("(S (SYM /*) (NN a) (SYM */))")[0].words == ("/*", "a", "*/")


@pytest.mark.parametrize("stray", ["checked twice", "/* never closed"])
def test_a_stray_line_spoils_no_tree(shown, stray):
    problems = []
    text = f"{TREE}\n{stray}\n   {TREE}\n   {TREE}\n"
    assert shown(text, on_malformed=problems.append) == [SHOWN] * 3
    assert [problem.line for problem in problems] == [2]


@pytest.mark.parametrize(
    "text",
    [
        r"(S (NN a\)) /* (c) */ (NN b))",
        "(S (NN as a) (NN bes be))",
        "( (IP-MAT (CODE <P>) (NP-SBJ *pro*) (NN a) (NN b)) (ID X,1))",
    ],
)
def test_a_correction_keeps_what_is_no_word(read, text):
    [old] = read(text)
    new = replace(old, tags=("NN", "VB"))
    assert rewrite_tree(text, old, new, leaves_of([text])) == text.replace("(NN b", "(VB b")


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
