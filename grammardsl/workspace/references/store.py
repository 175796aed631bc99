"""One corpus file's references: where a correction goes, and saving it safely.

Nothing is written until the new text has been read back and found to hold the correction, with
every other sentence as it was.
"""

from __future__ import annotations

import copy
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from grammardsl.base.atomic import write_atomically
from grammardsl.base.decoding import is_absent
from grammardsl.base.diagnostics import CorpusError, Diagnostic, GrammarDslError
from grammardsl.formats import brackets, companions
from grammardsl.formats.columns.conll_layout import layout_of
from grammardsl.formats.corpora import Reading, sentences_of
from grammardsl.formats.corrections import Cover, Finder, is_raw, references_in
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.trees import ptb
from grammardsl.formats.trees.tree_masks import masked
from grammardsl.formats.words import Splitting
from grammardsl.grammars.samples import is_bundled
from grammardsl.model.corpus import Corpus
from grammardsl.model.edits import crosses
from grammardsl.model.sentence import Sentence, Span, outer_first
from grammardsl.workspace.references import rewriting
from grammardsl.workspace.references.stored_text import StoredText
from grammardsl.workspace.references.trees import rewrite_tree

_REWRITABLE = ("brackets", "conll", "ptb", "prolog", "jsonl")


class ChangedOnDiskError(GrammarDslError):
    """The file is not as it was when it was read."""


@dataclass(frozen=True)
class Write:
    """A file's content before and after. None means that there is no file."""

    path: Path
    before: bytes | None
    after: bytes | None

    @staticmethod
    def of(path: Path, after: bytes) -> Write:
        """From whatever the file holds at present."""
        return Write(path, _content(path), after)

    def apply(self) -> None:
        if (content := _content(self.path)) != self.before:
            cause = "changed on disk, so it was left alone."
            cause = "was deleted or renamed." if content is None else cause
            raise ChangedOnDiskError(Diagnostic(cause, self.path))
        if self.after is not None:
            write_atomically(self.path, self.after)
            return
        try:
            self.path.unlink()
        except OSError as error:
            cause = f"cannot be removed: {error.strerror}."
            raise GrammarDslError(Diagnostic(cause, self.path)) from None

    def undo(self) -> None:
        Write(self.path, self.after, self.before).apply()


class _Reading:
    """One version of a corpus file. `whole` says that all of its sentences are references."""

    def __init__(self, path: Path, text: StoredText, content: bytes, options: ReadOptions) -> None:
        self.text, self.content = text, content
        reading = Reading(options)
        self.format, self.source = reading.open(path, [text.raw])
        blocks = [*reading.own_blocks(self.format, self.source)]
        self.sentences = [*sentences_of(blocks)]
        self.raw = blocks if any(map(is_raw, blocks)) else []
        """The blocks, if the splitter cut them. Then the file has no place for a correction."""
        self.whole = bool(reading.references)

    def revised(self, text: StoredText, content: bytes, number: int) -> _Reading:
        """The file after one sentence changed. Where it is safe, only that one is read again."""
        path, options = self.source.path, self.source.options
        lines, place = text.clean_lines(), self.sentences[number].place
        format, source = Reading(options).open(path, _ended(lines))
        if format == "conll":
            layout = layout_of(source)
            alike = layout == layout_of(self.source) and not layout.header
        else:
            tagged = brackets.is_tagged(source.sample) == brackets.is_tagged(self.source.sample)
            alike = format in ("brackets", "jsonl") and tagged
        if alike and format == self.format and len(lines) == len(self.text.lines):
            own = replace(source, blocks=_ended(lines[place.line - 1 : place.last_line]))
            found = [*sentences_of(Reading(options).own_blocks(format, own))]
            if len(found) == 1 and found[0].annotated:
                after = copy.copy(self)
                after.text, after.content, after.source = text, content, source
                after.sentences = self.sentences.copy()
                after.sentences[number] = replace(found[0], place=place)
                return after
        return _Reading(path, text, content, options)


def _ended(lines: Sequence[str]) -> list[str]:
    return ["\n".join([*lines, ""])]


