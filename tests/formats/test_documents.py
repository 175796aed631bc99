"""Documents keep their text, and nothing is lost between a file and the output."""

import json
import re
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grammardsl
from grammardsl.formats import stretches
from grammardsl.formats.corpora import Reading, sentences_in
from grammardsl.formats.notices import Notices
from grammardsl.formats.prose import Prose, corpora_of
from grammardsl.formats.raw import plain_text
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.words import Splitting
from grammardsl.formats.writing import convert
from grammardsl.grammars.batch.parsing import Batch
from grammardsl.model.aligning import CROSSES_A_SENTENCE_END, CUTS_A_WORD, Mark
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place
from grammardsl.model.spelling import squeezed
from tests.building import grammar_of

PIECES = [
    *"aB1.,'’-/[()\"*_#`|<>&—…",
    *(" ", " ", "\n", "\n", "\r\n", "\r", "\n\n", "\n    ", "\n- ", "\n1. ", "\n----\n", "\t"),
    *("e\u0301", "\u1100\u1161", "\u00ad", "\u00a0", "😀", "don't", "etc.", "The"),
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
SPLITTINGS = st.builds(
    Splitting,
    st.sampled_from(["sentence", "line", "paragraph"]),
    st.sampled_from([(), ("[/-]", r"(?<=\d)(?=[a-z])")]),
    st.sampled_from([(), (r"\w\.\w", "a B")]),
)
CONLLU = """\
# newdoc id = guide
# sent_id = 1
# text = Ve al mar.
1\tVe\tir\tVERB\t_\tMood=Imp\t0\troot\t0:root\t_
1.1\ttú\t_\t_\t_\t_\t_\t_\t1:nsubj\t_
2-3\tal\t_\t_\t_\t_\t_\t_\t_\t_
2\ta\ta\tADP\t_\t_\t4\tcase\t_\t_
3\tel\tel\tDET\t_\t_\t4\tdet\t_\t_
4\tmar\tmar\tNOUN\t_\t_\t1\tobl\t_\tSpaceAfter=No
5\t.\t.\tPUNCT\t_\t_\t1\tpunct\t_\t_

# text = Sí
1\tSí\tsí\tINTJ\t_\t_\t0\troot\t_\t_

"""


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="in.txt"):
    Path(name).write_bytes(text.encode())
    return Path(name)


def words(text, **splitting):
    return [each.text() for each in sentences_in(text, "text", Splitting(**splitting))]


def parsed(rules, path, to):
    said = []
    text = "".join(Batch(grammar_of(rules), [path], ReadOptions(), on_note=said.append).texts(to))
    return text, said


@settings(derandomize=True, max_examples=300, deadline=None)
@given(TEXTS, SPLITTINGS)
def test_each_character_of_plain_text_is_in_one_word_or_is_counted(text, splitting):
    reading = Reading(ReadOptions("text", splitting=splitting))
    clean = unicodedata.normalize("NFC", re.sub("\r\r?\n|\r", "\n", text))
    letters = reached = 0
    for corpus in reading.own_blocks(*reading.open(Path("in"), [text])):
        for index, sentence in enumerate(corpus):
            places = corpus.word_places[slice(*corpus.bounds(index))].tolist()
            for word, (start, end), offsets in zip(
                sentence.words, places, sentence.offsets, strict=True
            ):
                assert reached <= start < end
                assert squeezed(word) == squeezed(unicodedata.normalize("NFC", text[start:end]))
                assert squeezed(word) == squeezed(clean[slice(*offsets)])
                letters, reached = letters + len(squeezed(word)), end
    counts = [int(re.search(r"\d+", notice.message)[0]) for notice in reading.finish()]
    assert letters + sum(counts) == len(squeezed(clean))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(TEXTS)
def test_the_words_are_the_same_whichever_unit_holds_them(text):
    assert " ".join(words(text, unit="paragraph")) == " ".join(words(text))


def test_a_place_counts_the_text_as_it_stands_and_an_offset_the_decoded_text():
    corpus = grammardsl.read_corpus(saved("\ufeffCafe\u0301 one.\r\n\r\nIt ends.\r\n"))
    assert corpus.document(0).text == "Cafe\u0301 one.\r\n\r\nIt ends.\r\n"
    assert corpus.word_places[slice(*corpus.bounds(1))].tolist() == [[14, 16], [17, 21], [21, 22]]
    assert corpus[1].offsets == ((11, 13), (14, 18), (18, 19))
    assert (corpus[0].words[0], corpus[1].place.line) == ("Café", 3)


