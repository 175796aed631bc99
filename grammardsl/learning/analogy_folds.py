"""Cross-validation: the measures on held-out parts, and coverage against the training size."""

from __future__ import annotations

import json
import tempfile
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.base.plots.plot import Curve, Plot
from grammardsl.base.plots.svg import draw_svg
from grammardsl.language.sources import Sources
from grammardsl.learning.analogy import grammar_files
from grammardsl.learning.fold_edges import fold_edges
from grammardsl.model.sentence import Sentence
from grammardsl.scans.analogy import phrases
from grammardsl.scans.analogy.measures import AnalogyTally, ruled_part
from grammardsl.scans.analogy.phrase_rules import tag_key
from grammardsl.scans.analogy.phrases import PHRASE_TYPES, Key
from grammardsl.scans.analogy.scan import AnalogyScan
from grammardsl.scans.common.measures import ScanMeasures
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.common.treebank import forest
from grammardsl.scans.kinds import build_scan

_CASE_SERIES = ("exact", "+ fallback", "+ clauses")


@dataclass(frozen=True)
class CrossValidation:
    measures: ScanMeasures
    plots: Mapping[str, Plot]

    def files(self) -> dict[str, str]:
        curves = {
            name: {series.name: series.points for series in plot.series}
            for name, plot in self.plots.items()
        }
        figures = {"version": 1, "measures": self.measures.to_json(), "curves": curves}
        pictures = {f"{name}.svg": draw_svg(plot) for name, plot in self.plots.items()}
        return pictures | {"folds.json": json.dumps(figures) + "\n"}


def cross_validate(
    sentences: Sequence[Sentence],
    folds: int,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> CrossValidation:
    """Each fold is a run of neighbouring documents."""
    if len(sentences) < folds:
        size = counted(len(sentences), "sentence")
        raise GrammarDslError(f"{size} cannot make {folds} folds. Ask for fewer.")
    edges = fold_edges([sentence.place for sentence in sentences], folds)
    parts = [sentences[start:end] for start, end in pairwise(edges)]
    tally, curves = AnalogyTally(), _Curves(parts)
    for fold, held_out in enumerate(parts):
        others = [(fold + step) % folds for step in range(1, folds)]
        files = grammar_files([sentence for n in others for sentence in parts[n]])
        # The files exist only in the overlay, so the folder is never touched.
        folder = Path(tempfile.gettempdir())
        sources = Sources({folder / name: text for name, text in files.items()})
        names = (name for name in files if name.endswith(".scan"))
        *rules, clauses = (build_scan(ScanFile(name, folder / name, sources)) for name in names)
        assert isinstance(clauses, AnalogyScan)
        for done, reference in enumerate(held_out, edges[fold]):
            report(done, len(sentences))
            given = reference.bare()
            for scan in rules:
                given = scan.apply(given)
            tally.add_parse(clauses.analysis(given).mode, clauses.apply(given), reference)
            tally.add_phrases(reference, rules[0])
        curves.add(fold, others, clauses.base.verbs)
    plots = {
        "rule-coverage": curves.plot("Rule coverage", PHRASE_TYPES),
        "clause-coverage": curves.plot("Clause coverage", _CASE_SERIES),
    }
    return CrossValidation(ScanMeasures(f"{folds} folds", tally.measures()), plots)


class _Curves:
    """How many of a held-out part's own keys the first one, two … of the other parts hold."""

    def __init__(self, parts: Sequence[Sequence[Sentence]]) -> None:
        self._trees = [[forest(sentence) for sentence in part] for part in parts]
        self._phrases = [list(map(phrases.reference_phrases, trees)) for trees in self._trees]
        self._rules = [
            [
                (phrase.label, (ruled[0], *tag_key(sentence.tags[ruled[1] : ruled[2]])))
                for sentence, found in zip(part, each, strict=True)
                for phrase in found
                if (ruled := ruled_part(phrase))
            ]
            for part, each in zip(parts, self._phrases, strict=True)
        ]
        self._hits: Counter[tuple[str, int]] = Counter()
        self._totals: Counter[str] = Counter()

    def _keys(self, part: int, verbs: Mapping[str, str]) -> list[tuple[Key, Key, list[Key]]]:
        keys = []
        for tree, found in zip(self._trees[part], self._phrases[part], strict=True):
            whole = phrases.cluster(found, verbs, broad=True)
            required = whole.required()
            keys.append((whole.key, required.key, [*phrases.clause_keys(tree, required).values()]))
        return keys

    def add(self, held_out: int, others: Sequence[int], verbs: Mapping[str, str]) -> None:
        wanted = self._keys(held_out, verbs)
        self._totals.update(label for label, _ in self._rules[held_out])
        self._totals.update(dict.fromkeys(_CASE_SERIES, len(wanted)))
        rules, exact, fallback, clauses = (set[Key]() for _ in range(4))
        for size, part in enumerate(others, 1):
            rules.update(key for _, key in self._rules[part])
            seen = self._keys(part, verbs)
            exact.update(keys[0] for keys in seen)
            fallback.update(keys[1] for keys in seen)
            clauses.update(chain.from_iterable(keys[2] for keys in seen))
            self._hits.update((label, size) for label, key in self._rules[held_out] if key in rules)
            for whole, required, inner in wanted:
                found = [whole in exact, required in fallback, inner and clauses.issuperset(inner)]
                self._hits.update(
                    (name, size) for n, name in enumerate(_CASE_SERIES, 1) if any(found[:n])
                )

    def plot(self, title: str, names: Sequence[str]) -> Plot:
        folds = len(self._trees)
        part = sum(map(len, self._trees)) / folds
        series = [
            Curve(
                name,
                [
                    (round(size * part), round(100 * self._hits[name, size] / total, 2))
                    for size in range(1, folds)
                ],
            )
            for name in names
            if (total := self._totals[name])
        ]
        return Plot(title, "training sentences", "%", series, whole_x=True)
