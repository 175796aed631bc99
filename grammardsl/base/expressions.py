"""The check on a regular expression that a user wrote."""

from __future__ import annotations

import re

from grammardsl.base.limits import MAX_COUNT


def regex_fault(source: str) -> str | None:
    """What is wrong with it, as a sentence."""
    import regex

    # The regex package unrolls counted repetitions when it compiles, and nested counts multiply.
    unrolled = 1
    for count in re.findall(r"\{(\d+)", source):
        unrolled *= max(int(count[:9]), 1)
    if unrolled > 100 * MAX_COUNT:
        return "the counts in this regular expression are too large."
    try:
        regex.compile(source)
    except (regex.error, ValueError, OverflowError, KeyError, RecursionError) as error:
        return f"this is not a regular expression: {getattr(error, 'msg', error)}."
    return None