def test_offsets_of_parse_text_index_the_string_that_was_given():
    text = "The cafe\u0301\r\nopens."
    [sentence] = grammardsl.load("manual").parse_text(text)
    assert [text[a:b] for a, b in sentence.offsets] == ["The", "cafe\u0301", "opens", "."]


@pytest.mark.parametrize("format", ["text", "markdown"])
def test_a_document_is_the_same_in_small_stretches(monkeypatch, format):
    text = "Save the cafe\u0301 &amp; go.\r\nThen stop.\r\n\r\n- One item\r\n\r\n" * 400
    path, options = saved(text), ReadOptions(format)
    whole = grammardsl.read_corpus(path, options=options)
    monkeypatch.setattr(stretches, "BLOCK_CHARACTERS", 1000)
    cut = grammardsl.read_corpus(path, options=options)
    assert cut.document(0).text == whole.document(0).text == text
    assert [(s.words, s.offsets, s.place) for s in cut] == [
        (s.words, s.offsets, s.place) for s in whole
    ]
    assert (cut.word_places == whole.word_places).all()
    assert cut.notices == whole.notices


def test_tokenised_text_is_made_of_its_words():
    corpus = grammardsl.read_corpus(saved("a/DT bc/NN\nd/NN\n# newdoc id = x\nef/NN\n"))
    assert [(d.id, d.text) for d in map(corpus.document, (0, 1))] == [("0", "a bc\nd"), ("x", "ef")]
    assert corpus.word_places[corpus.words > 0].tolist() == [[0, 1], [2, 4], [5, 6], [0, 2]]


@pytest.mark.parametrize(
    ("text", "splitting", "expected"),
    [
        ("Take 5mg/day.", {"split": ("/", r"(?<=\d)(?=[a-z])")}, ["Take 5 mg / day ."]),
        ("Get 1.2-3 a-b", {"split": ("[.-]",), "keep": (r"\d\.\d-\d",)}, ["Get 1.2-3 a - b"]),
        ("See subsec. Four now.", {"keep": (r"subsec\.",)}, ["See subsec. Four now ."]),
        ("It ran. It\nstopped.", {"unit": "line"}, ["It ran . It", "stopped ."]),
        ("Ann Lee\nHigh St\n\nGo. Now.", {"unit": "paragraph"}, ["Ann Lee High St", "Go . Now ."]),
        ('Say "go"--it ran —so use "--help"', {}, ['Say " go " -- it ran — so use " --help "']),
        ("Copyright (c) The Owners", {}, ["Copyright ( c ) The Owners"]),
        ("Buy ink, etc. We pay.", {}, ["Buy ink , etc .", "We pay ."]),
        ("It fell (a lot) (Fig. 2). It rose.", {}, ["It fell ( a lot ) ( Fig. 2 ) .", "It rose ."]),
        ("Ask J. R. Smith on Jan. 5. Go.", {}, ["Ask J. R. Smith on Jan. 5 .", "Go ."]),
    ],
)
def test_text_is_cut_as_the_grammar_asks(text, splitting, expected):
    assert words(text, **splitting) == expected


def test_the_text_section_is_used_by_commands_and_by_python():
    saved('[dose /\\d+/ "mg"]\n', "d.scan")
    saved(
        'scans = ["d.scan"]\n[text]\nformat = "text"\nsplit = [\'(?<=\\d)(?=m)\']\n', "grammar.toml"
    )
    grammar = grammardsl.load(".")
    assert str(grammar.parse_text("5mg")[0]) == str(grammar.parse("5mg")) == "[dose 5 mg]"
    assert grammardsl.read_corpus(saved("a/DT 5mg"), options=grammar.read_options)[0].words == (
        "a/DT",
        "5",
        "mg",
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [("split = ['(']", "not a regular expression"), ('unit = "lines"', 'Did you mean "line"')],
)
def test_a_fault_in_the_text_section_is_placed(line, message):
    saved("[a .]\n", "d.scan")
    saved(f'scans = ["d.scan"]\n[text]\n{line}\n', "grammar.toml")
    with pytest.raises(grammardsl.GrammarError, match=f"grammar.toml:3:.*{message}"):
        grammardsl.load(".")


def test_indented_text_is_read_and_guessed_markdown_owns_up():
    typed = grammardsl.read_corpus(saved("Terms\n-----\n\n    Every word counts.\n\n  1. One\n"))
    assert [s.text() for s in typed] == ["Terms", "Every word counts .", "One"]
    text = "## Terms\n\n    some code\n\nEnd.\n"
    [notice] = grammardsl.read_corpus(saved(text)).notices
    assert "10 characters" in notice.message
    assert not grammardsl.read_corpus(saved(text, "in.md")).notices


