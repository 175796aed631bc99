"""Files that are easily taken for something else are read rightly, or the reader says so."""

import json

import pytest

from grammardsl import read_corpus
from grammardsl.base.diagnostics import CorpusError
from grammardsl.base.limits import MAX_LINE_BYTES


@pytest.fixture
def notices(read):
    def notices(content, **options):
        found = []
        read(content, on_notice=found.append, **options)
        return " ".join(each.message for each in found)

    return notices


def test_an_export_on_one_long_line(shown):
    task = {"text": "Take two.", "label": [[5, 8, "dose"]], "note": "x" * (MAX_LINE_BYTES // 2)}
    assert shown(json.dumps([task] * 3)) == ["Take [dose two] ."] * 3


def test_dataturks_points_include_their_last_character(shown, fault):
    span = {"label": ["dose"], "points": [{"start": 5, "end": 7, "text": "two"}]}
    content = json.dumps({"content": "Take two.", "annotation": [span]})
    assert "--text-column" in fault(content).message
    assert shown(content, text_column="content") == ["Take [dose two] ."]


def test_a_span_by_offset_and_length(shown):
    record = {"text": "Take two.", "mentions": [{"category": "dose", "offset": 5, "length": 3}]}
    assert shown(json.dumps(record)) == ["Take [dose two] ."]


def test_text_beside_a_list_of_records_is_pointed_out(notices):
    post = {"body": "The pump stopped.", "comments": [{"text": "Mine too."}]}
    assert '"body"' in notices(json.dumps(post))


def test_entity_labels_in_the_place_of_tags_are_pointed_out(notices):
    assert "no reference" in notices("Oslo/B-LOC grows/O fast/O\n")
    assert not notices("I/O like/V it/O\n")


def test_an_empty_corpus_says_what_was_left_out(tmp_path):
    (path := tmp_path / "a.json").write_text('```json\n{"text": "Go."}\n```\n')
    with pytest.raises(CorpusError, match="Markdown"):
        read_corpus(path)


def test_plain_entity_labels_need_not_be_rare(shown):
    assert shown("Ann\tPERSON\nleft\tO\nSan\tLOC\nJose\tLOC\n") == [
        "[PERSON Ann] left [LOC San Jose]"
    ]


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("id,text,label\n", "--text-column"),
        ("I met <START:person> Ann <END> today .\n", "OpenNLP"),
        ("__label__good I like it\n__label__bad I do not\n", "fastText"),
        ("(let (x 1) (print x y (f)) z\n", "--from text"),
    ],
)
def test_what_is_not_prose_is_refused_with_advice(fault, content, advice):
    assert advice in fault(content).message


def test_words_in_the_place_of_tags_are_pointed_out(notices):
    assert "--text-column" in notices("name\tcity\nAnna\tOslo\nBen\tLima\n")
    assert not notices("the\tdet\npump\tnoun\nran\tverb\n")


def test_offsets_are_passed_over_quietly(notices):
    assert not notices("Ann\t0\t3\tB-PER\nleft\t4\t8\tO\nus\t9\t11\tO\n")


def test_markdown_that_is_all_code_says_so(notices):
    assert "```" in notices("```csv\nid,text\n1,Go.\n```\n", format="markdown")


def test_a_creation_time_in_the_text_is_the_date(tmp_path):
    (path := tmp_path / "a.tml").write_text(
        '<TimeML>Filed <TIMEX3 functionInDocument="CREATION_TIME" value="1998-02-13">today'
        "</TIMEX3>.</TimeML>"
    )
    assert read_corpus(path).document(0).fields == {"date": "1998-02-13"}


def test_padding_in_webanno_is_no_part_of_a_word(shown):
    head = "#FORMAT=WebAnno TSV 3.3\n#T_SP=custom.Name|value\n\n#Text=Oslo\n"
    assert shown(head + "1-1\t0-4\t Oslo \tLOC \t\n") == ["[LOC Oslo]"]


def test_labels_with_a_colon(shown):
    assert shown("Ann\tB:PER\nLee\tI:PER\nruns\tO\n") == ["[PER Ann Lee] runs"]
    assert shown('{"tokens": ["Ann", "runs"], "ner": ["B:PER", "O"]}') == ["[PER Ann] runs"]


def test_a_column_of_document_names_holds_no_tags(shown):
    rows = "Tea doc1 0 3 NN B-X\neases doc1 4 9 VBZ O\npain doc1 10 14 NN O\n"
    assert shown(rows) == ["[X Tea/NN] eases/VBZ pain/NN"]


