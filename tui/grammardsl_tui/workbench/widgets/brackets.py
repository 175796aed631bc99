"""Bracketed sentences as styled text, wrapped so that two versions break at the same words."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from rich.cells import chop_cells
from rich.style import Style
from rich.text import Text

from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.outputs import Marked
from grammardsl_tui.drawing.aligned import own_features, spelled
from grammardsl_tui.workbench.widgets.inks import Inks, on_click, printable

CHOSEN = Style(bold=True, dim=False, reverse=True)
_UNDERLINED = Style(underline=True)


def word_pieces(
    marked: Marked,
    inks: Inks,
    tags: bool = False,
    side: str = "",
    chosen: Chosen | None = None,
    features: bool = False,
) -> list[Text]:
    """Each word with the brackets that open before it and close after it.

    Given a `side`, they can be clicked (see `chosen_by`), and what is `chosen` there stands out.
    `features` adds those of the constructs or, if there are none, those of the words.
    """
    sentence = marked.sentence
    looks = iter(_look(*both, inks) for both in zip(marked.marks, marked.fresh, strict=True))
    freshness = iter(marked.fresh)
    chosen = chosen if chosen and chosen.side == side else None
    stack: list[tuple[Style, bool]] = []
    pieces = []
    for opening, position, closing in sentence.walk():
        piece = Text()
        for span in opening:
            sign, ink = next(looks)
            ink += target_of(side, span.start, span.end, span.label)
            if chosen and chosen[:3] == (span.start, span.end, span.label):
                ink += CHOSEN
            stack.append((ink, next(freshness)))
            piece.append(f"{sign}[{printable(span.label)}", ink).append(" ")
            if features and (own := own_features(span, sentence)):
                piece.append(f"{{{printable(spelled(own))}}} ", inks.faint)
        ink, word = word_ink(side, position, chosen), word_ink(side, position, None)
        if any(fresh for _, fresh in stack):
            ink += inks.strong
        piece.append(printable(sentence.words[position]), ink)
        retagged = position in marked.retagged
        if (tags or retagged) and sentence.tags[position]:
            ink = inks.accent + inks.strong if retagged else inks.faint
            piece.append(f"/{printable(sentence.tags[position])}", ink + word)
        if (
            features
            and not sentence.spans
            and sentence.features
            and (own := sentence.features[position])
        ):
            piece.append(f"{{{printable(spelled(own))}}}", inks.faint + word)
        for _ in closing:
            piece.append("]", stack.pop()[0])
        pieces.append(piece)
    return pieces


def word_ink(side: str, position: int, chosen: Chosen | None) -> Style:
    """Makes a word clickable, and shows whether it is in what is `chosen`."""
    ink = target_of(side, position, position + 1, "")
    if chosen and chosen.start <= position < chosen.end:
        ink += _UNDERLINED if chosen.label else CHOSEN
    return ink


@lru_cache(maxsize=4096)
def target_of(side: str, start: int, end: int, label: str) -> Style:
    return on_click(f"{side}:{start}:{end}:{label}") if side else Style()


def chosen_by(target: str) -> Chosen | None:
    """The bracket or word that a click landed on."""
    match target.split(":", 3):
        case ["output", start, end, label]:
            return Chosen(int(start), int(end), label or None, "output")
        case ["reference", start, end, label]:
            return Chosen(int(start), int(end), label or None, "reference")
    return None


def rows_showing(lines: Sequence[Text], chosen: Chosen) -> list[int]:
    """The lines on which the chosen bracket, or the first of the chosen words, is drawn."""
    end = chosen.end if chosen.label else chosen.start + 1
    target = target_of(chosen.side, chosen.start, end, chosen.label or "").meta
    return [
        row
        for row, line in enumerate(lines)
        if any(isinstance(span.style, Style) and span.style.meta == target for span in line.spans)
    ]


def wrap_together(sides: Sequence[Sequence[Text]], width: int) -> list[list[Text]]:
    """Rows with one cell for each side. In a row, every side holds the same words."""
    rows: list[list[Text]] = []
    for pieces in zip(*sides, strict=True):
        cells = list(zip(rows[-1], pieces, strict=True)) if rows else []
        if cells and all(cell.cell_len + 1 + piece.cell_len <= width for cell, piece in cells):
            for cell, piece in cells:
                cell.append(" ").append_text(piece)
            continue
        folds = [_fold(piece, width) for piece in pieces]
        for depth in range(max(map(len, folds))):
            rows.append([fold[depth] if depth < len(fold) else Text() for fold in folds])
    return rows


def wrap_pieces(pieces: Sequence[Text], width: int) -> list[Text]:
    return [row for (row,) in wrap_together([pieces], width)]


def _fold(piece: Text, width: int) -> list[Text]:
    if piece.cell_len <= width:
        return [piece.copy()]
    parts, start = [], 0
    for chunk in chop_cells(piece.plain, width):
        parts.append(piece[start : start + len(chunk)])
        start += len(chunk)
    return parts


def _look(mark: str, fresh: bool, inks: Inks) -> tuple[str, Style]:
    """Verdicts differ by sign as well as by colour. Errors keep theirs in every later scan."""
    weight = inks.strong if fresh else inks.plain
    errors = {
        "spurious": ("✗", inks.bad),
        "missed": ("○", inks.warn),
        "new": ("+", inks.good),
        "gone": ("−", inks.bad),
    }
    if mark in errors:
        return errors[mark][0], errors[mark][1] + weight
    if not fresh or mark == "later":
        return "", inks.faint
    return ("✓", inks.good + weight) if mark == "correct" else ("", inks.label + weight)
