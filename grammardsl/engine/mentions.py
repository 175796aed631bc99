"""Where a document repeats the words of its own constructs. Rules see the result as features."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from grammardsl.engine.automaton import MENTION_PARTS
from grammardsl.engine.computing import Rows

_WHOLE, _START, _MIDDLE, _END = MENTION_PARTS


def mentions_in(
    forms: Sequence[str], rows: Rows, places: Iterable[int]
) -> Iterator[tuple[int, str]]:
    """Each word of a mention, with its part in it. They are found from the left, longest first.

    `forms` are the words as `rows` has them, and `places` those at which a mention may start.
    """
    lengths, reached = sorted({*map(len, rows)}, reverse=True), 0
    for start in places:
        fitting = (
            n for n in lengths if start + n <= len(forms) and (*forms[start : start + n],) in rows
        )
        if start >= reached and (length := next(fitting, 0)):
            parts = [_WHOLE] if length == 1 else [_START, *[_MIDDLE] * (length - 2), _END]
            yield from enumerate(parts, start)
            reached = start + length