def test_no_letter_of_a_licence_is_lost():
    licences = sorted(Path("/usr/share/common-licenses").glob("*"))
    if not licences:
        pytest.skip("needs Debian's licence texts")
    for path in licences:
        read = "".join(word for sentence in grammardsl.read_corpus(path) for word in sentence.words)
        assert re.sub(r"[\W\d]", "", read).replace("_", "") == re.sub(
            r"[\W\d_]", "", path.read_text()
        )


def test_references_by_place_are_scored_by_place():
    text, path = "Take 5mg now. Or 7 mg. Go", Path("in")
    marks = [Mark("dose", 5, 6), Mark("dose", 17, 21), Mark("dose", 19, 25)]
    prose = Prose(Document(text=text), Place(path, 1), plain_text.show, marks=marks)

    def scored(splitting):
        [corpus] = corpora_of([prose], ReadOptions(splitting=splitting), Notices())
        overall = grammardsl.evaluate(grammar_of('[dose "7" "mg" | /5.*/]'), corpus).overall
        causes = [span.origin.scan for sentence in corpus for span in sentence.misfits]
        return overall.reference, overall.correct, causes

    assert scored(Splitting()) == (3, 1, [CUTS_A_WORD, CROSSES_A_SENTENCE_END])
    assert scored(Splitting(split=(r"(?<=\d)",))) == (3, 2, [CROSSES_A_SENTENCE_END])


def test_conllu_comes_back_byte_for_byte_and_has_its_text():
    path = saved(CONLLU * 2)
    assert "".join(convert(Reading().blocks([path]), "conllu")) == CONLLU * 2
    corpus = grammardsl.read_corpus(path)
    assert (corpus.document(1).id, corpus.document(1).text) == ("guide", "Ve al mar.\nSí")
    places = corpus.word_places[corpus.words > 0].tolist()
    assert places[:6] == [[0, 2], [3, 5], [3, 5], [6, 9], [9, 10], [11, 13]]


def test_parse_changes_only_the_cells_that_the_grammar_did():
    text, said = parsed("[x <NOUN> [/SYM <PUNCT>]]", saved(CONLLU), "conllu")
    expected = CONLLU.replace("SpaceAfter=No", "SpaceAfter=No|Constructs=x:2").replace(
        "PUNCT", "SYM"
    )
    assert (text, said) == (expected.replace("root\t_\t_", "root\t_\tConstructs=none"), [])
    assert [each.brackets for each in sentences_in(text)] == [[("x", 3, 5)], []]


def test_what_a_format_cannot_hold_is_counted():
    _, [said] = parsed("[x <NOUN>]", saved(CONLLU), "brackets")
    assert "comments, dependencies and other columns of 2 sentences" in said
    assert "the id of 1 document" in said


def test_raw_text_keeps_its_spacing_in_conllu():
    text, _ = parsed('[x "go"]', saved("Don't  go."), "conllu")
    assert text.startswith("# text = Don't go.\n")
    assert [line.split("\t")[9] for line in text.splitlines()[1:-1]] == [
        *("SpaceAfter=No", "_", "Constructs=x:1|SpaceAfter=No", "_")
    ]


def test_json_lines_hand_on_other_keys_and_name_their_place():
    path = saved('\n{"words": ["a"], "source": {"page": 4}}\n')
    row = json.loads(parsed('[x "a"]', path, "jsonl")[0])
    assert (row["source"], row["file"], row["line"]) == ({"page": 4}, "in.txt", 2)


def test_a_short_line_with_a_number_is_no_row_of_columns():
    assert grammardsl.read_corpus(saved("Take 1,200 mg\n"))[0].words == ("Take", "1,200", "mg")


def test_annotations_are_found_under_a_suffix_in_capitals():
    saved("T1\tdose 5 8\t5mg\n", "a.ANN")
    assert grammardsl.read_corpus(saved("Take 5mg now.", "a.TXT"))[0].brackets == [("dose", 1, 2)]


def test_a_text_column_does_not_make_a_table_of_prose():
    corpus = grammardsl.read_corpus(
        saved("Rest the body.\nTake 5mg.\n"), options=ReadOptions(text_column="body")
    )
    assert (corpus.formats, len(corpus)) == (("text",), 2)
