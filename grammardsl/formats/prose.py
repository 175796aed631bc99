"""Documents of raw text, and how a batch of them becomes a corpus.

A reader says what each document is, and what is shown of it. Here they are cut all at once, and
each word is traced back to its place.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, pairwise

import numpy as np

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.distinct import codes_of, line_ends_of
from grammardsl.formats.notices import Notices
from grammardsl.formats.raw.shown import Runs, Shown, cleaned
from grammardsl.formats.raw.splitter import Cut, split
from grammardsl.formats.reading import TOO_LONG, ReadOptions
from grammardsl.formats.words import Splitting
from grammardsl.model import texts
from grammardsl.model.aligning import Mark, fitted
from grammardsl.model.columns import Constructs, Ints, ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document
from grammardsl.model.layout import FIRST_IN_LINE, LAST_IN_LINE, NO_SPACE, STYLES
from grammardsl.model.records import Records
from grammardsl.model.sentence import Place, Sentence
from grammardsl.model.spelling import squeezed
from grammardsl.model.tables import Tables

_MISFITS = "kept {} that brackets cannot show, starting here: each {}."
_NO_WIDTH = "\u200b"


@dataclass(frozen=True, slots=True)
class Prose:
    """A document, or a stretch of one, that is yet to be cut.

    `place` gives the line on which the text starts. If it has a last line too, the text's lines
    are not the file's, and every sentence gets that place. `show` works on the clean text, in
    which the stretch starts at `offset`. With `marks`, it is a reference. Whatever is not shown is
    counted in the notice `left_out`, if there is one.
    """

    document: Document
    place: Place
    show: Shown | Callable[[str], Shown]
    offset: int = 0
    marks: Sequence[Mark] | None = None
    left_out: str = ""


def corpora_of(batch: Sequence[Prose], options: ReadOptions, notices: Notices) -> Iterator[Corpus]:
    """The batch as one block. If a sentence is too long, those before it come before the fault."""
    joined = _Joined()
    for prose in batch:
        joined.add(prose, notices)
    joined.shown.text = "\n".join(joined.visible)
    corpus = _corpus(batch, joined, split(joined.shown, options.splitting or Splitting()))
    if any(prose.marks is not None for prose in batch):
        corpus = _with_marks(corpus, batch, notices)
    yield from within_the_limit(corpus, options)


def within_the_limit(corpus: Corpus, options: ReadOptions) -> Iterator[Corpus]:
    reached = 0
    for index in np.flatnonzero(np.diff(corpus.sentinels) > MAX_SENTENCE_WORDS + 1).tolist():
        yield corpus.part(np.arange(reached, index))
        path, line = corpus.places[index, :2].tolist()
        options.reject(Diagnostic(TOO_LONG, corpus.tables.paths.values[path], line))
        reached = index + 1
    yield corpus.part(np.arange(reached, len(corpus))) if reached else corpus


class _Joined:
    """The texts of a batch end to end, with a line end between each two."""

    def __init__(self) -> None:
        self.shown = Shown("")
        self.visible: list[str] = []
        self.clean: list[str] = []
        self.documents: list[Document] = []
        self.raw_runs: Runs = []
        """They lead to the places in each document's own text."""
        self.moved = False
        self._seen = self._cleaned = 0

    def add(self, prose: Prose, notices: Notices) -> None:
        raw, all_shown, at, base = prose.document.text or "", self.shown, self._seen, self._cleaned
        text, runs = cleaned(raw)
        own = prose.show if isinstance(prose.show, Shown) else prose.show(text)
        if prose.left_out and own.text is not text:
            _count_left_out(prose, text, own, notices)
        if hidden := own.text.count(_NO_WIDTH):
            line = prose.place.line + text.count("\n", 0, text.find(_NO_WIDTH))
            sentence = "took {} of no width for white space, starting here."
            notices.add(prose.place.path, prose.place.last_line or line, sentence, "space", hidden)
        self.visible.append(own.text.replace(_NO_WIDTH, " "))
        self.clean.append(text)
        marked_up = bool(own.runs) or own is prose.show
        self.documents.append(
            replace(prose.document, has_markup=True) if marked_up else prose.document
        )
        all_shown.paragraphs += [at, *(at + each for each in own.paragraphs)]
        all_shown.breaks += [at + each for each in own.breaks]
        all_shown.whole += [(at + start, at + end) for start, end in own.whole]
        all_shown.styles += [(name, at + start, at + end) for name, start, end in own.styles]
        all_shown.runs += [
            (at + a, base + b, base + c) for a, b, c in own.runs or [(0, 0, len(text))]
        ]
        start = prose.document.start
        self.raw_runs += [
            (base + a, start + b, start + c) for a, b, c in runs or [(0, 0, len(raw))]
        ]
        self.moved = self.moved or bool(runs) or start != prose.offset
        self._seen, self._cleaned = at + len(own.text) + 1, base + len(text) + 1


