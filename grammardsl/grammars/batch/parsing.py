"""From files to output text, a block at a time. Any `Workers` give the same text."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from grammardsl import formats
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.formats import ReadOptions, jsonl
from grammardsl.formats.losses import Losses
from grammardsl.grammars.batch.blocks import Block, UnreadText, blocks_of
from grammardsl.grammars.batch.workers import Workers, in_this_process
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.batches import is_short
from grammardsl.model.sentence import Sentence

if TYPE_CHECKING:
    from grammardsl.model.corpus import Corpus

Document: TypeAlias = tuple[Path | None, int]
# A shorter passage may have so few words that importing NumPy would be most of the work.
_SHORT_PASSAGE = 4000


@dataclass
class _Output:
    """What became of a block. `texts` has an entry for each document, or part of one."""

    skipped: list[Diagnostic]
    fault: GrammarDslError | None
    texts: list[tuple[Document, str]] = field(default_factory=list)
    losses: Losses = field(default_factory=lambda: Losses(details=False))
    words: int = 0
    characters: int | None = None
    notes: tuple[str, ...] = ()


def parse_files(
    grammar: Grammar,
    files: Sequence[Path],
    options: ReadOptions,
    to: str = "brackets",
    mark_documents: bool = False,
    workers: Workers = in_this_process,
    on_note: Callable[[str], None] = lambda note: None,
    on_progress: Callable[[int, int | None], None] = lambda words, characters: None,
) -> Generator[str, None, None]:
    """The output in pieces. `on_progress` gets a block's words and, if known, its characters."""
    if options.format is not None:
        formats.check_name(options.format, formats.READABLE, "read")
    formats.check_name(to, formats.WRITABLE, "written")
    work = _BlockParser(grammar, to, options.retag, bool(options.on_malformed))
    mark = formats.document_break(to, mark_documents) or ""
    losses, tell = Losses(), cache(on_note)
    number, previous = 0, None
    with closing(workers(work, blocks_of(files, options, grammar.needs_documents))) as outputs:
        for output in outputs:
            if options.on_malformed:
                for problem in output.skipped:
                    options.on_malformed(problem)
            for note in output.notes:
                tell(note)
            for document, text in output.texts:
                if previous not in (None, document):
                    number += 1
                    yield mark
                previous = document
                yield jsonl.in_document(text, number) if to == "jsonl" else text
            if output.fault:
                raise output.fault
            losses.include(output.losses)
            on_progress(output.words, output.characters)
    if message := losses.message(to):
        on_note(message)


@dataclass(frozen=True)
class _BlockParser:
    """Reads, parses and writes a block, wherever it is sent."""

    grammar: Grammar
    to: str
    retag: bool
    skip_malformed: bool

    def __call__(self, block: Block) -> _Output:
        grammar, output = self.grammar, _Output([*block.skipped], block.fault)
        passages = [part for part in block.parts if isinstance(part, UnreadText)]
        output.characters = sum(len(passage.text) + 1 for passage in passages) or None
        alone = len(block.parts) == len(passages) == 1
        if alone and len(passages[0].text) > _SHORT_PASSAGE and not self.retag:
            from grammardsl.grammars.batch.columnar import read_columns

            if (corpus := read_columns(passages[0])) is not None:
                return self._from_columns(grammar, corpus, output)
        sentences = [s.untagged() if self.retag else s for s in self._read(block, output)]
        raw = next((sentence for sentence in sentences if not any(sentence.tags)), None)
        output.notes = grammar.set_for(raw).notes if raw else ()
        if is_short(sentences, grammar.needs_documents) or self.to not in ("brackets", "conll"):
            output.words = sum(len(sentence.words) for sentence in sentences)
            return self._write(grammar.parse_batch(sentences), output)
        from grammardsl.model.corpus import Corpus

        return self._from_columns(grammar, Corpus.from_sentences(sentences), output)

    def _read(self, block: Block, output: _Output) -> Iterator[Sentence]:
        skip = output.skipped.append if self.skip_malformed else None
        try:
            for part in block.parts:
                yield from part.read(skip) if isinstance(part, UnreadText) else part
        except GrammarDslError as error:
            output.fault = error

    def _from_columns(self, grammar: Grammar, corpus: Corpus, output: _Output) -> _Output:
        from grammardsl.grammars.batch.columnar import write_columns

        layer = grammar.run(corpus)
        output.words = corpus.tokens
        texts = write_columns(layer, self.to, output.losses)
        if texts is None:
            return self._write(layer.sentences(), output)
        paths = corpus.tables.paths.values
        places = corpus.places[[document.start for document in corpus.documents]].tolist()
        documents = [(paths[path], document) for path, _, _, document in places]
        return replace(output, texts=[*zip(documents, texts, strict=True)])

    def _write(self, sentences: Iterator[Sentence], output: _Output) -> _Output:
        write = formats.writer(self.to, output.losses)
        for document, members in groupby(sentences, lambda s: (s.place.path, s.place.document)):
            output.texts.append((document, "".join(f"{write(s, 0)}\n" for s in members)))
        return output
