"""A translation's commonest faults, each with the source words at which it occurs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from grammardsl.analysis.concordance import Occurrences
from grammardsl.analysis.translation_errors import Fault, faults_of
from grammardsl.grammars.translating import TranslatedRow, TranslationRun
from grammardsl.model.columns import ints
from grammardsl.model.corpus import Corpus


@dataclass(frozen=True, eq=False)
class FaultGroup:
    fault: Fault
    corpus: Corpus

    @cached_property
    def cases(self) -> Occurrences:
        """A word that is missing has no source word, so its case is the whole sentence."""
        found = [self._extent(row) for row in dict.fromkeys(self.fault.rows)]
        return Occurrences(self.corpus, ints(a for a, _ in found), ints(b for _, b in found))

    def _extent(self, row: TranslatedRow) -> tuple[int, int]:
        first = self.fault.ours.partition(" ")[0]
        for index, translation in zip(row.row.indexes, row.translations, strict=True):
            if self.fault.kind == "unknown":
                places = [each.at for each in translation.unknown if each.word == self.fault.ours]
            else:
                places = [w.phrase.at for w in translation.words if first in w.text.split()]
            if places and places[0] >= 0:
                start = self.corpus.bounds(index)[0] + places[0]
                return start, start + 1
        return self.corpus.bounds(row.row.indexes.start)


def fault_groups(run: TranslationRun) -> list[FaultGroup]:
    return [FaultGroup(fault, run.layer.corpus) for fault in faults_of(run)]
