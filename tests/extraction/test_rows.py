from grammardsl import read_corpus
from grammardsl.extraction.rows import Extractor, Row
from tests.building import grammar_of

RULES = '# Doses\n[dose per=day _n={number(n)} value={_n} [n /\\w+/] [unit "mg"|"g"]+]'


def rows(path, text, labels=()):
    path.write_bytes(text.encode())
    grammar = grammar_of(RULES)
    return Extractor(grammar.scans, labels).rows(grammar.run(read_corpus(path)))


def test_a_row_has_its_place_text_fields_and_rule(tmp_path):
    fields = {"n": "five", "unit": ["mg", "g"], "per": "day", "value": "5"}
    assert rows(tmp_path / "a.txt", "It is so.\r\n\r\nTake five\r\nmg g now.") == [
        Row(str(tmp_path / "a.txt"), "0", "dose", 18, 28, "five\r\nmg g", fields, "1.scan:2")
    ]


def test_markup_is_left_out_of_the_text_and_inner_labels_can_be_chosen(tmp_path):
    found = rows(tmp_path / "a.md", "# A\n\nTake **5** m&#103; now.", ["dose", "unit"])
    assert [row[2:6] for row in found] == [("dose", 12, 23, "5 mg"), ("unit", 16, 23, "mg")]


def test_a_mere_wrapper_cites_the_rule_that_found_the_words(tmp_path):
    (tmp_path / "a.txt").write_text("Wait 1 or take 2 or 3 mg.")
    grammar = grammar_of("[_n /[0-9]/]", '[dose <_n> "mg"]\n"take" [dose <_n>]\n[dose <_n>]')
    found = Extractor(grammar.scans).rows(grammar.run(read_corpus(tmp_path / "a.txt")))
    assert [row.rule for row in found] == ["1.scan:1", "2.scan:2", "2.scan:1"]
