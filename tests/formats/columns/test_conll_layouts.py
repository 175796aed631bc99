import pytest

from grammardsl.formats.columns.conll_sample import recognises
from grammardsl.formats.reading import ReadOptions
from grammardsl.scoring.systems import score_files
from grammardsl.workspace.references.store import ReferenceStore

TWO = ["[LOC San Remo] won", "Go home"]
TAGGED = ["Dogs/NNS ran/VBD", "Go/VB home/NN"]
WEBANNO = (
    "#FORMAT=WebAnno TSV 3.2\n#T_SP=a.NamedEntity|identifier|value\n\n#Text=Bank of Peru _\n"
    "1-1\t0-4\tBank\t*[1]\tORG[1]\n1-2\t5-7\tof\t*[1]\tORG[1]\n"
    "1-3\t8-12\tPeru\t*[1]|*[2]\tORG[1]|LOC[2]\n1-4\t13-14\t\\_\t_\t_\n"
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("B-LOC San\nI-LOC Remo\nO won\n\nO Go\nO home\n", TWO),
        ("San LOC\nRemo LOC\nwon O\n\nGo O\nhome O\n", TWO),
        ("San LOC-B\nRemo LOC-I\nwon O\n\nGo O\nhome O\n", TWO),
        ("San B_LOC\nRemo M_LOC\nwon O\n\nGo O\nhome O\n", TWO),
        ("0 3 San B-LOC\n4 8 Remo I-LOC\n9 12 won O\n\n13 15 Go O\n16 20 home O\n", TWO),
        ("Sentence #,Word,Tag\nS 1,San,B-LOC\n,Remo,I-LOC\n,won,O\nS 2,Go,O\n,home,O\n", TWO),
        ("7;San;B-LOC\n7;Remo;I-LOC\n7;won;O\n8;Go;O\n8;home;O\n", TWO),
        (
            "sent_id\ttoken\tner\n1\tSan\tB-LOC\n1\tRemo\tI-LOC\n1\twon\tO\n2\tGo\tO\n2\thome\tO",
            TWO,
        ),
        ("San|B-LOC Remo|I-LOC won|O\nGo|O home|O\n", TWO),
        ("#\ta.org\t[2001]\n1\tUlm\tB-LOC\tO\n2\tja\tO\tO\n", ["[LOC Ulm] ja"]),
        ("a O\nred B\ncar I\n", ["a [chunk red car]"]),
        ("<s>\nDogs\tdog\tNNS\nran\trun\tVBD\n</s>\n<s>\nGo\tgo\tVB\nhome\thome\tNN\n", TAGGED),
        ("NNS Dogs\nVBD ran\n\nVB Go\nNN home\n", TAGGED),
        ("sent,word,pos\n1,Dogs,NNS\n,,\n1,ran,VBD\n2,Go,VB\n2,home,NN\n", TAGGED),
        ("Dogs_NNS\nran_VBD\n\nGo_VB\nhome_NN\n", TAGGED),
        (
            "1 Dogs dog dog NNS NNS _ _ 2 2 SBJ SBJ _ _ A0\n2 ran run run VBD VBD _ _ 0 0 R R Y r _"
            "\n\n1 Go go go VB VB _ _ 0 0 R R _ _\n2 home home home NN NN _ _ 1 1 D D _ _\n",
            TAGGED,
        ),
        (
            "a/1 0 0 Dogs NNS (TOP(S(NP*) - - - - * -\na/1 0 1 ran VBD (VP*))) - - - - * -\n"
            "a/1 0 2 . . * - - - - * -\n",
            ["[S [NP Dogs/NNS] [VP ran/VBD]] ./."],
        ),
        ("# global.columns = ID NE FORM\n1-2\t_\tal\n1\tO\ta\n2\tB-X\tel\n", ["a [X el]"]),
        (WEBANNO, ["[ORG Bank of [LOC Peru]] _"]),
    ],
)
def test_layouts(shown, text, expected):
    assert shown(text) == expected


def test_a_blank_word_stays_in_its_sentence(read):
    assert [each.words for each in read("a\tO\n \tO\nb\tB-X\n")] == [("a", " ", "b")]


def test_numbers_need_names(shown, fault):
    text = "in\t0\nUlm\t1\nnow\t0\n"
    assert "--label-names" in fault(text).message
    assert shown(text, label_names=["O", "B-LOC"]) == ["in [LOC Ulm] now"]
    assert fault(text, label_names=["O"]).line == 2


@pytest.mark.parametrize("gap", "\t,;")
def test_documents_are_no_tokens(gap):
    rows = ["id|text|label", "1|The lid is loose.|B", "2|It will not start at all.|O"]
    assert not recognises([row.replace("|", gap) for row in rows])


def test_score_names_the_other_labels_and_can_choose_them(tmp_path):
    ours, gold, said = tmp_path / "ours", tmp_path / "gold", []
    ours.write_text("Ulm NNP B-NP O\nwon VBD B-VP O\n")
    gold.write_text("Ulm NNP B-NP B-LOC\nwon VBD B-VP O\n")
    assert "NP" in score_files(ours, gold, options=ReadOptions(on_notice=said.append)).constructs
    assert "--label-column 4" in said[0].message
    score = score_files(ours, gold, options=ReadOptions(label_column="4"))
    assert (score.overall.reference, score.overall.candidate) == (1, 0)


def test_score_takes_bare_tags(tmp_path):
    (path := tmp_path / "both").write_text("a B B\nb I B\nc O O\n")
    overall = score_files(path).overall
    assert (overall.reference, overall.candidate) == (1, 2)


@pytest.mark.parametrize(
    ("text", "in_place"), [("B-X a\nO b\n", True), ("a B_X\nb O\n", False), (WEBANNO, False)]
)
def test_only_the_usual_spelling_is_saved_in_place(tmp_path, text, in_place):
    (path := tmp_path / "corpus").write_text(text)
    assert (ReferenceStore(path).target(0) == path) == in_place
