"""Whether an edit's gain is real. It is weighed after the scores, so that it never delays them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from grammardsl.diagnostics import GrammarDslError
from grammardsl.history.differences import Gain
from grammardsl.scoring.evaluation import score_layer
from grammardsl.workspace.corpora import Reading
from grammardsl.workspace.results import Results


@dataclass(frozen=True, eq=False)
class Evidence:
    """It holds figures of the blind corpus and none of its sentences, so no view can show one."""

    results: Results
    gain: Gain
    blind: Gain | None = None
    blind_problem: str = ""


def weigh(results: Results, blind: Reading, cancelled: Callable[[], bool]) -> Evidence:
    """Raises `Cancelled` if it is told to stop."""
    gain = Gain.between(results.before.evaluation, results.now.evaluation)
    if blind.problems:
        return Evidence(results, gain, None, str(blind.problems[0]))
    if not blind.corpus.has_reference:
        return Evidence(results, gain, None, "it has no reference." * bool(blind.corpus))
    try:
        before, now = (
            score_layer(grammar.layers(blind.cascade, cancelled)[-1], grammar.manifest.labels)
            for grammar in (results.before.grammar, results.now.grammar)
        )
    except GrammarDslError:  # the message might quote a sentence
        return Evidence(results, gain, None, "the grammar cannot be run on it.")
    return Evidence(results, gain, Gain.between(before, now))
