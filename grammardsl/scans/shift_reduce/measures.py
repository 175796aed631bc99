"""The measures of the paper's Tables 1 to 3. Punctuation counts, as a word like any other."""

from __future__ import annotations

from dataclasses import dataclass, field

from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.shift_reduce.logs import Log
from grammardsl.scans.shift_reduce.model import Model
from grammardsl.scans.shift_reduce.parser import ActionParse
from grammardsl.scoring.evalb import EvalbScore, evalb
from grammardsl.scoring.evalb_params import Params


@dataclass
class ParserTally:
    outputs: list[Sentence] = field(default_factory=list)
    references: list[Sentence] = field(default_factory=list)
    operations: int = 0
    right: int = 0
    sequences: int = 0
    loops: int = 0

    def add_parse(self, parse: ActionParse, reference: Sentence | None) -> None:
        self.loops += bool(parse.forced)
        if reference is not None:
            self.outputs.append(parse.state.output())
            self.references.append(reference)

    def add_operations(self, model: Model, log: Log, over_words: bool) -> None:
        """Each proposal is made after the logged actions, and is right only if its roles are."""
        steps = zip(log.states(over_words), log.actions, strict=False)
        right = sum(model.best(state) == action for state, action in steps)
        self.operations += len(log.actions)
        self.right += right
        self.sequences += right == len(log.actions)

    def measures(self, group: str = "") -> list[Measure]:
        loops = Measure("loops", "sentences with a loop", self.loops, "count", group, True)
        if not (size := len(self.references)):
            return [loops]
        plain, labelled = self._score(False), self._score(True)
        crossings = [each.crossing for each in labelled.sentences]
        shares = [
            ("precision", "precision", plain.overall.precision),
            ("recall", "recall", plain.overall.recall),
            ("labelled_precision", "labelled precision", labelled.overall.precision),
            ("labelled_recall", "labelled recall", labelled.overall.recall),
            ("tagging", "tags right", labelled.measures["tagging_accuracy"]),
            *(
                (f"crossings_{n}", _crossings(n), sum(c <= n for c in crossings) / size)
                for n in range(5)
            ),
            ("operations", "correct operations", self.right / max(self.operations, 1)),
            ("sequences", "correct sequences", self.sequences / size),
            ("structure_and_labels", "structure and labels", labelled.measures["complete_match"]),
        ]
        found = [Measure(*share, "fraction", group) for share in shares]
        mean = sum(crossings) / size
        found.insert(5, Measure("crossings", "crossings a sentence", mean, "ratio", group, True))
        return [*found, loops]

    def _score(self, labelled: bool) -> EvalbScore:
        return evalb(self.outputs, self.references, Params(labelled=labelled))


def _crossings(most: int) -> str:
    return f"≤ {most} crossing{'s' * (most > 1)}" if most else "no crossing"
