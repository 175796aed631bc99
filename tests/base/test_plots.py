from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st

from grammardsl.base.plots.cells import draw_cells
from grammardsl.base.plots.plot import Curve, Plot, axis
from grammardsl.base.plots.svg import draw_svg

figures = st.floats(-1e5, 1e5)


def test_an_axis_has_round_ticks_around_the_values():
    assert axis([83.6, 94.2], 4).ticks == (80, 85, 90, 95)
    assert axis([3, 4], 5, whole=True).ticks == (3, 4)


def test_the_ends_of_a_rising_line_are_in_opposite_corners():
    plot = Plot("", "x", "y", [Curve("a", [(0, 0), (10, 10)])])
    rows = ["".join(piece.text for piece in row) for row in draw_cells(plot, 30, 9)]
    assert rows[1].startswith("10┤") and rows[1].endswith("●")
    assert rows[-3].startswith(" 0┤●")


@given(st.lists(st.tuples(figures, figures), max_size=6))
def test_any_points_fit_the_cells_and_make_valid_svg(points):
    plot = Plot("<a>", "x", "y", [Curve("<&", points), Curve("b", points[:1], False)])
    rows = draw_cells(plot, 40, 10)
    assert len(rows) == 10
    assert all(sum(len(piece.text) for piece in row) <= 40 for row in rows)
    assert ElementTree.fromstring(draw_svg(plot))[0].text == "<a>"


def test_a_key_that_does_not_fit_uses_initials():
    series = [Curve("precision", [(0, 1)]), Curve("recall", [(0, 2)])]
    heading = draw_cells(Plot("", "minutes of editing", "%", series), 40, 9)[0]
    assert "".join(piece.text for piece in heading) == "% by minutes of editing  ● P  ▲ R"
