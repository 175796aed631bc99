"""Bracketed sentences as styled text, wrapped so that two versions break at the same words."""

from __future__ import annotations

from collections.abc import Sequence

from rich.cells import chop_cells
from rich.style import Style
from rich.text import Text

from grammardsl.workspace.steps import Marked
from grammardsl_tui.workbench.inks import Inks, printable


def word_pieces(marked: Marked, inks: Inks, tags: bool = False) -> list[Text]:
    """Each word with the brackets that open before it and close after it."""
    sentence = marked.sentence
    looks = iter(_look(*both, inks) for both in zip(marked.marks, marked.fresh, strict=True))
    freshness = iter(marked.fresh)
    stack: list[tuple[Style, bool]] = []
    pieces = []
    for opening, position, closing in sentence.walk():
        piece = Text()
        for span in opening:
            sign, ink = next(looks)
            stack.append((ink, next(freshness)))
            piece.append(f"{sign}[{printable(span.label)} ", ink)
        stands_out = any(fresh for _, fresh in stack)
        piece.append(printable(sentence.words[position]), inks.strong if stands_out else None)
        retagged = position in marked.retagged
        if (tags or retagged) and sentence.tags[position]:
            ink = inks.accent + inks.strong if retagged else inks.faint
            piece.append(f"/{printable(sentence.tags[position])}", ink)
        for _ in closing:
            piece.append("]", stack.pop()[0])
        pieces.append(piece)
    return pieces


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
