"""A JSON record with a list of tokens, and a label such as B-LOC for each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from grammardsl.base.decoding import clean
from grammardsl.base.diagnostics import counted
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.reading import TOO_LONG, MalformedError, quoted
from grammardsl.model.sentence import Span

TOKENS = ("tokens", "words")
_TAGS = ("tags", "tag", "pos", "pos_tags", "upos", "xpos")
_LABEL = expression(r"([BIESLUM])(?:[-_:](.+))?")
_CERTAIN = expression(r"O|[BI]|[BIESLUM][-_:].+")
_NAMED_AS_LABELS = expression(r"(?i)(?:^|_)(?:ner|labels?|chunks?|bio|iob)(?:_|$)|^tags$")
_OUTSIDE = ("O", "-", "")
_NAMELESS = "chunk"


def as_columns(record: dict[str, Any]) -> dict[str, Any]:
    """Tokens that are objects, as in spaCy's training files, become a list for each key.

    A text with a label for each of its words, or else for each character, is cut into those.
    """
    tokens, text = record.get("tokens"), record.get("text")
    if isinstance(text, str) and record.keys().isdisjoint(TOKENS):
        for key, labels in listed_labels(record).items():
            for words in (text.split(), [*text]):
                if len(words) == len(labels):
                    rest = {name: value for name, value in record.items() if name != "text"}
                    return rest | {"tokens": words, key: labels}
    if isinstance(tokens, list) and tokens and all(isinstance(each, dict) for each in tokens):
        word = next((key for key in ("orth", "text", "word", "form") if key in tokens[0]), None)
        if word:
            keys = [key for key in tokens[0] if key != "id"]
            return record | {"tokens" if k == word else k: [t.get(k) for t in tokens] for k in keys}
    return record


def listed_labels(record: Mapping[str, Any]) -> dict[str, list[str]]:
    """The fields that are named for labels and hold the likes of B-LOC, in a list or a string."""
    named = {key: value for key, value in record.items() if _NAMED_AS_LABELS.search(key)}
    lists = {key: own.split() if isinstance(own, str) else own for key, own in named.items()}
    return {
        key: own
        for key, own in lists.items()
        if (are_labels(own) and ("O" in own or own[1:])) or (_are_strings(own) and {*own} == {"O"})
    }


def token_field(record: Mapping[str, Any], text_column: str | None) -> str | None:
    """The field that lists the words: the one asked for, a usual one, or the one beside labels."""
    if text_column:
        return text_column if _are_strings(record.get(text_column)) else None
    if usual := next((key for key in TOKENS if isinstance(record.get(key), list)), None):
        return usual
    if isinstance(record.get("text"), str) or not (labelled := label_fields(record)):
        return None
    others = [k for k in record if k not in (*labelled, *_TAGS) and _are_strings(record[k])]
    others = [key for key in others if len(record[key]) == len(record[labelled[0]])]
    return others[0] if len(others) == 1 else None


def _are_strings(value: object) -> bool:
    return isinstance(value, list) and {*map(type, value)} == {str}


def are_labels(tags: object) -> bool:
    """Whether what stands in the place of tags is plainly a list such as B-LOC, O."""
    if not isinstance(tags, list) or not _are_strings(tags):
        return False
    return all(map(_CERTAIN.fullmatch, tags)) and any(tag[2:] for tag in tags)


def label_fields(record: Mapping[str, Any], length: int | None = None) -> list[str]:
    """The fields that hold chunk labels, with those for entities first."""

    def holds_labels(key: str, value: object) -> bool:
        if key in TOKENS or not isinstance(value, list) or not value:
            return False
        named = bool(_NAMED_AS_LABELS.search(key))
        if len(value) != length and not (named and length is None):
            return False
        if all(type(each) is int for each in value):
            return named
        if not all(isinstance(each, str) for each in value):
            return False
        certain = [bool(_CERTAIN.fullmatch(each)) for each in value]
        return any(certain) if named else all(certain) and set(value) != {"I"}

    found = [key for key, value in record.items() if holds_labels(key, value)]
    return sorted(found, key=lambda key: "ner" not in key.lower())


def words_of(tokens: Sequence[object]) -> tuple[str, ...]:
    if len(tokens) > MAX_SENTENCE_WORDS:
        raise MalformedError(TOO_LONG)
    for token in tokens:
        if not token or not isinstance(token, str):
            raise MalformedError(f"a token must be a string with text, not {quoted(str(token))}.")
    return tuple(clean(str(token)) or "\ufffd" for token in tokens)


def take_tags(record: dict[str, Any], length: int) -> tuple[str, ...]:
    labelled = label_fields(record, length)
    for key in _TAGS:
        own = record.get(key)
        is_column = isinstance(own, list) and len(own) == length and key not in labelled
        if is_column and all(isinstance(tag, str) for tag in record[key]):
            return tuple(map(clean, record.pop(key)))
    return ("",) * length


def spans_of(
    key: str, labels: object, length: int, names: Sequence[str] | None
) -> tuple[Span, ...]:
    """A chunk starts at B, S or U or where its label changes, and ends after E, L, S or U."""
    if not isinstance(labels, list) or len(labels) != length:
        found = counted(len(labels), "label") if isinstance(labels, list) else "no list of labels"
        raise MalformedError(f"{quoted(key)} has {found} for {counted(length, 'token')}.")
    spans: list[Span] = []
    running = None
    for at, given in enumerate(_named(key, each, names) for each in labels):
        if given in _OUTSIDE:
            running = None
            continue
        parts = _LABEL.fullmatch(given)
        kind, label = (parts[1], parts[2] or _NAMELESS) if parts else ("I", given)
        if kind in "BSU" or label != running:
            spans.append(Span(label, at, at + 1))
        else:
            spans[-1] = spans[-1]._replace(end=at + 1)
        running = None if kind in "ELSU" else label
    return tuple(spans)


def _named(key: str, label: object, names: Sequence[str] | None) -> str:
    if isinstance(label, str) and not (label.isdecimal() and len(label) < 9):
        return clean(label)
    if isinstance(label, bool) or not isinstance(label, int | str):
        raise MalformedError(f"{quoted(str(label))} in {quoted(key)} is no label.")
    if not names:
        raise MalformedError(
            f"the labels in {quoted(key)} are numbers. "
            "Name them from 0 up, as in --label-names O,B-LOC,I-LOC."
        )
    if not 0 <= int(label) < len(names):
        raise MalformedError(
            f"{quoted(key)} has the label {label}, but --label-names names 0 to {len(names) - 1}."
        )
    return names[int(label)]
