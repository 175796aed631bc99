import tomllib

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars import scan_list
from tests.workspace.project import MANIFEST

INLINE = '# top\nscans = ["nouns.scan", "verbs.scan"]  # order\n\n# mapping\n[labels]\nx = "np"\n'


@pytest.mark.parametrize("text", [MANIFEST, INLINE])
@pytest.mark.parametrize(
    ("change", "scans"),
    [
        (lambda t: scan_list.with_scan(t, "x.scan", "nouns.scan"), ["nouns", "x", "verbs"]),
        (lambda t: scan_list.with_scan(t, "x.scan", None), ["nouns", "verbs", "x"]),
        (lambda t: scan_list.renamed(t, "nouns.scan", "x.scan"), ["x", "verbs"]),
        (lambda t: scan_list.swapped(t, "nouns.scan", "verbs.scan"), ["verbs", "nouns"]),
        (lambda t: scan_list.switched(t, "nouns.scan", on=False), ["nouns", "verbs"]),
    ],
)
def test_edits_keep_every_comment(text, change, scans):
    edited = change(text)
    assert tomllib.loads(edited)["scans"] == [f"{name}.scan" for name in scans]
    for line in text.splitlines():
        assert line.partition("#")[2] in edited


def test_a_moved_scan_takes_its_comment_along():
    edited = scan_list.swapped(MANIFEST, "nouns.scan", "verbs.scan")
    assert '"verbs.scan",  # doings\n    "nouns.scan",  # things' in edited


@pytest.mark.parametrize("text", [MANIFEST, INLINE])
def test_switching_off_and_on_again_leaves_the_text_as_it_was(text):
    off = scan_list.switched(text, "nouns.scan", on=False)
    assert tomllib.loads(off)["off"] == ["nouns.scan"]
    assert tomllib.loads(scan_list.renamed(off, "nouns.scan", "x.scan"))["off"] == ["x.scan"]
    assert scan_list.switched(off, "nouns.scan", on=True) == text


@pytest.mark.parametrize("name", ["", "../up", "a/b", ".hidden", "nul\0"])
def test_a_scan_name_cannot_be_a_path(name):
    with pytest.raises(GrammarDslError, match="name"):
        scan_list.scan_file_name(name)
