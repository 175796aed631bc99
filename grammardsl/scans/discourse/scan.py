"""`match discourse`: a scan that finishes incomplete parses from the rest of their document."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from grammardsl.base.diagnostics import Diagnostic, GrammarError, counted
from grammardsl.model.sentence import Origin, Sentence, Span
from grammardsl.scans.common.abilities import (
    Doubting,
    Measuring,
    Mending,
    Narrating,
    Surroundings,
    Workload,
)
from grammardsl.scans.common.explanation import Explanation, Move, Question, quoted
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.common.protocol import Trait
from grammardsl.scans.common.scan_file import ScanFile, Setting
from grammardsl.scans.discourse.changes import Repair
from grammardsl.scans.discourse.document import Document, Options
from grammardsl.scans.discourse.heuristics import LABELS
from grammardsl.scans.discourse.trees import sentence_of
from grammardsl.scans.discourse.words import Thesaurus, installed_wordnet, synonym_sets

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer

_SETTINGS = (
    "window",
    "retag",
    "heuristics",
    "synonyms",
    "wordnet",
    "parses",
    "odds",
    "weight",
    "compare",
)
_SENTENCES_SHOWN = 3
_WORDS_AROUND = 10
_VERBS = {
    "preferred": "chose another parse of",
    "retagged": "retagged",
    "restructured": "moved",
    "joined": "joined",
    "guessed": "joined",
    "finished": "finished",
}

TEMPLATE = """\
# Finishes incomplete parses with what the complete parses of the same document show.
match discourse

# The sentences on each side that give evidence: a number, or all.
window all

# To see from `grammardsl test` what the evidence adds at other sizes:
# compare 0 5 20
"""
"""The scan file that `learn` appends to a grammar."""
_Ranked = list[tuple[Sentence, float]]


class _Step(NamedTuple):
    change: Repair
    before: Sentence
    after: Sentence
    notes: tuple[str, ...]


class DiscourseScan(Narrating, Doubting, Measuring, Mending):
    """It sees the earlier scans' output, and nothing of their rules or of the reference."""

    traits = Trait.NEEDS_DOCUMENTS

    def __init__(self, file: ScanFile) -> None:
        super().__init__(file.name, file.path, file.examples)
        self._settings = settings = file.settings(*_SETTINGS)
        self.options = Options(
            _number_or(settings["window"], "all", 0) if "window" in settings else None,
            _number_or(settings["retag"], "off", 1) if "retag" in settings else Options.retag,
            _switch(settings.get("heuristics"), True),
            Thesaurus(
                _synonyms(file, settings.get("synonyms")), _switch(settings.get("wordnet"), False)
            ),
            _number_or(settings["weight"], "off", 1) if "weight" in settings else None,
        )
        self._parses = settings["parses"].number(1) if "parses" in settings else 10
        self._margin = math.log(settings["odds"].number(1) if "odds" in settings else 20)
        compare = settings.get("compare")
        self._compared = (
            [
                _number_or(replace(compare, values=(value,)), "all", 0)
                for value in compare.values or ("",)
            ]
            if compare
            else []
        )
        self._rivals: WeakKeyDictionary[Layer, dict[int, _Ranked]] = WeakKeyDictionary()

    @property
    def labels(self) -> frozenset[str]:
        """Those of the heuristics. With evidence it builds whatever the earlier scans do."""
        return LABELS if self.options.heuristics else frozenset()

    def doubts(self, around: Surroundings) -> Sequence[Diagnostic]:
        if not self.options.thesaurus.wordnet or installed_wordnet() is not None:
            return ()
        message = (
            "WordNet is not installed, so it gives no synonyms. "
            "Install NLTK, then run: python -m nltk.downloader wordnet"
        )
        return [replace(self._settings["wordnet"].statement.problem(message), severity="warning")]

    def apply(self, sentence: Sentence) -> Sentence:
        """A lone sentence is a document with no evidence."""
        return self._output(Document([sentence], self.options), 0)

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        return self._run(layer, self.options, checkpoint)

    def _run(self, layer: Layer, options: Options, checkpoint: Callable[[], None]) -> Layer:
        outputs = []
        for indexes in layer.corpus.documents:
            document = self._document(layer, indexes, options, checkpoint)
            for number in range(len(indexes)):
                checkpoint()
                outputs.append(self._output(document, number))
        return layer.of_sentences(layer.corpus, outputs)

    def _document(
        self, layer: Layer, indexes: range, options: Options, checkpoint: Callable[[], object]
    ) -> Document:
        known = self._rivals.setdefault(layer, {})

        def ranked(number: int) -> _Ranked:
            if not layer.rivals or self._parses == 1 or options.window == 0 or len(indexes) == 1:
                return []
            if (index := indexes[number]) not in known:
                found = layer.rivals(index, self._parses)
                known[index] = [each for each in found if found[0][1] - each[1] <= self._margin]
            return known[index]

        return Document([*map(layer.sentence, indexes)], options, ranked, checkpoint)

    def _output(self, document: Document, number: int) -> Sentence:
        changes, given = document.changes(number), document.sentences[number]
        return sentence_of(changes[-1].pieces, given, Origin(self.name)) if changes else given

    def measures(self, work: Workload) -> Sequence[Measure]:
        from grammardsl.scans.discourse.outcomes import outcome_measures
        from grammardsl.scans.discourse.repetition import repetition_measures
        from grammardsl.scoring.evaluation import score_layer

        before, after, labels, checkpoint = work
        guessing = replace(self.options, window=0, heuristics=True)
        columns = {"scan": self.options, "evidence alone": replace(self.options, heuristics=False)}
        for size in self._compared:
            columns[f"window {'all' if size is None else size}"] = replace(
                self.options, window=size
            )
        scores = {self.options: score_layer(after, labels)}
        for options in (guessing, *columns.values()):
            if options not in scores:
                scores[options] = score_layer(self._run(before, options, checkpoint), labels)
        given = score_layer(before, labels)
        outcomes = [
            measure
            for group, options in columns.items()
            for measure in outcome_measures(given, scores[options], scores[guessing], group)
        ]
        whole = replace(self.options, window=None)
        documents = (
            self._document(before, indexes, whole, checkpoint).parses
            for indexes in before.corpus.documents
        )
        return [*outcomes, *repetition_measures(documents, whole.thesaurus)]

    def why(self, question: Question, span: Span) -> Explanation:
        makers = [
            step
            for step in self._steps(question)
            if step.after.brackets.count(span[:3]) > step.before.brackets.count(span[:3])
        ]
        if not makers:
            return super().why(question, span)
        built = f"{self.name} built {span.label} on {quoted(question.after, *span[1:3])}"
        return self._explanation("built", built, span, makers[-1])

    def why_tagged(self, question: Question, position: int) -> Explanation:
        span = Span(question.after.tags[position], position, position + 1)
        for step in self._steps(question):
            if step.before.tags[position] != step.after.tags[position]:
                word, old = quoted(step.after, *span[1:3]), step.before.tags[position]
                done = f"{self.name} retagged {word} from {old} to {span.label}"
                return self._explanation("retagged", done, span, step)
        return super().why_tagged(question, position)

    def why_undone(self, question: Question, span: Span) -> Explanation:
        for step in self._steps(question):
            if span[:3] not in step.after.brackets:
                done = f"It was built, and then {self.name} changed it"
                return self._explanation("undone", done, span, step)
        return super().why_undone(question, span)

    def moves(self, question: Question) -> list[Move]:
        moves = []
        for change, _, after, _ in self._steps(question):
            words = quoted(after, change.start, change.end)
            message = f"{self.name} {_VERBS[change.kind]} {words}: {change.reason}."
            moves.append(Move(after, change.start, change.end, message))
        return moves

    def _explanation(self, kind: str, done: str, span: Span, step: _Step) -> Explanation:
        message = f"{done}: {step.change.reason}."
        return Explanation(
            kind, message, *span[:3], self.name, None, self.path, 1, notes=step.notes
        )

    def _steps(self, question: Question) -> Iterator[_Step]:
        layer, first, before = question.layer, question.index, question.before
        if layer is None:
            document = Document([before], self.options)
        else:
            indexes = next(each for each in layer.corpus.documents if question.index in each)
            document, first = self._document(layer, indexes, self.options, bool), indexes.start
        here = question.index - first
        for change in document.changes(here):
            after = sentence_of(change.pieces, question.before, Origin(self.name))
            yield _Step(change, before, after, (*_cited(change, document, here, first),))
            before = after


