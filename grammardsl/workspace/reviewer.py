"""Failing `test` lines and warnings. They follow the scores, which matter sooner."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from grammardsl.analysis.warnings import check
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.progress import checkpoint_for
from grammardsl.checking.examples import run_test
from grammardsl.checking.translations import translation_tests
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar


class Reviewer:
    """An edit of a dictionary leaves the scans as they were, so their review is kept."""

    def __init__(self) -> None:
        self._subject: object = None
        self._of_scans: tuple[Diagnostic, ...] = ()

    def review(self, run: Run, cancelled: Callable[[], bool]) -> tuple[Diagnostic, ...]:
        """It slows every other thread, being plain Python, so it raises `Cancelled` promptly."""
        grammar, checkpoint = run.grammar, checkpoint_for(cancelled)
        subject = grammar.scans, grammar.manifest, run.layers[-1]
        try:
            if grammar.translator is None or subject != self._subject:
                self._of_scans, self._subject = (*_of_scans(run, checkpoint),), subject
            return (*_of_translator(grammar, checkpoint), *self._of_scans)
        except GrammarDslError as error:
            return error.diagnostics


def _of_scans(run: Run, checkpoint: Callable[[], None]) -> Iterator[Diagnostic]:
    grammar = replace(run.grammar, translator=None) if run.grammar.translator else run.grammar
    for index, scan in enumerate(grammar.scans):
        for example in scan.examples:
            checkpoint()
            if not (test := run_test(grammar, index, example)).passed:
                yield test.diagnostic
    yield from check(grammar, None, run.layers if len(run.corpus) else None, checkpoint)


def _of_translator(grammar: Grammar, checkpoint: Callable[[], None]) -> Iterator[Diagnostic]:
    for test in translation_tests(grammar):
        checkpoint()
        if got := dict(test.comparison(grammar)).get("got"):
            yield Diagnostic(f"test failed: got {got}", test.path, test.line)
    for warning in grammar.translator.warnings() if grammar.translator else ():
        yield replace(warning, severity="warning")
