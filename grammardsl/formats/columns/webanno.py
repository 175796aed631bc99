"""WebAnno TSV 3, as WebAnno and INCEpTION write it.

The header lists each layer's features, which are the columns after id, offsets and word. A cell
holds stacked annotations parted by "|", and those over several words share a number: `LOC[1]`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from grammardsl.base.diagnostics import CorpusError, Diagnostic, counted
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.columns.conll_layout import chosen_column
from grammardsl.formats.reading import TOO_LONG, MalformedError, Source, quoted
from grammardsl.model.aligning import Mark, fitted
from grammardsl.model.sentence import Place, Sentence

_OFFSETS = expression(r"(\d{1,12})-(\d{1,12})")
_STACKED = expression(r"(?:\\.?|[^|\\])+")
_NUMBERED = expression(r"(.*?)(?:(?<!\\)\[(\d+)\])?")
_Row = tuple[int, list[str]]


class _Column(NamedTuple):
    kind: str = ""
    layer: str = ""
    feature: str = ""


def read(source: Source) -> Iterator[Sentence]:
    columns = [_Column()] * 3
    for line in source.sample:
        if found := re.match(r"#T_(SP|CH|RL)=([^|]*)\|?(.*)", line.strip()):
            layer = found[2].rpartition(".")[2]
            columns += [_Column(found[1], layer, feature) for feature in found[3].split("|")]
    reader = _Reader(source, columns)
    rows = (
        (n, [cell.strip(" ") or cell for cell in line.split("\t")])
        for n, line in source.numbered_lines()
        if line.strip()[:1] not in "#"
    )
    for _, own in groupby(rows, lambda row: row[1][0].partition("-")[0]):
        block = [*own]
        try:
            yield reader.sentence(block)
        except MalformedError as error:
            source.reject(Diagnostic(error.cause, source.path, error.offset or block[0][0]))


class _Reader:
    def __init__(self, source: Source, columns: Sequence[_Column]) -> None:
        self._source, self._columns, self._earlier = source, columns, set[str]()
        spans = [n for n, column in enumerate(columns) if column.kind == "SP"]
        tags = [n for n in spans if columns[n].layer == "POS"]
        self._tags = sorted(tags, key=lambda n: columns[n].feature != "PosValue")
        self._lemmas = [n for n in spans if columns[n].layer == "Lemma"]
        layers: dict[str, int] = {}
        for n in spans:
            layer, feature = columns[n][1:]
            if layer not in ("POS", "Lemma", "MorphologicalFeatures"):
                named = feature in ("value", "label")
                if layer not in layers or named or columns[layers[layer]].feature == "identifier":
                    layers[layer] = n
        self._label = next(iter(layers.values()), None)
        if wanted := source.options.label_column:
            titles = [column.feature for column in columns]
            self._label = layers.get(wanted) or chosen_column(source, titles, len(columns))
            if self._label not in spans:
                cause = f"column {self._label + 1} does not belong to a layer of spans."
                raise CorpusError(Diagnostic(cause, source.path))
        elif len(layers) > 1:
            first, *others = layers
            notice = (
                f"The labels are those of the layer {first}. There are also labels in "
                f"{', '.join(others)}: choose with --label-column {others[0]}."
            )
            source.notices.add(source.path, 1, notice)
        used = {self._label, *self._tags, *self._lemmas, *layers.values()}
        if passed := [c for n, c in enumerate(columns) if c.kind and n not in used]:
            listed = ", ".join(f"{column.layer} {column.feature}" for column in passed)
            notice = f"Passed over {counted(len(passed), 'column')}: {listed}."
            source.notices.add(source.path, 1, notice)

    def sentence(self, rows: list[_Row]) -> Sentence:
        words, tags, lemmas, text, shift = [], [], [], "", 0
        extents: list[tuple[int, int]] = []
        marks: dict[str, Mark] = {}
        for line, cells in rows:
            if len(cells) < len(self._columns) or not (offsets := _OFFSETS.fullmatch(cells[1])):
                cause = (
                    f"should have an id, offsets, a word and {len(self._columns) - 3} more cells."
                )
                raise MalformedError(f"{quoted(' '.join(cells))} {cause}", line)
            word = _unescaped(cells[2])
            if "." in cells[0]:  # a part of the word above
                start = int(offsets[1]) + shift
            else:
                start, shift = len(text), len(text) - int(offsets[1])
                text += word + " "
                words.append(word)
                extents.append((start, start + len(word)))
                tags.append(_first_value(cells, self._tags))
                lemmas.append(_first_value(cells, self._lemmas))
            if len(words) > MAX_SENTENCE_WORDS:
                raise MalformedError(TOO_LONG)
            if self._label is not None:
                for n, (value, number) in enumerate(_annotations(cells[self._label])):
                    label, key = value or self._columns[self._label].layer, number or f"{line}:{n}"
                    begun = marks[key].start if key in marks else start
                    marks[key] = Mark(label, begun, start + len(word))
        source = self._source
        notice = "Cut {} in two at the end of a sentence."
        source.notices.add(source.path, rows[0][0], notice, "span", len(self._earlier & {*marks}))
        self._earlier = {*marks}
        spans, misfits = fitted(marks.values(), [extents], text).get(0, ((), ()))
        features = tuple((("lemma", each),) if each else () for each in lemmas)
        return Sentence(
            tuple(words),
            tuple(tags),
            spans,
            features if any(lemmas) else (),
            self._label is not None,
            Place(source.path, rows[0][0], rows[-1][0]),
            misfits=misfits,
        )


def _annotations(cell: str) -> Iterator[tuple[str, str | None]]:
    """Each one's value, which "*" leaves empty, and its number."""
    for each in _STACKED.findall(cell.strip()):
        if each != "_" and (found := _NUMBERED.fullmatch(each)):
            yield "" if found[1] == "*" else _unescaped(found[1]), found[2]


def _first_value(cells: list[str], columns: list[int]) -> str:
    return next((value for n in columns for value, _ in _annotations(cells[n]) if value), "")


def _unescaped(text: str) -> str:
    return re.sub(r"\\([][\\|_;*]|->)", r"\1", text)
