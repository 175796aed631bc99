"""Single spans that were accepted or rejected, as lines of a companion.

    # accepted {"label": "dose", "before": "Takes ", "text": "5mg", "after": " daily."}

A judgement is found by its letters and those around it, white space apart. So it stays in place
when the text is cut in another way, and when other text comes and goes.
"""

from __future__ import annotations

import json
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.base.decoding import read_lines
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.formats.companions import companion_of
from grammardsl.formats.notices import Notices
from grammardsl.model.aligning import Mark, fitted
from grammardsl.model.corpus import Corpus
from grammardsl.model.judged import NO_MATCH
from grammardsl.model.layout import NO_SPACE
from grammardsl.model.passages import letters_of
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.spelling import squeezed

_LINE = expression(r"# (accepted|rejected) (\{.*)")
_CONTEXT = 30
"""About so many letters are kept on each side."""
_LOST = "did not score {}, starting here, as the text around each has changed or gone."
_DAMAGED = "this judgement is damaged. Mend the line, or delete it."


class Anchor(NamedTuple):
    """A labelled span. It is that `occurrence` of its text, in the `document` with that id if any.

    With `alone`, its text is all of a record.
    """

    label: str
    before: str
    text: str
    after: str
    document: str | None = None
    alone: bool = False
    occurrence: int = 1


class Judgement(NamedTuple):
    """`match` says whether the grammar built the span when it was judged."""

    anchor: Anchor
    accepted: bool
    match: bool = True

    def __str__(self) -> str:
        usual = Anchor._field_defaults
        given = {k: v for k, v in self.anchor._asdict().items() if k not in usual or v != usual[k]}
        text = json.dumps(given | ({} if self.match else {"match": False}), ensure_ascii=False)
        text = "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)
        return f"# {'accepted' if self.accepted else 'rejected'} {text}"


def judgements_in(lines: Iterable[str], path: Path) -> dict[int, Judgement]:
    """By the numbers of their lines."""
    found = {}
    for number, line in enumerate(lines, 1):
        if parts := _LINE.match(line):
            try:
                given = json.loads(parts[2])
                match, anchor = given.pop("match", True), Anchor(**given)
            except (ValueError, TypeError, RecursionError):
                anchor = None
            if anchor is None or not _is_sound(anchor):
                raise CorpusError(Diagnostic(_DAMAGED, path, number))
            found[number] = Judgement(anchor, parts[1] == "accepted", bool(match))
    return found


def _is_sound(anchor: Anchor) -> bool:
    return (
        all(isinstance(each, str) for each in anchor[:4])
        and bool(anchor.label and squeezed(anchor.text))
        and isinstance(anchor.document, str | None)
        and isinstance(anchor.occurrence, int)
        and 0 < anchor.occurrence < 1 << 31
    )


class _Document(NamedTuple):
    id: str | None
    start: int
    end: int


