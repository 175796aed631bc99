"""JSON lines: `{"words": ["the", "file"], "tags": ["DT", "NN"], "spans": [["np", 0, 2]]}`.

Further keys appear only when there is something to put in them: `features` has an object for
each word, `span_features` and `heads` an entry for each span, and `document` counts from 0.
Raw text has `offsets`: the start and end of each word in its file. Any other key is handed on.
"""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from grammardsl.base.diagnostics import counted
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_NESTING, MAX_SENTENCE_WORDS
from grammardsl.formats.reading import TOO_DEEP, TOO_LONG, MalformedError, Source, quoted
from grammardsl.model.document import Document, Record
from grammardsl.model.sentence import Features, Place, Sentence, Span, outer_first

_KEYS = {"words", "tags", "spans", "features", "span_features", "heads", "offsets", "document"}
_MOST = 2**31 - 1  # a corpus keeps its numbers in 32 bits
_SURROGATE = expression("[\ud800-\udfff]")
_OTHER_LINE_ENDS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


def read(source: Source) -> Iterator[Sentence]:
    texts = ((number, line) for number, line in source.numbered_lines() if line.strip())
    return source.parse_each(texts, _parse)


def write(sentence: Sentence, further: Mapping[str, object] | None = None) -> str:
    """The sentence's line, as in the first document."""
    spans = sentence.spans
    record: dict[str, object] = {
        "words": sentence.words,
        "tags": sentence.tags,
        "spans": sentence.brackets,
    }
    if any(sentence.features):
        record["features"] = [dict(features) for features in sentence.features]
    if any(span.features for span in spans):
        record["span_features"] = [dict(span.features) for span in spans]
    if any(span.head_position != span.end - 1 for span in spans):
        record["heads"] = [span.head_position for span in spans]
    if sentence.offsets:
        record["offsets"] = sentence.offsets
    text = json.dumps({**record, **(further or {})}, ensure_ascii=False)
    return text if text.isascii() else text.translate(_OTHER_LINE_ENDS)


def in_document(lines: str, document: int) -> str:
    """Lines that were written for document 0, as they would be for another."""
    return lines.replace("}\n", f', "document": {document}}}\n') if document else lines


def _parse(text: str, place: Place) -> Sentence:
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"this is not one whole JSON object on a line ({error.msg.lower()})."
        raise MalformedError(cause, error.pos) from None
    except (RecursionError, ValueError):
        raise MalformedError("this JSON is too deeply nested or has too long a number.") from None
    return sentence_of(record, place)


def sentence_of(record: Any, place: Place) -> Sentence:
    if not isinstance(record, dict) or not isinstance(record.get("words"), list):
        raise MalformedError('a sentence must be an object with a list of "words".')
    length = len(record["words"])
    if length > MAX_SENTENCE_WORDS:
        raise MalformedError(TOO_LONG)
    words = tuple(_text(word, "word") for word in record["words"])
    if not words or not all(words):
        raise MalformedError('"words" must have at least one word, and no empty ones.')
    tags = tuple(
        "" if tag is None else _text(tag, "tag") for tag in _each(record, "tags", length, "word")
    )
    features = tuple(map(_features, _each(record, "features", length, "word")))
    spans = _spans(record, length)
    if (document := record.get("document")) is not None:
        if type(document) is not int or not 0 <= document <= _MOST:
            raise MalformedError(f'"document" must be a whole number, from 0 to {_MOST:,}.')
        place = place._replace(document=document)
    offsets = (
        tuple(map(_offset, _each(record, "offsets", length, "word"))) if "offsets" in record else ()
    )
    features = features if any(features) else ()
    return Sentence(words, tags, spans, features, bool(spans), place, offsets, record=_rest(record))


def _rest(record: dict[str, Any]) -> Record | None:
    if record.keys() <= _KEYS:
        return None
    rest = {key: value for key, value in record.items() if key not in _KEYS}
    name, fields = rest.get("document_id"), rest.get("fields")
    document = Document(
        None if name is None else str(name), fields=fields if isinstance(fields, dict) else {}
    )
    return Record("jsonl", json.dumps(rest), None if document == Document() else document)


def _offset(entry: object) -> tuple[int, int]:
    match entry:
        case [int(start), int(end)] if 0 <= start <= end:
            return start, end
    raise MalformedError(f"a word's offsets are [start, end], not {quoted(str(entry))}.")


def _each(record: dict[str, Any], key: str, count: int, noun: str) -> list[Any]:
    """The list under an optional key, which has an entry for each word or span."""
    entries = record.get(key)
    if entries is None:
        return [None] * count
    if not isinstance(entries, list):
        raise MalformedError(f'"{key}" must be a list, with an entry for each {noun}.')
    if len(entries) != count:
        found = counted(len(entries), "entry", "entries")
        raise MalformedError(f'"{key}" has {found} for {counted(count, noun)}.')
    return entries


def _text(value: object, noun: str) -> str:
    if not isinstance(value, str):
        raise MalformedError(f"a {noun} must be a string, not {quoted(str(value))}.")
    if value.isascii():
        return value
    if _SURROGATE.search(value):
        raise MalformedError(f"the {noun} {quoted(value)} holds half of a character.")
    return unicodedata.normalize("NFC", value)  # an escaped accent gets past the file's decoder


def _features(value: object) -> Features:
    if value is None:
        return ()
    if not isinstance(value, dict):
        raise MalformedError('features must be an object, such as {"number": "plural"}.')
    return tuple(sorted((_text(k, "feature"), _text(v, "feature")) for k, v in value.items()))


def _spans(record: dict[str, Any], length: int) -> tuple[Span, ...]:
    entries = [] if record.get("spans") is None else record["spans"]
    if not isinstance(entries, list):
        raise MalformedError('"spans" must be a list, such as [["np", 0, 2]].')
    heads = _each(record, "heads", len(entries), "span")
    features = _each(record, "span_features", len(entries), "span")
    spans = outer_first(
        _span(*parts, length) for parts in zip(entries, heads, features, strict=True)
    )
    around: list[Span] = []
    for span in spans:
        while around and around[-1].end <= span.start:
            around.pop()
        if around and around[-1].end < span.end:
            both = f"{json.dumps(around[-1][:3])} and {json.dumps(span[:3])}"
            raise MalformedError(f"the spans {both} cross. Constructs must nest.")
        if len(around) == MAX_NESTING:
            raise MalformedError(TOO_DEEP)
        around.append(span)
    return spans


def _span(entry: object, head: object, features: object, length: int) -> Span:
    match entry:
        case [str(label), start, end] if label and type(start) is type(end) is int:
            if not 0 <= start < end <= length:
                words = counted(length, "word")
                raise MalformedError(f"the span {json.dumps(entry)} is no slice of {words}.")
        case _:
            raise MalformedError(f"a span is [label, start, end], not {quoted(str(entry))}.")
    if head is not None and not (type(head) is int and start <= head < end):
        raise MalformedError(f"the head of {json.dumps(entry)} must be one of its words.")
    head = None if head == end - 1 else head
    return Span(_text(label, "label"), start, end, head, _features(features))
