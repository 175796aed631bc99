"""From the text to what is known of it: scores first, then warnings and evidence.

Each stage has a thread. Each request starts a generation, and what an older one finds is dropped.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.progress import Cancelled
from grammardsl.formats.unmatched_references import unmatched_warnings
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.corpus import Corpus
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.choice import SentenceChoice
from grammardsl.workspace.corpora import KeptCorpus
from grammardsl.workspace.dispatch import Dispatcher, Topic
from grammardsl.workspace.evaluator import Evaluated, Evaluator, Request
from grammardsl.workspace.outputs import Preview, outputs_of
from grammardsl.workspace.results import Results
from grammardsl.workspace.reviewer import Reviewer
from grammardsl.workspace.significance import Significance, weigh

TYPING_PAUSE = 0.05
REVIEW_PAUSE = 0.25
WEIGHING_PAUSE = 0.15


class Pipeline:
    """`accepted` is called after each report, when `files_read` may have changed.

    With no `blind`, no evidence is weighed.
    """

    def __init__(
        self,
        dispatcher: Dispatcher,
        choice: SentenceChoice,
        corpus: KeptCorpus,
        blind: KeptCorpus | None,
        accepted: Callable[[], None],
    ) -> None:
        self.results: Results | None = None
        self.evidence: Significance | None = None
        self.preview: Preview | None = None
        self.stale = False
        self.problems: tuple[Diagnostic, ...] = ()
        self.f1_trail: deque[float] = deque(maxlen=200)
        self.files_read: frozenset[Path] = frozenset()
        self._dispatcher, self._choice, self._blind, self._accepted = (
            dispatcher,
            choice,
            blind,
            accepted,
        )
        self._evaluator = Evaluator(corpus)
        self.retranslator = self._evaluator.retranslator
        self._reviewer = Reviewer()
        self._evaluations = LatestJob("evaluation", TYPING_PAUSE)
        self._reviews = LatestJob("review", REVIEW_PAUSE)
        self._weighings = LatestJob("evidence", WEIGHING_PAUSE)
        self._generation = self._answered = 0
        self._reviewed: tuple[Diagnostic, ...] = ()
        self._looked_over: Corpus | None = None
        self._unmatched: list[str] = []

    @property
    def busy(self) -> bool:
        return self._evaluations.busy or self._reviews.busy or self._weighings.busy

    @property
    def evaluating(self) -> bool:
        return self._answered != self._generation and not self._dispatcher.closed

    def submit(self, request: Request) -> None:
        self._generation += 1
        self._evaluations.submit(partial(self._run, request, self._generation))

    def close(self) -> None:
        for job in (self._evaluations, self._reviews, self._weighings):
            job.close()

    def _run(self, request: Request, generation: int, replaced: Callable[[], bool]) -> None:
        """On the evaluation thread."""
        try:
            report = self._evaluator.evaluate(
                request, replaced, partial(self._look_ahead, generation)
            )
            self._dispatcher.post(partial(self._accept, generation, report))
            if report.results and not replaced():
                self._mention_unmatched(report.results.now.corpus)
                self._reviews.submit(partial(self._review, generation, report, report.results.now))
                self._weighings.submit(
                    partial(self._weigh, generation, report.results, request.blind)
                )
        except Cancelled:
            pass
        except Exception as error:  # a fault of ours must not cost the author the session
            self._dispatcher.post(
                partial(self._accept, generation, Evaluated(None, _fault(error), frozenset()))
            )

    def _mention_unmatched(self, corpus: Corpus) -> None:
        """On the evaluation thread. The same warning is not given twice running."""
        if corpus is not self._looked_over:
            warnings = []
            with suppress(GrammarDslError):  # reading the corpus reports a damaged companion
                warnings = [*map(str, unmatched_warnings(corpus))]
            if warnings and warnings != self._unmatched:
                self._dispatcher.post(partial(self._dispatcher.notice, "\n".join(warnings[:2])))
            self._looked_over, self._unmatched = corpus, warnings

    def _outdated(self, generation: int) -> bool:
        return self._dispatcher.closed or generation != self._generation

    def _look_ahead(self, generation: int, grammar: Grammar) -> None:
        """On the evaluation thread. The owner may move on, so a preview names its sentence."""
        results, chosen = self.results, self._choice.typed or self._choice.position
        if results and (self._choice.typed or self._choice.position < len(results.now.corpus)):
            preview = Preview(chosen, outputs_of(results, chosen, grammar))
            self._dispatcher.post(partial(self._accept_preview, generation, preview))

    def _accept_preview(self, generation: int, preview: Preview) -> None:
        if generation == self._generation:
            self.preview = preview
            self._dispatcher.tell(Topic.PREVIEW)

    def _review(
        self, generation: int, report: Evaluated, run: Run, _replaced: Callable[[], bool]
    ) -> None:
        """On a thread of its own, once typing pauses, so that it never holds up the scores."""
        if generation == self._generation:
            try:
                reviewed = self._reviewer.review(run, partial(self._outdated, generation))
            except Cancelled:
                return
            except Exception as error:
                reviewed = _fault(error)
            self._dispatcher.post(partial(self._accept_review, generation, report, reviewed))

    def _weigh(
        self, generation: int, results: Results, blind: tuple[Path, ...], _replaced: object
    ) -> None:
        """On a thread of its own."""
        if self._blind is None or (outdated := partial(self._outdated, generation))():
            return
        try:
            evidence = weigh(results, partial(self._blind.read, blind, ()), outdated)
            self._dispatcher.post(partial(self._accept_evidence, evidence))
        except Cancelled:
            pass
        except Exception as error:
            self._dispatcher.post(partial(self._dispatcher.notice, str(_fault(error)[0])))

    def _accept_evidence(self, evidence: Significance) -> None:
        self.evidence = evidence
        self._dispatcher.tell(Topic.EVIDENCE)

    def _accept(self, generation: int, report: Evaluated) -> None:
        if generation != self._generation:
            return
        self._answered, self.stale = generation, report.results is None
        self.problems, self.preview = report.problems, None
        if report.results:
            if self.results and (
                report.results.has_other_data_than(self.results)
                or not report.results.is_scored_like(self.results)
            ):
                self.f1_trail.clear()  # it follows the rules, and not the references
            self.results, self.files_read = report.results, report.files
            self.problems += self._reviewed  # until the new review arrives, to avoid a flicker
            self._choice.follow(report.results)
            f1 = report.results.headline
            if not self.f1_trail or self.f1_trail[-1] != f1:
                self.f1_trail.append(f1)
        else:
            self.files_read |= report.files
            self._reviewed = ()
        self._dispatcher.tell(Topic.RESULTS | Topic.PROBLEMS)
        self._accepted()

    def _accept_review(
        self, generation: int, report: Evaluated, reviewed: tuple[Diagnostic, ...]
    ) -> None:
        if generation == self._generation:
            self._reviewed, self.problems = reviewed, report.problems + reviewed
            self._dispatcher.tell(Topic.PROBLEMS)


def _fault(error: Exception) -> tuple[Diagnostic, ...]:
    return (Diagnostic(f"grammardsl failed on this grammar, which is a bug: {error!r}"),)
