import pytest


@pytest.mark.parametrize(
    "chunks",
    [
        "I-NP I-NP I-NP B-NP O I-VP",
        "B-NP I-NP I-NP B-NP O B-VP",
        "I-NP I-NP E-NP I-NP O I-VP",
        "B-NP I-NP E-NP S-NP O S-VP",
        "B-NP I-NP L-NP U-NP O U-VP",
    ],
)
@pytest.mark.parametrize("gap", [" ", "\t", "   ", " \t"])
def test_every_scheme_gives_the_same_chunks(shown, chunks, gap):
    rows = zip("abcdef", "X" * 6, chunks.split(), strict=True)
    assert shown("\n".join(map(gap.join, rows))) == ["[NP a/X b/X c/X] [NP d/X] e/X [VP f/X]"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("the DT\nfile NN\n", "the/DT file/NN"),
        ("the B-NP\nfile I-NP\n", "[NP the file]"),
        ("EU NNP B-NP B-ORG\nrejects VBZ B-VP O\n", "[NP EU/NNP] [VP rejects/VBZ]"),
        ("1 the DT B-NP\n2 file NN I-NP\n", "[NP the/DT file/NN]"),
        ("the the DT B-NP\nfiles file NNS I-NP\n", "[NP the/DT files/NNS]"),
        ("Word\tPOS\tChunk\nfile\tNN\tB-NP\n", "[NP file/NN]"),
        ("# # B-NP\n5 CD I-NP\n", "[NP #/# 5/CD]"),
        ("# sent_id = 1\nfile NN B-NP\n", "[NP file/NN]"),
        ('"word"\t"pos"\t"chunk"\n"file"\t"NN"\t"B-NP"\n', "[NP file/NN]"),
        ("( ( O\nfile NN B-NP\n", "(/( [NP file/NN]"),
        ("in\tIN\tO\nNew York\tNNP\tB-LOC\n", r"in/IN [LOC New\ York/NNP]"),
        (
            "10\xa0000 CD B-NP\nfiles NNS I-NP\nopen VB O\n",
            r"[NP 10\u00a0000/CD files/NNS] open/VB",
        ),
        ('""""\t``\tO\nfile\tNN\tB-NP\n""\n', '"/`` [NP file/NN]'),
    ],
)
def test_columns_are_worked_out(shown, text, expected):
    assert shown(text) == [expected]


def test_named_columns_give_features(read):
    [sentence] = read("B-NP NNS files file x\n", columns=["chunk", "pos", "word", "lemma", "_"])
    assert str(sentence) == "[NP files/NNS]"
    assert sentence.features == ((("lemma", "file"),),)


def test_unclear_columns_must_be_named(fault):
    assert "--columns" in fault("files\tred\tone\nopen\tblue\ttwo\n").message
    assert '"word"' in fault("a DT\n", columns=["tag", "chunk"]).message


def test_docstart_parts_documents_and_is_no_word(read):
    text = "-DOCSTART- -X- O\n\na X O\nb X O\n\nc X O\n\n-DOCSTART- -X- O\n\nd X O\n"
    assert [sentence.place[1:] for sentence in read(text)] == [(3, 4, 0), (6, 6, 0), (10, 10, 1)]


def test_only_a_chunk_column_is_a_reference(read):
    assert not read("the DT\nfile NN\n")[0].annotated
    assert read("oh UH O\n")[0].annotated


@pytest.mark.parametrize(
    ("row", "cause"), [("file NN", "2 columns"), ("file NN NP", "not a chunk tag")]
)
def test_a_bad_row_is_named(fault, row, cause):
    problem = fault(f"a DT B-NP\n\nthe DT B-NP\n{row}\n")
    assert problem.line == 4
    assert cause in problem.message
