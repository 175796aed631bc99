"""Reading another system's output, and lining it up with its reference."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from pathlib import Path

from grammardsl.base.decoding import read_lines
from grammardsl.base.diagnostics import CorpusError, Diagnostic, counted, shown_path
from grammardsl.formats import companions
from grammardsl.formats.columns.conll_labels import USUAL
from grammardsl.formats.columns.conll_layout import layout_of
from grammardsl.formats.corpora import Reading, sentences_of
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.reading import ReadOptions, quoted
from grammardsl.model.sentence import Place, Sentence
from grammardsl.scoring.chunk_tags import CHUNK_TAG, usual_tag, with_chunks, written_tags

_BOUNDARY = "-X-"
_ONE_FILE = (
    "With one file, each line is a word, any other columns, the reference's chunk tag and the "
    "predicted one. Otherwise name two files: PREDICTED REFERENCE."
)


def read_side_by_side(
    name: str | Path, options: ReadOptions
) -> tuple[list[Sentence], list[Sentence]]:
    """The predictions and the reference in conlleval's input. -DOCSTART- is a word, as there."""
    if options.label_column or options.label_names:
        raise CorpusError(f"--label-column and --label-names need two files. {_ONE_FILE}")
    predicted, reference = [], []
    for path in corpus_files([name]):
        width = 0
        for place, rows in _blocks(path):
            width = width or len(rows[0])
            if problem := _faulty_row(rows, width, place):
                options.reject(problem)
                continue
            words = tuple(row[0] for row in rows)
            tags = tuple(row[1] if width > 3 else "" for row in rows)
            sentence = Sentence(words, tags, place=place)
            predicted.append(with_chunks(sentence, [row[-1] for row in rows]))
            reference.append(with_chunks(sentence, [row[-2] for row in rows]))
    if not reference:
        raise CorpusError(f"{name}: there is no sentence.")
    return predicted, reference


def _blocks(path: Path) -> Iterator[tuple[Place, list[list[str]]]]:
    rows: list[list[str]] = []
    for number, line in enumerate(chain(read_lines(path), [""]), 1):
        fields = [field for field in line.replace("\t", " ").split(" ") if field]
        if fields and fields[0] != _BOUNDARY:
            rows.append(fields)
        elif rows:
            yield Place(path, number - len(rows), number - 1), rows
            rows = []


def _faulty_row(rows: list[list[str]], width: int, place: Place) -> Diagnostic | None:
    for line, row in enumerate(rows, place.line):
        if len(row) < 3 or not (usual_tag(row[-1]) and usual_tag(row[-2])):
            cause = f"does not end in two chunk tags. {_ONE_FILE}"
        elif len(row) != width:
            cause = f"has {len(row)} columns, but the first line has {width}."
        else:
            continue
        return Diagnostic(f"{quoted(' '.join(row))} {cause}", place.path, line)
    return None


def read_side(name: str | Path, options: ReadOptions) -> list[Sentence]:
    """A file or folder in any format. Columns keep their chunk tags as written."""
    sentences: list[Sentence] = []
    reading = Reading(options)
    for path in corpus_files([name]):
        format, source = reading.open(path)
        layout = layout_of(source) if format == "conll" else None
        plain = layout and layout.is_plain and layout.scheme == USUAL
        if layout and plain and not companions.entries_for(path):
            layout.announce(source)
            names = [CHUNK_TAG if n == "chunk" else n for n in layout.names]
            source = replace(source, options=replace(options, columns=names, label_column=None))
            read = [
                with_chunks(each, tags) if (tags := written_tags(each)) else each
                for each in sentences_of(reading.own_blocks(format, source))
            ]
        else:
            read = [*sentences_of(reading.file_blocks(format, source))]
        for before, place in reversed(source.unparsed):
            read.insert(before, Sentence((), (), place=place))
        whole = path in reading.references
        sentences += [replace(each, annotated=True) for each in read] if whole else read
    reading.finish()
    if not sentences:
        raise CorpusError(f"{name}: there is no sentence.")
    return sentences


def need_same_words(predicted: Sequence[Sentence], reference: Sequence[Sentence]) -> None:
    """Raises CorpusError at the first difference."""
    for number, (ours, gold) in enumerate(zip(predicted, reference, strict=False), 1):
        if ours.words == gold.words:
            continue
        pairs = enumerate(zip_longest(ours.words, gold.words), 1)
        position, pair = next((n, pair) for n, pair in pairs if pair[0] != pair[1])
        found, wanted = ("missing" if word is None else quoted(word) for word in pair)
        where = f"{shown_path(gold.place.path)}:{gold.place.line}" if gold.place.path else ""
        cause = (
            f"word {position} of sentence {number} is {found} here, but {wanted} in the "
            f"reference ({where}). Both need the same words, in the same sentences."
        )
        raise CorpusError(Diagnostic(cause, ours.place.path, ours.place.line))
    if len(predicted) != len(reference):
        raise _unequal(predicted, reference)


def with_gaps(
    predicted: Sequence[Sentence], reference: Sequence[Sentence]
) -> list[Sentence | None]:
    """A parse for each reference tree. A blank line, which evalb skips, gives None."""
    if len(predicted) == len(reference):
        return [*predicted]
    if len(predicted) < len(reference) and _one_a_line(predicted):
        # Line n holds the parse of the reference's line n, or else of its nth tree.
        lines = [each.place.line for each in reference]
        keys = lines if _one_a_line(reference) else range(1, len(reference) + 1)
        by_line = {each.place.line: each for each in predicted}
        if by_line.keys() <= set(keys) and _has_lines(predicted[0].place.path, keys[-1], by_line):
            return [by_line.get(key) for key in keys]
    raise _unequal(predicted, reference, " Leave a blank line for a sentence with no parse.")


def _has_lines(path: Path | None, wanted: int, parses: dict[int, Sentence]) -> bool:
    """Whether the file goes on to that line, and so was not cut short."""
    if wanted in parses:
        return True
    return path is not None and path.is_file() and sum(1 for _ in read_lines(path)) >= wanted


def _one_a_line(sentences: Sequence[Sentence]) -> bool:
    places = [each.place for each in sentences]
    lines = {place.line for place in places if place.line == place.last_line}
    return len(lines) == len(places) and len({place.path for place in places}) == 1


def _unequal(
    predicted: Sequence[Sentence], reference: Sequence[Sentence], advice: str = ""
) -> CorpusError:
    size = counted(len(predicted), "sentence")
    cause = f"the output has {size}, but the reference has {len(reference):,}.{advice}"
    return CorpusError(Diagnostic(cause, predicted[-1].place.path))
