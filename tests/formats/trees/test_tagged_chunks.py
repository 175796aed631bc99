import pytest

import grammardsl


def test_a_pos_sentence_runs_over_a_blank_line_between_chunks(shown):
    text = (
        "==========\n\n[ files/NNS ]\n\n[ that/WDT ]\nfill/VBP \n[ 3\\/4/CD ]\n./. \n''/'' \n"
        "[ It/PRP ]\nends/VBZ ./. Go/VB\n\n[ Notes/NNS ]\n"
    )
    assert shown(text) == [
        "[NP files/NNS] [NP that/WDT] fill/VBP [NP 3/4/CD] ./. ''/''",
        "[NP It/PRP] ends/VBZ ./.",
        "Go/VB",
        "[NP Notes/NNS]",
    ]


def test_a_pos_file_has_the_sentences_of_its_trees(data):
    chunked = grammardsl.read_corpus(data / "formats/wsj_0003.pos")
    trees = grammardsl.read_corpus(data / "treebank/train/wsj_0003.mrg")
    for one, other in zip(chunked, trees, strict=True):  # the trees lack a closing quote
        assert [*filter(str.isalpha, one.words)] == [*filter(str.isalpha, other.words)]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("[N a_AT1 call_NN1 N]", "[N a/AT1 call/NN1]"),
        ("[V go_VV0 [P to_II\n  [N it_PPH1 N]P]V] ._.", "[V go/VV0 [P to/II [N it/PPH1]]] ./."),
        ("[ [N&[N a_AT1 N]N&] ]", "[N& [N a/AT1]]"),
        ("my_file_NN 3/4_CD [_( is_VBZ", r"my_file/NN 3/4/CD \[/( is/VBZ"),
    ],
)
def test_lancaster_brackets_and_underscored_tags(shown, text, wanted):
    assert shown(text) == [wanted]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("[N a_AT1 V]", '"V]" comes while "[N" is open'),
        ("[N a_AT1", "never closed"),
        ("a_AT1 N]", "closes nothing"),
        ("a_AT1 call", "has no tag"),
    ],
)
def test_a_lancaster_fault_spoils_one_sentence(read, line, cause):
    skipped = []
    good = "[N a_AT1 call_NN1 N]\n"
    assert len(read(f"{good}{line}\n{good}", on_malformed=skipped.append)) == 2
    assert [(each.line, cause in each.message) for each in skipped] == [(2, True)]
