"""The inside of `<NN*|JJ>`: choices of tags or labels, with `*` for any characters."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from grammardsl.base.diagnostics import GrammarError
from grammardsl.base.lazy import expression
from grammardsl.base.limits import REGEX_SECONDS

_REGEX = r"/(?!\|)(?:\\.|[^\s/\\])+/(?![^|\s])"
_CHOICE = expression(rf"{_REGEX}|(?:\\.|[^|\s\\])+")
_CHARACTER = expression(r"\\(.)|(\.?\*)|(.)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class TagPattern:
    """One choice. `pieces` are the literal stretches between its stars.

    A choice between slashes, as in `</NN.?/>`, is a regular expression, held as the only piece.
    """

    pieces: tuple[str, ...]
    is_regex: bool = False

    def __str__(self) -> str:
        if self.is_regex:
            return f"/{self.pieces[0]}/"
        return "*".join(map(escape_tag, self.pieces))

    def matches(self, symbol: str) -> bool:
        if self.is_regex:
            return _matches_whole(self.pieces[0], symbol)
        if len(self.pieces) == 1:
            return symbol == self.pieces[0]
        first, *middle, last = self.pieces
        position = len(first)
        for piece in middle:
            position = symbol.find(piece, position)
            if position < 0:
                return False
            position += len(piece)
        fits = position + len(last) <= len(symbol)
        return fits and symbol.startswith(first) and symbol.endswith(last)


@lru_cache(maxsize=4096)
def tag_patterns(text: str) -> tuple[TagPattern, ...]:
    """The choices in `NN*|JJ`."""
    patterns = []
    for choice in _CHOICE.findall(text):
        if choice.isalnum():
            patterns.append(TagPattern((choice,)))
            continue
        if re.fullmatch(_REGEX, choice):
            patterns.append(TagPattern((choice[1:-1],), is_regex=True))
            continue
        pieces = [""]
        for escaped, star, plain in _CHARACTER.findall(choice):
            if star:
                pieces.append("")
            else:
                pieces[-1] += escaped or plain
        patterns.append(TagPattern(tuple(pieces)))
    return tuple(patterns)


def _matches_whole(source: str, symbol: str) -> bool:
    import regex

    try:
        return regex.fullmatch(source, symbol, timeout=REGEX_SECONDS) is not None
    except TimeoutError:
        raise GrammarError(f'/{source}/ takes too long on "{symbol}". Simplify it.') from None
    except regex.error as error:
        raise GrammarError(f"/{source}/ is not a regular expression: {error}.") from None


def escape_tag(symbol: str) -> str:
    """A tag or label as it is written between angle brackets."""
    return re.sub(r'[\\|*<>\s]|^[!"]|^/(?=.)', r"\\\g<0>", symbol)


def escaped(name: str) -> str:
    return re.sub(r'[\\*|<>!"\[\]\s]', r"\\\g<0>", name)
