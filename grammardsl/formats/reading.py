"""What every reader shares: its options, the file that it reads, and the checks on a sentence."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import Protocol

from grammardsl.base.decoding import lines_of
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.limits import MAX_NESTING, MAX_SENTENCE_WORDS
from grammardsl.formats.notices import Notices
from grammardsl.formats.words import Splitting
from grammardsl.model.sentence import Features, Place, Sentence, Span

TAG_COLUMNS = ("upos", "xpos")
TOO_LONG = (
    f"this sentence is longer than the limit of {MAX_SENTENCE_WORDS:,} words. "
    "Are the breaks between sentences missing?"
)
TOO_DEEP = f"brackets are nested deeper than the limit of {MAX_NESTING:,}."


class _Manifest(Protocol):
    @property
    def tags(self) -> str | None: ...

    @property
    def base_chunks(self) -> bool: ...

    @property
    def format(self) -> str | None: ...

    @property
    def text_column(self) -> str | None: ...

    @property
    def columns(self) -> Sequence[str]: ...

    @property
    def label_column(self) -> str | None: ...

    @property
    def label_names(self) -> Sequence[str]: ...

    @property
    def splitting(self) -> Splitting: ...

    @property
    def translation(self) -> object: ...


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """How to read a corpus.

    `format` overrides detection. `columns` names CoNLL columns in order: "word", "tag", "chunk",
    "_" for one to ignore, and any other name for a feature of the word. With `on_malformed`, a
    malformed sentence is passed to it and skipped, instead of ending the reading. `tags` chooses
    CoNLL-U's "upos" (the default) or "xpos". `base_chunks` flattens the reference's trees.
    With `retag`, the corpus keeps its tags from the scans, so that a tagger gives its own.
    `text_column` names the column or field that holds a document's text. `label_column` chooses
    among several that hold labels, and `label_names` names labels that are given as numbers.
    `on_notice` is told of whatever the reader left out or had to choose. With `pairs`, a table
    is a file of pairs, unless a `text_column` is named.
    """

    format: str | None = None
    _: KW_ONLY
    columns: Sequence[str] | None = None
    on_malformed: Callable[[Diagnostic], None] | None = None
    tags: str | None = None
    base_chunks: bool | None = None
    retag: bool = False
    text_column: str | None = None
    label_column: str | None = None
    label_names: Sequence[str] | None = None
    splitting: Splitting | None = None
    on_notice: Callable[[Diagnostic], None] | None = None
    pairs: bool = False

    def __post_init__(self) -> None:
        if self.tags not in (None, *TAG_COLUMNS):
            raise CorpusError(f"the tags are upos or xpos, not {quoted(str(self.tags))}.")

    def reject(self, problem: Diagnostic) -> None:
        """Stop at a malformed sentence, unless the caller asked to skip those."""
        if self.on_malformed is None:
            raise CorpusError(problem) from None
        self.on_malformed(problem)

    def for_grammar(self, manifest: _Manifest | None) -> ReadOptions:
        """These options, with those that are not set taken from `grammar.toml`."""
        if manifest is None:
            return self
        chunks = manifest.base_chunks if self.base_chunks is None else self.base_chunks
        return replace(
            self,
            format=self.format or (None if self.columns else manifest.format),
            tags=self.tags or manifest.tags,
            base_chunks=chunks,
            text_column=self.text_column or manifest.text_column,
            columns=self.columns
            or (manifest.columns if self.format in (None, "conll") else None)
            or None,
            label_column=self.label_column or manifest.label_column,
            label_names=self.label_names or manifest.label_names or None,
            splitting=self.splitting or manifest.splitting,
            pairs=self.pairs or manifest.translation is not None,
        )


class MalformedError(Exception):
    """A fault in one sentence, at an offset in that sentence's text."""

    def __init__(self, cause: str, offset: int | None = None, length: int = 1) -> None:
        super().__init__(cause)
        self.cause = cause
        self.offset = offset
        self.length = length

    def located(self, text: str, path: Path | None, line: int) -> Diagnostic:
        """The message, given that `text` starts at that line of that file."""
        if self.offset is None:
            return Diagnostic(self.cause, path, line)
        line += text.count("\n", 0, self.offset)
        column = self.offset - text.rfind("\n", 0, self.offset)
        return Diagnostic(self.cause, path, line, column, self.length)


@dataclass(frozen=True, slots=True)
class Source:
    """A file being read. `blocks` gives its raw text, and `sample` is a look at how it starts.

    It may be only a stretch of the file, which begins at `line`. A reader lists a parser's
    failures in `unparsed`, each with the number of sentences before it.
    """

    path: Path
    blocks: Iterable[str]
    sample: Sequence[str]
    options: ReadOptions
    notices: Notices = field(default_factory=Notices)
    line: int = 1
    unparsed: list[tuple[int, Place]] = field(default_factory=list)

    @property
    def lines(self) -> Iterator[str]:
        return lines_of(self.blocks)

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        return enumerate(self.lines, self.line)

    def reject(self, problem: Diagnostic) -> None:
        self.options.reject(problem)

    def parse_each(
        self, texts: Iterable[tuple[int, str]], parse: Callable[[str, Place], Sentence]
    ) -> Iterator[Sentence]:
        """Parse sentences, given as their first line's number and their text."""
        for line, text in texts:
            try:
                yield parse(text, Place(self.path, line, line + text.count("\n")))
            except MalformedError as error:
                self.reject(error.located(text, self.path, line))


class SentenceBuilder:
    """Gathers words and brackets from left to right, within the limits."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self.tags: list[str] = []
        self._spans: list[Span | None] = []
        self._open: list[tuple[int, str, int, Features, int]] = []

    @property
    def depth(self) -> int:
        return len(self._open)

    def add_word(self, word: str, tag: str) -> None:
        if len(self.words) == MAX_SENTENCE_WORDS:
            raise MalformedError(TOO_LONG)
        self.words.append(word)
        self.tags.append(tag)

    def open(self, label: str, offset: int, features: Features = ()) -> None:
        if len(self._open) == MAX_NESTING:
            raise MalformedError(TOO_DEEP, offset)
        self._open.append((len(self._spans), label, len(self.words), features, offset))
        self._spans.append(None)

    def close(self) -> bool:
        """End the innermost construct. One with no words is left out, and gives False."""
        slot, label, start, features, _ = self._open.pop()
        if start == len(self.words):
            return False
        self._spans[slot] = Span(label, start, len(self.words), None, features)
        return True

    def finish(self, place: Place, annotated: bool = False) -> Sentence:
        if self._open:
            _, label, _, _, offset = self._open[-1]
            raise MalformedError(f"the bracket of {quoted(label)} is never closed.", offset)
        spans = tuple(filter(None, self._spans))
        words, tags = tuple(self.words), tuple(self.tags)
        return Sentence(words, tags, spans, (), annotated or bool(spans), place)


def quoted(text: str) -> str:
    """A piece of the user's file, made short and printable for a message."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:40])
    return f'"{shown}…"' if len(text) > 40 else f'"{shown}"'
