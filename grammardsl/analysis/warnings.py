"""Warnings about a grammar that loads, gathered from its scans and its translator."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.grammars.fit import misnamed_labels, misnaming, tag_notes
from grammardsl.grammars.grammar import Grammar
from grammardsl.language.raw_examples import MarkedText
from grammardsl.scans.common.abilities import Doubting, Surroundings, rules_of

if TYPE_CHECKING:
    from grammardsl.model.corpus import Corpus
    from grammardsl.model.layer import Layer


def check(
    grammar: Grammar,
    corpus: Corpus | None = None,
    layers: Sequence[Layer] | None = None,
    checkpoint: Callable[[], object] = bool,
) -> list[Diagnostic]:
    """A corpus, or a cascade's layers, allows more warnings. `checkpoint` may raise to stop."""
    if corpus is not None and layers is None:
        from grammardsl.grammars.cascade import Cascade

        layers = grammar.layers(Cascade(corpus))
    found = [*_unused_definitions(grammar)]
    for place, scan in enumerate(grammar.scans):
        checkpoint()
        if isinstance(scan, Doubting):
            earlier = replace(grammar, scans=grammar.scans[:place]).parse
            own = partial(_output_for, replace(grammar, scans=grammar.scans[: place + 1]))
            around = Surroundings(grammar.scans, place, layers, earlier, checkpoint, own)
            found += scan.doubts(around)
    if grammar.translator:
        checkpoint()
        found += grammar.translator.warnings()
    if layers:
        found[:0] = fit_warnings(grammar, layers[0].corpus)
    order = {path: place for place, path in enumerate(grammar.files)}
    found.sort(key=lambda d: (order.get(d.path, 0) if d.path else 0, d.line, d.column))
    for note in grammar.set_for(layers[0].corpus).notes if layers else ():
        found.append(Diagnostic(note, grammar.manifest.location))
    return [replace(each, severity="warning") for each in dict.fromkeys(found)]


def _output_for(grammar: Grammar, marked: MarkedText) -> Layer:
    from grammardsl.grammars.documents import corpus_of

    return grammar.run(corpus_of(marked, grammar))


def fit_warnings(grammar: Grammar, corpus: Corpus) -> list[Diagnostic]:
    """Those of `check`'s warnings that say that the corpus has other labels, or other tags."""
    usual = grammar.set_for(corpus).notes
    notes = (note for note in tag_notes(grammar, corpus) if note not in usual)
    # At the first rule, it comes before the warnings about single tags that follow from it.
    first = next((rule for scan in grammar.scans for rule in rules_of(scan)), None)
    found = [first.problem(n) if first else Diagnostic(n, grammar.manifest.location) for n in notes]
    found += _misnamed(grammar, corpus)
    return [replace(each, severity="warning") for each in found]


def scan_notes(grammar: Grammar) -> list[Diagnostic]:
    return [note for scan in grammar.scans if isinstance(scan, Doubting) for note in scan.notes()]


def _misnamed(grammar: Grammar, corpus: Corpus) -> Iterator[Diagnostic]:
    """One warning for each label, at the first bracket that has it."""
    for ours, theirs in misnamed_labels(grammar, corpus).items():
        scan = next(scan for scan in grammar.scans if ours in scan.labels)
        defined = [each for _, each, _ in scan.definitions()] if isinstance(scan, Doubting) else []
        bracket, message = (
            re.compile(rf"\[\s*({re.escape(ours)})(?![\w-])"),
            misnaming(ours, theirs),
        )
        for statement in (*rules_of(scan), *defined):
            if match := bracket.search(statement.text):
                yield statement.problem(message, match.start(1), len(ours))
                break
        else:
            yield Diagnostic(message, scan.path, 1)


def _unused_definitions(grammar: Grammar) -> Iterator[Diagnostic]:
    seen = [d for scan in grammar.scans if isinstance(scan, Doubting) for d in scan.definitions()]
    used = {statement for _, statement, warning in seen if warning is None}
    # A scan that is switched off may need a shared file, as may the grammar that lent one.
    manifest = grammar.manifest
    all_seen = not manifest.off and manifest.path is not None
    for path, statement, warning in seen:
        ours = all_seen and statement.path.parent == manifest.folder
        if warning and statement not in used and (ours or statement.path == path):
            yield warning