def test_labels_under_the_key_for_tags(shown):
    lines = '{"words": ["Go"], "tags": ["O"]}\n{"words": ["to", "Oslo"], "tags": ["O", "B-LOC"]}'
    assert shown(lines) == ["Go", "to [LOC Oslo]"]
    assert shown(lines, format="jsonl") == ["Go/O", "to/O Oslo/B-LOC"]
    assert shown('{"words": ["Oslo"], "tags": ["B-LOC"], "spans": []}') == ["Oslo/B-LOC"]


@pytest.mark.parametrize("key", ["sentence", "text", "token"])
def test_a_list_of_words_under_any_name(shown, key):
    record = json.dumps({key: ["Oslo", "grows"], "labels": ["B-LOC", "O"]})
    assert shown(record) == shown(record, text_column=key) == ["[LOC Oslo] grows"]


def test_offsets_in_an_object_of_their_own(shown):
    record = {"text": "Take two.", "denotations": [{"span": {"begin": 5, "end": 8}, "obj": "dose"}]}
    assert shown(json.dumps(record)) == ["Take [dose two] ."]


def test_spans_in_an_unknown_shape_are_pointed_out(notices):
    grouped = {"text": "Take two.", "label": {"dose": {"two": [[5, 7]]}}}
    assert '"label" seems to hold spans' in notices(json.dumps(grouped))
    unlabelled = {"text": "Take two.", "found": [{"start": 5, "end": 8, "kind": "dose"}]}
    assert '"found" seems to hold spans' in notices(json.dumps(unlabelled))
    assert not notices(json.dumps({"text": "Take two.", "size": [3, 4], "label": "order"}))


def test_elements_in_a_sentence_that_is_the_root_are_spans(shown):
    assert shown("<s><w>The</w> <w>pump</w></s>") == ["[w The] [w pump]"]


def test_prose_with_tags_of_its_own_is_told_how_to_keep_them(shown, fault):
    content = "We met <PER>Ann</PER>.\nThen <PER>Bo</PER> left.\n"
    assert "--from xml" in fault(content).message
    assert shown(content, format="xml") == ["We met [PER Ann] .", "Then [PER Bo] left ."]


def test_a_pronoun_after_a_firm_starts_a_sentence(shown):
    assert shown("It is by Acme, Inc. Everyone may copy it.")[1] == "Everyone may copy it ."


def test_of_stacked_labels_the_first_is_read_aloud(shown, notices, fault):
    rows = "Bank B-ORG|O\nof I-ORG\nOslo I-ORG|B-LOC\nfell O\n"
    assert shown(rows) == ["[ORG Bank of Oslo] fell"]
    assert "only the first" in notices(rows)
    assert "I-ORG|B-LOC" in fault("Ann B-PER\nran O\n\n" * 400 + "Oslo I-ORG|B-LOC\n").message


def test_trees_under_other_lines_are_never_prose(shown, fault):
    tree = "(S (NP (NNS pumps)) (VP (VBD stopped)))\n"
    assert shown("; checked\n" + tree) == ["[S [NP pumps/NNS] [VP stopped/VBD]]"]
    assert "trees among other lines" in fault("Parsing one\n" + tree).message


def test_a_stop_on_a_line_of_its_own_is_a_word(shown):
    assert shown("The pump stopped\n.\n\n-\n\nDid it\n?\n") == ["The pump stopped .", "Did it ?"]


@pytest.mark.parametrize("labels", ["O B-dose O", ["O", "B-dose", "O"]])
def test_a_text_with_a_label_for_each_word(shown, notices, labels):
    assert shown(json.dumps({"text": "Take 5mg now", "labels": labels})) == ["Take [dose 5mg] now"]
    assert "are not read" in notices(json.dumps({"text": "Take 5mg", "labels": labels}))


def test_numbers_under_the_key_for_tags_ask_for_names(fault):
    assert "--label-names" in fault('{"words": ["Oslo", "grew"], "tags": [1, 0]}').message


def test_offsets_win_over_labels_for_words_that_are_not_listed(shown):
    record = {"text": "Take 5mg", "ner": "O B-dose"}
    assert shown(json.dumps(record), text_column="text") == ["Take [dose 5mg]"]
    assert shown(json.dumps(record | {"spans": [[0, 4, "verb"]]})) == ["[verb Take] 5mg"]
