"""Any JSON that holds documents: with spans by offsets, with labelled tokens, or plain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.formats import jsonl
from grammardsl.formats.prose import Prose
from grammardsl.formats.reading import MalformedError, Source, quoted
from grammardsl.formats.standoff import json_spans, token_lists
from grammardsl.formats.standoff.json_values import values
from grammardsl.formats.standoff.offsets import RELATIONS, marked, marks_of
from grammardsl.model.document import Document, Record
from grammardsl.model.sentence import Place, Sentence

_IDS = ("id", "document_id", "doc_id", "_id", "ID", "Id")
_UNSCORED = "did not take {} for a reference, as rejected, skipped or not annotated, starting here."
_UNREAD = 'seems to hold spans, which are not read. Give each a "start", an "end" and a "label".'
_UNEVEN = 'are not read, as the text has another number of words. List those as "tokens".'
_DEEPEST = 4
"""Of lists of records inside one another."""


def read(source: Source) -> Iterator[Prose | Sentence]:
    reader, number = _Reader(source), 0
    for value, line, last_line in values(source):
        for record in reader.records(value, line):
            try:
                if part := reader.part(record, Place(source.path, line, last_line, number)):
                    yield part
            except MalformedError as error:
                which = f"record {number + 1}: " if record is not value or number >= line else ""
                source.reject(Diagnostic(which + error.cause, source.path, line))
            number += 1
    if reader.annotated:
        source.notices.add(source.path, reader.first_bare, _UNSCORED, "record", reader.bare)


class _Reader:
    """`bare` counts the records that are no reference. A file keeps to one field of labels."""

    def __init__(self, source: Source) -> None:
        self.annotated, self.bare, self.first_bare = False, 0, 0
        self._source, self._options = source, source.options
        self._text = source.options.text_column or "text"
        self._field: str | None = None

    def _note(self, line: int, sentence: str, noun: str = "", count: int = 1) -> None:
        self._source.notices.add(self._source.path, line, sentence, noun, count)

    def records(self, value: Any, line: int, depth: int = 0) -> Iterator[Any]:
        """An object that has no text, and one list of records, stands for those."""
        if isinstance(value, dict) and depth < _DEEPEST and not self._is_document(value):
            lists = [own for own in value.values() if isinstance(own, list) and own]
            lists = [own for own in lists if isinstance(own[0], dict) or _is_pair(own[0])]
            if len(lists) == 1 and not json_spans.span_fields({"": lists[0]}):
                texts = [k for k, v in value.items() if isinstance(v, str) and v.count(" ") > 1]
                if texts := [key for key in texts if key != "raw"]:  # spaCy repeats its tokens
                    sentence = f"read a list of records, and not the text in {_listed(texts)}."
                    self._note(line, f"{sentence} --text-column chooses.")
                for each in filter(None, lists[0]):
                    yield from self.records(each, line, depth + 1)
                return
        yield value

    def _is_document(self, record: dict[str, Any]) -> bool:
        return (
            not record.keys().isdisjoint([self._text.partition(".")[0], self._text, "tokens"])
            or isinstance(record.get("data"), dict)
            or "words" in record
        )

    def part(self, record: Any, place: Place) -> Prose | Sentence | None:
        if _is_pair(record):
            record = {**record[1], self._text: record[0]}
        if not isinstance(record, dict):
            raise MalformedError(f"a record must be an object, not {quoted(str(record))}.")
        if "words" in record and "spans" in record and self._text not in record:
            return replace(jsonl.sentence_of(record, place._replace(document=0)), annotated=True)
        record = dict(record)
        if isinstance(record.get("data"), dict) and self._text not in record:
            record = self._task(record, place.line)
        renamed = isinstance(record.get("data"), str) and self._text == "text" not in record
        if renamed and json_spans.span_fields(record):  # as some versions of doccano have it
            record["text"] = record.pop("data")
        columns = token_lists.as_columns(record)
        wanted = self._options.text_column if self._text != "text" or "text" in columns else None
        if key := token_lists.token_field(columns, wanted):
            labelled = token_lists.label_fields(columns) or self._options.label_column
            alone = key == self._text or "text" not in record
            if alone or (labelled and not json_spans.span_fields(record)):
                return self._sentence(columns, key, place)
        return self._prose(record, place)

    def _task(self, task: dict[str, Any], line: int) -> dict[str, Any]:
        """Label Studio's task as a flat record. Predictions are no reference."""
        key = next((key for key in ("annotations", "completions") if key in task), None)
        record = {**task.pop("data"), **({"id": task["id"]} if "id" in task else {})}
        if self._text.startswith("data.") and self._text[5:] in record:
            record[self._text] = record.pop(self._text[5:])
        if key is None:
            return task | record
        done = [
            each
            for each in json_spans.entries_of(task[key])
            if isinstance(each, dict) and not (each.get("was_cancelled") or each.get("skipped"))
        ]
        if not done:
            return record | {"answer": "ignore"}
        if done[1:]:
            sentence = "took the ground truth, or else the first annotation, of {} with several."
            self._note(line, sentence, "task")
        chosen = next((each for each in done if each.get("ground_truth")), done[0])
        record["spans"] = []
        for result in json_spans.entries_of(chosen.get("result")):
            value = result.get("value") if isinstance(result, dict) else None
            if isinstance(value, dict) and "labels" in value and "start" in value:
                record["spans"].append(value)
            else:
                self._note(line, RELATIONS, "other result" if value else "relation")
        return record

    def _chosen(self, record: dict[str, Any], found: Sequence[str], line: int) -> str | None:
        if (wanted := self._options.label_column) is not None:
            numbered = {str(number): key for number, key in enumerate(record, 1)}
            key = wanted if wanted in record else numbered.get(wanted)
            if key is None and found and self._field is None:
                raise MalformedError(
                    f"there is no field {quoted(wanted)}. Labels are in {_listed(found)}."
                )
        else:
            key = self._field if self._field in record else next(iter(found), None)
            if key and (others := [each for each in found if each != key and record[each]]):
                sentence = f"took the labels in {quoted(key)}, and not those in {_listed(others)}."
                self._note(line, f"{sentence} --label-column chooses.")
        if key and record[key]:
            self._field = key
        return key

    def _count(self, is_reference: bool, line: int) -> None:
        self.annotated |= is_reference
        if not is_reference:
            self.bare, self.first_bare = self.bare + 1, self.first_bare or line

    def _sentence(self, record: dict[str, Any], key: str, place: Place) -> Sentence | None:
        words = token_lists.words_of(record[key])
        if not words:
            self._note(place.line, "left out {} with no text, starting here.", "record")
            return None
        rest = {name: value for name, value in record.items() if name != key}
        found = token_lists.label_fields(rest, len(words)) or token_lists.label_fields(rest)
        field = self._chosen(record, found, place.line)
        if field is None and (others := [k for k in json_spans.span_fields(record) if record[k]]):
            raise MalformedError(
                f'{quoted(others[0])} has spans, but there is no "text" for them to count in. '
                "Name its field with --text-column, or give a label for each token."
            )
        del record[key]
        names = self._options.label_names
        spans = token_lists.spans_of(field, record.pop(field), len(words), names) if field else ()
        tags = token_lists.take_tags(record, len(words))
        self._count(field is not None, place.line)
        own = Record("json", document=Document(_take_id(record), None, record))
        return Sentence(words, tags, spans, (), field is not None, place, record=own)

    def _prose(self, record: dict[str, Any], place: Place) -> Prose | None:
        field = self._chosen(record, json_spans.span_fields(record), place.line)
        text, answer = self._take_text(record), record.get("answer")
        if field and not isinstance(record[field], list | dict | None):
            raise MalformedError(f"{quoted(field)} must be a list of spans.")
        if not (field and json_spans.entries_of(record[field])):
            for key in token_lists.listed_labels(record):
                self._note(place.line, f"the labels in {quoted(key)} {_UNEVEN}")
            for key in json_spans.unread_fields(record):
                self._note(place.line, f"{quoted(key)} {_UNREAD}")
        entries = json_spans.entries_of(record.pop(field)) if field else []
        marks, refused = None, answer in ("reject", "ignore")
        if not refused and (field or answer == "accept"):
            kept = [e for e in entries if not (isinstance(e, dict) and e.get("answer") == "reject")]
            self._note(place.line, "left out {}.", "rejected span", len(entries) - len(kept))
            spans = [span for entry in kept for span in json_spans.given(entry, place.line)]
            if (marks := marks_of(text, spans, self._source)) is None:
                return None
            relations = json_spans.entries_of(record.get("relations"))
            self._note(place.line, RELATIONS, "relation", len(relations))
        self._count(marks is not None, place.line)
        self.annotated |= refused and bool(field)
        if not text.strip():
            self._note(place.line, "left out {} with no text, starting here.", "record")
            return None
        return marked(Document(_take_id(record), text, record), place, marks)

    def _take_text(self, record: dict[str, Any]) -> str:
        """A name with dots leads into objects."""
        if self._text in record:
            text = record.pop(self._text)
        else:
            text = record
            for key in self._text.split("."):
                if not isinstance(text, dict) or key not in text:
                    raise MalformedError(
                        f"there is no field {quoted(self._text)}. The fields are "
                        f"{_listed([*record]) or 'none'}: name the text's with --text-column."
                    )
                text = text[key]
        if not isinstance(text, str | None):
            raise MalformedError(f"{quoted(self._text)} must be text, not {quoted(str(text))}.")
        return text or ""


def _is_pair(value: object) -> bool:
    return isinstance(value, list) and [*map(type, value[:3])] == [str, dict]


def _take_id(record: dict[str, Any]) -> str | None:
    key = next((key for key in _IDS if type(record.get(key)) in (str, int, float)), None)
    if key is None:
        return None
    own = record.pop(key)
    return str(own).removesuffix(".0") if type(own) is float else str(own)  # from a data frame


def _listed(keys: Sequence[str]) -> str:
    return ", ".join(map(quoted, keys[:20])) + ", …" * (len(keys) > 20)
