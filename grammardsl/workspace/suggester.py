"""Searching for edits in the background. A proposal is dropped the moment its figures are stale."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from grammardsl.analysis.concordance import Occurrences
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.progress import Cancelled
from grammardsl.grammars.evaluating import Run
from grammardsl.learning.rules.edits import Edit
from grammardsl.learning.rules.suggestions import Suggestion, suggest
from grammardsl.learning.rules.trials import covered, troubled
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.following import FollowedGrammar
from grammardsl.workspace.state import Workspace


class Suggester:
    """`found` is true of the present text. `outdated` says that an edit emptied it.

    An edit also stops the search, so that it never competes with the author's typing.
    """

    def __init__(
        self, workspace: Workspace | FollowedGrammar, progressed: Callable[[], None]
    ) -> None:
        self.found: list[Suggestion] = []
        self.focus: Occurrences | None = None
        self.outdated = False
        self.problem = ""
        self._workspace, self._progressed = workspace, progressed
        self._job = LatestJob("suggestions")
        self._run: Run | None = None
        self._ticket: object = None
        self._earlier: list[Edit] = []
        workspace.listeners.append(self._follow)

    @property
    def running(self) -> bool:
        return self._ticket is not None

    @property
    def mended(self) -> bool:
        """Whether the search is aimed at words that have no error."""
        if self._run is None or self.focus is None:
            return False
        wrong = troubled(self._run.evaluation)
        return not (wrong & covered(self.focus.start, self.focus.end, len(wrong))).any()

    def start(self, focus: Occurrences | None) -> None:
        """Search the present results. With the focus unchanged, earlier proposals come first."""
        workspace, results = self._workspace, self._workspace.results
        if results is None or workspace.stale or workspace.evaluating:
            raise GrammarDslError("There is nothing to suggest until the grammar compiles.")
        run = self._run = results.now
        if focus is not None and focus.corpus is not run.corpus:
            focus = None
        self._earlier = self._known() if focus is self.focus else []
        self.found, self.focus, self.outdated, self.problem = [], focus, False, ""
        self._ticket = object()
        self._job.submit(partial(self._search, self._ticket, run, focus, self._earlier))
        self._progressed()

    def stop(self) -> None:
        self._ticket = None
        self._progressed()

    def close(self) -> None:
        self._ticket = None
        self._job.close()

    def _known(self) -> list[Edit]:
        """The edits to measure again, best first."""
        best = sorted(self.found, key=lambda each: -each.worth)
        return list(dict.fromkeys([*(each.edit for each in best), *self._earlier]))

    def _search(
        self,
        ticket: object,
        run: Run,
        focus: Occurrences | None,
        earlier: list[Edit],
        replaced: Callable[[], bool],
    ) -> None:
        """On the search's thread."""

        def unwanted() -> bool:
            return self._ticket is not ticket or replaced()

        problem = ""
        try:
            reread = self._workspace.read_afresh
            for each in suggest(run.grammar, run.corpus, focus, unwanted, earlier, reread):
                self._workspace.post(partial(self._add, ticket, each))
        except Cancelled:
            return
        except GrammarDslError as error:
            problem = str(error)
        except Exception as error:  # a fault of ours must not cost the author the session
            problem = f"The search failed, which is a bug: {error!r}"
        self._workspace.post(partial(self._finish, ticket, problem))

    def _add(self, ticket: object, suggestion: Suggestion) -> None:
        if ticket is self._ticket:
            self.found = [*self.found, suggestion]
            self._progressed()

    def _finish(self, ticket: object, problem: str) -> None:
        if ticket is self._ticket:
            self.problem, self._earlier = problem, []
            self.stop()

    def _follow(self, change: Topic) -> None:
        run, results = self._run, self._workspace.results
        if run is None or results is None or not change & (Topic.FILES | Topic.RESULTS):
            return
        texts, now = run.grammar.texts, results.now
        live = self._workspace.live_texts()
        edited = any(texts.get(path, text) != text for path, text in live.items())
        edited |= now.evaluation.chosen != run.evaluation.chosen
        if edited or now.corpus is not run.corpus or now.grammar.texts != texts:
            self._earlier = self._known()
            self.found, self.outdated, self._run = [], True, None
            self.stop()
