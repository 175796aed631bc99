"""Going through sentences action by action. A step is in the log before the state moves on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.model.sentence import Sentence
from grammardsl.scans.shift_reduce.actions import Action, parse_action
from grammardsl.scans.shift_reduce.logs import Log
from grammardsl.scans.shift_reduce.model import Model, Proposal
from grammardsl.workspace.teaching.completion import ActionCompletion, completions
from grammardsl.workspace.teaching.journal import Journal, LogChangedError, key_of


class TeachingSession:
    """`sentences` are the scan's input. Replace `model` whenever a better one has been learned."""

    def __init__(
        self,
        journal: Journal,
        model: Model,
        sentences: Sequence[Sentence],
        first: Sentence,
        over_words: bool = False,
    ) -> None:
        self.journal, self.model, self.over_words = journal, model, over_words
        self.sentences = [*sentences]
        self._before: int | None = None  # the sentence that was finished just now
        self.show(first)

    def show(self, sentence: Sentence) -> None:
        """Go to a sentence. One that is not in the corpus joins the end of the list."""
        keys = [*map(key_of, self.sentences), key_of(sentence)]
        if (position := keys.index(keys[-1])) == len(self.sentences):
            self.sentences.append(sentence)
        self.go(position)

    def go(self, position: int) -> None:
        """Show a sentence as far as it has been taught."""
        sentence = self.sentences[position]
        log = self.journal.latest(sentence)
        if log is None or (not log.actions and log.sentence != sentence):
            log = Log(sentence, ())
        self.state = log.states(self.over_words)[-1]
        self.position, self.log = position, log
        taken = Counter(action for each in self.journal.entries[-500:] for action in each.actions)
        self._known = [action for action, _ in taken.most_common()]

    def turn(self, step: int) -> None:
        if not 0 <= self.position + step < len(self.sentences):
            raise GrammarDslError("The corpus ends here.")
        self._before = None
        self.go(self.position + step)

    def next_untaught(self) -> bool:
        """Go round to the next sentence that is not finished, and say whether there is one."""
        for position in (*range(self.position + 1, len(self.sentences)), *range(self.position)):
            log = self.journal.latest(self.sentences[position])
            if log is None or not log.finished:
                self._before = self.position if self.log.finished else None
                self.go(position)
                return True
        return False

    @property
    def proposal(self) -> Proposal | None:
        return None if self.state.done else self.model.propose(self.state)

    def completions(self, typed: str) -> list[ActionCompletion]:
        return [] if self.state.done else completions(typed, self.state, self._known)

    def take(self, typed: str = "", proposed: Action | None = None) -> None:
        """Confirm the proposal, or overrule it with the typed action. Raises GrammarDslError.

        `proposed` is what the author was shown, which a new model may since have replaced.
        """
        if self.state.done:
            raise GrammarDslError("This sentence is finished. Step back to change it.")
        proposed = proposed or self.model.best(self.state)
        action = parse_action(typed) if typed.strip() else proposed
        self.state.apply(action)
        self._write(lambda: self.journal.add(self.log, action, proposed))

    def back(self) -> Action:
        """Take back the last action and return it, even if it finished the sentence before."""
        if not self.log.actions and self._before is not None:
            self.go(self._before)
            self._before = None
        if not self.log.actions:
            raise GrammarDslError("This is the start of the sentence.")
        action = self.log.actions[-1]
        self._write(lambda: self.journal.undo(self.log))
        return action

    def _write(self, write: Callable[[], None]) -> None:
        try:
            write()
        except LogChangedError:
            self.log = Log(self.sentences[self.position], ())
            self.state = self.log.states(self.over_words)[-1]  # in case its log cannot be replayed
            self.go(self.position)
            raise
        self.go(self.position)
