import pytest

from grammardsl import GrammarDslError, read_corpus
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.unmatched_references import carried_over, unmatched_warnings
from grammardsl.model.edits import resize

NESTED = "[pp a/A [np [ng b/B c/C]]] d/D"


@pytest.mark.parametrize(
    ("index", "start", "end", "expected"),
    [
        (0, 0, 2, "[pp a/A [np [ng b/B]]] c/C d/D"),
        (2, 1, 4, "[pp a/A [np [ng b/B c/C d/D]]]"),
        (2, 1, 2, "[pp a/A [np [ng b/B] c/C]] d/D"),
        (0, 0, 4, "[pp a/A [np [ng b/B c/C]] d/D]"),
    ],
)
def test_a_moved_edge_keeps_the_nesting(index, start, end, expected):
    assert str(resize(parse_brackets(NESTED), index, start, end)) == expected


def test_a_bracket_cannot_grow_into_its_neighbour():
    with pytest.raises(GrammarDslError, match="would cross"):
        resize(parse_brackets("[x [np a/A]] [vg b/B c/C]"), 1, 0, 2)


@pytest.mark.parametrize(
    ("reworded", "expected"),
    [
        ("use/X the/X new/X copy/X now/X", "[vg use/VB] [np the/DT new/X [ng copy/NN]] now/RB"),
        ("use/X the/X copy/X now/X", "[vg use/VB] [np the/DT [ng copy/NN]] now/RB"),
        ("so/X use/X the/X old/X copy/X", "so/X [vg use/VB] [np the/DT old/JJ [ng copy/NN]]"),
        ("the/X old/X copy/X now/X", "[np the/DT old/JJ [ng copy/NN]] now/RB"),
        ("the/X end/X", "None"),
    ],
)
def test_a_reference_is_carried_to_a_similar_wording(reworded, expected):
    old = parse_brackets("[vg use/VB] [np the/DT old/JJ [ng copy/NN]] now/RB")
    assert str(carried_over([old], parse_brackets(reworded))) == expected


def test_a_reference_whose_sentence_has_gone_is_reported_with_its_line(tmp_path):
    (tmp_path / "a.md").write_text("Save it now.\n\nClose the window.\n")
    (tmp_path / "a.md.reference").write_text(
        "Save/VB [np it/PRP] now/RB ./.\nClose/VB [np the/DT door/NN] ./.\n"
    )
    (warning,) = unmatched_warnings(read_corpus(tmp_path / "a.md"))
    assert (warning.path.name, warning.line) == ("a.md.reference", 2)
