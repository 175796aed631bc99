"""The shapes in which spaCy, Prodigy, doccano, Label Studio and others give a span in JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from grammardsl.formats.reading import MalformedError, quoted
from grammardsl.formats.standoff.offsets import Given, features_of

USUAL_FIELDS = ("spans", "ents", "entities", "label", "labels", "annotations")
_OFFSETS = (
    ("start", "end"),
    ("start_offset", "end_offset"),
    ("start_char", "end_char"),
    ("startOffset", "endOffset"),
    ("begin", "end"),
    ("offset", "length"),
)
_LABELS = ("label", "labels", "type", "entity_group", "entity", "tag", "category", "obj")
_BOOKKEEPING = ("token_start", "token_end", "_input_hash")


def span_fields(record: Mapping[str, Any]) -> list[str]:
    """Those that hold spans, the usual ones first, and then the usual ones that are empty."""
    keys = dict.fromkeys([*(key for key in USUAL_FIELDS if key in record), *record])
    filled = [
        key
        for key in keys
        if key not in ("tokens", "sents")
        and any(_is_span(each, key in USUAL_FIELDS) for each in entries_of(record[key]))
    ]
    return filled + [key for key in USUAL_FIELDS if record.get(key) in ([], {})]


def unread_fields(record: Mapping[str, Any]) -> list[str]:
    """Those with offsets somewhere inside, for a record in which no spans were found."""
    return [
        key
        for key, value in record.items()
        if key not in ("tokens", "sents") and _holds_offsets(value, key in USUAL_FIELDS)
    ]


def _holds_offsets(value: object, expected: bool, depth: int = 5) -> bool:
    if isinstance(value, dict):
        if any(type(value.get(a)) is type(value.get(b)) is int for a, b in _OFFSETS):
            return True
        value = [*value.values()]
    elif expected and isinstance(value, list) and [*map(type, value[:3])] == [int, int]:
        return depth < 5  # a bare pair is two classes of the document
    if not isinstance(value, list) or not depth:
        return False
    return any(_holds_offsets(each, expected, depth - 1) for each in value)


def _flat(entry: dict[str, Any]) -> dict[str, Any]:
    """PubAnnotation puts the offsets in an object of their own."""
    if not isinstance(entry.get("span"), dict):
        return dict(entry)
    return {key: value for key, value in entry.items() if key != "span"} | dict(entry["span"])


def entries_of(value: object) -> list[Any]:
    """spaCy keeps its spans in named groups."""
    groups = value.values() if isinstance(value, dict) else [value]
    return [entry for group in groups if isinstance(group, list) for entry in group]


def _is_span(entry: object, expected: bool) -> bool:
    if isinstance(entry, list):
        kinds = [*map(type, entry[:3])]
        return kinds in ([int, int, str], [str, int, int]) or (expected and int in kinds)
    if not isinstance(entry, dict):
        return False
    entry = _flat(entry)
    placed = "points" in entry or any(start in entry for start, _ in _OFFSETS)
    labelled = any(key in entry for key in _LABELS)
    return (placed or labelled) if expected else (placed and labelled)


def given(entry: object, line: int) -> Iterator[Given]:
    """One for each of the entry's labels."""
    rest: dict[str, Any] = {}
    match entry:
        case [str(label), start, end] if not label.isdecimal():
            rest = {"start": start, "end": end, "label": label}
        case [start, end, label]:
            rest = {"start": start, "end": end, "label": label}
        case [start, end, label, name]:
            rest = {"start": start, "end": end, "label": label, "kb_id": name}
        case {"points": [{"start": start, "end": int(last)} as point], "label": label}:
            # Dataturks counts the last character in.
            rest = {**point, "start": start, "end": last + 1, "label": label}
        case dict():
            rest = _flat(entry)
    keys = next((pair for pair in _OFFSETS if pair[0] in rest), _OFFSETS[0])
    start, end = (_offset(rest.pop(key, None)) for key in keys)
    if keys[1] == "length" and start is not None and end is not None:
        end += start
    labels = rest.pop(next((key for key in _LABELS if key in rest), ""), None)
    labels = labels if isinstance(labels, list) else [labels]
    named = labels and all(each != "" and type(each) in (str, int) for each in labels)
    if start is None or end is None or not named:
        shown = quoted(json.dumps(entry, ensure_ascii=False))
        raise MalformedError(f"a span needs a start, an end and a label, unlike {shown}.")
    text = rest.pop("text") if isinstance(rest.get("text"), str) else None
    if type(rest.get("id")) is int:  # a tool's own counter
        del rest["id"]
    for key in ("fields", "features"):  # `extract` writes the first
        if isinstance(rest.get(key), dict):
            rest |= rest.pop(key)
    features = features_of(
        (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for key, value in rest.items()
        if key not in _BOOKKEEPING and value not in (None, "")
    )
    return (Given(str(label), [(start, end)], line, text, features) for label in labels)


def _offset(value: object) -> int | None:
    """Data frames write 5.0, and some tools "5"."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, str) and value.isdecimal() and len(value) < 13:
        return int(value)
    return value if type(value) is int else None