def _count_left_out(prose: Prose, text: str, shown: Shown, notices: Notices) -> None:
    if shown.runs or not shown.text:
        edges = [0, *chain.from_iterable(run[1:] for run in shown.runs), len(text)]
        gaps = [(a, text[a:b]) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
        count = sum(len(squeezed(gap)) for _, gap in gaps)
        first = next((a + len(gap) - len(gap.lstrip()) for a, gap in gaps if gap.strip()), 0)
    else:
        differs = np.flatnonzero(codes_of(text) != codes_of(shown.text)).tolist()
        differs = [at for at in differs if not text[at].isspace()]
        count, first = len(differs), min(differs, default=0)
    line = prose.place.last_line or prose.place.line + text.count("\n", 0, first)
    notices.add(prose.place.path, line, prose.left_out, "character", count)


def _traced(runs: Runs, size: int, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Slices of a text of that size, as slices of the text that its runs lead to."""
    at, first, last = np.array(runs, np.int64).reshape(-1, 3).T
    if len(runs) == 1 and size == last[0] - first[0]:
        return starts + first[0], ends + first[0]
    opening = np.searchsorted(at, starts, side="right") - 1
    closing = np.searchsorted(at, ends) - 1
    at_the_end = ends == np.append(at[1:], size).take(closing)
    shift, last = first - at, last.take(closing)
    ends = np.where(at_the_end, last, np.minimum(ends + shift.take(closing), last))
    return np.minimum(starts + shift.take(opening), ends - 1), ends


def _corpus(batch: Sequence[Prose], joined: _Joined, cut: Cut) -> Corpus:
    tables, text = Tables(), "\n".join(joined.clean)
    starts, ends = _traced(joined.shown.runs, len(joined.shown.text), cut.starts, cut.ends)
    edges = np.append(cut.firsts, len(starts))
    sentinels = (edges + np.arange(len(edges))).astype(np.int32)
    is_word = np.ones(sentinels[-1] + 1, np.bool_)
    is_word[sentinels] = False

    def extents(first: Ints, last: Ints) -> Ints:
        column = np.empty((2, len(is_word)), np.int64)
        column[:, sentinels] = -1
        column[0][is_word], column[1][is_word] = first, last
        return column.T

    bases = np.array([0, *accumulate(len(each) + 1 for each in joined.clean[:-1])])
    owners = np.searchsorted(bases, starts[cut.firsts], side="right") - 1
    shift = np.repeat((np.array([p.offset for p in batch]) - bases)[owners], np.diff(edges))
    places = offsets = extents(starts + shift, ends + shift)
    if joined.moved:
        places = extents(*_traced(joined.raw_runs, len(text), starts, ends))
    own = np.array([(tables.paths.number(p.place.path), *p.place[1:]) for p in batch], np.int32)
    rows = own[owners]
    line_ends = cut.line_ends if text == joined.shown.text else line_ends_of(codes_of(text))
    first_line = rows[:, 1] - np.searchsorted(line_ends, bases)[owners]
    spread = rows[:, 2] == 0
    for column, words in ((1, edges[:-1]), (2, edges[1:] - 1)):
        rows[spread, column] = (first_line + np.searchsorted(line_ends, starts[words]))[spread]
    numbers = np.zeros(len(is_word), np.int32)
    numbers[is_word] = tables.words.column(cut.spellings).take(cut.numbers)
    layout = np.zeros(len(is_word), np.int16)
    layout[is_word] = _layout(joined.shown, cut)
    keys = map(tuple, own[:, [0, 3]].tolist())
    return Corpus(
        tables,
        numbers,
        is_word * np.int32(tables.symbols.number("")),
        np.zeros_like(numbers),
        sentinels,
        Constructs.join([]),
        np.zeros(len(rows), np.bool_),
        rows,
        Records.none(len(rows)),
        texts.whole_documents(zip(keys, joined.documents, strict=True)),
        places,
        offsets,
        layout=layout,
    )


def _layout(shown: Shown, cut: Cut) -> Ints:
    bits = np.zeros(len(cut.starts), np.int16)
    bits[1:] = NO_SPACE * (cut.starts[1:] == cut.ends[:-1])
    firsts = np.searchsorted(cut.starts, np.append(0, cut.line_ends).astype(cut.starts.dtype))
    bits[firsts[firsts < len(bits)]] |= FIRST_IN_LINE
    bits[firsts[: len(firsts) * bool(len(bits))] - 1] |= LAST_IN_LINE
    for name, bit in STYLES.items():
        if own := [extent for style, *extent in shown.styles if style == name]:
            start, end = ints(each[0] for each in own), ints(each[1] for each in own)
            low, high = np.searchsorted(cut.ends, start, "right"), np.searchsorted(cut.starts, end)
            bits[ranges(low, np.maximum(high - low, 0))] |= bit
    return bits


def _with_marks(corpus: Corpus, batch: Sequence[Prose], notices: Notices) -> Corpus:
    """Documents that have marks come whole."""
    own = {tuple(corpus.places[each.start, [0, 3]].tolist()): each for each in corpus.documents}
    rows, edges = [*map(tuple, corpus.word_places.tolist())], corpus.sentinels.tolist()
    annotated, marked = corpus.annotated.copy(), dict[int, Sentence]()
    for prose in batch:
        indexes = own.get((corpus.tables.paths.number(prose.place.path), prose.place.document))
        if prose.marks is None:
            continue
        if indexes is None:
            sentence = "left out {} in documents that have no word, starting here."
            notices.add(prose.place.path, prose.place.line, sentence, "span", len(prose.marks))
            continue
        annotated[indexes.start : indexes.stop] = True
        words = [rows[a + 1 : b] for a, b in pairwise(edges[indexes.start : indexes.stop + 1])]
        for number, found in fitted(prose.marks, words, prose.document.text or "").items():
            marked[indexes[number]] = Sentence((), (), found.spans, misfits=found.misfits)
            for cause in (span.origin.scan for span in found.misfits if span.origin):
                line = int(corpus.places[indexes[number], 1])
                notices.add(prose.place.path, line, _MISFITS.format("{}", cause), "span")
    reference = corpus.tables.constructs([*marked.values()], corpus.sentinels[ints(marked)] + 1)
    return replace(corpus, annotated=annotated, reference=reference)
