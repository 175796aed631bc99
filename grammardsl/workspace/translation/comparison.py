"""The corpus as it is translated now, beside its translation at the comparison point."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.translating import TranslatedRow, TranslationRun
from grammardsl.model.columns import Ints, ints
from grammardsl.model.layer import Layer
from grammardsl.scoring.comparison import Comparison

if TYPE_CHECKING:
    from grammardsl.translation.translator import Translator


@dataclass(frozen=True, eq=False)
class Translated:
    """In `now` and `before`, a corrected parse takes the place of the parser's."""

    now: TranslationRun
    before: TranslationRun
    uncorrected: TranslationRun

    @cached_property
    def rows(self) -> list[TranslatedRow]:
        """The row of each sentence."""
        return [each for each in self.now.rows for _ in each.row.indexes]

    @cached_property
    def _earlier(self) -> dict[TranslatedRow, TranslatedRow]:
        if self.now.layer.corpus is self.before.layer.corpus:
            return dict(zip(self.now.rows, self.before.rows, strict=True))
        # An edit of [text] has cut the corpus anew.
        known = {(each.row.source, each.row.reference): each for each in self.before.rows}
        return {new: known.get((new.row.source, new.row.reference), new) for new in self.now.rows}

    def earlier(self, row: TranslatedRow) -> TranslatedRow:
        return self._earlier[row]

    def change(self, measure: str) -> float:
        now, before = self.now.scores, self.before.scores
        return float(getattr(now, measure) - getattr(before, measure)) if now and before else 0

    @cached_property
    def unknown(self) -> tuple[int, int]:
        """How many words are copied now, and how many were before."""
        return self.now.unknown.total(), self.before.unknown.total()

    @cached_property
    def faulty(self) -> Ints:
        """The sentences that differ from their reference or, with none, have unknown words."""
        return ints(
            index
            for each in self.now.rows
            for index, own in zip(each.row.indexes, each.translations, strict=True)
            if (own.unknown if each.row.reference is None else each.text != each.row.reference)
        )

    def judging(self, parses: Comparison) -> Comparison:
        """A changed sentence is fixed if its row's chrF rose, and broken if that fell."""
        changed, better, worse = list[int](), list[int](), list[int]()
        for new, old in self._earlier.items():
            if new is old or new.text == old.text:
                continue
            had = {each.text for each in old.translations}
            both = zip(new.row.indexes, new.translations, strict=True)
            moved = [index for index, each in both if each.text not in had] or [new.row.indexes[0]]
            changed += moved
            if new.row.reference is not None and new.chrf != old.chrf:
                (better if new.chrf > old.chrf else worse).extend(moved)
        return replace(parses, fixed=ints(better), broken=ints(worse), changed=ints(changed))


class Retranslator:
    """Keeps the last runs, so that an edit costs only the sentences that it can touch."""

    def __init__(self) -> None:
        self._latest: TranslationRun | None = None
        self._point: tuple[Run, TranslationRun] | None = None
        self._starting = threading.Lock()

    def run(
        self, translator: Translator, layer: Layer, checkpoint: Callable[[], None] = lambda: None
    ) -> TranslationRun:
        """Any thread may ask. Only the first translates everything, and the others wait for it."""
        with self._starting:
            if self._latest is None:
                self._latest = _counted(TranslationRun.of(translator, layer, None, checkpoint))
        return TranslationRun.of(translator, layer, self._latest, checkpoint)

    def compare(self, now: Run, before: Run, checkpoint: Callable[[], None]) -> Translated | None:
        """None if the grammar does not translate. `checkpoint` may raise, to cancel."""
        if (translator := now.grammar.translator) is None:
            return None
        latest = self._latest = self.run(translator, now.layers[-1], checkpoint)
        if self._point is None or self._point[0] is not before:
            earlier = before.grammar.translator or translator
            run = TranslationRun.of(earlier, before.layers[-1], latest, checkpoint)
            self._point = before, _corrected(run)
        translated = Translated(_corrected(latest), self._point[1], latest)
        for run in (translated.now, translated.before, latest):
            _counted(run, checkpoint)
        _ = translated.rows, translated.faulty, translated.unknown
        return translated


def _counted(run: TranslationRun, checkpoint: Callable[[], None] = lambda: None) -> TranslationRun:
    """With its scores worked out, since the screen must not wait for them."""
    for each in run.scored:
        checkpoint()
        _ = each.statistics
    _ = run.scores
    return run


def _corrected(run: TranslationRun) -> TranslationRun:
    if not (better := dict(run.corrected)):
        return run
    return replace(run, rows=tuple(better.get(each, each) for each in run.rows))
