"""What `grammardsl test` prints: the scores first, so that failures end up next to the prompt."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from grammardsl.analysis.judged_scores import HEADINGS, JudgedScores, judged_scores
from grammardsl.base.diagnostics import counted
from grammardsl.checking.baseline_changes import BrokenSentence, Changes
from grammardsl.checking.verdict import Check, Verdict
from grammardsl.grammars.translating import has_pairs
from grammardsl.model.labels import partial_title
from grammardsl.model.summary import facts_of
from grammardsl.scans.common.measures import ScanMeasures
from grammardsl.scoring.evaluation import Evaluation
from grammardsl_tui.commands.score_view import evalb_table
from grammardsl_tui.commands.tables import measures_table, score_table, second_figures, show
from grammardsl_tui.commands.tagging_view import tagging_parts
from grammardsl_tui.commands.translation_scores import change_parts, translation_parts
from grammardsl_tui.drawing.text import styled

_BROKEN_SHOWN = 20


def show_verdict(verdict: Verdict) -> None:
    show(_parts(verdict))


def _parts(verdict: Verdict) -> Iterator[Text | Table]:
    changes = verdict.changes
    if verdict.evaluation:
        yield from _scores(
            verdict.grammar.name, verdict.evaluation, verdict.judged, changes, verdict.offer
        )
    if verdict.translation:
        yield from translation_parts(verdict.translation)
    if verdict.evalb:
        yield from (evalb_table(verdict.evalb), Text())
    yield from _measures(verdict.measures)
    if verdict.evaluation and verdict.tagging:
        yield from tagging_parts(
            verdict.tagging, verdict.evaluation.corpus.has_reference and not verdict.judged
        )
    if verdict.blind:
        yield from _scores(
            "blind corpus", verdict.blind, judged_scores(verdict.grammar, verdict.blind)
        )
        yield from _measures(verdict.blind_measures)
    if verdict.blind_translation:
        yield from translation_parts(verdict.blind_translation)
    if verdict.translation_changes:
        yield from change_parts(verdict.translation_changes)
    if changes:
        yield from _changes(changes, bool(verdict.judged))
    for check in verdict.checks:
        if not check.passed or check.kind == "minimum":
            yield from _check(check)
    score = "score" if changes and (changes.fields or verdict.judged) else "F1 score"
    score = "score" if verdict.translation_changes else score
    for kind, noun in (("test", "test line"), ("baseline", score)):
        if held := sum(check.passed for check in verdict.checks if check.kind == kind):
            outcome = "passed" if kind == "test" else "at or above the baseline"
            yield _marked(True, f"{counted(held, noun)} {outcome}")
    if not verdict.checks:
        yield Text("Nothing to pass or fail: no test line, minimum or baseline.", "bold")
        return
    failed = sum(not check.passed for check in verdict.checks)
    summary = f"{len(verdict.checks) - failed} passed, {failed} failed"
    yield Text(summary, "bold red" if failed else "bold green")


def _scores(
    title: str,
    evaluation: Evaluation,
    judged: JudgedScores | None,
    changes: Changes | None = None,
    offer: str = "",
) -> Iterator[Text | Table]:
    corpus = evaluation.corpus
    facts = "".join(f" · {fact}" for fact in facts_of(corpus).values())
    title += f" ({partial_title(evaluation.chosen)})" if evaluation.chosen else ""
    yield Text.assemble(styled(title, "bold"), styled(facts))
    if has_pairs(corpus) and not corpus.has_reference:
        return
    if judged:
        yield _judged_table(judged)
        yield from (Text(note, "dim") for note in judged.notes())
    elif corpus.has_reference:
        yield score_table(evaluation.constructs, changes.constructs if changes else None)
    if corpus.has_reference:
        moved = changes.fields if changes else None
        yield from second_figures(evaluation.fields, evaluation.overlap, moved)
    if evaluation.left_out:
        yield styled(f"Left out: {', '.join(evaluation.left_out)}", "dim")
    if offer:
        yield styled(offer, "dim")
    listed = judged.constructs if judged else {}
    if helpers := {label: n for label, n in evaluation.helpers.items() if label not in listed}:
        lead = "Helper labels, not scored" if corpus.has_reference else "No reference. Built"
        built = ", ".join(f"{label} ({count:,})" for label, count in helpers.items())
        yield styled(f"{lead}: {built}")
    yield Text()


def _judged_table(scores: JudgedScores) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("construct")
    for heading in HEADINGS:
        table.add_column(heading, justify="right")
    for label, row in scores.constructs.items():
        table.add_row(styled(label), *row.cells)
    table.add_row("overall", *scores.overall.cells, style="bold")
    return table


def _measures(found: Sequence[ScanMeasures]) -> Iterator[Text | Table]:
    for each in found:
        for table in each.tables:
            yield from (measures_table(table), Text())


def _changes(changes: Changes, judged: bool) -> Iterator[Text]:
    fixed, broken = len(changes.fixed), len(changes.broken)
    yield Text(
        f"Since the baseline: {counted(fixed, 'sentence')} fixed, {broken:,} broken.", "bold"
    )
    yield Text(str(changes.overlap))
    if changes.interval.verdict != "same" and not judged:
        yield Text(f"ΔF1 {changes.overall.f1 * 100:+.2f}, {changes.interval}.")
    for sentence in changes.broken[:_BROKEN_SHOWN]:
        yield from _broken(sentence)
    if broken > _BROKEN_SHOWN:
        yield Text(f"… and {broken - _BROKEN_SHOWN:,} more. --json lists them all.")
    yield Text()


def _broken(sentence: BrokenSentence) -> Iterator[Text]:
    yield styled(f"{sentence.place}: sentence {sentence.number}")
    if sentence.reference is None:
        yield Text("  in the blind corpus, so not shown", "dim")
        return
    yield styled(f"  {sentence.reference.text()}", "dim")
    for error in sentence.new_errors:
        mark, colour = ("○", "yellow") if error.kind == "missed" else ("✗", "red")
        bracket = f" [{error.label} {sentence.reference.text(error.start, error.end)}]"
        yield Text.assemble((f"  {mark} {error.kind:<8}", colour), styled(bracket))


def _check(check: Check) -> Iterator[Text]:
    yield _marked(check.passed, check.message)
    for line in check.details:
        yield styled(f"    {line}")


def _marked(passed: bool, message: str) -> Text:
    return Text.assemble(("✓ ", "green") if passed else ("✗ ", "red"), styled(message))
