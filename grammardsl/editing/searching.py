"""Searching the text of a grammar's files, and replacing what is found."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import regex

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.limits import REGEX_SECONDS
from grammardsl.editing.renaming import applied
from grammardsl.editing.uses import Use


@dataclass(frozen=True)
class Query:
    """Letter case counts only if `text` has a capital. A match never runs over a line's end."""

    text: str = ""
    replacement: str = ""
    is_regex: bool = False


def search(texts: Mapping[Path, str], query: Query) -> dict[Use, str]:
    """Each match, with what would replace it. Raises GrammarDslError for a bad expression."""
    try:
        return dict(_matches(texts, query)) if query.text else {}
    except TimeoutError:
        raise GrammarDslError("This expression takes too long. Simplify it.") from None
    except (regex.error, IndexError, RecursionError, OverflowError, MemoryError) as error:
        raise GrammarDslError(f"The expression or its replacement is wrong: {error}.") from None


def _matches(texts: Mapping[Path, str], query: Query) -> Iterator[tuple[Use, str]]:
    source = query.text if query.is_regex else regex.escape(query.text)
    letters = regex.sub(r"\\.", "", source)
    pattern = regex.compile(source, regex.IGNORECASE if letters == letters.lower() else 0)
    for path, text in texts.items():
        for row, line in enumerate(text.split("\n")):
            for found in pattern.finditer(line, timeout=REGEX_SECONDS):
                new = found.expand(query.replacement) if query.is_regex else query.replacement
                yield Use(path, row, *found.span(), found[0], "name"), new


def replaced(
    texts: Mapping[Path, str], matches: Mapping[Use, str], chosen: Iterable[Use]
) -> dict[Path, str]:
    """The new text of each file that holds a chosen match."""
    return applied(texts, ((match, matches[match]) for match in chosen))
