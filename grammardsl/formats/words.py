"""Cutting text that has no white space into words, as the Penn Treebank does.

syntok cuts finer than that, so pieces that touch are joined again: `built-in`, `getValue`, `C++`
and `e.g` are one word each. Typeset text is cut where its plain twin would be.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.base.limits import REGEX_SECONDS
from grammardsl.model.document import Extent
from grammardsl.model.spelling import twin

UNITS = ("sentence", "line", "paragraph")
Cuts = tuple[int, ...]
"""The offsets inside a text at which a new word starts."""

_CLITICS = r"n't|'(?:s|d|m|ll|re|ve)"
_CLITIC = expression(rf"(?<=\w)(?:{_CLITICS}|(?<=\bcan)not)$", re.IGNORECASE)
_LONE_CLITIC = expression(_CLITICS, re.IGNORECASE)
_COMMON = expression(r"""([("])?[A-Za-z0-9]++(?:-[A-Za-z0-9]++)*+([,.;:!?)"])?\n?""")
# Stretches in which no cut is made, whatever the library says.
_WHOLE = expression(
    r"""(?:https?://|ftp://|www\.)[^\s<>"]*[\w/]
    | (?<![\w.])(?:[A-Za-z]:\\|\\\\|~?/|\.{1,2}/|\*?\.(?=[a-z])
      |(?<![\w.,!?]["')\]])--?(?=[A-Za-z])|-(?=\d)|_+)?
      \w+(?:(?:[-'+/\\@&=]|::|:\\|(?<=\d)[,:](?=\d)|\.(?![A-Z][a-z]*\s)|(?<=\b[A-Z])\.)\w+)*
      (?:(?<=\b[A-Za-z])(?:\+\+|\#)|\(\))?
    | --+ | \.\.\.+""",
    re.VERBOSE,
)


@dataclass(frozen=True, slots=True)
class Splitting:
    """How raw text is cut: `[text]` in `grammar.toml`. `split` and `keep` are expressions."""

    unit: str = "sentence"
    split: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    places: tuple[tuple[Path, int, int, int], ...] = field(default=(), compare=False, repr=False)
    """Where each expression is written: its file, line, column and length."""

    def cuts(self, word: str) -> Cuts:
        """Before and after each match of `split`."""
        edges = {at for extent in _matches(self, self.split, word) for at in extent}
        return (*sorted(edges - {0, len(word)}),)

    def kept(self, text: str) -> Iterator[Extent]:
        return ((start, end) for start, end in _matches(self, self.keep, text) if end - start > 1)


def _matches(splitting: Splitting, sources: Iterable[str], text: str) -> Iterator[Extent]:
    """In the text as it stands, and in its twin."""
    import regex

    forms = [(text, range(len(text) + 1)), *([] if twin(text) == text else [_plain(text)])]
    for source in sources:
        for form, places in forms:
            try:
                for found in regex.finditer(source, form, timeout=REGEX_SECONDS):
                    yield places[found.start()], places[found.end()]
            except (TimeoutError, MemoryError):
                places_of = dict(
                    zip(splitting.split + splitting.keep, splitting.places, strict=False)
                )
                message = (
                    f"'{source}' under [text] takes too long on \"{text[:40]}\". "
                    "Avoid a repetition inside a repetition."
                )
                raise CorpusError(Diagnostic(message, *places_of.get(source, ()))) from None


def _plain(text: str) -> tuple[str, range | list[int]]:
    """The twin without accents that stand apart, and where each of its characters comes from."""
    if text.isascii():
        return text, range(len(text) + 1)
    forms = ["" if unicodedata.category(each)[0] == "M" else twin(each) for each in text]
    places = [at for at, form in enumerate(forms) for _ in form]
    return "".join(forms), [0, *places[1:], len(text)]


def first_cuts(chunk: str) -> Cuts:
    """Where punctuation comes off. A line end after the chunk says that its passage ends there."""
    if chunk.isalpha():
        return ()
    if chunk[-1:] in ",.;:!?)" and chunk[:-1].isalnum() and chunk.isascii():
        return (len(chunk) - 1,)
    if common := _COMMON.fullmatch(chunk):
        if common[2]:
            return (1, common.start(2)) if common[1] else (common.start(2),)
        return (1,) if common[1] else ()
    return _uncommon_cuts(chunk)


@lru_cache(maxsize=8192)
def _uncommon_cuts(chunk: str) -> Cuts:
    from syntok.tokenizer import Tokenizer

    bare = chunk.removesuffix("\n")
    text, places = _plain(bare)
    wholes = _WHOLE.finditer(text + " " * (bare == chunk))
    joined = {at for whole in wholes for at in range(whole.start() + 1, whole.end())}
    cuts = set()
    for token in Tokenizer(True, False).tokenize(text):
        if token.offset not in joined:
            # The library leaves a dash, or a missing space after a full stop, inside a word.
            inside = range(token.offset + 1, token.offset + len(token.value))
            cuts |= {token.offset, *(at for at in inside if _parts(text[at - 1 : at + 1]))}
    # Unlike two hyphens, a dash cannot be the start of an option such as --help.
    dashes = {found.end() for found in re.finditer(r"[—―](?=\w)", bare)}
    return (*sorted({*dashes, *(places[at] for at in cuts - joined)} - {0, len(bare)}),)


def _parts(pair: str) -> bool:
    return any(mark in pair for mark in '",;.!?') or (
        pair[0].isalnum() != pair[1].isalnum() and "-" in pair
    )


def clitic_cuts(word: str) -> Cuts:
    """`do|n't`, `user|'s` and `can|not`."""
    if word.isascii() and "'" not in word and "cannot" not in word.lower():
        return ()
    text, places = _plain(word)
    return (places[found.start()],) if (found := _CLITIC.search(text)) else ()


def pieces(text: str, cuts: Cuts) -> list[str]:
    return [text[start:end] for start, end in pairwise((0, *cuts, len(text)))]


def spellings(entry: str, splitting: Splitting) -> list[tuple[str, ...]]:
    """The words of a string or a list entry: as written, then as the splitter would cut it.

    A full stop at its end stays on its word inside a sentence, and comes off at the end of one.
    """
    written = tuple(entry.split())
    if not (splitting.split or splitting.keep) and all(
        word.isalpha() and not clitic_cuts(word) for word in written
    ):
        return [written]
    text = " ".join(written)
    words: list[Extent] = []
    for found in re.finditer(r"\S+", text):
        at = found.start()
        whole = _LONE_CLITIC.fullmatch(twin(found[0]))
        for piece in pieces(found[0], () if whole else first_cuts(found[0])):
            for word in pieces(piece, clitic_cuts(piece)):
                words.append((at, at := at + len(word)))
    kept = {at for start, end in splitting.kept(text) for at in range(start + 1, end)}
    stops = {a for a, b in words if text[a:b] == "." and text[a - 1 : a].isalpha()}
    found_ways = [written]
    for joined in (stops, stops - {len(text) - 1}):
        starts = [start for start, _ in words if start not in joined]
        for start, end in [*pairwise([*starts, len(text)])]:
            starts += (start + at for at in splitting.cuts(text[start:end].rstrip()))
        edges = [*sorted(set(starts) - kept), len(text)]
        found_ways.append(tuple(text[start:end].rstrip() for start, end in pairwise(edges)))
    return [*dict.fromkeys(found_ways)]
