"""Whether an edit's gain is real. It is weighed after the scores, so that it never delays them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.blind import absence_of
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.manifest import Manifest
from grammardsl.workspace.corpora import LoadedCorpus
from grammardsl.workspace.history.differences import Gain
from grammardsl.workspace.results import Results


@dataclass(frozen=True, eq=False)
class Significance:
    """It holds figures of the blind corpus and none of its sentences, so no view can show one."""

    results: Results
    gain: Gain
    blind: Gain | None = None
    blind_problem: str = ""


def weigh(
    results: Results, read_blind: Callable[[Manifest], LoadedCorpus], cancelled: Callable[[], bool]
) -> Significance:
    """Raises `Cancelled` if it is told to stop."""
    gain = Gain.between(results.before.evaluation, results.now.evaluation)
    manifest = results.now.grammar.manifest
    if absence_of(manifest.blind):
        return Significance(results, gain, None, "not here, so not scored.")
    earlier = read_blind(manifest.with_text_of(results.before.grammar.manifest))
    blind = read_blind(manifest)
    if problems := blind.problems or earlier.problems:
        return Significance(results, gain, None, str(problems[0]))
    if blind.corpus.judged:
        return Significance(results, gain, None, "only some of its matches were judged.")
    if not blind.corpus.has_reference:
        return Significance(results, gain, None, "it has no reference." * bool(blind.corpus))
    try:
        before = Run.of(results.before.grammar, earlier.cascade, cancelled).evaluation
        now = Run.of(results.now.grammar, blind.cascade, cancelled).evaluation
    except GrammarDslError:  # the message might quote a sentence
        return Significance(results, gain, None, "the grammar cannot be run on it.")
    return Significance(results, gain, Gain.between(before, now))
