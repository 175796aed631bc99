"""XML as a stream of documents, by way of expat. Nothing outside the file is ever opened."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.entities import html5
from itertools import chain
from typing import NoReturn
from xml.parsers import expat

from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_NESTING, MAX_TEXT_CHARACTERS
from grammardsl.formats.reading import Source, quoted

_DOCUMENTS = {"doc", "document", "timeml"}
_RECORDS = {"article", "record"}
"""Documents too, when they stand directly in the root."""
_DECLARATION = expression(r"\A(\s*)(<\?xml\s[^>]*>)?")
_REFERENCE = expression(r"&(?!#|(?:amp|lt|gt|quot|apos);)")
_LONGEST_ENTITY = 1_000
_GROWTH, _GRACE = 10, 100_000
"""Entities may make a file so many times longer, and so many characters more."""


@dataclass(slots=True)
class Element:
    name: str
    attributes: dict[str, str]
    line: int
    content: list[Element | str] = field(default_factory=list)
    last_line: int = 0

    @property
    def children(self) -> list[Element]:
        return [each for each in self.content if isinstance(each, Element)]

    @property
    def has_words(self) -> bool:
        """Whether it has text of its own, outside its children."""
        return any(isinstance(each, str) and each.strip() for each in self.content)

    @property
    def text(self) -> str:
        return "".join(each for each in self._all() if isinstance(each, str))

    def walk(self) -> Iterator[Element]:
        return (each for each in self._all() if isinstance(each, Element))

    def _all(self) -> Iterator[Element | str]:
        waiting: list[Element | str] = [self]
        while waiting:
            yield (each := waiting.pop())
            if isinstance(each, Element):
                waiting += reversed(each.content)


def documents(source: Source) -> Iterator[Element]:
    """Each element that is a document, or else the whole file. It may have several roots."""
    builder, blocks, start = _Builder(source), iter(source.blocks), ""
    for block in blocks:
        if len(start := start + block) > _GRACE:
            break
    opening, closing = ("", "") if "<!DOCTYPE" in start else ("<_>", "</_>")
    start = _DECLARATION.sub(lambda found: (found[2] or "") + opening + found[1], start)
    for piece in chain([start], blocks, [closing, None]):
        try:
            builder.feed(piece)
        finally:  # the documents before a fault are still good
            done, builder.done = builder.done, []
            yield from done
    rest = builder.open[0]
    while not rest.has_words and len(rest.children) == 1 and rest.name in ("", "_"):
        rest = rest.children[0]
    if not builder.has_documents:
        yield rest
    elif stray := [each for each in rest.walk() if each.has_words]:
        sentence = "left out {} of text outside the documents, starting here."
        size = len("".join(rest.text.split()))
        source.notices.add(source.path, stray[0].line, sentence, "character", size)


class _Builder:
    def __init__(self, source: Source) -> None:
        self.open = [Element("", {}, source.line)]
        self.done: list[Element] = []
        self.has_documents = False
        self._source = source
        self._fed = self._made = self._held = 0
        self._returns: deque[int] = deque()
        self._holders: set[int] = set()
        parser = self._parser = expat.ParserCreate("utf-8")  # whatever it declares, it is decoded
        parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._text, self._declared
        parser.ExternalEntityRefHandler = lambda name, *_: self._outside(name or "")
        parser.SkippedEntityHandler = self._skipped

    def feed(self, block: str | None) -> None:
        """None ends the file."""
        data = (block or "").encode()
        self._returns.extend(self._fed + found.start() for found in re.finditer(b"\r\n", data))
        self._fed += len(data)
        try:
            self._parser.Parse(data, block is None)
        except expat.ExpatError as error:
            cause, last = expat.ErrorString(error.code), self.open[-1]
            if cause in ("mismatched tag", "no element found") and last.name not in ("", "_"):
                cause = f"<{last.name}> of line {last.line} is not closed"
            elif cause.startswith("not well-formed"):
                cause = "a bare & or <, or an attribute without quotes"
            self._refuse(f"this is not well-formed XML: {cause}. --from text reads it as it is.")

    def _refuse(self, cause: str) -> NoReturn:
        line = self._parser.CurrentLineNumber
        raise CorpusError(Diagnostic(cause, self._source.path, line)) from None

    def _grow(self, size: int) -> None:
        self._made, self._held = self._made + size, self._held + size
        if self._made > _GROWTH * self._fed + _GRACE:
            self._refuse(f"its entities make this file over {_GROWTH} times as long.")
        if self._held > MAX_TEXT_CHARACTERS:
            self._refuse(f"a document is over the limit of {MAX_TEXT_CHARACTERS:,} characters.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.open) > MAX_NESTING:
            self._refuse(f"elements are nested deeper than the limit of {MAX_NESTING:,}.")
        self._grow(len(name) + sum(map(len, attributes.values())))
        self.open.append(Element(name, attributes, self._parser.CurrentLineNumber))

    def _end(self, name: str) -> None:
        element = self.open.pop()
        element.last_line, parent = self._parser.CurrentLineNumber, self.open[-1]
        kind, depth = (
            name.lower(),
            len(self.open) - (self.open[1:2] != [] and self.open[1].name == "_"),
        )
        is_document = kind in _DOCUMENTS or (kind in _RECORDS and depth <= 2)
        if is_document and id(element) not in self._holders and not _follows_words(parent):
            self.done.append(element)
            self.has_documents, self._held = True, 0
            self._holders.update(map(id, self.open))
        else:
            parent.content.append(element)

    def _text(self, text: str) -> None:
        if text == "\n":  # expat gives this for a CRLF too, which is two places
            at, returns = self._parser.CurrentByteIndex, self._returns
            while returns and returns[0] < at:
                returns.popleft()
            text = "\r\n" if returns and returns[0] == at else text
        self._grow(len(text))
        if text.strip() or id(self.open[-1]) not in self._holders:
            self.open[-1].content.append(text)

    def _declared(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value and not is_parameter and (_REFERENCE.search(value) or value[_LONGEST_ENTITY:]):
            self._refuse(
                f"the entity {quoted(name)} holds another, or over {_LONGEST_ENTITY:,} characters. "
                "Such entities are not expanded."
            )

    def _skipped(self, name: str, is_parameter: bool) -> None:
        if not is_parameter:
            self._text(html5.get(f"{name};") or self._outside(name))

    def _outside(self, name: str) -> NoReturn:
        self._refuse(f"the entity {quoted(name)} is defined outside this file, and is never read.")


def _follows_words(parent: Element) -> bool:
    """Whether the next element stands in running text, as <doc> may where it names a span."""
    last = parent.content[-1] if parent.content else ""
    return isinstance(last, str) and bool(last.strip())
