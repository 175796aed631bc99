import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammardsl import ReadOptions, read_corpus


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "rows"

    def table(content, column="body", **options):
        path.write_bytes(content.encode())
        return read_corpus(path, options=ReadOptions(text_column=column, **options))

    return table


def texts(corpus):
    return [document.text for document in corpus.sources.values()]


@pytest.mark.parametrize("separator", ",;\t|")
def test_each_row_is_a_document_with_its_id_fields_and_line(table, separator):
    content = 'Export,,\r\n\r\nnote,ID,Body\r\n"a\r\nb",7,"It leaks.\r\nCall."\r\n,,\r\nc,8,Fine.'
    corpus = table(content.replace(",", separator))
    assert [(d.id, d.text, d.fields) for d in corpus.sources.values()] == [
        ("7", "It leaks.\r\nCall.", {"note": "a\r\nb"}),
        ("8", "Fine.", {"note": "c"}),
    ]
    assert [(s.place.line, s.place.document) for s in corpus] == [(5, 0), (6, 0), (8, 1)]
    assert "1 line above" in str(corpus.notices[0])


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.lists(st.text('ab ,;|\t"\n', max_size=12), min_size=1), st.sampled_from(",;|\t"))
def test_what_the_csv_module_writes_is_read_back(table, cells, separator):
    cells, out = [f"x{cell}" for cell in cells], io.StringIO()
    rows = [(n, cell, "z") for n, cell in enumerate(cells)]
    csv.writer(out, delimiter=separator).writerows([("id", "body", "more"), *rows])
    assert texts(table(out.getvalue())) == cells


def test_tabs_need_no_quoting(table):
    cells = ['"Stop," he said.', '"Go on', 'and on"', "End."]
    assert texts(table("id\tbody\n" + "".join(f"1\t{cell}\n" for cell in cells))) == cells


def test_one_column_a_huge_cell_and_no_header(table):
    assert texts(table('body\nYes, go.\n"No, stay."\n')) == ["Yes, go.", "No, stay."]
    assert len(table('id,body\n1,"' + "It ran. " * 20_000 + '"\n')) == 20_000
    assert texts(table("1,It ran.\n2,It fell.\n", "2")) == ["It ran.", "It fell."]


@pytest.mark.parametrize("row", ["2,Yes, go.", '2,"Never closed', "2"])
def test_a_bad_row_is_refused_or_skipped_alone(table, fault, row):
    content, skipped = f"id,body\n1,One.\n{row}\n3,Three.\n", []
    assert fault(content, text_column="body").line == 3
    assert texts(table(content, on_malformed=skipped.append)) == ["One.", "Three."]
    assert len(skipped) == 1


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", ", "])
def test_with_no_such_column_the_columns_are_listed(fault, separator):
    content = "id,body\n1,The pump has stopped.\n2,The door is stuck.\n".replace(",", separator)
    assert '"id", "body"' in fault(content).message
    assert 'Did you mean "body"' in fault(content, text_column="bdy").message
