"""Cutting a file's raw text into stretches that can be read apart from each other.

Where the cuts fall depends on the text alone, and not on how a pipe happens to deliver it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.lazy import expression

# Each block costs a pass over every rule, so a large grammar is slow on small blocks.
BLOCK_CHARACTERS = 2_000_000
_LEAST_REACH = 1_000_000
_END = r"(?>\r{0,2}\n|\r)"
LINE_END = expression(_END)
BLANK_LINE = expression(rf"{_END}[^\S\r\n]*+{_END}")
LINE_ENDS_A_SENTENCE = expression(rf"[.!?][^\S\r\n]*+{_END}(?=[^\S\r\n]*+[A-Z])")


def stretches(blocks: Iterable[str], cuts: Sequence[re.Pattern[str]]) -> Iterator[str]:
    """Each ends after the best of the `cuts` that is within reach, or failing that with a line.

    If the text ends in a fault, whatever stands before the last such cut is given first.
    """
    held: list[str] = []
    size, wanted = 0, BLOCK_CHARACTERS
    try:
        for block in blocks:
            held.append(block)
            size += len(block)
            while size > wanted:
                text = "".join(held)
                end = _end(text, cuts)
                if end:
                    yield text[:end]
                held, size = [text[end:]], size - end
                wanted = BLOCK_CHARACTERS if end else size + BLOCK_CHARACTERS // 8
    except GrammarDslError:
        text = "".join(held)
        if end := max((found.end() for found in cuts[0].finditer(text)), default=0):
            yield text[:end]
        raise
    if size:
        yield "".join(held)


def _end(text: str, cuts: Sequence[re.Pattern[str]]) -> int:
    """Where the first stretch ends, or 0 if more text is needed to tell."""
    reach = BLOCK_CHARACTERS + max(BLOCK_CHARACTERS, _LEAST_REACH)
    for cut in cuts:
        found = cut.search(text, BLOCK_CHARACTERS)
        if found and found.end() <= reach:
            return found.end()
        if len(text) <= reach:
            return 0
    return found.end() if (found := LINE_END.search(text, BLOCK_CHARACTERS)) else 0
