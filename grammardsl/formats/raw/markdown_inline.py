"""The marks inside a block of Markdown, as markdown-it reads them.

It keeps no offsets within a block, so each of its rules is wrapped to note what it consumed.
Whatever no mark covers is text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from grammardsl.base.lazy import expression
from grammardsl.formats.raw.html_tags import BLOCKS, STYLES, VOID

_Rule = Callable[[StateInline, bool], bool]
_MAY_MARK = expression(r"[\\`*_~\[<&]")
# GitHub's footnotes, task boxes and alerts.
_EXTRA = expression(r"\[\^[^\]\s]{1,50}\]:?|^\[[ xX]\]\s|^\[![A-Za-z]+\]")
_TAG = expression(r"<(/?)([A-Za-z][\w-]*)")
_ESCAPE = expression(r"\\[!-/:-@\[-`{-~\n]")


class Mark(NamedTuple):
    """A slice that is not shown, or for which `text` is. It may open (1) or close (-1) a style."""

    start: int
    end: int
    text: str = ""
    style: str = ""
    nesting: int = 0


def markdown_parser() -> MarkdownIt:
    """Its `parse` finds only blocks. `marks_in` looks inside them."""
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    parser.core.ruler.disable("inline")
    parser.inline.ruler2.disable("fragments_join")
    ruler = parser.inline.ruler
    ruler.before("link", "extra", _extra)
    for name, rule in zip(ruler.get_active_rules(), ruler.getRules(""), strict=True):
        if name not in ("text", "newline"):
            ruler.at(name, _noting(name, rule))
    return parser


def marks_in(text: str, parser: MarkdownIt, references: dict[str, Any]) -> list[Mark]:
    if not _MAY_MARK.search(text):
        return []
    found: dict[str, Any] = {"references": references, "source": text, "marks": [], "runs": []}
    parser.inline.parse(text, parser, found, [])
    marks: list[Mark] = found["marks"]
    for token, start, end in found["runs"]:
        if not token.content:  # it found its partner
            marks.append(Mark(start, end, "", STYLES.get(token.tag, ""), token.nesting))
    return sorted(marks)


def _extra(state: StateInline, silent: bool) -> bool:
    # Looking ahead for a link's end, a match here would count as a link inside that link.
    if not silent and (found := _EXTRA.match(state.src, state.pos, state.posMax)):
        state.pos = found.end()
        return True
    return False


def _noting(name: str, rule: _Rule) -> _Rule:
    def noted(state: StateInline, silent: bool) -> bool:
        start, before = state.pos, len(state.tokens)
        if not rule(state, silent):
            return False
        if silent or state.src is not state.env["source"]:  # an image's text is parsed apart
            return True
        if name in ("emphasis", "strikethrough"):
            state.env["runs"] += _delimiters(state.tokens, start, state.pos)
        else:
            state.env["marks"] += _marks(name, state, start, len(state.tokens) > before)
        return True

    return noted


def _delimiters(tokens: list[Token], start: int, end: int) -> Iterator[tuple[Token, int, int]]:
    for token in reversed(tokens):
        if end <= start:
            return
        yield token, end - len(token.content), end
        end -= len(token.content)


def _marks(name: str, state: StateInline, start: int, made_token: bool) -> list[Mark]:
    end, text = state.pos, state.src

    def around(style: str, first: int, last: int) -> list[Mark]:
        return [Mark(start, first, "", style, 1), Mark(last, end, "", style, -1)]

    match name:
        case "escape":
            return [Mark(start, start + 1)] if _ESCAPE.match(text, start) else []
        case "backticks" if made_token:
            edge = (end - start - len(state.tokens[-1].content)) // 2
            return around("code", start + edge, end - edge)
        case "link":
            return around("link", start + 1, state.md.helpers.parseLinkLabel(state, start, True))
        case "autolink":
            return around("address", start + 1, end - 1)
        case "entity":
            return [Mark(start, end, state.tokens[-1].content)]
        case "html_inline" if found := _TAG.match(text, start):
            tag = found[2].lower()
            gap = "\n" if tag == "br" or tag in BLOCKS else ""
            nesting = 0 if tag in VOID else -1 if found[1] else 1
            return [Mark(start, end, gap, STYLES.get(tag, ""), nesting)]
    return [] if name == "backticks" else [Mark(start, end)]
