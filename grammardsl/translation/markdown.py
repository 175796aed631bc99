"""Translates a Markdown page line for line, and keeps its markup.

Code, addresses and bold names are swapped for stand-ins that pass through as names. Emphasis and
links are taken off, and put back around the words that their text became.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from markdown_it import MarkdownIt

from grammardsl.translation.results import Translation

_TARGET = r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]"
_KEPT = re.compile(
    rf"(`+).+?\1|!\[[^\[\]]*\](?:{_TARGET})|<(\w+)\b[^<>]*>[^<>]*</\2>|<[^\s<>][^<>]*>"
)
_SPAN = re.compile(
    r"(?<![\w\\])(?P<mark>\*{1,3}|_{1,3})(?P<stressed>[^\s*_][^*]*?)(?<!\s)(?P=mark)(?!\w)"
    rf"|\[(?P<linked>[^\[\]]+)\](?P<target>{_TARGET})"
)
_STAND_IN = re.compile(r"Xq_(\d+)")
_FRONT_MATTER = re.compile(r"\A---\n\w+:.*?\n---$", re.DOTALL | re.MULTILINE)
_LONGEST_NAME = 5

Translate = Callable[[str], Sequence[Translation]]
Rename = Callable[[str], str]


class _Span(NamedTuple):
    start: int
    end: int
    opening: str
    closing: str


def translated_page(lines: Sequence[str], translate: Translate, rename: Rename) -> list[str]:
    """`rename` gives the glossary's word for the name of a control, or the name itself."""
    done, text = list(lines), "\n".join(lines)
    text = _FRONT_MATTER.sub(lambda found: "\n" * found[0].count("\n"), text)
    reached = [0] * len(done)
    for token in MarkdownIt().enable("table").parse(text):
        if token.type != "inline" or not token.map or not token.content:
            continue
        old = [line.strip() for line in token.content.split("\n")]
        new = _wrapped(_inline(" ".join(old), translate, rename), len(old))
        for number, (before, after) in enumerate(zip(old, new, strict=True), token.map[0]):
            line = done[number]
            if (at := line.find(before, reached[number])) >= 0:
                done[number] = line[:at] + after + line[at + len(before) :]
                reached[number] = at + len(after)
    return done


def _wrapped(text: str, lines: int) -> list[str]:
    words = text.split(" ")
    cuts = [-(-len(words) * line // lines) for line in range(lines + 1)]
    return [" ".join(words[cuts[line] : cuts[line + 1]]) for line in range(lines)]


def _inline(text: str, translate: Translate, rename: Rename) -> str:
    kept: list[str] = []

    def restored(text: str) -> str:
        return _STAND_IN.sub(lambda found: kept[int(found[1])], text)

    def stand_in(original: str) -> str:
        kept.append(original)
        return f"Xq_{len(kept) - 1}"

    text = _STAND_IN.sub(lambda found: stand_in(found[0]), text)
    text = _KEPT.sub(lambda found: stand_in(restored(found[0])), text)
    plain, end, spans = "", 0, []
    for found in _SPAN.finditer(text):
        plain, end = plain + text[end : found.start()], found.end()
        inner, mark = found["stressed"] or found["linked"], found["mark"]
        opening, closing = (mark, mark) if mark else ("[", "]" + restored(found["target"]))
        if mark and _is_name(inner, plain):
            plain += stand_in(opening + rename(restored(inner)) + closing)
        else:
            if nested := _SPAN.fullmatch(inner):
                inner, mark = nested["stressed"] or inner, nested["mark"] or ""
                opening, closing = opening + mark, mark + closing
            spans.append(_Span(len(plain), len(plain) + len(inner), opening, closing))
            plain += inner
    plain += text[end:]
    return restored("".join(_marked(plain, translate(plain), spans)))


def _is_name(stressed: str, before: str) -> bool:
    """A few words inside a sentence, with a capital or after a verb that operates a control."""
    words = before.lower().split()
    if not words or words[-1][-1] in ".!?" or len(stressed.split()) > _LONGEST_NAME:
        return False
    return stressed[0].isupper() or words[-1] in ("click", "press", "select", "choose", "tap")


def _marked(text: str, sentences: Sequence[Translation], spans: list[_Span]) -> Iterator[str]:
    pieces: list[str] = []
    places: dict[_Span, list[int]] = {span: [] for span in spans}
    end = 0
    for sentence in sentences:
        offsets = sentence.parse.offsets
        if not offsets:
            continue
        pieces.append(text[end : offsets[0][0]])
        end = offsets[-1][1]
        for word in sentence.words:
            pieces += [" " * (word.space_before and word is not sentence.words[0]), word.text]
            start = offsets[word.phrase.at][0] if 0 <= word.phrase.at < len(offsets) else -1
            for span in spans:
                if span.start <= start < span.end:
                    places[span].append(len(pieces) - 1)
    for span, found in places.items():
        if found:
            pieces[found[0]] = span.opening + pieces[found[0]]
            pieces[found[-1]] += span.closing
        elif span.opening.startswith("["):  # its words left no trace, but the address must stay
            pieces.append(f" {span.opening}{text[span.start : span.end]}{span.closing}")
    yield from (*pieces, text[end:])
