"""TimeML and other XML whose elements mark spans in running text.

An element among words is a span, and its attributes are its features. One that only holds other
elements, or a whole paragraph, is structure: it parts sentences and is no construct.
"""

from __future__ import annotations

from collections.abc import Iterator

from grammardsl.base.decoding import clean
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.formats.prose import Prose
from grammardsl.formats.reading import Source, quoted
from grammardsl.formats.standoff.offsets import Given, features_of, marked, marks_of
from grammardsl.formats.standoff.xml_elements import Element, documents
from grammardsl.model.aligning import Mark
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

_RUNNING_TEXT = {"p", "para", "paragraph", "s", "sent", "sentence", "seg", "u", "li", "turn"}
_STRUCTURE = _RUNNING_TEXT | {"div", "br", "section", "body", "text"}
_ALWAYS_SPANS = {"timex", "timex2", "timex3", "event", "signal", "enamex", "numex"}
_IDS = ("id", "xml:id", "docid", "docno", "doc_id")
_CREATED = ("CREATION_TIME", "PUBLICATION_TIME")
_NO_SPAN = "took {} with no words around for structure, and not for a span, starting here."
_EMPTY = "left out {} with no text, such as links between spans, starting here."


def read(source: Source) -> Iterator[Prose]:
    inline = set(_ALWAYS_SPANS)
    for number, root in enumerate(documents(source)):
        if prose := _document(root, number, inline, source):
            yield prose


def _document(root: Element, number: int, inline: set[str], source: Source) -> Prose | None:
    """`inline` gathers the names that this file has among words."""
    everything, wanted = [*root.walk()], source.options.text_column or "TEXT"
    names = {each.name for each in everything}
    if names >= {"passage", "offset"}:
        cause = "this is BioC, which cannot be read. Export it as PubTator."
        raise CorpusError(Diagnostic(cause, source.path, root.line))
    bodies = [each for each in everything if each.name == wanted]
    if not bodies and source.options.text_column:
        cause = f"no element is named {quoted(wanted)}. There are {', '.join(sorted(names))}."
        source.reject(Diagnostic(cause, source.path, root.line))
        return None
    if not bodies and {"text", "docno"} <= {name.lower() for name in names}:
        bodies = [each for each in everything if each.name.lower() == "text"]
    body = root
    if bodies:
        nested = {id(e) for each in bodies for child in each.children for e in child.walk()}
        outermost = [each for each in bodies if id(each) not in nested]
        body = Element("", {}, bodies[0].line, [*outermost], bodies[-1].last_line)
    inside = [*body.walk()]
    inline |= {c.name.lower() for each in inside if each.has_words for c in each.children}
    text, marks, edges = _content(body, inline - _STRUCTURE - {wanted.lower()}, source)
    standoff = [each for each in everything if not each.content and _offsets(each)]
    given = marks_of(text, [*map(_given, standoff)], source)
    if given is None:
        return None
    for each in everything:
        if each.attributes and not each.content and not _offsets(each) and each is not root:
            source.notices.add(source.path, each.line, _EMPTY, "element")
    fields: dict[str, object] = {**_attributes(root)}
    for each in root.children if bodies else ():
        if not any(inner.name == bodies[0].name for inner in each.walk()) and each.text.strip():
            dated = (e.attributes["value"] for e in each.walk() if "value" in e.attributes)
            fields[each.name] = next(dated, each.text.strip())
    created = (e for e in everything if e.attributes.get("functionInDocument") in _CREATED)
    dates = [e.attributes["value"] for e in created if "value" in e.attributes]
    if date := fields.pop("DCT", None) or next(iter(dates), None):
        fields["date"] = date
    key = next((key for name in _IDS for key in fields if key.lower() == name), None)
    document = Document(str(fields.pop(key)) if key else None, text, fields)
    own_lines = text.count("\n") == body.last_line - body.line
    place = Place(source.path, body.line, 0 if own_lines else body.last_line, number)
    marks += given
    return marked(document, place, marks if marks or root.name == "TimeML" else None, edges)


def _content(body: Element, inline: set[str], source: Source) -> tuple[str, list[Mark], list[int]]:
    """The text, its spans from the outermost, and the edges of its structure."""
    pieces: list[str] = []
    found: list[tuple[Element, list[int]]] = []
    edges: list[int] = []
    size = 0
    stack = [(iter(body.content), body.name.lower() in _RUNNING_TEXT, edges)]
    while stack:
        items, in_text, ends = stack[-1]
        item = next(items, None)
        if item is None:
            ends.append(size)
            stack.pop()
        elif isinstance(item, str):
            pieces.append(item)
            size += len(item)
        elif (name := item.name.lower()) in inline or (in_text and name not in _STRUCTURE):
            found.append((item, [size]))
            stack.append((iter(item.content), True, found[-1][1]))
        else:
            edges.append(size)
            stack.append((iter(item.content), name in _RUNNING_TEXT, edges))
            if (
                item.has_words
                and name not in _STRUCTURE
                and item.name != source.options.text_column
            ):
                source.notices.add(source.path, item.line, _NO_SPAN, "element")
    text, marks = "".join(pieces), []
    for element, (start, end) in found:
        own = text[start:end]
        if own.strip():  # white space inside the tags is layout
            start, end = end - len(own.lstrip()), start + len(own.rstrip())
            features = features_of(_attributes(element).items())
            marks.append(Mark(clean(element.name), start, end, features))
    return text, marks, edges


def _attributes(element: Element) -> dict[str, str]:
    return {k: v for k, v in element.attributes.items() if not k.startswith(("xmlns", "xsi:"))}


def _offsets(element: Element) -> bool:
    values = (element.attributes.get(name, "") for name in ("start", "end"))
    return "text" in element.attributes and all(v.isdecimal() and len(v) < 13 for v in values)


def _given(element: Element) -> Given:
    """A span that stands apart from the text, as in the i2b2 corpora."""
    rest = _attributes(element)
    parts, text = [(int(rest.pop("start")), int(rest.pop("end")))], rest.pop("text")
    return Given(element.name, parts, element.line, text, features_of(rest.items()))
