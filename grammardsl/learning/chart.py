"""`learn chart` as a library: the files of a trained grammar, given a treebank."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from grammardsl.base.diagnostics import CorpusError, Diagnostic, GrammarError
from grammardsl.base.lazy import expression
from grammardsl.base.progress import Report
from grammardsl.grammars.gathering import gathered
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.grammars.samples import GRAMMARS, copy_sample
from grammardsl.language.sources import Sources
from grammardsl.language.tokens import LABEL
from grammardsl.model.sentence import Sentence
from grammardsl.scans.chart.model import Constraint
from grammardsl.scans.chart.scan import ChartScan
from grammardsl.scans.chart.training import Trained, TrainingSentence, train
from grammardsl.scans.chart.treebank import scan_text
from grammardsl.scans.loading import load_scan

Constrain = Literal["none", "brackets", "labels", "exact"]

SCAN, WEIGHTS = "chart.scan", "chart.weights"
LIMIT = 150
_MATCH = expression(r"^[ \t]*match[ \t]+chart\b.*", re.MULTILINE)


@dataclass(frozen=True)
class Settings:
    constrain: Constrain
    passes: int
    smoothing: float
    models: int


@dataclass(frozen=True)
class Learned:
    files: Mapping[str, str]
    scan: ChartScan
    trained: Trained


def from_treebank(
    sentences: Sequence[Sentence], classes: int, settings: Settings, report: Report
) -> Learned:
    """Read a grammar off the trees, and train it."""
    nameable = re.compile(rf"(?!_)(?:{LABEL})")
    trees = [
        each
        for each in sentences
        if each.spans and all(each.tags) and all(nameable.fullmatch(s.label) for s in each.spans)
    ]
    if not trees:
        raise CorpusError(
            "The corpus has no sentence with both tags and brackets, so there is no grammar to "
            "read off it. Give a treebank, or train your own grammar with --start."
        )
    text, path = scan_text(trees, WEIGHTS, classes, LIMIT), Path(os.devnull, SCAN).absolute()
    scan = load_scan(path.stem, path, Sources({path: text}))
    assert isinstance(scan, ChartScan)
    trained = _train(scan, [(each.bare(), each) for each in trees], {}, settings, report)
    return Learned({SCAN: text, WEIGHTS: trained.weights.to_text()}, scan, trained)


def from_grammar(
    start: str, sentences: Sequence[Sentence], settings: Settings, report: Report
) -> Learned:
    """A copy of the grammar in which the last chart scan is trained."""
    grammar = load(start)
    if grammar.manifest.location.parent == GRAMMARS:
        # A sample may borrow from another. Its copy stands alone.
        with TemporaryDirectory() as scratch:
            copy_sample(grammar.name, Path(scratch, grammar.name))
            return from_grammar(str(Path(scratch, grammar.name)), sentences, settings, report)
    scan = next((each for each in reversed(grammar.scans) if isinstance(each, ChartScan)), None)
    if scan is None:
        cause = 'has no scan that says "match chart", so there is nothing to train.'
        raise GrammarError(Diagnostic(cause, grammar.manifest.location))
    texts = dict(grammar.texts)
    weights = Path(os.path.abspath(scan.weights_path or scan.path.with_suffix(".weights")))
    if not scan.weights_path:
        statement = f'\nweights "{weights.name}"'
        texts[scan.path] = _MATCH.sub(lambda line: line[0] + statement, texts[scan.path], 1)
    earlier = Grammar(grammar.manifest, grammar.scans[: grammar.scans.index(scan)], {})
    pairs = [(earlier.parse(sentence), sentence) for sentence in sentences]
    trained = _train(scan, pairs, grammar.manifest.labels, settings, report)
    texts[weights] = trained.weights.to_text()
    return Learned(gathered(grammar.manifest, texts), scan, trained)


def _train(
    scan: ChartScan,
    pairs: Sequence[tuple[Sentence, Sentence]],
    mapped: Mapping[str, tuple[str, ...]],
    settings: Settings,
    report: Report,
) -> Trained:
    """Each pair is the scan's input and its reference."""
    labels = {
        index: frozenset(mapped[symbol.label])
        for index, symbol in enumerate(scan.grammar.symbols)
        if symbol.label and symbol.label in mapped
    } | scan.compiled.references
    earlier = {span.label for sentence, _ in pairs for span in sentence.spans}
    own_only = set[str]()
    taken = {each for label in earlier for each in mapped.get(label, (label,))}
    for index, symbol in enumerate(scan.grammar.symbols):
        if symbol.label:
            (taken if symbol.label in earlier else own_only).update(
                labels.get(index, [symbol.label])
            )
    own_only -= taken
    how, examples = settings.constrain, []
    for sentence, reference in pairs:
        if not scan.takes(given := scan.read(sentence)):
            continue
        starts = {item.start: index for index, item in enumerate(given.items)}
        ends = {item.end: index + 1 for index, item in enumerate(given.items)}
        # A bracket over one construct of an earlier scan is taken to be that construct, unless
        # only this scan can have built it, as with a verb phrase over a lone verb group.
        brackets = tuple(
            (label, starts[start], ends[end])
            for label, start, end in reference.brackets
            if start in starts and end in ends
            if ends[end] - starts[start] > 1
            or given.items[starts[start]].is_word
            or (how == "exact" and label in own_only)
        )
        constraint = Constraint(brackets, how in ("labels", "exact"), labels, how == "exact")
        examples.append(TrainingSentence(given.tokens, None if how == "none" else constraint))
    return train(
        scan.grammar, examples, scan.weights, settings.passes, settings.smoothing,
        settings.models, report,
    )  # fmt: skip
