import pytest

from grammardsl.formats.trees.prolog import atom, tagged


def test_atoms_are_quoted_only_where_prolog_needs_it():
    texts = ["file", "File", "it's", "a\\b", "3"]
    assert list(map(atom, texts)) == ["file", "'File'", "'it''s'", "'a\\\\b'", "'3'"]
    assert tagged("the", "DT") == "the/'DT'"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[save/'VB', it/'PRP']", "save/VB it/PRP"),
        ("[ [ vg, 'Go'/'VB' ], [\nnp, [ ng, it/'PRP' ]\n] ]", "[vg Go/VB] [np [ng it/PRP]]"),
        ("[[np, [det, a/'DT'], [], [], [n, key/'NN']]]", "[np [det a/DT] [n key/NN]]"),
        ("[[cvg, vg, [v, save/'VB']]]", "[cvg [vg [v save/VB]]]"),
        ("% Notes\n[(not)/'RB', '%'/'NN', 'it\\'s'/x]. % more", "not/RB %/NN it's/x"),
    ],
)
def test_the_papers_notations_are_read(shown, text, expected):
    assert shown(text) == [expected]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("[[np, a/'DT']", "lacks"),
        ("[[np, a/'DT']]]", "too many"),
        ("[[np, a/'DT' b/'NN']]", "comma"),
        ("[[np, the, file/'NN']]", "needs a tag"),
        ("[[a/'DT']]", "label"),
        ("[[np, 'a]]", "quote"),
    ],
)
def test_a_bad_list_spoils_no_other(shown, bad, cause):
    problems = []
    text = f"[go/'VB']\n{bad}\n[go/'VB']\n"
    assert shown(text, on_malformed=problems.append) == ["go/VB"] * 2
    [problem] = problems
    assert problem.line == 2
    assert cause in problem.message
