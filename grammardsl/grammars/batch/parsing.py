"""From files to output, a block at a time. Any `Workers` give the same output."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Generic, TypeVar

from grammardsl.formats.corpora import Reading
from grammardsl.formats.known import WRITABLE, check_name
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.writing import Output, Written, write_block
from grammardsl.grammars.batch.blocks import Block, Troubles, blocks_of, read_ahead
from grammardsl.grammars.batch.workers import Workers, in_this_process
from grammardsl.grammars.fit import tag_notes
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.layer import Layer

T = TypeVar("T")


@dataclass(frozen=True)
class Batch:
    """A grammar's run over some files. `on_progress` gets a block's words and its characters."""

    grammar: Grammar
    files: Sequence[Path]
    options: ReadOptions
    workers: Workers = in_this_process
    on_note: Callable[[str], None] = lambda note: None
    on_progress: Callable[[int, int | None], None] = lambda words, characters: None

    def results(self, finish: Callable[[Layer], T]) -> Generator[T, None, None]:
        """What `finish` makes of each block's output. It is sent to the workers."""
        reading, tell = Reading(self.options), cache(self.on_note)
        blocks = blocks_of(self.files, reading, self.grammar.needs_documents)
        blocks = read_ahead(blocks) if self.workers is in_this_process else blocks
        with closing(self.workers(partial(_work, self.grammar, finish), blocks)) as outcomes:
            for outcome in outcomes:
                for problem in outcome.troubles.skipped:
                    self.options.reject(problem)
                for note in outcome.notes:
                    tell(note)
                yield outcome.result
                if outcome.troubles.fault:
                    raise outcome.troubles.fault
                reading.notices.include(outcome.troubles.notices)
                self.on_progress(outcome.words, outcome.characters)
        reading.finish()

    def texts(
        self, to: str = "brackets", mark_documents: bool = False
    ) -> Generator[str, None, None]:
        """The output in a corpus format, in pieces."""
        check_name(to, WRITABLE, "written")
        output = Output(to, Losses(details=False), mark_documents)

        def pieces(results: Iterable[tuple[list[Written], Losses]]) -> Iterator[Written]:
            for written, losses in results:
                output.losses.include(losses)
                yield from written

        with closing(self.results(partial(_written, to))) as results:
            yield from output.texts(pieces(results))
        if message := output.losses.message(to):
            self.on_note(message)


@dataclass(frozen=True)
class _Outcome(Generic[T]):
    result: T
    troubles: Troubles
    notes: tuple[str, ...]
    words: int
    characters: int | None


def _work(grammar: Grammar, finish: Callable[[Layer], T], block: Block) -> _Outcome[T]:
    corpus = block.corpus
    layer = grammar.run(corpus) if len(corpus) else Layer.of_input(corpus)
    notes = tag_notes(grammar, corpus)
    return _Outcome(finish(layer), block.troubles, notes, corpus.tokens, block.characters)


def _written(to: str, layer: Layer) -> tuple[list[Written], Losses]:
    losses = Losses(details=False)
    return write_block(layer, to, losses), losses
