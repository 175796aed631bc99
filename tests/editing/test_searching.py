import sys
from pathlib import Path

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.comments import toggled
from grammardsl.editing.outside import editor_command
from grammardsl.editing.searching import Query, replaced, search

FILE = Path("a.scan")


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (Query("nn", "x"), "<x*> x\n<xS>"),
        (Query("NN", "x"), "<x*> nn\n<xS>"),
        (Query("<NN*>", r"\1"), "\\1 nn\n<NNS>"),
        (Query(r"<(\w+)>", r"<\1|JJ>", is_regex=True), "<NN*> nn\n<NNS|JJ>"),
        (Query(r"n\S", "x", is_regex=True), "<x*> x\n<xS>"),
    ],
)
def test_text_is_literal_and_case_counts_only_with_a_capital(query, expected):
    texts = {FILE: "<NN*> nn\n<NNS>"}
    matches = search(texts, query)
    assert replaced(texts, matches, matches) == {FILE: expected}


@pytest.mark.parametrize("query", [Query("(", "", True), Query("a", r"\2", True)])
def test_a_bad_expression_is_an_error(query):
    with pytest.raises(GrammarDslError, match="is wrong"):
        search({FILE: "a"}, query)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("a.scan", "    <NN> # noun"),
        ("a.defs", "noun = <NN>"),
        ("grammar.toml", '"a.scan",'),
        ("a.txt", "#"),
        ("a.txt", "#1"),
        ("a.tsv", "May\t05"),
    ],
)
def test_a_line_of_any_file_is_commented_out_and_back(name, line):
    out = toggled(Path(name), [line], 0, 0)
    assert out == [f"# {line}"]
    assert toggled(Path(name), out, 0, 0) == [line]


def test_a_tables_first_row_does_not_become_its_heading():
    rows = ["monday\tMON", "friday\tFRI"]
    with pytest.raises(GrammarDslError, match="name its columns"):
        toggled(Path("a.tsv"), rows, 0, 0)
    assert toggled(Path("a.tsv"), rows, 1, 1) == ["# friday\tFRI"]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in editors are plain files")
@pytest.mark.parametrize(
    ("setting", "arguments"),
    [
        ("nvim", ["+call cursor(3, 4)", "a.scan"]),
        ("nano", ["+3,3", "a.scan"]),
        ("code --wait", ["--wait", "--goto", "a.scan:3:3"]),
        ("other", ["+3", "a.scan"]),
    ],
)
def test_each_editor_is_told_the_place_in_its_own_way(tmp_path, monkeypatch, setting, arguments):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("VISUAL", setting)
    with pytest.raises(GrammarDslError, match="not installed"):
        editor_command(FILE, 2, "éa")
    (tmp_path / setting.split()[0]).touch(0o755)
    assert editor_command(FILE, 2, "éa")[1:] == arguments
