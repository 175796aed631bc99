"""What `test --retag` adds: tag accuracy, the F1 that wrong tags cost, and the dearest of them."""

from __future__ import annotations

from collections.abc import Iterator

from rich.table import Table
from rich.text import Text

from grammardsl.scoring.tagging_cost import TaggingCost
from grammardsl_tui.commands import listings
from grammardsl_tui.drawing.text import styled

_SHOWN = 10


def tagging_parts(tagging: TaggingCost, has_reference: bool) -> Iterator[Text | Table]:
    yield Text(
        f"Tags: {tagging.accuracy:.1%} right ({tagging.correct:,} of {tagging.tagged:,}).", "bold"
    )
    if has_reference:
        yield Text(
            f"Wrong tags cost {tagging.cost * 100:.1f} F1: {tagging.f1_with_corpus_tags * 100:.1f} "
            f"with the corpus's tags, {tagging.f1 * 100:.1f} retagged."
        )
    if tagging.confusions:
        table = listings.table("F1 cost", "count", "corpus → ours", "words", figures=2)
        for each in tagging.confusions[:_SHOWN]:
            cost = f"{each.cost * 100:.2f}" if has_reference else "-"
            pair = f"{each.reference} → {each.candidate or '(none)'}"
            table.add_row(*map(styled, (cost, f"{each.count:,}", pair, " ".join(each.words))))
        yield table
    if len(tagging.confusions) > _SHOWN:
        yield Text(f"… and {len(tagging.confusions) - _SHOWN:,} more. --json lists them all.")
    yield Text()
