import pytest

from grammardsl.grammars.grammar import load
from grammardsl.workspace.matches.listing import Order, Query, select
from grammardsl.workspace.matches.table import Change
from grammardsl.workspace.state import Workspace
from tests.workspace.project import shorten_pauses

RULES = '[dose value={n} [n /\\d+/] [unit "mg"|"g"]]\n'
MANIFEST = 'scans = ["a.scan"]\ncorpus = "n.csv"\n[extract]\n[text]\ntext_column = "text"\n'
NOTES = "id,text,other\na,Take 10 mg (or 9 g).,Now 77 mg\nb,Then 5mg. Or 2 ml.,\nc,Last 100 mg,\n"


def write_doses(folder):
    for name, text in {"a.scan": RULES, "grammar.toml": MANIFEST, "n.csv": NOTES}.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    shorten_pauses(monkeypatch)
    opened = Workspace(write_doses(tmp_path))
    opened.start()
    opened.settle()
    yield opened
    opened.close()


def edit(workspace, name, text):
    workspace.edit(workspace.sources.open(workspace.sources.folder / name), text)
    workspace.settle()
    assert not workspace.stale, workspace.problems


def entries(workspace, **query):
    results = workspace.results
    return results.matches.entries(select(results, Query(**query)).numbers)


def listed(workspace, **query):
    return [" +-~"[each.change] + each.match.row.text for each in entries(workspace, **query)]


def test_rows_are_those_of_extract_in_their_context_as_written(workspace, tmp_path):
    found = [entry.match for entry in entries(workspace)]
    rows = load(tmp_path).extract(tmp_path / "n.csv")
    assert [match.row._asdict() for match in found] == [*rows]
    assert (found[1].left, found[1].row.text, found[1].right) == ("Take 10 mg (or ", "9 g", ").")


def test_a_removed_row_keeps_its_place_among_the_added(workspace):
    edit(workspace, "a.scan", RULES.replace('"g"', '"ml"'))
    assert listed(workspace) == [" 10 mg", "-9 g", "+2 ml", " 100 mg"]
    assert listed(workspace, edited=True) == ["-9 g", "+2 ml"]


@pytest.mark.parametrize(("old", "new"), [("{n}", "{pad(n, 3)}"), ("[unit", "[measure")])
def test_a_row_is_changed_only_if_its_fields_are(workspace, old, new):
    edit(workspace, "a.scan", "# moved down\n" + RULES.replace(old, new))
    assert listed(workspace) == ["~10 mg", "~9 g", " 100 mg" if "pad" in new else "~100 mg"]
    assert entries(workspace)[1].old == {"n": "9", "unit": "g", "value": "9"}


def test_rows_outlast_another_way_of_cutting_the_text(workspace):
    edit(workspace, "grammar.toml", MANIFEST + "split = ['(?<=\\d)(?=m)']\n")
    assert listed(workspace) == [" 10 mg", " 9 g", "+5mg", " 100 mg"]


def test_another_text_column_gives_other_rows(workspace):
    edit(workspace, "grammar.toml", MANIFEST.replace('"text"', '"other"'))
    assert listed(workspace) == ["+77 mg", "-10 mg", "-9 g", "-100 mg"]
    assert workspace.results.matches.sentences.max() < len(workspace.results.now.corpus)


def test_numbers_sort_by_size_and_words_filter_by_field(workspace):
    by_value = Order("field", "value")
    assert listed(workspace, order=by_value) == [" 9 g", " 10 mg", " 100 mg"]
    assert listed(workspace, order=by_value, descending=True, words="UNIT=mg") == [
        " 100 mg",
        " 10 mg",
    ]


def test_a_grammar_that_builds_nothing_has_only_removed_rows(workspace):
    edit(workspace, "a.scan", "")
    assert workspace.results.matches.counts("dose")[Change.REMOVED] == 3
    assert listed(workspace, order=Order("rule"), words="g") == ["-10 mg", "-9 g", "-100 mg"]
