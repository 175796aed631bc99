"""A sentence's words, written once, with rows of facts and of brackets lined up under them.

              save  the file
              VB    DT  NN
    output    └✓vg┘     ┗✗np┛
    reference └vg─┘ └○np╌╌╌╌┘

It wraps in blocks of whole words. Every place is counted in terminal cells.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from rich.cells import cell_len, chop_cells
from rich.style import Style
from rich.text import Text

from grammardsl.model.sentence import Features, Sentence, Span

THIN, HEAVY, DASHED = "└─┘", "┗━┛", "└╌┘"
_DIM = Style(dim=True)
_WIDEST_NAME = 14


class Cell(NamedTuple):
    text: str
    style: Style = Style()


class Bar(NamedTuple):
    """A bracket under `words[start:end]`. A block ends inside an `urgent` one only if it must."""

    start: int
    end: int
    label: str
    style: Style = Style()
    strokes: str = THIN
    urgent: bool = False


class Tier(NamedTuple):
    """A named row with a cell for each word, or as many rows as its bars need, inner ones first."""

    name: str
    cells: Sequence[Cell] = ()
    bars: Sequence[Bar] = ()
    lasting: bool = False
    """Whether it has a row even in a block where it is empty."""


class Row(NamedTuple):
    """A line that is drawn only when it is asked for."""

    draw: Callable[[], Text]
    bars: Sequence[Bar] = ()


class Block(NamedTuple):
    words: range
    rows: Sequence[Row]


def spelled(features: Features) -> str:
    """As rules write them, the lemma first."""
    return " ".join(map("=".join, sorted(features, key=lambda pair: pair[0] != "lemma")))


def own_features(span: Span, sentence: Sentence) -> Features:
    """Those of a construct that cannot be read off its head word, working ones last."""
    head = sentence.features[span.head_position] if sentence.features else ()
    own = (pair for pair in span.features if pair not in head)
    return tuple(sorted(own, key=lambda pair: pair[0].startswith("_")))


def feature_tiers(sentence: Sentence, safe: Callable[[str], str], style: Style) -> list[Tier]:
    """A row for the lemmas and one for each feature, so that agreement can be read along it."""
    words = [dict(each) for each in sentence.features]
    counts = Counter(name for word in words for name in word)
    names = sorted(counts, key=lambda name: (name != "lemma", -counts[name], name))
    return [
        Tier(safe(name), [Cell(safe(word.get(name, "")), style) for word in words])
        for name in names
    ]


def word_table(
    sentence: Sentence, words: range, width: int, safe: Callable[[str], str], style: Style
) -> Iterator[Text]:
    """Those words over their tags, lemmas and features."""
    if not any(sentence.features):
        yield Text("These words have no lemmas or features.", _DIM)
        return
    tiers = [
        Tier("", [Cell(safe(word), Style(bold=True)) for word in sentence.words]),
        Tier("tag", [Cell(safe(tag), _DIM) for tag in sentence.tags]),
        *feature_tiers(sentence, safe, style),
    ]
    tiers = [tier._replace(cells=tier.cells[words.start : words.stop]) for tier in tiers]
    for number, block in enumerate(blocks(tiers, width)):
        yield from [Text()] * bool(number)
        yield from (row.draw() for row in block.rows)


def blocks(tiers: Sequence[Tier], width: int) -> Iterator[Block]:
    """The first tier is the words."""
    margin = min(max(cell_len(tier.name) for tier in tiers), _WIDEST_NAME, width // 3)
    margin += bool(margin)
    room = max(width - margin, 2)
    columns = zip(*(tier.cells for tier in tiers if tier.cells), strict=True)
    least = [min(room, max(1, *(cell_len(cell.text) for cell in each))) for each in columns]
    bars = sorted((bar for tier in tiers for bar in tier.bars), key=lambda b: b.end - b.start)
    start = 0
    while start < len(least):
        widths = _fit(start, least, bars, room)
        words = range(start, start + len(widths))
        edges = [*accumulate((each + 1 for each in widths), initial=margin)]
        yield Block(words, [row for tier in tiers for row in _rows(tier, words, edges)])
        start = words.stop


def _fit(start: int, least: Sequence[int], bars: Sequence[Bar], room: int) -> list[int]:
    """The widths of the words of the block that starts there."""
    most = sum(x <= room + 1 for x in accumulate(w + 1 for w in least[start : start + room]))
    near = [bar for bar in bars if bar.start < start + most and bar.end > start]

    def widths(stop: int) -> list[int]:
        found = list(least[start:stop])
        for bar in near:
            first, last = max(bar.start, start) - start, min(bar.end, stop) - start
            if first < last:
                has = sum(found[first:last]) + last - first - 1
                found[last - 1] += max(min(cell_len(bar.label) + 2, room) - has, 0)
        return found

    def harm(stop: int) -> int:
        return sum(1 + 9 * bar.urgent for bar in near if bar.start < stop < bar.end)

    stop = start + most
    while stop > start + 1 and sum(widths(stop)) + stop - start - 1 > room:
        stop -= 1
    if stop < len(least):
        stop = min(range(stop, (start + stop) // 2, -1), key=harm)
    return widths(stop)


def _rows(tier: Tier, words: range, edges: Sequence[int]) -> Iterator[Row]:
    name = tier.name
    if any(cell.text for cell in tier.cells[words.start : words.stop]):
        cells = tier.cells[words.start : words.stop]
        folds = [
            chop_cells(cell.text, room) if cell_len(cell.text) > room else [cell.text]
            for cell, room in zip(cells, (b - a - 1 for a, b in pairwise(edges)), strict=True)
        ]
        for depth in range(max(map(len, folds))):
            pieces = [
                (x, Cell(fold[depth], cell.style))
                for x, fold, cell in zip(edges, folds, cells, strict=False)
                if depth < len(fold)
            ]
            yield Row(partial(_line, name, edges[0], pieces))
            name = ""
    levels = _levels(tier.bars, words)
    for level in levels or ([[]] if tier.lasting and name else []):
        yield Row(partial(_bar_line, name, level, words, edges), level)
        name = ""


def _levels(bars: Sequence[Bar], words: range) -> list[list[Bar]]:
    """Each bar goes below all the shorter ones that it overlaps."""
    levels: list[list[Bar]] = []
    depths = [0] * len(words)
    inside = [bar for bar in reversed(bars) if bar.start < words.stop and bar.end > words.start]
    for bar in sorted(inside, key=lambda each: each.end - each.start):
        first, last = max(bar.start - words.start, 0), min(bar.end - words.start, len(words))
        depth = max(depths[first:last])
        depths[first:last] = [depth + 1] * (last - first)
        if depth == len(levels):
            levels.append([])
        levels[depth].append(bar)
    return [sorted(level, key=lambda each: each.start) for level in levels]


def _bar_line(name: str, bars: Sequence[Bar], words: range, edges: Sequence[int]) -> Text:
    pieces = []
    for bar in bars:
        x = edges[max(bar.start - words.start, 0)]
        inner = edges[min(bar.end, words.stop) - words.start] - x - 3
        left, stroke, right = tuple(bar.strokes)
        label = _cropped(bar.label, inner)
        left, right = (
            "‹" if bar.start < words.start else left,
            "›" if bar.end > words.stop else right,
        )
        pieces.append(
            (x, Cell(left + label + stroke * (inner - cell_len(label)) + right, bar.style))
        )
    return _line(name, edges[0], pieces)


def _cropped(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    return chop_cells(text, width - 1)[0] + "…" if width > 2 else ""


def _line(name: str, margin: int, pieces: Sequence[tuple[int, Cell]]) -> Text:
    name = _cropped(name, margin - 1)
    line, x = Text().append(name, _DIM), cell_len(name)
    for start, cell in pieces:
        if cell.text:
            line.append(" " * (start - x)).append(cell.text, cell.style)
            x = start + cell_len(cell.text)
    return line
