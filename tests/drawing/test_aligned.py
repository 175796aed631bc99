import random

from rich.cells import cell_len
from rich.style import Style

from grammardsl.model.sentence import Sentence
from grammardsl_tui.drawing.aligned import Bar, Cell, Tier, blocks, word_table


def drawn(words, bars, width):
    tiers = [Tier("", [*map(Cell, words)]), Tier("out", (), bars)]
    return [[row.draw().plain for row in block.rows] for block in blocks(tiers, width)]


def test_brackets_line_up_under_wide_and_combining_characters():
    bars = [Bar(0, 3, "pp"), Bar(1, 3, "np")]
    assert drawn(["先生", "cafe\u0301", "と"], bars, 40) == [
        ["    先生 cafe\u0301 と", "out      └np───┘", "    └pp────────┘"]
    ]


def test_a_block_ends_before_an_error_and_not_inside_it():
    found = drawn(["aaa", "bbb", "ccc", "ddd", "eee"], [Bar(3, 5, "x", urgent=True)], 20)
    assert found == [["    aaa bbb ccc"], ["    ddd eee", "out └x────┘"]]


def test_a_bracket_that_is_cut_repeats_its_label():
    assert drawn(["aaaa", "bbbb"], [Bar(0, 2, "s")], 12) == [
        ["    aaaa", "out └s─›"],
        ["    bbbb", "out ‹s─┘"],
    ]


def test_no_row_is_too_wide_and_no_letter_is_lost():
    chance = random.Random(1)
    for _ in range(200):
        words = [chance.choice("w語") * chance.randint(1, 30) for _ in range(chance.randint(1, 15))]
        starts = chance.choices(range(len(words)), k=5)
        bars = [Bar(at, chance.randint(at + 1, len(words)), "名" * (at + 1)) for at in starts]
        width = chance.randint(8, 60)
        rows = [row for block in drawn(words, bars, width) for row in block]
        assert max(map(cell_len, rows)) <= width
        assert sum(row.count("w") + row.count("語") for row in rows) == len("".join(words))


def test_features_have_a_row_each_with_the_lemma_first():
    features = ((("Gender", "Fem"), ("lemma", "el")), (("lemma", "casa"),))
    sentence = Sentence(("las", "casas"), ("DET", "NOUN"), (), features)
    assert [row.plain for row in word_table(sentence, range(2), 80, str, Style())] == [
        "       las casas",
        "tag    DET NOUN",
        "lemma  el  casa",
        "Gender Fem",
    ]
