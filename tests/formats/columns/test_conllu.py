from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import grammardsl
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.columns.dependencies import Dependent, derive
from grammardsl.formats.writing import write_sentences
from grammardsl.model.sentence import Sentence


def table(text):
    """CoNLL-U from word/UPOS/head/relation."""
    rows = (token.split("/") for token in text.split())
    return "".join(
        f"{n}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for n, (word, tag, head, relation) in enumerate(rows, 1)
    )


SPANISH = (
    "# newdoc id = a\n# text = Ve al mar\n"
    "1\tVe\tir\tVERB\tvm\tMood=Imp\t0\troot\t_\t_\n"
    "1.1\ttú\ttú\tPRON\t_\t_\t_\t_\t1:nsubj\t_\n"
    "2-3\tal\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "2\ta\ta\tADP\tsp\t_\t4\tcase\t_\t_\n"
    "3\tel\tel\tDET\t_\t_\t4\tdet\t_\t_\n"
    "4\tmar\tmar\tNOUN\tnc\tGender=Masc|Number=Sing\t1\tobl\t_\t_\n\n"
)


def test_ranges_and_empty_nodes_are_not_words(shown):
    assert shown(SPANISH) == ["[vg Ve/VERB] [pp a/ADP [np el/DET mar/NOUN]]"]


def test_xpos_is_taken_on_request_where_there_is_one(read):
    [sentence] = read(SPANISH, tags="xpos")
    assert sentence.tags == ("vm", "sp", "DET", "nc")
    assert sentence.brackets == read(SPANISH)[0].brackets


def test_rules_can_test_lemmas_and_features(read, tmp_path):
    scan = tmp_path / "a.scan"
    scan.write_text("[go <VERB lemma=ir>]\n[one <NOUN Number=Sing xpos=nc>]\n")
    output = grammardsl.load(scan).parse(read(SPANISH)[0])
    assert output.brackets == [("go", 0, 1), ("one", 3, 4)]


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        (
            "本/NOUN/3/obj を/ADP/1/case 読ん/VERB/0/root で/SCONJ/3/mark いる/VERB/4/fixed",
            [("pp", 0, 2), ("np", 0, 1), ("vg", 2, 5)],
        ),
        (
            "la/DET/2/det casa/NOUN/0/root muy/ADV/4/advmod vieja/ADJ/2/amod de/ADP/6/case "
            "Ana/PROPN/2/nmod",
            [("np", 0, 4), ("pp", 4, 6), ("np", 5, 6)],
        ),
        (
            "hat/AUX/3/aux es/PRON/3/obj gelesen/VERB/0/root",
            [("vg", 0, 1), ("np", 1, 2), ("vg", 2, 3)],
        ),
        (
            "can/AUX/3/aux not/PART/3/advmod log/VERB/0/root on/ADP/3/compound:prt "
            "now/ADV/3/advmod",
            [("vg", 0, 4)],
        ),
        ("Ann/PROPN/3/nmod:poss 's/PART/1/case file/NOUN/0/root", [("np", 0, 3)]),
    ],
)
def test_phrases_follow_the_dependencies_in_any_word_order(read, words, wanted):
    assert read(table(words))[0].brackets == wanted


@given(st.data())
def test_derived_phrases_never_cross(data):
    order = data.draw(st.permutations(range(7)))
    tags = st.sampled_from(["NOUN", "VERB", "AUX", "ADP", "PUNCT", "PART"])
    relations = st.sampled_from(["det", "case", "compound", "aux", "obj", "advmod", "fixed"])
    heads = {at: data.draw(st.sampled_from([-1, *order[:n]])) for n, at in enumerate(order)}
    spans = derive([Dependent(data.draw(tags), heads[at], data.draw(relations)) for at in range(7)])
    sentence = Sentence(("w",) * 7, ("T",) * 7, spans)
    assert parse_brackets(str(sentence)).brackets == sentence.brackets


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("\t4\tdet", "\t9\tdet", 7, "from 0 to 4"),
        ("\t1\tobl", "\t2\tobl", 3, "circle"),
        ("3\tel\tel", "3\tel", 7, "9 filled columns"),
        ("3\tel", "5\tel", 7, "word 3 should come"),
        ("Mood=Imp", "Imp", 3, "Name=Value"),
    ],
)
def test_a_fault_has_its_line_and_can_be_skipped(read, fault, old, new, line, cause):
    text = SPANISH.replace(old, new) + SPANISH
    assert fault(text).line == line
    assert cause in fault(text).message
    skipped = []
    assert len(read(text, on_malformed=skipped.append)) == len(skipped) == 1


@pytest.mark.parametrize(("old", "new"), [("\n", " \n\n"), ("\t", "  "), ("\n\n", "\n")])
def test_spacing_changes_nothing(read, old, new):
    assert read((SPANISH * 2).replace(old, new)) == read(SPANISH * 2)


@pytest.mark.parametrize("tags", ["upos", "xpos"])
def test_lemmas_features_and_both_tags_are_written(read, tags):
    [sentence] = read(SPANISH, tags=tags)
    spans = tuple(span._replace(head=None) for span in sentence.spans)
    text = "".join(write_sentences([sentence], "conllu"))
    assert read(text, tags=tags) == [replace(sentence, spans=spans)]


def test_documents_start_at_marks_and_at_files(tmp_path):
    (tmp_path / "a").write_text(SPANISH + table("Go/VERB/0/root") + SPANISH, encoding="utf-8")
    (tmp_path / "b").write_text(SPANISH, encoding="utf-8")
    assert grammardsl.read_corpus(tmp_path).documents == (range(2), range(2, 3), range(3, 4))


def test_dependencies_without_universal_tags_are_no_reference(read):
    [sentence] = read(table("Save/VB/0/ROOT it/PRP/1/OBJ"))
    assert (sentence.tags, sentence.annotated) == (("VB", "PRP"), False)
