from pathlib import Path

import pytest

from grammardsl.base.diagnostics import GrammarError
from grammardsl.base.user_folders import cache_folder
from grammardsl.scans.analogy import index
from grammardsl.scans.analogy.case_file import HEADER
from grammardsl.scans.analogy.index import IndexedCases
from grammardsl.scans.analogy.parser import analyse, spans_of
from tests.scans.analogy.test_analogy import QUESTION, TREES, trees

TEXT, PATH = "\n".join([HEADER, *TREES]), Path("cases.txt")
STORED = Path(__file__).parents[2] / "stored" / "version-1" / "analogy"


@pytest.fixture(autouse=True)
def index_small_files(monkeypatch):
    monkeypatch.setattr(index, "_SMALLEST", 0)


def indexes():
    return list(cache_folder().glob("analogy/*"))


def results(text=TEXT):
    cases = IndexedCases(text, PATH)
    found = [cases.labels]
    for base in (cases.base, cases.base.corrected(trees(QUESTION))):
        for tree in trees(*TREES, QUESTION):
            analysis = analyse(tree.bare(), base)
            place = analysis.model and analysis.model.place
            found.append((analysis.mode, place, spans_of(analysis, base, None)))
    return found


def test_an_index_gives_the_same_results_without_reading_every_case(monkeypatch):
    first = results()
    monkeypatch.delattr(index, "read_cases")
    assert results() == first


@pytest.mark.parametrize(
    ("old", "new"), [(b"version 1", b"version 2"), (b"NP", b"XP"), (b"}", b""), (b"\n", b"")]
)
def test_a_damaged_or_later_index_is_made_again(old, new):
    first, [place] = results(), indexes()
    whole = place.read_bytes()
    place.write_bytes(whole.replace(old, new))
    assert (results(), place.read_bytes()) == (first, whole)


def test_edited_cases_are_read_and_checked_again():
    results()
    assert "SQ" in results(f"{TEXT}\n{QUESTION}")[0]
    with pytest.raises(GrammarError, match=":9:"):
        results(f"{TEXT}\n[S a/DT")


def test_only_a_few_indexes_are_kept():
    for n in range(10):
        assert IndexedCases(f"{TEXT}\n# {n}", PATH).base.exact
    assert len(indexes()) == 8


def test_a_cache_that_cannot_be_written_is_done_without():
    cache_folder().parent.mkdir(parents=True, exist_ok=True)
    cache_folder().write_text("a file in the way")
    assert results() == results()


def test_cases_are_filed_as_in_the_stored_index():
    """If this fails, raise the index's version, or users' old indexes would be trusted."""
    results((STORED / "cases.txt").read_text())
    assert indexes()[0].read_text() == (STORED / "cases.index").read_text()


def test_broad_keys_have_an_index_of_their_own():
    text = f"{TEXT}\n[S [VP give/VB [PRT up/RP]]]\n"
    for broad in (False, True, False, True):
        names = {name for key in IndexedCases(text, PATH, broad).base.exact for name in key}
        assert ("PRT" in names) != broad
