import csv
import io
import json
from pathlib import Path

import pytest

import grammardsl
from grammardsl.formats import corpora, stretches

RULES = '# Doses\n[dose [value /\\d+/] [unit "mg"|"g"]]\n[sum [text "=" /\\w+/]]\n'
NOTES = 'id,text\n17,"Take 5 mg.\r\nThen 2 g"\nb,Nothing.\nc,So =SUM it.\n'
SENTENCES = [f"Take {number} mg now" for number in range(400)]


def conllu(number, sentence, spelled):
    opening = (
        f"# newdoc id = d{number}\n" * (number % 150 == 0) + f"# text = {sentence}\n" * spelled
    )
    words = enumerate(sentence.split(), 1)
    return opening + "".join(f"{at}\t{w}\t_\tX\t_\t_\t0\tdep\t_\t_\n" for at, w in words) + "\n"


LONG = {
    "a.txt": "".join(f"{each}.\r\n\r\n" for each in SENTENCES),
    "a.md": "".join(f"- *é* {each}.\r\n\r\n" for each in SENTENCES),
    "a.html": "".join(f"<p>&amp; {each}.</p>\n" for each in SENTENCES),
    "a.csv": "text,n\n" + "".join(f'"""So""\n{each}.",1\n' for each in SENTENCES),
    "tagged.txt": "".join(f"{each.replace(' ', '/NN ')}/NN\n" for each in SENTENCES),
    "a.conll": "".join(
        "-DOCSTART- -X- O\n\n" * (number % 150 == 0) + f"{each} ".replace(" ", " NN O\n") + "\n"
        for number, each in enumerate(SENTENCES)
    ),
    "bare.conllu": "".join(conllu(*each, False) for each in enumerate(SENTENCES)),
    "spelled.conllu": "".join(conllu(*each, True) for each in enumerate(SENTENCES)),
}


@pytest.fixture(autouse=True)
def doses(run):
    Path("d/rules").mkdir(parents=True)
    Path("d/grammar.toml").write_text('scans = ["rules/dose.scan"]\ntext.text_column = "text"\n')
    Path("d/rules/dose.scan").write_text(RULES)
    Path("notes.csv").write_bytes(NOTES.encode())


def rows(outcome):
    assert outcome.status == 0, outcome.err
    return [*map(json.loads, outcome.out.splitlines())]


def test_a_row_has_the_promised_keys(run):
    first, second, _ = rows(run("extract d notes.csv --to jsonl"))
    assert first == {
        "file": "notes.csv",
        "document_id": "17",
        "label": "dose",
        "start": 5,
        "end": 9,
        "text": "5 mg",
        "fields": {"value": "5", "unit": "mg"},
        "rule": "rules/dose.scan:2",
    }
    assert second["start"] == len("Take 5 mg.\r\nThen ")


@pytest.mark.parametrize("name", LONG)
def test_rows_do_not_depend_on_where_blocks_end(run, monkeypatch, name):
    if name != "a.csv":
        Path("d/grammar.toml").write_text('scans = ["rules/dose.scan"]')
    Path(name).write_bytes(LONG[name].encode())
    corpus = grammardsl.read_corpus(name, options=grammardsl.load("d").read_options)
    whole = [*grammardsl.load("d").extract(corpus)]
    texts = {d.id: d.text for d in map(corpus.document, range(len(corpus.documents)))}
    assert [texts[row["document_id"]][row["start"] : row["end"]] for row in whole] == [
        f"{number} mg" for number in range(400)
    ]
    with monkeypatch.context() as patch:
        patch.setattr(stretches, "BLOCK_CHARACTERS", 700)
        patch.setattr(corpora, "raw_blocks", lambda path: LONG[name].splitlines(keepends=True))
        assert rows(run(f"extract d {name} --to jsonl")) == whole
        assert run(f"extract d {name} --to brat --out b").status == 0
    back = grammardsl.read_corpus("b")
    assert sum(len(sentence.spans) for sentence in back) == 400


