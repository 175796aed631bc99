"""From files to translated lines, a block at a time."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from pathlib import Path

from grammardsl.base.decoding import STANDARD_INPUT, lines_of, raw_blocks
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.formats import brackets, companions, corrections, parts
from grammardsl.formats.corpora import Reading
from grammardsl.formats.detecting.structure_detection import suffix_of
from grammardsl.formats.known import FORMATS, PAIRS
from grammardsl.formats.prose import Prose
from grammardsl.formats.raw import pairs
from grammardsl.formats.stretches import LINE_END, stretches
from grammardsl.grammars.batch.blocks import in_documents
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.translating import (
    TranslatedRow,
    corrected_parse,
    source_rows,
    translated,
    unknown_words,
)
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place, Sentence
from grammardsl.translation.results import Translation
from grammardsl.translation.translator import Translator

_TABLES = ("csv", "tsv")
_TOO_LONG = "copied {} too long to parse, starting here."


@dataclass
class Translating:
    """One pass over some files, and its tallies. A corrected parse is used, unless retagging."""

    grammar: Grammar
    translator: Translator
    reading: Reading
    unknown: Counter[str] = field(default_factory=Counter)
    corrected: int = 0

    def sentences(self, files: Sequence[Path]) -> Iterator[str]:
        """The output in pieces, with a line for each sentence."""
        blocks = self.reading.blocks(files)
        for corpus in in_documents(blocks) if self.grammar.needs_documents else blocks:
            translations = [*map(self.translator.translate, self._parses(corpus))]
            self.unknown.update(unknown_words(translations))
            yield "".join(" ".join(each.text.splitlines()) + "\n" for each in translations)

    def lines(self, files: Sequence[Path]) -> Iterator[str]:
        """The same, with a line for each line of text or row of a table."""
        format = self.reading.options.format
        if format not in (None, "text", "brackets", "markdown", *_TABLES):
            known_formats = "text, markdown, brackets, csv or tsv"
            raise CorpusError(f"--lines reads {known_formats}, and not {format}.")
        for path in files:
            if (format or suffix_of(path).lstrip(".")) in ("md", "markdown"):
                yield self._page(path)
                continue
            if (format or suffix_of(path).lstrip(".")) in _TABLES:
                batches = self._rows(path)
            elif path == STANDARD_INPUT:
                batches = self._lines(path, _text(path))
            else:
                batches = self._lines(path, stretches(_text(path), [LINE_END]))
            if known := companions.entries_for(path):
                batches = iter([[*chain.from_iterable(batches)]])
            yield from (self._answers(batch, known) for batch in batches)

    def typed(self, line: str) -> str:
        return "".join(self._answers(each, {}) for each in self._lines(STANDARD_INPUT, [line]))

    def _page(self, path: Path) -> str:
        from grammardsl.translation.markdown import translated_page

        def translate(text: str) -> list[Translation]:
            done = [*map(self.translator.translate, self.grammar.parse_text(text))]
            self.unknown.update(unknown_words(done))
            return done

        lines = [line.rstrip("\r\n") for line in lines_of(_text(path))]
        page = translated_page(lines, translate, self.translator.name)
        return "".join(line + "\n" for line in page)

    def _rows(self, path: Path) -> Iterator[list[parts.Part]]:
        format, source = self.reading.open(path)
        if format != PAIRS:
            return parts.blocks_of(FORMATS[format].read(source))
        found = pairs.pairs_in(source)
        return parts.blocks_of(Prose(document, place, pairs.show) for place, document in found)

    def _lines(self, path: Path, blocks: Iterable[str]) -> Iterator[list[parts.Part]]:
        numbers, format = count(1), self.reading.options.format
        for block in blocks:
            lines = [*lines_of([block])]
            if not format and (filled := [line for line in lines[:100] if line.strip()]):
                format = "brackets" if _is_tagged(filled) else "text"
            batch: list[parts.Part] = []
            for line, number in zip(lines, numbers, strict=False):
                place = Place(path, number, 0, number)
                if format != "brackets":
                    batch.append(Prose(Document(text=line), place, pairs.show))
                elif line.strip() and not brackets.is_comment(line):
                    batch.append(replace(brackets.parse_brackets(line, path, number), place=place))
                else:
                    batch.append(Prose(Document(text=""), place, pairs.show))
            yield batch

    def _answers(self, batch: Sequence[parts.Part], known: dict[companions.Key, Sentence]) -> str:
        notices = self.reading.notices

        def too_long(problem: Diagnostic) -> None:
            notices.add(problem.path, problem.line, _TOO_LONG, "sentence")

        options = replace(self.reading.options, on_malformed=too_long)
        units = [each for each in batch if isinstance(each, Prose | Sentence)]
        filled = [u for u in units if isinstance(u, Sentence) or (u.document.text or "").strip()]
        blocks = filter(len, parts.read_block(filled, options, notices))
        unit = self.grammar.manifest.splitting.unit
        read = [*(corrections.corrected(blocks, known, unit, notices) if known else blocks)]
        rows = self._translated(Corpus.join(read)) if read else ()
        texts = {u.place.document: u.document.text or "" for u in filled if isinstance(u, Prose)}
        texts = {number: " ".join(text.splitlines()) for number, text in texts.items()}
        texts |= {each.row.place.document: each.text for each in rows}
        return "".join(texts.get(each.place.document, "") + "\n" for each in units)

    def _translated(self, corpus: Corpus) -> Iterator[TranslatedRow]:
        parses = self._parses(corpus)
        for row in source_rows(corpus, whole_documents=True):
            done = translated(self.translator, row, (next(parses) for _ in row.indexes))
            self.unknown.update(unknown_words(done.translations))
            yield done

    def _parses(self, corpus: Corpus) -> Iterator[Sentence]:
        retag = self.reading.options.retag
        layer = self.grammar.run(replace(corpus, retag=retag))
        for index, parse in enumerate(layer.sentences()):
            if corpus.complete[index] and not retag:
                self.corrected += 1
                parse = corrected_parse(corpus[index], parse)
            yield parse


def _text(path: Path) -> Iterator[str]:
    return raw_blocks(path, blank_controls=True)


def _is_tagged(lines: Sequence[str]) -> bool:
    """Prose has slashes too, so nearly every word must have a tag."""
    words = [word for line in lines if not brackets.is_comment(line) for word in line.split()]
    tags = [word.rstrip("]").rpartition("/") for word in words if not word.startswith("[")]
    tagged = sum(bool(word and tag) and tag == tag.upper() for word, _, tag in tags)
    return len(tags) > 1 and tagged >= 0.9 * len(tags)
