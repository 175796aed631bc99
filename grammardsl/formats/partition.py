"""A corpus divided into train, dev and blind.

A document's part follows from a hash of its id, or else of its words, and from nothing around it.
A file's own lines are handed on, if they read back as the same sentences. Only if they do not is
it written afresh.
"""

from __future__ import annotations

import hashlib
import os
import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import Path

from grammardsl.base.decoding import STANDARD_INPUT, raw_blocks
from grammardsl.base.diagnostics import CorpusError, GrammarDslError
from grammardsl.base.lazy import expression
from grammardsl.formats.companions import SUFFIX, companion_of
from grammardsl.formats.corpora import Reading
from grammardsl.formats.folders import annotations_of
from grammardsl.formats.known import WRITABLE
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.writing import convert
from grammardsl.model.columns import ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document
from grammardsl.model.spelling import squeezed

PARTS = ("train", "dev", "blind")
_LINE = expression(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_SUFFIXES = {"brackets": ".txt", "spans": ".jsonl", "ptb": ".mrg", "prolog": ".pl"}


def read_shares(text: str) -> tuple[int, ...]:
    if re.fullmatch(r"\d{1,3},\d{1,3},\d{1,3}", text):
        shares = tuple(map(int, text.split(",")))
        if sum(shares) == 100:
            return shares
    raise GrammarDslError(
        "--split takes the percentages of train, dev and blind, adding up to 100: --split 80,10,10"
    )


def part_of(key: str, shares: Sequence[int]) -> str:
    digest = hashlib.sha256(key.encode(errors="replace")).digest()
    return PARTS[bisect([*accumulate(shares)], int.from_bytes(digest[:8]) % 100)]


@dataclass(frozen=True)
class _File:
    path: Path
    name: Path
    text: str
    format: str
    corpus: Corpus


@dataclass
class Partition:
    """`to` is a format to write in place of the corpus's own. The counts fill as `files` runs."""

    options: ReadOptions
    shares: Sequence[int]
    tell: Callable[[str], None]
    to: str = ""
    by_sentence: bool = False
    documents: Counter[str] = field(default_factory=Counter)
    sentences: Counter[str] = field(default_factory=Counter)

    def files(self, paths: Sequence[Path]) -> Iterator[tuple[str, str]]:
        """The name and content of each file, in a folder for each part."""
        read = [*self._read(paths)]
        if not read:
            raise CorpusError("there is no sentence to split.")
        if not self.by_sentence and sum(len(file.corpus.documents) for file in read) == 1:
            self.by_sentence = True
            self.tell(
                "The corpus is one document, so it is split by sentence. Neighbouring sentences "
                "are alike, so dev and blind will score higher than new text would."
            )
        for file in read:
            units: dict[str, list[range]] = {}
            for key, unit in self._units(file.corpus):
                units.setdefault(part_of(key, self.shares), []).append(unit)
            for part, own in units.items():
                self.documents[part] += len(own)
                self.sentences[part] += sum(map(len, own))
                for name, text in self._written(file, own, whole=len(units) == 1):
                    yield f"{part}/{name}", text

    def _read(self, paths: Sequence[Path]) -> Iterator[_File]:
        reading = Reading(self.options)
        places = {Path(os.path.abspath(path)): path for path in paths}
        root = os.path.commonpath([place.parent for place in places]) if places else ""
        for place, path in places.items():
            text = "".join(raw_blocks(path))
            format, source = reading.open(path, [text])
            name = Path("corpus.txt") if path == STANDARD_INPUT else place.relative_to(root)
            if blocks := [*reading.file_blocks(format, source)]:
                yield _File(path, name, text, format, Corpus.join(blocks))
        reading.finish()

    def _units(self, corpus: Corpus) -> Iterator[tuple[str, range]]:
        singly = (range(index, index + 1) for index in range(len(corpus)))
        for unit in singly if self.by_sentence else corpus.documents:
            own = None if self.by_sentence else _document(corpus, unit.start).id
            yield own or squeezed("".join(w for i in unit for w in corpus.words_of(i))), unit

    def _written(self, file: _File, units: list[range], whole: bool) -> Iterator[tuple[Path, str]]:
        companion, as_it_is = companion_of(file.path), not (self.to or self.options.base_chunks)
        if as_it_is and whole:
            yield file.name, file.text
            if file.format == "brat" and (marks := annotations_of(file.path)) and marks.exists():
                yield file.name.with_suffix(".ann"), "".join(raw_blocks(marks))
            if companion:
                yield Path(f"{file.name}{SUFFIX}"), "".join(raw_blocks(companion))
            return
        part = file.corpus.part(ints(index for unit in units for index in unit))
        if as_it_is and not companion and file.format != "brat":
            for text in _excerpts(file, units):
                if self._reads_as(file, text, part):
                    yield file.name, text
                    return
        format = self.to or self._format_for(file)
        if self.by_sentence and format == "spans":
            raise GrammarDslError("spans holds whole documents. To split by sentence, use jsonl.")
        name = file.name
        if format != file.format:
            name = Path(f"{name}{_SUFFIXES.get(format, f'.{format}')}")
            if not self.to:
                self.tell(f"{file.name} cannot be cut as it stands, so it is written as {format}.")
        yield name, "".join(convert([part], format, self.tell, mark_documents=True))

    def _format_for(self, file: _File) -> str:
        if file.format in WRITABLE:
            return file.format
        has_text = _document(file.corpus, 0).text is not None
        return "spans" if has_text and not self.by_sentence else "jsonl"

    def _reads_as(self, file: _File, text: str, part: Corpus) -> bool:
        reading = Reading(replace(self.options, on_malformed=None))
        with suppress(GrammarDslError):
            blocks = [*reading.own_blocks(*reading.open(file.path, [text]))]
            return bool(blocks) and self._content(Corpus.join(blocks)) == self._content(part)
        return False

    def _content(self, corpus: Corpus) -> list[object]:
        found: list[object] = [
            (s.words, s.tags, s.features, s.annotated, [span[:5] for span in s.spans + s.misfits])
            for s in corpus
        ]
        if not self.by_sentence:
            found += ((each, _document(corpus, each.start)) for each in corpus.documents)
        return found


def _document(corpus: Corpus, index: int) -> Document:
    path, _, _, number = corpus.places[index].tolist()
    return corpus.sources.get((path, number), Document())


def _excerpts(file: _File, units: Sequence[range]) -> Iterator[str]:
    """The lines of those units, under each stretch of the file's top that may be its header."""
    lines, places = _LINE.findall(file.text), file.corpus.places
    blank = [number for number, line in enumerate(lines) if not line.strip()]

    def at_last_line(index: int) -> int:
        end = int(places[index, 2])
        while end < len(lines) and not lines[end].strip():
            end += 1
        return end

    def at_blank_line(index: int) -> int:
        after = bisect(blank, int(places[index, 2]) - 1)
        return blank[after] + 1 if after < len(blank) else len(lines)

    for end_of in (at_last_line, at_blank_line):
        edges = [0, *map(end_of, range(len(places) - 1)), len(lines)]
        body = "".join(line for u in units for line in lines[edges[u.start] : edges[u.stop]])
        for header in sorted({0, 1, max(int(places[0, 1]) - 1, 0)}) if units[0].start else [0]:
            yield "".join(lines[:header]) + body