@pytest.mark.parametrize(("suffix", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_a_spreadsheet_has_every_field_and_no_formula(run, suffix, delimiter):
    assert f"Wrote 3 rows to o.{suffix}." in run(f"extract d notes.csv --out o.{suffix}").err
    text = Path(f"o.{suffix}").read_text("utf-8-sig")
    heading, first, _, last = csv.reader(io.StringIO(text), delimiter=delimiter)
    assert heading[5:] == ["text", "value", "unit", "fields.text", "rule"]
    assert (first[5:9], last[5:9]) == (["5 mg", "5", "mg", ""], ["'=SUM", "", "", "'=SUM"])


@pytest.mark.parametrize("name", ["notes.csv", "d/grammar.toml", "d/rules/dose.scan"])
def test_an_input_is_never_replaced(run, name):
    before = Path(name).read_bytes()
    assert "is an input" in run(f"extract d notes.csv --out {name}").err
    assert Path(name).read_bytes() == before


def test_a_failed_run_leaves_the_old_file(run):
    Path("o.jsonl").write_text("old")
    Path("bad.jsonl").write_text('{"text": "5 mg"}\n{"text": \n')
    assert run("extract d notes.csv bad.jsonl --out o.jsonl").status == 2
    assert Path("o.jsonl").read_text() == "old"


def test_brat_has_fields_as_attributes_or_a_note(run):
    Path("n.scan").write_text('[dose [value /\\d+/] [rest "mg" "a" "day"]]')
    Path("a.txt").write_text("Take 5 mg a day.")
    run("extract n.scan a.txt --to brat --out b")
    assert Path("b/a.ann").read_text().splitlines() == [
        "T1\tdose 5 15\t5 mg a day",
        "A1\tvalue T1 5",
        '#2\tAnnotatorNotes T1\t{"rest": "mg a day"}',
    ]


def test_labels_come_from_the_option_or_the_manifest(run, append):
    append("d/grammar.toml", '[extract]\nlabels = ["unit"]')
    assert [row["text"] for row in rows(run("extract d notes.csv --to jsonl"))] == ["mg", "g"]
    assert len(rows(run("extract d notes.csv --to jsonl --label sum"))) == 1
    assert 'Did you mean "dose"?' in run("extract d notes.csv --label dos").err
    Path("d/grammar.toml").write_text('scans = ["rules/dose.scan"]\n[extract]\nlabels = ["unt"]')
    assert "grammar.toml:3:1" in run("extract d notes.csv").err


def test_standard_input_gives_a_table_and_no_rows_get_a_word(run):
    Path("d/grammar.toml").write_text('scans = ["rules/dose.scan"]')
    assert run("extract d", "Take 5\nmg now, please.").out.splitlines()[2].split() == [
        *("0", "5", "9", "dose", "5", "mg", "value=5,", "unit=mg", "rules/dose.scan:2")
    ]
    assert run("extract d", "Nothing is here.") == (
        0,
        "",
        "No rows: the grammar found no construct.\n",
    )


def test_an_empty_pipe_is_not_mistaken_for_the_grammars_own_corpus(run):
    assert "standard input was read" in run("extract g").err


def test_processes_and_python_give_the_same_rows(run):
    alone = rows(run("extract d notes.csv --to jsonl"))
    assert rows(run("extract d notes.csv --to jsonl --jobs 2")) == alone
    assert [*grammardsl.load("d").extract(Path("notes.csv"))] == alone


def test_a_string_is_always_text():
    grammar = grammardsl.load("d")
    found = grammar.extract(["Take 5 mg.", "", "a\r\n2 g"])
    assert [(r["file"], r["document_id"], r["start"]) for r in found] == [
        (None, "0", 5),
        (None, "2", 3),
    ]
    assert next(grammar.extract("**5** mg", markdown=True))["text"] == "5 mg"
    with pytest.warns(UserWarning, match="Path"):
        assert [*grammar.extract("notes.csv")] == []
    with pytest.raises(TypeError, match="extract takes"):
        [*grammar.extract(["5 mg", float("nan")])]


@pytest.mark.parametrize("kind", ["", "match each\n", "match longest\n"])
def test_each_kind_of_rule_scan_names_its_rule(run, kind):
    Path("k.scan").write_text(f'{kind or chr(10)}[a "x"]\n\n[b "y"]\n')
    found = rows(run("extract k.scan --to jsonl --from text", "y x"))
    assert [row["rule"] for row in found] == ["k.scan:4", "k.scan:2"]


def test_a_chart_scan_names_its_rules_and_a_learned_scan_its_file(run):
    Path("c.scan").write_text("match chart\n[S <NP> <VBZ>]\n\n[NP <DT> <NN>]\n")
    found = rows(run("extract c.scan --to jsonl --label S,NP", "the/DT dog/NN runs/VBZ"))
    assert [row["rule"] for row in found] == ["c.scan:2", "c.scan:4"]
    Path("t.mrg").write_text("(S (NP (DT the) (NN dog)) (VP (VBZ runs)))\n" * 3)
    assert run("learn analogy t.mrg --out an").status == 0
    row = rows(run("extract an t.mrg --to jsonl --label S"))[0]
    name, line = row["rule"].split(":")
    assert ("match analogy" in Path("an", name).read_text(), line) == (True, "1")
