"""`match shift-reduce`: a scan that parses by the actions that it was taught."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from threading import Lock
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError, shown_path
from grammardsl.model.sentence import Origin, Sentence, Span
from grammardsl.scans.common.abilities import (
    Doubting,
    Imitating,
    Measuring,
    Narrating,
    Surroundings,
    Workload,
)
from grammardsl.scans.common.explanation import Explanation, Move, Question, quoted
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.common.protocol import Trait
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.shift_reduce import explaining
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.derivation import derive
from grammardsl.scans.shift_reduce.logs import current
from grammardsl.scans.shift_reduce.parser import ActionParse, parse, parse_together
from grammardsl.scans.shift_reduce.setup import Setup
from grammardsl.scans.shift_reduce.state import State, replay

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer
    from grammardsl.scans.shift_reduce.model import Model

_REMEMBERED = 2000
_PATHS_IN_STEP = 1024
_LAST_WORD = (1_000_000,)
"""Over words, no earlier scan can be the cause of an absence."""


class ShiftReduceScan(Narrating, Doubting, Measuring, Imitating):
    """It uses its stored model if that is up to date, and otherwise learns from a short log."""

    traits = Trait.NEEDS_PENN_TAGS

    def __init__(self, file: ScanFile) -> None:
        super().__init__(file.name, file.path, file.examples)
        self.setup = setup = Setup(file)
        self._actions: Sequence[Action]
        if setup.stored:
            self._actions = setup.stored.actions
        elif setup.model_path and not setup.quick_to_learn:
            raise setup.settings["model"].error(f"there is no model yet. {self._relearn}")
        else:
            logs = current(setup.logs)
            for log in logs:
                log.states(setup.over_words)
            self._actions = [*dict.fromkeys(action for log in logs for action in log.actions)]
        self._parses: dict[Sentence, ActionParse] = {}
        self._lock = Lock()

    @property
    def _relearn(self) -> str:
        return f"Run: grammardsl learn shift-reduce {shlex.quote(shown_path(self.path))}"

    @cached_property
    def model(self) -> Model:
        from grammardsl.scans.shift_reduce.model import load_model

        if self.setup.stored:
            return load_model(self.setup.stored, self.setup.knowledge)
        try:
            return self.setup.learn()
        except GrammarError:
            raise
        except GrammarDslError as error:
            raise self.setup.settings["structure"].error(str(error)) from None

    @cached_property
    def labels(self) -> frozenset[str]:
        return frozenset(action.label for action in self._actions if action.kind == "R") | self.tags

    @property
    def tags(self) -> frozenset[str]:
        return frozenset(a.value for a in self._actions if (a.kind, a.label) == ("M", "synt"))

    def doubts(self, around: Surroundings) -> Sequence[Diagnostic]:
        setup = self.setup
        if not (setup.log_path and setup.stored and setup.stored.source != setup.source):
            return ()
        cause = f"the model was learned before the scan's files last changed. {self._relearn}"
        return [replace(self.setup.settings["model"].statement.problem(cause), severity="warning")]

    def start(self, sentence: Sentence) -> State:
        return State.start(sentence, self.setup.over_words)

    def parse(self, sentence: Sentence) -> ActionParse:
        found = self._parses.get(sentence)
        found = found or parse(self.model, self.start(sentence), self.setup.beam)
        self._remember(sentence, found)
        return found

    def _remember(self, sentence: Sentence, found: ActionParse) -> None:
        with self._lock:
            self._parses.pop(sentence, None)
            self._parses[sentence] = found
            if len(self._parses) > _REMEMBERED:
                del self._parses[next(iter(self._parses))]

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        beam, sentences = self.setup.beam, iter(layer.sentences())
        outputs: list[Sentence] = []
        while batch := [*islice(sentences, _PATHS_IN_STEP // beam)]:
            checkpoint()
            if new := [each for each in dict.fromkeys(batch) if each not in self._parses]:
                found = parse_together(self.model, [*map(self.start, new)], beam, checkpoint)
                for pair in zip(new, found, strict=True):
                    self._remember(*pair)
            outputs += map(self.apply, batch)
        return layer.of_sentences(layer.corpus, outputs)

    def apply(self, sentence: Sentence) -> Sentence:
        output = self.parse(sentence).state.output(Origin(self.name))
        # An equal sentence from another place may have filled the cache.
        return replace(sentence, tags=output.tags, spans=output.spans, features=output.features)

    def _account(self, question: Question) -> tuple[Model, ActionParse, list[State]]:
        found = self.parse(question.before)
        return self.model, found, replay(question.before, found.actions, self.setup.over_words)

    def _placed(self, found: Explanation) -> Explanation:
        return replace(found, scan=self.name, path=self.path, line=1)

    def why(self, question: Question, span: Span) -> Explanation:
        return self._placed(explaining.why(*self._account(question), span))

    def why_not(self, question: Question, span: Span) -> Explanation:
        found = self._placed(explaining.why_not(*self._account(question), span))
        return replace(found, nearness=_LAST_WORD) if self.setup.over_words else found

    def why_undone(self, question: Question, span: Span) -> Explanation:
        if not self.setup.over_words:
            words = quoted(question.before, span.start, span.end)
            message = f"{self.name} added to the {span.label} on {words}, or relabelled it."
            return self._placed(Explanation("undone", message, *span[:3]))
        found = self.why_not(question, span)
        message = f"{self.name} takes earlier constructs only as hints. {found.message}"
        return replace(found, kind="undone", message=message)

    def moves(self, question: Question) -> list[Move]:
        return explaining.moves(*self._account(question), Origin(self.name))

    def measures(self, work: Workload) -> Sequence[Measure]:
        from grammardsl.scans.shift_reduce.measures import ParserTally

        before, _, labels, checkpoint = work
        tally, over_words = ParserTally(), self.setup.over_words
        ours = {name: label for label in sorted(self.labels) for name in labels.get(label, ())}
        for given, found in zip(before.sentences(), before.corpus, strict=True):
            checkpoint()
            spans = tuple(s._replace(label=ours.get(s.label, s.label)) for s in found.spans)
            reference = replace(found, spans=spans) if found.is_complete else None
            tally.add_parse(self.parse(given), reference)
            if reference is not None:
                tally.add_operations(self.model, derive(reference, given, over_words), over_words)
        return tally.measures()
