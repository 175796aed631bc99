"""Cutting the input into blocks that can be read and parsed apart from each other.

Where a line shows that a sentence has ended, a block is plain text, so that whoever parses it
also does the reading. Any other input is read here, and its blocks hold sentences.
"""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from grammardsl import formats
from grammardsl.base.decoding import read_lines
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats import brackets, companions, conll, documents, jsonl
from grammardsl.formats.reading import ReadOptions, Source
from grammardsl.model.batches import batches
from grammardsl.model.sentence import Place, Sentence

# Each block costs a pass over every rule, so a large grammar is slow on small blocks.
_BLOCK_CHARACTERS = 2_000_000
_CHARACTERS_IN_A_WORD = 10
_LINES_AT_ONCE = 64
_READERS = {"conll": conll.read, "brackets": brackets.read, "jsonl": jsonl.read}
_CONLL_MARK = re.compile(r"\s*-DOCSTART-(?:\s.*)?")
_MARKS = {"conll": ("-DOCSTART-", _CONLL_MARK), "brackets": ("newdoc", documents.MARK)}


@dataclass(frozen=True)
class UnreadText:
    """Whole sentences of a file, still unread. `source` has no lines of its own."""

    format: str
    source: Source
    text: str
    lines_before: int
    marks_before: int
    marks: Sequence[int]
    """The lines of `text` that start a document."""

    def read(self, on_malformed: Callable[[Diagnostic], None] | None) -> Iterator[Sentence]:
        """The sentences, placed in the whole file. A fault is raised unless `on_malformed`."""

        def reject(problem: Diagnostic) -> None:
            problem = replace(problem, line=problem.line + self.lines_before)
            replace(self.source, options=ReadOptions(on_malformed=on_malformed)).reject(problem)

        options = replace(self.source.options, on_malformed=reject)
        source = replace(self.source, lines=self.text.split("\n"), options=options)
        shift = self.lines_before
        for sentence in _READERS[self.format](source):
            path, line, last, document = sentence.place
            if self.format in _MARKS:
                document = self.marks_before + bisect(self.marks, line)
            place = Place(path, line + shift, last + shift, document)
            yield replace(sentence, spans=(), annotated=False, place=place)


Part: TypeAlias = UnreadText | Sequence[Sentence]


@dataclass(frozen=True)
class Block:
    """A piece of the input, the faults skipped in reading it, and any that ended the reading."""

    parts: tuple[Part, ...]
    skipped: tuple[Diagnostic, ...] = ()
    fault: GrammarDslError | None = None


def blocks_of(
    files: Sequence[Path], options: ReadOptions, whole_documents: bool = False
) -> Iterator[Block]:
    """The blocks, in order. A fault travels in the last, so that earlier output comes first."""
    skipped: list[Diagnostic] = []
    options = replace(options, on_malformed=skipped.append if options.on_malformed else None)
    parts: list[Part] = []
    size, fault = 0, None
    try:
        for path in files:
            for part in _parts(path, options, whole_documents):
                parts.append(part)
                size += _characters(part)
                if size >= _BLOCK_CHARACTERS // 8:  # only small files share a block
                    yield Block(tuple(parts), tuple(skipped))
                    parts, size = [], 0
                    skipped.clear()
    except GrammarDslError as error:
        fault = error
    if parts or skipped or fault:
        yield Block(tuple(parts), tuple(skipped), fault)


def _characters(part: Part) -> int:
    if isinstance(part, UnreadText):
        return len(part.text)
    return _CHARACTERS_IN_A_WORD * sum(len(sentence.words) for sentence in part)


def _parts(path: Path, options: ReadOptions, whole_documents: bool) -> Iterator[Part]:
    format, source = formats.open_source(path, read_lines(path), options)
    known = companions.entries_for(path)
    headed = format == "conll" and conll.layout_of(source).header
    if format in _READERS and not (known or headed or whole_documents):
        return _passages(format, source)
    sentences = formats.read_source(format, source, lambda path: None)
    return batches(companions.corrected(sentences, known) if known else sentences, whole_documents)


def _passages(format: str, source: Source) -> Iterator[UnreadText]:
    stream = iter(source.lines)
    portable = replace(source, lines=(), options=replace(source.options, on_malformed=None))
    lines_before = marks_before = 0
    while True:
        lines: list[str] = []
        fault, dropped = None, 0
        try:
            _fill(lines, stream)
            if format == "conll":
                dropped = _finish_sentence(lines, stream)
        except GrammarDslError as error:
            fault = error
            while format == "conll" and lines and not _ends_sentence(lines[-1]):
                lines.pop()
        text = "\n".join(lines)
        marks = _marks(format, text, lines)
        if lines:
            yield UnreadText(format, portable, text, lines_before, marks_before, marks)
        if fault:
            raise fault
        if not lines:
            return
        lines_before += len(lines) + dropped
        marks_before += len(marks)


def _fill(lines: list[str], stream: Iterator[str]) -> None:
    size = 0
    while size < _BLOCK_CHARACTERS:
        start = len(lines)
        lines.extend(islice(stream, _LINES_AT_ONCE))
        if len(lines) == start:
            return
        size += len("".join(lines[start:])) + len(lines) - start


def _finish_sentence(lines: list[str], stream: Iterator[str]) -> int:
    """Read to the sentence's end. Gives how many lines of one far too long were left out."""
    limit, dropped = len(lines) + 2 * MAX_SENTENCE_WORDS, 0
    for line in stream:
        if _ends_sentence(line):
            lines.append(line)
            break
        if len(lines) < limit:
            lines.append(line)
        else:
            dropped += 1
    return dropped


def _ends_sentence(line: str) -> bool:
    return not line.strip() or _CONLL_MARK.fullmatch(line) is not None


def _marks(format: str, text: str, lines: Sequence[str]) -> list[int]:
    if format not in _MARKS or _MARKS[format][0] not in text:
        return []
    word, mark = _MARKS[format]
    return [n for n, line in enumerate(lines, 1) if word in line and mark.fullmatch(line)]