def _cited(change: Repair, document: Document, here: int, first: int) -> Iterator[str]:
    """The nearest sentences that gave the evidence, numbered as in the corpus."""
    positions = dict(change.witnesses)
    nearest = sorted(positions, key=lambda number: (abs(number - here), number))
    for number in sorted(nearest[:_SENTENCES_SHOWN]):
        sentence, at = document.sentences[number], positions[number]
        start, end = max(at - _WORDS_AROUND, 0), at + _WORDS_AROUND + 1
        text = "… " * bool(start) + sentence.text(start, end) + " …" * (end < len(sentence.words))
        yield f"Sentence {first + number + 1}: {text}"
    if more := len(nearest[_SENTENCES_SHOWN:]):
        yield f"and {counted(more, 'more sentence')}"


def _number_or(setting: Setting, word: str, least: int) -> int | None:
    if setting.value == word:
        return None
    try:
        return setting.number(least)
    except GrammarError:
        message = f'"{setting.name}" takes a whole number from {least} up, or "{word}".'
        raise setting.error(message) from None


def _switch(setting: Setting | None, default: bool) -> bool:
    return setting.choice(("on", "off")) == "on" if setting else default


def _synonyms(file: ScanFile, setting: Setting | None) -> dict[str, frozenset[str]]:
    groups = []
    for number, line in enumerate(file.read(setting).split("\n") if setting else (), 1):
        groups.append(words := line.partition("#")[0].replace(",", " ").split())
        if setting and len(words) == 1:
            cause = f'"{words[0]}" has no synonym. Put alike words on one line, as in: lid cover'
            raise GrammarError(Diagnostic(cause, file.locate(setting), number))
    return synonym_sets(groups)
