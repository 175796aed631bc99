"""brat's standoff: the text in `a.txt`, and one annotation a line in `a.ann`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

from grammardsl.base.decoding import read_lines, whole_text
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.formats.folders import annotations_of
from grammardsl.formats.losses import Losses
from grammardsl.formats.prose import Prose
from grammardsl.formats.reading import Source, quoted
from grammardsl.formats.standoff.offsets import RELATIONS, Given, features_of, marked, marks_of
from grammardsl.formats.standoff.placing import Placed
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

_PART = r"\d{1,12} \d{1,12}"
_SPAN = expression(rf"\s*(T\S*)\s+(\S+) +({_PART}(?:; ?{_PART})*)(?:\t(.*)| +(.*))?")
_FEATURE = expression(r"\s*([AMN#])\S*\s+(\S+) +(\S+)(?: +([^\t]*))?(?:\t(.*))?")
_LINK = expression(r"\s*(?:([RE])\S*|\*)\s+\S+:?.*")
_LEFT_OUT = {"R": "relation", "E": "event", None: "equivalence"}
NOTES, _NORMALISATION = "AnnotatorNotes", "Reference"
_SPACE = expression(r"\s")
_LINE = expression(r"[^\r\n]+")
_UNSAFE = expression(r"[^\w.-]|^[.-]|\.$")
_RESERVED = expression(
    r"(?i)(?:con|prn|aux|nul|com\d|lpt\d|readme|licen[cs]e|copying|citation|changelog)(?:\.|$)"
)


def read(source: Source) -> Iterator[Prose]:
    if (path := annotations_of(source.path)) is None:
        cause = "brat needs a text in a .txt file, and an .ann file of the same name beside it."
        raise CorpusError(Diagnostic(cause, source.path))
    text, own = whole_text(source.blocks, source.path), replace(source, path=path)
    spans = _spans(own)
    if spans is not None and (marks := marks_of(text, spans, own)) is not None:
        yield marked(Document(source.path.stem, text), Place(source.path, 1), marks)


def _spans(source: Source) -> list[Given] | None:
    spans: list[tuple[str, Given]] = []
    features: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
    for number, line in enumerate(read_lines(source.path), 1):
        if span := _SPAN.fullmatch(line):
            parts = [(int(a), int(b)) for a, b in map(str.split, span[3].split(";"))]
            spans.append((span[1], Given(span[2], parts, number, span[4] or span[5] or None)))
        elif feature := _FEATURE.fullmatch(line):
            kind, name, target, value, note = feature.groups("")
            features[target].append(
                (number, name, note if kind == "#" else value.strip() or "true")
            )
        elif link := _LINK.fullmatch(line):
            source.notices.add(source.path, number, RELATIONS, _LEFT_OUT[link[1]])
        elif line.strip() and not line.startswith("#"):
            cause = f'{quoted(line)} is no brat annotation, such as "T1\\tPlace 0 4\\tOslo".'
            source.reject(Diagnostic(cause, source.path, number))
            return None
    for target in sorted(features.keys() - dict(spans).keys(), key=features.__getitem__):
        sentence = "left out {} of something other than a span, starting here."
        own = features[target]
        source.notices.add(source.path, own[0][0], sentence, "attribute", len(own))
    return [
        span._replace(features=features_of(each[1:] for each in features[name]))
        for name, span in spans
    ]


def files(documents: Iterable[Placed], losses: Losses) -> Iterator[tuple[str, str]]:
    """The name and content of each document's two files."""
    taken: set[str] = set()
    repeats: dict[str, Iterator[int]] = defaultdict(lambda: count(2))
    for each in documents:
        (path, number), own = each.key, each.document
        stem = path.stem.strip("<>") if path else "document"
        wanted = own.id or (f"{stem}-{number}" if number else stem)
        safe = _UNSAFE.sub("_", wanted).encode()[:200].decode(errors="ignore")
        name = safe = f"_{safe}" if _RESERVED.match(safe) else safe
        while name.casefold() in taken:  # some file systems ignore case
            name = f"{safe}-{next(repeats[safe])}"
        taken.add(name.casefold())
        losses.add("changed the id of {} to suit a file", "document", own.id not in (None, name))
        losses.add("dropped the fields of {}", "document", bool(own.fields))
        yield f"{name}.txt", own.text or ""
        yield f"{name}.ann", "".join(_lines(each, losses))


def _lines(placed: Placed, losses: Losses) -> Iterator[str]:
    text, numbers = placed.document.text or "", count(1)

    def word(value: str, noun: str) -> str:
        losses.add('wrote "_" for the spaces in {}', noun, bool(_SPACE.search(value)))
        return _SPACE.sub("_", value) or "_"

    for number, (label, start, end, features) in enumerate(placed.marks or (), 1):
        parts = [line.span() for line in _LINE.finditer(text, start, end)]  # as brat cuts them
        if not parts or (parts[0][0], parts[-1][1]) != (start, end):
            parts = [(start, end)]
        offsets = ";".join(f"{a} {b}" for a, b in parts)
        words = " ".join(re.sub(r"\r*\n|\r", " ", text[a:b]) for a, b in parts)
        yield f"T{number}\t{word(label, 'label')} {offsets}\t{words}\n"
        for name, value in features:
            head = f"{next(numbers)}\t{word(name, 'feature')} T{number}"
            if name == NOTES:
                yield f"#{head}\t{_SPACE.sub(' ', value)}\n"
            elif name == _NORMALISATION and ":" in value:
                yield f"N{head} {word(value, 'feature')}\t{words}\n"
            else:
                yield f"A{head}\n" if value == "true" else f"A{head} {word(value, 'feature')}\n"
