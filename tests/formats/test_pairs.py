import pytest

from grammardsl import CorpusError, ReadOptions, read_corpus


def pairs(tmp_path, text, name="pairs.tsv"):
    (path := tmp_path / name).write_text(text, encoding="utf-8")
    corpus = read_corpus(path, options=ReadOptions(pairs=True))
    documents = map(corpus.document, range(len(corpus.documents)))
    return [(each.id, each.text, each.target) for each in documents]


@pytest.mark.parametrize(
    ("name", "separator"), [("a.tsv", "\t"), ("a.csv", ","), ("a.csv", ";"), ("a.txt", "\t")]
)
def test_a_row_is_one_document_with_its_target(tmp_path, name, separator):
    text = "page|en|de\nintro|Stop it now. Go on.|Halt. Weiter.\nintro|Save the file.|Sichern.\n"
    assert pairs(tmp_path, text.replace("|", separator), name) == [
        ("intro", "Stop it now. Go on.", "Halt. Weiter."),
        ("intro", "Save the file.", "Sichern."),
    ]


def test_single_words_and_bare_marks_are_pairs_too(tmp_path):
    found = pairs(tmp_path, "en\tde\nfile\tDatei\n---\t---\nfolder\t\n")
    assert found == [("0", "file", "Datei"), ("1", "---", "---"), ("2", "folder", None)]


@pytest.mark.parametrize(
    ("row", "source", "target"),
    [
        ('"Save" is here.\t"Sichern" ist hier.', '"Save" is here.', '"Sichern" ist hier.'),
        ('"Stop."\t"Halt."', '"Stop."', '"Halt."'),
        ('"Stop now.\t"Halt.', '"Stop now.', '"Halt.'),
        ('"Click ""OK""."\t"Auf ""OK""."', 'Click "OK".', 'Auf "OK".'),
        ('"Yes, go."\t"Ja, los."', "Yes, go.", "Ja, los."),
        ('"Yes, go."\t"Ja, los."\nNo, stop.\tNein.', '"Yes, go."', '"Ja, los."'),
        ('"One\ntwo."\tEins zwei.', "One\ntwo.", "Eins zwei."),
    ],
)
def test_quotes_in_tsv_are_text_unless_a_writer_needed_them(tmp_path, row, source, target):
    found = pairs(tmp_path, f'en\tde\n{row}\nA 3" disk.\tEine Diskette.\n')
    assert found[0][1:] == (source, target)
    assert found[-1][1] == 'A 3" disk.'


def test_a_quoted_header_shows_that_every_cell_is_quoted(tmp_path):
    assert pairs(tmp_path, '"en"\t"de"\n"Stop."\t"Halt."\n') == [("0", "Stop.", "Halt.")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Save it.\tSichern Sie es.\nGo.\tLos.\n", r"tsv:1: .* not the name of a column"),
        ("en\nSave it\n", "no two columns"),
        ("en\tde\tscore\nGo.\tLos.\t0.5\nNo.\tNein.\t1\n", '"score" holds only numbers'),
        ("en\tde\nGo.\tLos.\nNo.\tNein.\nA\tB\tC\n", "tsv:4: this row has 3 cells"),
    ],
)
def test_a_table_of_another_shape_is_refused(tmp_path, text, message):
    with pytest.raises(CorpusError, match=message):
        pairs(tmp_path, text)


@pytest.mark.parametrize("header", ["doc\tde\ten", "en\tde\tnotes"])
def test_columns_that_seem_out_of_order_are_pointed_out(tmp_path, header):
    (path := tmp_path / "pairs.tsv").write_text(f"{header}\na\tb\tc\n")
    [notice] = read_corpus(path, options=ReadOptions(pairs=True)).notices
    assert "for the source" in notice.message
