"""PubTator: `id|t|title`, `id|a|abstract`, then a line with tabs for each mention or relation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.formats.prose import Prose
from grammardsl.formats.reading import Source, quoted
from grammardsl.formats.standoff.offsets import RELATIONS, Given, features_of, marked, marks_of
from grammardsl.formats.standoff.recognising import PASSAGE
from grammardsl.formats.stretches import LINE_END
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

_MENTION = expression(r"([^\t]+)\t(\d{1,12})\t(\d{1,12})\t([^\t]*)\t([^\t]+)(?:\t(.*))?")
_RELATION = expression(r"([^\t]+)\t[^\d\t-][^\t]*\t[^\t]+\t.+")


def read(source: Source) -> Iterator[Prose]:
    for number, lines in enumerate(_records(source)):
        if prose := _document(lines, number, source):
            yield prose


def _records(source: Source) -> Iterator[list[tuple[int, str]]]:
    """Raw lines, as offsets count in the text before its accents are composed."""
    held: list[tuple[int, str]] = []
    lines = (
        line.lstrip("\ufeff")
        for block in source.blocks
        for line in LINE_END.split(block)[: -1 if block.endswith(("\n", "\r")) else None]
    )
    for number, line in enumerate(lines, source.line):
        if held and (passage := PASSAGE.match(line)) and passage[2] == "t":
            yield held
            held = []
        if line.strip():
            held.append((number, line))
    if held:
        yield held


def _document(lines: Sequence[tuple[int, str]], number: int, source: Source) -> Prose | None:
    name, passages, spans, last = lines[0][1].partition("|")[0], list[str](), [], lines[0][0]
    for at, line in lines:
        passage, mention = PASSAGE.match(line), _MENTION.fullmatch(line)
        found, cause = passage or mention or _RELATION.fullmatch(line), ""
        if not found:
            cause = f"{quoted(line)} is no title, abstract, mention or relation of PubTator."
        elif found[1] != name or (passage and passage[2] != "ta"[len(passages) :][:1]):
            cause = f"this line of {quoted(found[1])} does not follow that document's title."
        elif passage:
            passages.append(passage[3])
            last = at
        elif mention:
            cells = enumerate((mention[6] or "").split("\t"), 6)
            rest = [("id" if n == 6 else f"column{n}", c.strip()) for n, c in cells if c.strip()]
            parts = [(int(mention[2]), int(mention[3]))]
            spans.append(Given(mention[5].strip(), parts, at, mention[4], features_of(rest)))
        else:
            source.notices.add(source.path, at, RELATIONS, "relation")
        if cause:
            source.reject(Diagnostic(cause, source.path, at))
            return None
    bare = " ".join([passages[0].rstrip(), *passages[1:]])
    if spans and all(bare[slice(*span.parts[0])] == span.text for span in spans):
        passages[0] = passages[0].rstrip()  # the offsets do not count spaces after the title
    text, place = " ".join(passages), Place(source.path, lines[0][0], last, number)
    if (marks := marks_of(text, spans, source)) is None:
        return None
    return marked(Document(name, text), place, marks or None, [len(passages[0])])
