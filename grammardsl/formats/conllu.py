"""CoNLL-U, the format of Universal Dependencies: ten columns for each word.

Constructs are derived from the dependencies. A sentence without any can list its constructs in
the last column, at their first words, as `Constructs=np:2,ng:1`: a label and a length for each.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from urllib.parse import quote, unquote

from grammardsl.base.diagnostics import Diagnostic, counted
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.dependencies import Dependent, derive
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import TOO_LONG, MalformedError, SentenceBuilder, Source, quoted
from grammardsl.model.sentence import Features, Place, Sentence, Span

DOCUMENT_START = "# newdoc\n"
_UNIVERSAL = re.compile(
    "ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X"
)
_NEW_DOCUMENT = re.compile(r"#\s*newdoc\b")
_NOTHING = "_"
_WIDTH = 10
_NOT_A_WORD = re.compile(r"\d+[-.]\d+")  # a multiword range, or an empty node
_NUMBER = re.compile(r"[0-9]{1,9}")
_CONSTRUCTS = re.compile(r"(?:^|\|)Constructs=([^|]*)")
_UNWRITABLE = re.compile(r"[\x00-\x1f\ufeff]|^\s|\s$")
_FEATURE = re.compile(r"[^\s\x00-\x1f|=]+=[^\s\x00-\x1f|]+")

_Row = tuple[int, list[str]]


class _RowError(Exception):
    """A cause, and the number of its line."""


def recognises(lines: Sequence[str]) -> bool:
    rows = [line for line in lines if not line.lstrip().startswith("#")]
    fitting = [line for line in rows if _is_row(_cells(line))]
    return any("\t" in line for line in fitting) or len(fitting) > max(1, len(rows) / 2)


def _is_row(cells: list[str]) -> bool:
    return len(cells) == _WIDTH and cells[0].isdigit() and (cells[6].isdigit() or cells[6] == "_")


def read(source: Source) -> Iterator[Sentence]:
    for document, rows in _blocks(source.lines):
        place = Place(source.path, rows[0][0], rows[-1][0], document)
        try:
            yield _sentence(rows, place, source.options.tags == "xpos")
        except _RowError as error:
            source.reject(Diagnostic(error.args[0], source.path, error.args[1]))
        except MalformedError as error:
            source.reject(Diagnostic(error.cause, source.path, place.line))


def write(sentence: Sentence, losses: Losses) -> str:
    losses.add_construct_details(sentence)
    rows = []
    for opening, at, _ in sentence.walk():
        features = dict(sentence.features[at] if sentence.features else ())
        tag = sentence.tags[at]
        losses.add('dropped {} "_"', "tag", tag == _NOTHING)
        if "upos" not in features and (_UNIVERSAL.fullmatch(tag) or "xpos" in features):
            tags = tag, features.pop("xpos", "")
        else:
            tags = features.pop("upos", ""), tag
        texts = (sentence.words[at], features.pop("lemma", ""), *tags)
        cells = [_UNWRITABLE.sub("_", text) or _NOTHING for text in texts]
        changed = sum(bool(text) and text != cell for text, cell in zip(texts, cells, strict=True))
        losses.add("respelled {}", "cell", changed)
        pairs = [*filter(_FEATURE.fullmatch, map("=".join, features.items()))]
        losses.add("dropped {}", "feature", len(features) - len(pairs))
        listed = ",".join(f"{quote(span.label, safe='')}:{span.end - at}" for span in opening)
        cells += ["|".join(sorted(pairs, key=str.lower)) or _NOTHING, *[_NOTHING] * 3]
        rows.append(
            "\t".join([str(at + 1), *cells, f"Constructs={listed}" if listed else _NOTHING])
        )
    return "\n".join(rows) + "\n"


def _cells(line: str) -> list[str]:
    """Tabs part the cells, unless an editor has turned them into spaces."""
    if "\t" not in line:
        return line.split()
    cells = line.strip().split("\t")
    return [cell.strip() for cell in cells] if " " in line else cells


def _blocks(lines: Iterable[str]) -> Iterator[tuple[int, list[_Row]]]:
    """Each sentence's document and rows. Word numbers, not blank lines, tell where one ends."""
    rows: list[_Row] = []
    document, after_gap = 0, False
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if not text:
            after_gap = True
            continue
        if text[0] == "#":
            after_gap = True
            if rows and _NEW_DOCUMENT.match(text):
                yield document, rows
                document, rows = document + 1, []
            continue
        cells = _cells(line)
        if _NOT_A_WORD.fullmatch(cells[0]):
            continue
        if rows and (cells[0] == "1" or (after_gap and cells[0] != str(len(rows) + 1))):
            yield document, rows
            rows = []
        after_gap = False
        if len(rows) <= MAX_SENTENCE_WORDS:
            rows.append((number, cells))
    if rows:
        yield document, rows


