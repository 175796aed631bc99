import json

import pytest

from grammardsl.base.diagnostics import CorpusError
from grammardsl.formats.corpora import read_corpus
from grammardsl.formats.detecting.detection import standoff_format
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.writing import convert

TEXT = "Add 2kg now."
SPAN = {"start": 4, "end": 7, "label": "mass"}
RESULT = {"value": {"start": 4, "end": 7, "text": "2kg", "labels": ["mass"]}}


def spans(corpus):
    records = map(json.loads, convert([corpus], "spans"))
    return [(s["label"], s["start"], s["end"]) for r in records for s in r.get("spans", ())]


def notices(corpus):
    return " ".join(each.message for each in corpus.notices)


@pytest.fixture
def load(tmp_path):
    def load(content, ann=None, **options):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / "a.txt").write_bytes(text.encode())
        if ann is not None:
            (tmp_path / "a.ann").write_bytes(ann.encode())
        return read_corpus(tmp_path, options=ReadOptions(**options))

    return load


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("in_array", [False, True])
@pytest.mark.parametrize(
    "record",
    [
        {"text": TEXT, "spans": [SPAN], "answer": "accept", "tokens": [{"text": "Add"}]},
        [TEXT, {"entities": [[4, 7, "mass"]]}],
        {"text": TEXT, "ents": [SPAN], "sents": [{"start": 0, "end": 12}]},
        {"text": TEXT, "ents": [], "spans": {"sc": [SPAN]}},
        {"data": TEXT, "label": [[4, 7, "mass"]]},
        {
            "text": TEXT,
            "entities": [{"id": 3, "start_offset": 4, "end_offset": 7, "label": "mass"}],
        },
        {"data": {"text": TEXT}, "annotations": [{"was_cancelled": True}, {"result": [RESULT]}]},
        {"text": TEXT, "mine": [RESULT["value"]]},
        {"classes": ["mass"], "annotations": [[TEXT, {"entities": [[4, 7, "mass"]]}]]},
    ],
)
def test_each_tools_json_gives_the_same_span(load, record, in_array, indent):
    corpus = load(json.dumps([record, record] if in_array else record, indent=indent))
    assert spans(corpus) == [("mass", 4, 7)] * (1 + in_array)
    assert corpus.annotated.all()
    assert not corpus.notices


def test_other_keys_are_fields_and_features(load):
    corpus = load({"id": 7, "ward": "B", "text": TEXT, "spans": [SPAN | {"unit": "kg"}]})
    assert (corpus.document(0).id, corpus.document(0).fields) == ("7", {"ward": "B"})
    assert corpus[0].spans[0].features == (("unit", "kg"),)


def test_a_rejected_record_is_read_but_is_no_reference(load):
    corpus = load([{"text": TEXT, "spans": [SPAN], "answer": a} for a in ("accept", "reject")])
    assert corpus.annotated.tolist() == [True, False]
    assert spans(corpus) == [("mass", 4, 7)]
    assert "1 record" in notices(corpus)


@pytest.mark.parametrize("own", [{}, {"text": "Oslo"}])
@pytest.mark.parametrize(
    ("text", "start", "place", "said"),
    [("😀 in Oslo now", 6, 5, "UTF-16"), ("Go\r\nto Oslo now", 6, 7, "CRLF")],
)
def test_other_ways_to_count_are_converted_aloud(load, text, start, place, said, own):
    corpus = load({"text": text, "spans": [{"start": start, "end": start + 4, "label": "x"} | own]})
    assert spans(corpus) == [("x", place, place + 4)]
    assert said in notices(corpus)


