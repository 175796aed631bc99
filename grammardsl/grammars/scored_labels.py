"""The author's choice of scored labels: checking it, and offering it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, did_you_mean
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.corpus import Corpus
from grammardsl.scoring.evaluation import Evaluation


def choosing(grammar: Grammar, names: Sequence[str], corpus: Corpus) -> Grammar:
    """The grammar scored on those labels, or with none on its own choice, which is checked.

    A label that the grammar builds may be absent from one corpus, but they may not all be.
    """
    grammar = grammar.scoring(names) if names else grammar
    labels = grammar.manifest.labels
    if not labels.scored or not corpus.has_reference:
        return grammar
    theirs = sorted(corpus.tables.symbols.values[n] for n in corpus.reference_labels)
    mapped = {label for targets in labels.values() for label in targets}
    ours = {label for scan in grammar.scans for label in scan.labels}
    scorable, folded = {*theirs, *mapped}, {label.casefold() for label in theirs}
    for name in labels.scored:
        absent = name in ours and name.casefold() not in folded
        if scorable.isdisjoint(labels.chosen if absent else labels.meant_by(name)):
            advice = did_you_mean(name, scorable) or f" Choose from: {', '.join(theirs)}."
            message = f'No construct "{name}" is scored.{advice}'
            raise GrammarDslError(message if names else _in_manifest(grammar, message))
    return grammar


def _in_manifest(grammar: Grammar, message: str) -> Diagnostic:
    path = grammar.manifest.path
    text = grammar.texts.get(path, "") if path else ""
    if found := re.search(r"""(?m)^[ \t]*["']?scored\b""", text):
        return Diagnostic(message, path, text.count("\n", 0, found.start()) + 1, 1)
    return Diagnostic(message)


def attempted(grammar: Grammar, evaluation: Evaluation) -> list[str]:
    """The reference's labels that some rule builds."""
    built = {t for scan in grammar.scans for ours in scan.labels for t in evaluation.targets(ours)}
    return sorted(built & evaluation.reference_labels)


def on_offer(grammar: Grammar, evaluation: Evaluation) -> list[str]:
    """The labels that no rule builds, if nothing is chosen yet and some others are built."""
    built = [] if grammar.manifest.labels.scored else attempted(grammar, evaluation)
    return sorted(evaluation.reference_labels.difference(built)) if built else []


def briefly(labels: Sequence[str], most: int = 3) -> str:
    if len(labels) <= most + 1:
        return ", ".join(labels)
    return f"{', '.join(labels[:most])} and {len(labels) - most} more"