class Anchoring:
    """From a corpus's spans to anchors, and back to the places of their letters."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus

    @cached_property
    def _text(self) -> str:
        return letters_of(self.corpus)

    @cached_property
    def _documents(self) -> dict[tuple[int, str | None], list[_Document]]:
        """Each file's documents, under None, and again under their own ids."""
        corpus, found = self.corpus, defaultdict(list)
        edges = corpus.letters[corpus.sentinels].tolist()
        for indexes in corpus.documents:
            file, _, _, number = corpus.places[indexes.start].tolist()
            source = corpus.sources.get((file, number))
            own = _Document(
                source.id if source else None, edges[indexes.start], edges[indexes.stop]
            )
            for name in {None, own.id}:
                found[file, name].append(own)
        return found

    def anchor(self, label: str, start: int, end: int) -> Anchor:
        """For the words at those positions. Only a short sentence needs its neighbours' words."""
        corpus, letters = self.corpus, self.corpus.letters
        index = int(corpus.sentence_at[start])
        file, at = int(corpus.places[index, 0]), int(letters[start])
        documents = self._documents[file, None]
        own = documents[bisect_right(documents, at, key=lambda each: each.start) - 1]
        low, high = letters[[*corpus.bounds(index)]].tolist()
        if high - low < _CONTEXT:
            low, high = own.start, own.end
        first = int(np.searchsorted(letters, max(low, at - _CONTEXT), "right")) - 1
        last = int(np.searchsorted(letters, min(high, letters[end] + _CONTEXT)))
        before, text, after = (self._written(*each) for each in pairwise((first, start, end, last)))
        alone = len(documents) > 1 and (letters[first], letters[last]) == own[1:]
        before = (before + " " * text.startswith(" ")).lstrip()
        anchor = Anchor(label, before, text.strip(), after, own.id, bool(alone and not own.id))
        earlier = next(n for n, place in enumerate(self._starts(anchor, file)) if place == at)
        return anchor._replace(occurrence=earlier + 1)

    def _written(self, start: int, end: int) -> str:
        corpus = self.corpus
        words = corpus.words[start:end].tolist()
        return "".join(
            " " * (not bits & NO_SPACE) + corpus.tables.words.values[word]
            for word, bits in zip(words, corpus.word_layouts[start:end].tolist(), strict=True)
            if word
        )

    def place(self, anchor: Anchor, file: int) -> Mark | None:
        """Where its letters are in the file of that number, if they still are."""
        start = next(islice(self._starts(anchor, file), anchor.occurrence - 1, None), None)
        if start is None:
            return None
        return Mark(anchor.label, start, start + len(squeezed(anchor.text)))

    def _starts(self, anchor: Anchor, file: int) -> Iterator[int]:
        documents = self._documents.get((file, anchor.document))
        if not documents:
            return
        wanted, lead = squeezed("".join(anchor[1:4])), len(squeezed(anchor.before))
        at = documents[0].start - 1
        while (at := self._text.find(wanted, at + 1, documents[-1].end)) >= 0:
            own = documents[bisect_right(documents, at, key=lambda each: each.start) - 1]
            extent = at, at + len(wanted)
            if extent == own[1:] if anchor.alone else extent[1] <= own.end:
                yield at + lead


def with_judgements(corpus: Corpus, notices: Notices) -> Corpus:
    """The corpus with its companions' judgements. A sentence's whole reference wins over them."""
    anchoring, verdicts = Anchoring(corpus), dict[Mark, Judgement]()
    for file, path in enumerate(corpus.tables.paths.values):
        if path and (companion := companion_of(path)):
            lost = []
            for line, judgement in judgements_in(read_lines(companion), companion).items():
                if mark := anchoring.place(judgement.anchor, file):
                    verdicts[mark] = judgement
                else:
                    lost.append(line)
            if lost:
                notices.add(companion, lost[0], _LOST, "judgement", len(lost))
    if not verdicts:
        return corpus
    edges = corpus.letters[corpus.sentinels].tolist()
    homes: dict[int, dict[Mark, Judgement]] = defaultdict(dict)
    for mark, judgement in verdicts.items():
        homes[bisect_right(edges, mark.start) - 1][mark] = judgement
    laid = {i: _laid(corpus, i, homes[i]) for i in sorted(homes) if not corpus.annotated[i]}
    return corpus.with_references(laid) if laid else corpus


def _laid(corpus: Corpus, index: int, verdicts: Mapping[Mark, Judgement]) -> Sentence:
    """An accepted span that the words no longer fit is a misfit. A rejected one cannot be built."""
    start, end = corpus.bounds(index)
    edges = corpus.letters[start : end + 1].tolist()
    beyond = [(edges[-1], max(edges[-1], *(mark.end for mark in verdicts)) + 1)]
    accepted = {mark: each.anchor.text for mark, each in verdicts.items() if each.accepted}
    spans, unfit = fitted(accepted, [[*pairwise(edges)], beyond], "").get(0, ((), ()))
    word = {at: number for number, at in enumerate(edges)}
    for span in spans:
        del accepted[Mark(span.label, edges[span.start], edges[span.end])]
    # What is left is in the order of the misfits, once it is sorted as `fitted` sorts.
    texts = (accepted[mark] for mark in sorted(accepted, key=lambda m: (m.start, -m.end)))
    misfits = (
        span._replace(origin=span.origin and span.origin._replace(term=text))
        for span, text in zip(unfit, texts, strict=True)
    )
    rejected = (
        Span(mark.label, word[mark.start], word[mark.end], None, () if each.match else NO_MATCH)
        for mark, each in sorted(verdicts.items())
        if not each.accepted and mark.start in word and mark.end in word
    )
    return replace(corpus[index], spans=spans, misfits=(*misfits,), rejected=(*rejected,))
