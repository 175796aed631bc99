import pytest

from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.files.merging import merge


@pytest.mark.parametrize(
    ("mine", "theirs", "both"),
    [
        ("Abcd", "abcD", "AbcD"),
        ("aBcd", "abCd", "aBCd"),
        ("xabcd", "abcdy", "xabcdy"),
        ("acd", "abcD", "acD"),
        ("AbcD", "Abcd", "AbcD"),
        ("aBcd", "aXcd", None),
        ("acd", "aBcd", None),
        ("abcdx", "abcdy", None),
        ("abxcd", "aBcd", None),
        ("aXd", "abycd", None),
    ],
)
def test_edits_are_joined_only_if_they_keep_clear_of_each_other(mine, theirs, both):
    """Each letter is a line."""
    base, mine, theirs = map("\n".join, ("abcd", mine, theirs))
    assert merge(base, mine, theirs) == merge(base, theirs, mine) == (both and "\n".join(both))


def test_a_clash_that_arrives_after_the_offer_leaves_the_conflict_open(tmp_path):
    buffer = Buffer(tmp_path / "a.scan", text="A\nb\nc\n", base="a\nb\nc\n", theirs="a\nb\nC\n")
    buffer.path.write_text("X\nb\nC\n")
    assert buffer.merged() and not buffer.keep_both()
    assert buffer.in_conflict and buffer.text == "A\nb\nc\n"