class ReferenceStore:
    """A corpus file and its companion, as they were when read. Sentences count from 0."""

    def __init__(self, path: Path, options: ReadOptions | None = None) -> None:
        self.path, self._options = path, options or ReadOptions()
        content = _content(path)
        if content is None:
            raise CorpusError(Diagnostic("was deleted or renamed.", path))
        self._file = _Reading(path, StoredText.of(content, path), content, self._options)
        self._companion, self._companion_content, self._companion_text = open_companion(path)
        self._overlay()

    @property
    def whole(self) -> bool:
        return self._file.whole

    @property
    def unmatched(self) -> list[Sentence]:
        """The companion's references that no sentence of the file has the words for."""
        return [entry for key, entry in self._entries.items() if not self._found[key]]

    def begun(self, number: int, output: Sentence) -> Sentence | None:
        """If older entries cover part of the sentence: what they say, and elsewhere the output."""
        if (cover := self._covers.get(number)) is None:
            return None
        old, seen = cover.laid(replace(output, spans=())), cover.seen
        rest: list[Span] = [
            span
            for span in output.spans
            if not all(seen[span.start : span.end])
            and not any(crosses(span, other) or span[:3] == other[:3] for other in old.spans)
        ]
        return replace(old, spans=outer_first([*rest, *old.spans]))

    def target(self, number: int) -> Path:
        """The file that a correction of this sentence goes to."""
        file = self._file
        # Other formats cannot say that only some of their sentences are references.
        holds = file.format == "brackets" or (file.whole and file.format in _REWRITABLE)
        holds = holds and (file.format != "conll" or layout_of(file.source).is_rewritable)
        apart = file.raw or number in self._covers
        return self.path if holds and not apart and _may_write(self.path) else self._companion

    def check(self, number: int, sentence: Sentence) -> None:
        """Refuse at once a shape that could never be saved."""
        self._refuse_base_chunks()
        if self._file.format == "conll" and self.target(number) == self.path:
            rewriting.check_flat(sentence)

    def save(self, number: int, sentence: Sentence) -> Write:
        self._refuse_base_chunks()
        if self.target(number) == self.path:
            write = self._save_in_place(number, sentence)
        else:
            write = self._save_apart(number, sentence)
        self._overlay()
        return write

    def _refuse_base_chunks(self) -> None:
        if self._options.base_chunks:
            cause = "is read as base chunks, and saving would replace a tree. Use --full-trees."
            raise GrammarDslError(Diagnostic(cause, self.path))

    def _overlay(self) -> None:
        self._entries = companions.entries(self._companion_text.clean_lines(), self._companion)
        file, own = self._file, self._file.sentences.copy()
        finder, first = Finder(self._entries, self._unit), 0
        self._found, self._covers = finder.found, dict[int, Cover]()
        blocks = (file.raw or [Corpus.from_sentences(own)]) if self._entries else []
        for corpus, covers in finder.covers(blocks):
            corpus = replace(corpus, annotated=corpus.annotated | self.whole)
            self._covers |= {first + index: cover for index, cover in covers.items()}
            for index, sentence in references_in(corpus, covers).items():
                spans = (
                    s._replace(head=None) if s.head == s.end - 1 else s for s in sentence.spans
                )
                own[first + index] = replace(sentence, spans=(*spans,), annotated=True)
            first += len(corpus)
        self.sentences = [
            replace(each, annotated=True) if self.whole and not each.annotated else each
            for each in own
        ]

    @property
    def _unit(self) -> str:
        return ((self._file.raw and self._options.splitting) or Splitting()).unit

    def _key(self, number: int) -> companions.Key:
        own = self._file.sentences
        words = own[number].words
        return companions.Key(words, sum(s.words == words for s in own[: number + 1]), self._unit)

    def _superseded(self, number: int) -> list[Sentence]:
        """The entries that say nothing which this sentence's own words cannot, from the last."""
        cover, key = self._covers.get(number, Cover(())), self._key(number)
        words = set(pairwise(cover.edges))
        return [
            each.entry
            for each in reversed(cover.entries)
            if each.key == key
            or (self._found[each.key] == 1 and words.issuperset(pairwise(each.edges)))
        ]

    def _save_apart(self, number: int, sentence: Sentence) -> Write:
        if is_absent(self.path):  # nothing would ever read its companion
            raise ChangedOnDiskError(Diagnostic("was deleted or renamed.", self.path))
        key, text = self._key(number), self._companion_text
        if (entry := self._entries.get(key)) and len(self._covers[number].entries) == 1:
            line = entry.place.line
            text = text.spliced(line - 1, line, companions.entry_lines(sentence))
        else:
            for old in self._superseded(number):
                for row in [*companions.rows_of(old, text.lines)]:
                    text = text.spliced(row, row + 1, [""] * (row == len(text.lines) - 1))
            last = len(text.lines) - 1
            lines = [
                *filter(None, text.lines[last:]),
                *companions.entry_lines(sentence, key.occurrence, key.unit),
                "",
            ]
            text = text.spliced(last, last + 1, lines)
        write = Write(self._companion, self._companion_content, text.content(self._companion))
        write.apply()
        self._companion_text, self._companion_content = text, write.after
        return write

    def _save_in_place(self, number: int, sentence: Sentence) -> Write:
        file = self._file
        text = self._rewritten(number, sentence)
        content = text.content(self.path)
        wanted = [*file.sentences[:number], sentence, *file.sentences[number + 1 :]]
        try:
            after = file.revised(text, content, number)
            found = after.sentences if after.whole == file.whole else []
        except CorpusError:
            found = []
        if len(found) != len(wanted) or not all(map(says_the_same, found, wanted)):
            cause = (
                f"the {file.format} format cannot hold this sentence as it is. Nothing was saved."
            )
            raise GrammarDslError(Diagnostic(cause, self.path, file.sentences[number].place.line))
        write = Write(self.path, file.content, content)
        write.apply()
        self._file = after
        return write

    def _rewritten(self, number: int, new: Sentence) -> StoredText:
        file = self._file
        old, text = file.sentences[number], file.text
        start, end = old.place.line - 1, old.place.last_line
        lines = text.lines[start:end]
        if file.format == "brackets":
            return self._with_brackets(start, new)
        if file.format == "conll":
            lines = rewriting.rewrite_conll(lines, old, new, *self._columns)
        elif file.format == "jsonl":
            lines = [rewriting.rewrite_jsonl(lines[0].lstrip("\ufeff"), new)]
        elif file.format == "prolog":
            lines = rewriting.rewrite_prolog(lines, new)
        else:
            trees = "\n".join(lines)
            earlier = sum(each.place == old.place for each in file.sentences[:number])
            left, right = ptb.parses_in(masked(trees))[earlier]
            tree = rewrite_tree(trees[left:right], old, new, ptb.leaves_of(file.source.sample))
            lines = (trees[:left] + tree + trees[right:]).split("\n")
        return text.spliced(start, end, lines)

    def _with_brackets(self, row: int, new: Sentence) -> StoredText:
        file, lines = self._file, self._file.text.lines
        marked = row > 0 and lines[row - 1].strip() == brackets.NO_CONSTRUCTS
        others = sum(bool(each.spans) for each in file.sentences if each.place.line != row + 1)
        needs_mark = not new.spans and not (file.whole and others)
        mark = [brackets.NO_CONSTRUCTS] if needs_mark else []
        text = file.text.spliced(row - marked, row + 1, [*mark, brackets.write(new, Losses())])
        if file.whole or brackets.is_partial(file.source.sample):
            return text
        return text.spliced(0, 0, [brackets.PARTIAL])

    @cached_property
    def _columns(self) -> tuple[tuple[str, ...], str]:
        names = layout_of(self._file.source).names
        return names, rewriting.chunk_scheme(self._file.text.lines, self._file.sentences, names)


def open_companion(source: Path) -> tuple[Path, bytes | None, StoredText]:
    """Where to write a companion, what is there now, and the text to start from."""
    found = companions.companion_of(source)
    beside, away = companions.places_for(source)
    path = beside if found != away and _may_write(beside) else away
    start = (found and _content(found)) or f"{companions.HEADER}\n".encode()
    return path, _content(path), StoredText.of(start, path)


def says_the_same(one: Sentence, other: Sentence) -> bool:
    """Whether words, tags and brackets agree."""
    if one.words != other.words or one.tags != other.tags:
        return False
    return one.spans == other.spans or one.brackets == other.brackets


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise GrammarDslError(
            Diagnostic(f"cannot be read: {str(error.strerror).lower()}.", path)
        ) from None


def _may_write(path: Path) -> bool:
    """The mode is looked at too, because a read-only file is not to be changed even by root."""
    real = Path(os.path.realpath(path))
    places = [place for place in (real, real.parent) if os.path.exists(place)]
    allowed = all(os.access(place, os.W_OK) and place.stat().st_mode & 0o222 for place in places)
    return allowed and not is_bundled(real)
