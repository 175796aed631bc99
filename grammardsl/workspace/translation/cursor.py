"""Which word of the translation the author is looking at."""

from __future__ import annotations

from collections.abc import Callable

from grammardsl.workspace.choice import SentenceChoice
from grammardsl.workspace.translation.account import Account, account_of


class WordCursor:
    """It keeps to the source word, so it outlasts an edit that changes or moves the translation."""

    def __init__(self, choice: SentenceChoice, moved: Callable[[], None]) -> None:
        self._choice, self._moved = choice, moved
        self._subject: object = None
        self._account: Account | None = None
        self._pointed: tuple[object, int, int] | None = None

    @property
    def account(self) -> Account | None:
        """Raises GrammarDslError if a typed sentence cannot be parsed."""
        results, chosen = self._choice.results, self._choice.typed or self._choice.position
        if results and (results, chosen) != self._subject:
            self._account, self._subject = account_of(results, chosen), (results, chosen)
        return self._account

    @property
    def word(self) -> int | None:
        if (account := self.account) is None or not account.translation.words:
            return None
        span, sources = self._choice.span, [word.phrase.at for word in account.translation.words]
        if self._pointed and self._pointed[0] == self._place:
            _, at, nth = self._pointed
            if same := [number for number, source in enumerate(sources) if source == at]:
                return same[min(nth, len(same) - 1)]
        inside = [n for n, source in enumerate(sources) if span and span.start <= source < span.end]
        for among in (account.unknown, account.doubtful, inside):
            if both := [number for number in inside if number in among]:
                return both[0]
        return account.first_word()

    def point(self, word: int) -> None:
        if self.account:
            sources = [each.phrase.at for each in self.account.translation.words]
            self._pointed = self._place, sources[word], sources[:word].count(sources[word])
            self._moved()

    def step(self, distance: int, errors_only: bool = False) -> None:
        """Go round the words, or only round the doubtful ones if there are any."""
        if self.account and (here := self.word) is not None:
            every = range(len(self.account.translation.words))
            stops = sorted({here, *((errors_only and self.account.doubtful) or every)})
            self.point(stops[(stops.index(here) + distance) % len(stops)])

    @property
    def _place(self) -> object:
        return self._choice.typed or self._choice.position, self._choice.span
