"""The bundled corpus keeps to the scheme in corpora/README.md."""

from pathlib import Path

LINES = (Path(__file__).parents[2] / "corpora" / "manual.txt").read_text("utf-8").splitlines()
PENN_TAGS = """
    CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH
    VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB . , : `` '' -LRB- -RRB- $ #
"""
PARENTS = {"ng": {"np"}, "np": {"pp", None}, "pp": {None}, "vg": {None}}


def test_the_manual_has_200_distinct_sentences():
    assert len(LINES) == len(set(LINES)) == 200


def test_every_word_has_a_penn_tag():
    words = [token for line in LINES for token in line.split() if not token.startswith("[")]
    assert {word.rstrip("]").rpartition("/")[2] for word in words} <= set(PENN_TAGS.split())


def test_brackets_balance_and_nest_as_the_scheme_says():
    for line in LINES:
        labels = [None]
        for token in line.split():
            if token.startswith("["):
                assert labels[-1] in PARENTS[token[1:]], line
                labels.append(token[1:])
            for _ in range(token.count("]")):
                assert labels.pop() is not None, line
        assert labels == [None], line