def test_offsets_count_in_the_text_before_accents_are_composed(load):
    text = '{"text": "Cafe\u0301 Oslo", "label": [[6, 10, "x"]]}'
    assert str(load(text)[0]) == "Café [x Oslo]"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"text": TEXT, "spans": [SPAN | {"text": "now"}]}, 'the text there is "2kg"'),
        ({"text": TEXT, "spans": [SPAN | {"end": 70}]}, "no slice"),
        ({"text": TEXT, "spans": [{"start": 4, "label": "x"}]}, "needs a start, an end"),
        ({"id": 1, "body": TEXT}, '"id", "body".*--text-column'),
        ({"text": "\ud800"}, "half of a character"),
        ({"tokens": ["a"], "ner_tags": [0]}, "--label-names"),
        ({"tokens": ["a"], "ner_tags": ["O", "O"]}, "2 labels for 1 token"),
        ('[{"text": "a"},\n{"text": "b"}', "cut short"),
        ("1|t|A\n1|a|b\n2\t0\t1\tA\tx\n", "does not follow"),
        ("<doc>a <x>b</doc>", "<x> of line 1 is not closed"),
        ('<!DOCTYPE d [<!ENTITY e SYSTEM "absent.txt">]><d>&e;</d>', "never read"),
        ('<!DOCTYPE d [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><d>&b;</d>', "holds another"),
        (f'<!DOCTYPE d [<!ENTITY a "{"a" * 999}">]><d>{"&a;" * 999}</d>', "times as long"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_is_refused_with_its_cause(load, content, cause):
    with pytest.raises(CorpusError, match=cause):
        load(content)


def test_a_broken_line_can_be_skipped(load):
    problems = []
    corpus = load('{"text": "a"}\n{"text": "b",\n{"text": "c"}\n', on_malformed=problems.append)
    assert [*map(str, corpus)] == ["a", "c"]
    assert [problem.line for problem in problems] == [2]


def test_token_labels_by_name_or_number(load):
    record = {"words": ["Oslo", "grew"], "chunks": ["B-NP", "B-VP"], "ner_tags": [1, 0]}
    corpus = load(record, label_names=["O", "B-LOC"])
    assert str(corpus[0]) == "[LOC Oslo] grew"
    assert "--label-column" in notices(corpus)
    assert str(load(record, label_column="chunks")[0]) == "[NP Oslo] [VP grew]"
    assert str(load({"words": ["Oslo"], "tags": ["B-LOC"]})[0]) == "[LOC Oslo]"


def test_a_text_field_is_named_by_its_path(load):
    assert str(load([{"post": {"body": "Hi"}}], text_column="post.body")[0]) == "Hi"


def test_brat_gives_features_and_counts_the_rest(load, tmp_path):
    (tmp_path / "annotation.conf").write_text("[entities]\nx\n")
    corpus = load(
        "North and South America",
        "T1\tx 0 5;16 23\tNorth America\nT2\tx 10 23\tSouth America\nA1\tSure T2\n"
        "N1\tReference T2 Wiki:18\tSouth America\nR1\tNear Arg1:T1 Arg2:T2\nE1\tx:T1\n",
    )
    assert [*map(str, corpus)] == ["[x North and [x South America]]"]
    assert corpus[0].spans[1].features == (("Reference", "Wiki:18"), ("Sure", "true"))
    assert all(each in notices(corpus) for each in ("1 span with gaps", "1 relation", "1 event"))
    assert [*read_corpus(tmp_path / "a.ann")] == [*corpus]


def test_a_pubtator_title_is_a_sentence(load):
    corpus = load("9|t|On gout\r\n9|a|gout hurts.\r\n9\t8\t12\tgout\tD\tM1\r\n9\tCID\tM1\tM2\r\n")
    assert [*map(str, corpus)] == ["On gout", "[D gout] hurts ."]
    assert "1 relation" in notices(corpus)


def test_timeml_has_the_text_of_text(load):
    corpus = load(
        '<TimeML><DOCID>d</DOCID><DCT><TIMEX3 value="2001">then</TIMEX3></DCT>'
        '<TEXT>R&amp;D\r\nin <TIMEX3 value="1999">1999</TIMEX3></TEXT><TLINK lid="1"/></TimeML>'
    )
    document = corpus.document(0)
    assert (document.id, document.text, document.fields) == (
        "d",
        "R&D\r\nin 1999",
        {"date": "2001"},
    )
    assert spans(corpus) == [("TIMEX3", 8, 12)]
    assert "1 element" in notices(corpus)


def test_xml_structure_parts_words_and_documents(load):
    corpus = load('<all><doc id="a"><p>one</p><p><x>two</x></p></doc><doc>a <x>b</x></doc></all>')
    assert [*map(str, corpus)] == ["one", "[x two]", "a [x b]"]
    assert [corpus.document(n).id for n in (0, 1)] == ["a", "1"]


@pytest.mark.parametrize(
    "text", ["<!DOCTYPE html>\n<x>a</x>", "<p>a <b>b</b></p>", "<s>\nIt\tPP\nis\tVB\n</s>"]
)
def test_html_and_verticals_are_not_inline_xml(tmp_path, text):
    assert standoff_format(text.split("\n"), tmp_path / "a") is None


@pytest.mark.parametrize(
    ("name", "count"),
    {
        "quantities/train.jsonl": 883,
        "quantities/dev.jsonl": 281,
        "dates/train": 1934,
        "dates/dev": 205,
        "diseases/train.txt": 5145,
        "diseases/dev.txt": 787,
        "formats/brat": 89,
    }.items(),
)
def test_public_corpora_keep_every_span(data, name, count):
    assert len(read_corpus(data / name).reference) == count


@pytest.mark.parametrize("start", [3, 5])
def test_spaces_after_a_title_count_only_if_the_offsets_count_them(load, start):
    corpus = load(f"9|t|On  \n9|a|gout\n9\t{start}\t{start + 4}\tgout\tD\n")
    assert spans(corpus) == [("D", start, start + 4)]


def test_our_own_sentences_may_come_in_an_array(load):
    assert str(load([{"words": ["a", "b"], "spans": [["x", 0, 1]]}])[0]) == "[x a] b"
