import random

from rich.text import Text

from grammardsl.formats.brackets import parse_brackets
from grammardsl_tui.drawing.trees import draw


def drawing(text):
    sentence = parse_brackets(text)
    labels = [Text(span.label) for span in sentence.spans]
    return draw(
        sentence, labels, lambda at: Text(sentence.words[at]), lambda at: Text(sentence.tags[at])
    )


def plain(rows):
    return [row.plain.rstrip() for row in rows]


def test_branches_stand_over_wide_characters():
    assert plain(drawing("[x 日本語/A [y b/B]] c/C").rows) == [
        "  ┌─x──┐",
        "  │    y",
        "  A    B C",
        "日本語 b c",
    ]


def test_a_window_that_divides_a_wide_character_keeps_its_columns():
    assert plain(drawing("日本語/A b/B").window(1, 8)) == [" A    B", " 本語 b"]


def test_bands_break_between_trees():
    bands = drawing("[x aaa/A bbb/B] ccc/C").bands(9)
    assert [plain(band)[-1] for band in bands] == ["aaa bbb", "ccc"]


def test_every_label_is_drawn_whole_and_inside_the_drawing():
    chance = random.Random(0)

    def tree(depth):
        if not depth or chance.random() < 0.3:
            return chance.choice(["a/A", "語/B", "longer/C"])
        children = " ".join(tree(depth - 1) for _ in range(chance.randint(1, 3)))
        return f"[{chance.choice(['x', 'a-long-label', '名詞句'])} {children}]"

    for _ in range(200):
        text = f"{tree(4)} {tree(2)}"
        drawn = drawing(text)
        picture = "\n".join(plain(drawn.rows))
        assert all(picture.count(each) == text.count(each) for each in ("a-long-label", "名詞句"))
        assert max(row.cell_len for row in drawn.rows) <= drawn.width, picture
        for row, below in zip(drawn.rows, drawn.rows[1:], strict=False):
            for at in (at for at, mark in enumerate(row.plain) if mark in "┌┬┐│"):
                x = row[:at].cell_len
                cells = "".join(mark * Text(mark).cell_len for mark in below.plain)
                assert cells[x] != " ", picture