def _sentence(rows: list[_Row], place: Place, prefers_xpos: bool) -> Sentence:
    if len(rows) > MAX_SENTENCE_WORDS:
        raise MalformedError(TOO_LONG)
    words, tags, features = [], [], []
    for position, (line, cells) in enumerate(rows, 1):
        if len(cells) != _WIDTH or not all(cells):
            filled = counted(sum(map(bool, cells)), "filled column")
            raise _RowError(
                f'this row has {filled}, and CoNLL-U has 10. An empty one is "_".', line
            )
        if cells[0] != str(position):
            raise _RowError(f"word {position} should come here, not {quoted(cells[0])}.", line)
        _, word, lemma, upos, xpos, listed = cells[:6]
        use_xpos = upos == _NOTHING or (prefers_xpos and xpos != _NOTHING)
        tag, other = (xpos, ("upos", upos)) if use_xpos else (upos, ("xpos", xpos))
        if (own := _features(listed)) is None:
            raise _RowError(f"features are Name=Value|Name=Value, not {quoted(listed)}.", line)
        further = [pair for pair in (("lemma", lemma), other) if pair[1] != _NOTHING]
        words.append(word)
        tags.append("" if tag == _NOTHING else tag)
        features.append(tuple(sorted([*own, *further])))
    parsed = any(cells[6] != _NOTHING for _, cells in rows)
    # CoNLL-X has the same columns, but nothing can be derived from its own tags and relations.
    parsed = parsed and any(_UNIVERSAL.fullmatch(cells[3]) for _, cells in rows)
    spans = _derived(rows) if parsed else _listed(rows)
    kept = tuple(features) if any(features) else ()
    return Sentence(tuple(words), tuple(tags), spans, kept, parsed or bool(spans), place)


@lru_cache(maxsize=4096)
def _features(cell: str) -> Features | None:
    parts = [] if cell == _NOTHING else [part.partition("=") for part in cell.split("|")]
    pairs = tuple((name, value) for name, _, value in parts)
    return pairs if all(map(all, pairs)) else None


def _derived(rows: list[_Row]) -> tuple[Span, ...]:
    nodes = []
    for line, cells in rows:
        if not _NUMBER.fullmatch(cells[6]) or int(cells[6]) > len(rows):
            cause = f"a head is a number from 0 to {len(rows)} here, not {quoted(cells[6])}."
            raise _RowError(cause, line)
        nodes.append(Dependent(cells[3], int(cells[6]) - 1, cells[7]))
    if (spans := derive(nodes)) is None:
        raise MalformedError(
            "the heads of this sentence go round in a circle. Each must lead to 0."
        )
    return spans


def _listed(rows: list[_Row]) -> tuple[Span, ...]:
    builder = SentenceBuilder()
    ends = [len(rows)]
    for position, (line, cells) in enumerate(rows):
        found = _CONSTRUCTS.search(cells[9])
        for entry in found[1].split(",") if found else ():
            label, _, length = entry.rpartition(":")
            if not (label and _NUMBER.fullmatch(length) and 0 < int(length) <= ends[-1] - position):
                cause = f"{quoted(entry)} should be a label and a length that fits, such as np:2."
                raise _RowError(cause, line)
            builder.open(unquote(label), 0)
            ends.append(position + int(length))
        builder.add_word(cells[1], "")
        while builder.depth and ends[-1] == position + 1:
            ends.pop()
            builder.close()
    return builder.finish(Place()).spans
