"""The verdict on a grammar: its test lines, its minimums and a baseline, each passed or failed."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from os.path import realpath
from pathlib import Path
from typing import Literal

from grammardsl.analysis.judged_scores import JudgedScores, judged_json, judged_scores
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, did_you_mean, shown_path
from grammardsl.checking.baseline_changes import Changes, changes_since
from grammardsl.checking.baselines import Baseline
from grammardsl.checking.examples import TestResult, run_tests
from grammardsl.checking.translations import (
    TranslationChanges,
    TranslationTest,
    translation_changes,
    translation_tests,
)
from grammardsl.formats.corpora import read_corpus
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.unmatched_references import unmatched_warnings
from grammardsl.grammars.blind import is_blind, read_blind
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import Run, has_measures, measure
from grammardsl.grammars.fit import misnamed_labels, misnaming, tag_notes
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.manifest import MANIFEST, MEASURES, TRANSLATION_MEASURES, Manifest, Minimum
from grammardsl.grammars.samples import is_bundled
from grammardsl.grammars.scored_labels import attempted, briefly, choosing, on_offer
from grammardsl.grammars.translating import TranslationRun, as_written
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.summary import summary_of
from grammardsl.scans.common.measures import ScanMeasures, measures_json
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evalb import EvalbScore, rescored
from grammardsl.scoring.evalb_params import Params
from grammardsl.scoring.evaluation import Evaluation, score_layer
from grammardsl.scoring.fields import FieldCounts, reference_fields
from grammardsl.scoring.tagging_cost import TaggingCost, tagging_cost

_NAME_A_CORPUS = f'Name a corpus, or set "corpus" in {MANIFEST}.'


@dataclass(frozen=True)
class Check:
    """One thing that must hold. Its `name` stays the same from run to run.

    One that is not `checkable` has failed through what was asked, and not through the grammar.
    """

    kind: Literal["test", "minimum", "baseline"]
    name: str
    passed: bool
    message: str
    details: tuple[str, ...] = ()
    path: Path | None = None
    line: int = 0
    checkable: bool = True

    def to_json(self) -> dict[str, object]:
        place = {"file": shown_path(self.path), "line": self.line} if self.path else {}
        said = {"message": self.message, "details": self.details}
        return {"kind": self.kind, "name": self.name, **place, **said}


@dataclass(frozen=True)
class Verdict:
    """`evaluation` is None if there was no corpus, and `changes` if there was no baseline."""

    grammar: Grammar
    evaluation: Evaluation | None
    blind: Evaluation | None
    changes: Changes | None
    checks: tuple[Check, ...]
    tagging: TaggingCost | None = None
    evalb: EvalbScore | None = None
    measures: tuple[ScanMeasures, ...] = ()
    blind_measures: tuple[ScanMeasures, ...] = ()
    remarks: tuple[str, ...] = ()
    translation: TranslationRun | None = None
    blind_translation: TranslationRun | None = None
    translation_changes: TranslationChanges | None = None

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @cached_property
    def judged(self) -> JudgedScores | None:
        return judged_scores(self.grammar, self.evaluation)

    @property
    def notes(self) -> list[str]:
        """Reasons why there may be less here than the author expects."""
        if self.evaluation is None:
            return [f"Nothing was scored. {_NAME_A_CORPUS}"]
        scores = self.evaluation.all_constructs
        unbuilt = {label.casefold(): label for label, n in scores.items() if not n.candidate}
        used = sorted(self.evaluation.reference_labels)
        unmatched = [
            f'[labels] maps "{ours}" to "{theirs[0]}", which the reference never uses.'
            + did_you_mean(theirs[0], used)
            for ours, theirs in self.evaluation.labels.items()
            if theirs and theirs[0] in scores and not any(label in used for label in theirs)
        ]
        unknown = [label for label, n in scores.items() if self.evalb and not n.reference]
        unmatched += self.evalb.notes if self.evalb else []
        unmatched += self.remarks
        if notes := tag_notes(self.grammar, self.evaluation.corpus):
            unmatched += notes
        elif self.tagging and not self.tagging.correct:
            unmatched.append('No tag is right. "grammardsl learn tagger" learns these tags.')
        misnamed = misnamed_labels(self.grammar, self.evaluation.corpus)
        return unmatched + [
            misnaming(ours, theirs)
            for ours in [*self.evaluation.helpers, *unknown]
            if (theirs := unbuilt.get(ours.casefold()) or misnamed.get(ours))
        ]

    @property
    def offer(self) -> str:
        """How to leave out the labels that no rule builds, if there are any."""
        if not (self.evaluation and (unbuilt := on_offer(self.grammar, self.evaluation))):
            return ""
        built = shlex.quote(",".join(attempted(self.grammar, self.evaluation)))
        return f"No rule builds {briefly(unbuilt)}. To score the rest: --label {built}"

    def to_json(self) -> dict[str, object]:
        evaluation = self.evaluation
        found: dict[str, object] = (
            evaluation.to_json()
            if evaluation
            else {"sentences": 0, "tokens": 0, "overall": Counts().to_json()}
            | {"constructs": {}, "helpers": {}}
        )
        found["has_reference"] = evaluation is not None and evaluation.corpus.has_reference
        found["corpus"] = summary_of(evaluation.corpus)._asdict() if evaluation else None
        found |= judged_json(self.judged) | measures_json(self.measures)
        if self.evalb:
            found["evalb"] = self.evalb.to_json()
        if self.tagging:
            found["tagging"] = self.tagging.to_json()
        if self.blind:
            found["blind"] = (
                self.blind.to_json()
                | measures_json(self.blind_measures)
                | judged_json(judged_scores(self.grammar, self.blind))
                | _translation_json(self.blind_translation)
            )
        found |= _translation_json(self.translation)
        since = self.changes.to_json() if self.changes else {}
        if self.translation_changes:
            since["translation"] = self.translation_changes.to_json()
        if since:
            found["baseline"] = since
        tally = {kind: {"passed": 0, "failed": 0} for kind in ("test", "minimum", "baseline")}
        for check in self.checks:
            tally[check.kind]["passed" if check.passed else "failed"] += 1
        failures = [check.to_json() for check in self.checks if not check.passed]
        return found | {"checks": tally, "failures": failures, "passed": self.passed}


def _translation_json(run: TranslationRun | None) -> dict[str, object]:
    return {"translation": run.to_json()} if run and run.scores else {}


def judge(
    grammar: Grammar,
    sources: Sequence[str | Path] = (),
    options: ReadOptions | None = None,
    min_f1: float | None = None,
    baseline: Baseline | None = None,
    params: Params | None = None,
    run: Callable[[Grammar, Corpus], Layer] = Grammar.run,
    labels: Sequence[str] = (),
) -> Verdict:
    """With no `sources`, the grammar's own corpus is scored. `min_f1` replaces its own `f1`.

    Raises GrammarDslError if there is nothing to score and no test line.
    """
    grammar = grammar.scoring(labels) if labels else grammar
    manifest, options = grammar.manifest, (options or ReadOptions()).for_grammar(grammar.manifest)

    def evaluate(corpus: Corpus) -> Evaluation:
        return score_layer(run(grammar, corpus), manifest.labels)

    def measured(corpus: Corpus) -> tuple[Evaluation, tuple[ScanMeasures, ...]]:
        # Measures need every scan's input, and a cluster gives back only the last output.
        if run is not Grammar.run or not has_measures(grammar):
            return evaluate(corpus), ()
        whole = Run.of(grammar, Cascade(corpus))
        return whole.evaluation, measure(grammar, whole.layers)

    evaluation = blind = changes = None
    measures = blind_measures = tuple[ScanMeasures, ...]()
    if named := sources or manifest.corpus:
        # Blind files stay out of the working scores, unless they are all that was named.
        working = [
            file
            for file in corpus_files(named, options.on_notice)
            if not is_blind(file, manifest.blind)
        ]
        corpus = as_written(read_corpus(*(working or named), options=options))
        choosing(grammar, labels, corpus)
        evaluation, measures = measured(corpus)
    if unseen := read_blind(manifest.blind, options):
        blind, blind_measures = measured(as_written(unseen))
    translation, blind_translation = (
        TranslationRun.of(grammar.translator, each.layer) if each and grammar.translator else None
        for each in (evaluation, blind)
    )
    evalb = None
    if params and any(each and each.corpus.judged for each in (evaluation, blind)):
        raise GrammarDslError("--params scores whole sentences, and some here are partly judged.")
    if params and evaluation and evaluation.corpus.has_reference:
        evaluation, evalb = rescored(evaluation, params)
    if params and blind:
        blind, _ = rescored(blind, params)
    minimums = {minimum.name: minimum for minimum in manifest.minimum}
    aside = [name for name, minimum in minimums.items() if _is_left_out(minimum, evaluation)]
    minimums = {name: minimum for name, minimum in minimums.items() if name not in aside}
    if min_f1 is not None:
        minimums["f1"] = Minimum(None, "f1", min_f1)
    checks = [*map(_test_check, run_tests(grammar))]
    checks += (_translation_check(test, grammar) for test in translation_tests(grammar))
    if not (checks or evaluation or blind):
        raise GrammarDslError(
            f"There is nothing to test: no corpus, and no test line in any scan. {_NAME_A_CORPUS}"
        )
    tagging, as_tagged = None, evaluation
    if evaluation and options.retag:
        as_tagged = evaluate(replace(evaluation.corpus, retag=False))
        if params:
            as_tagged, _ = rescored(as_tagged, params)
        paths = evaluation.corpus.tables.paths.values
        hidden = any(path and is_blind(path, manifest.blind) for path in paths)
        tagging = tagging_cost(as_tagged, evaluation, words=not hidden)
    for minimum in minimums.values():
        if minimum.name in TRANSLATION_MEASURES:
            check = _translation_minimum(minimum, grammar, translation)
        # grammar.toml's minimums were set for the corpus's own tags.
        elif tagging and not (minimum.name == "f1" and min_f1 is not None):
            check = _minimum_check(minimum, grammar, as_tagged)
            check = replace(check, message=f"with the corpus's tags, {check.message}")
        else:
            check = _minimum_check(minimum, grammar, evaluation)
        checks.append(_placed(check, manifest.path, minimum.line) if minimum.line else check)
    moved = None
    if baseline and baseline.translations:
        moved = translation_changes(baseline, translation, manifest.blind)
        checks += map(_held, TRANSLATION_MEASURES, moved.before, moved.after)
    if baseline and (baseline.sentences or not moved):
        changes = changes_since(baseline, evaluation, manifest.blind)
        checks += _baseline_checks(changes, bool(evaluation and evaluation.corpus.judged))
    remarks: list[str] = []
    if baseline and not moved and translation and translation.scores:
        remarks.append("The baseline has no chrF or BLEU. Save it again to hold them too.")
    if aside:
        remarks.append(f"Minimums not checked, as their labels are left out: {', '.join(aside)}.")
    if evalb and evaluation and evaluation.chosen:
        remarks.append("evalb's own summary counts every label.")
    if any(check.kind == "minimum" and check.path and not check.passed for check in checks):
        remarks += _set_for_another_corpus(manifest, sources)
    if evaluation:
        remarks += map(str, unmatched_warnings(evaluation.corpus))
        if evaluation.corpus.tagged_by_reference:
            remarks.append("These scores use the references' tags. --retag scores the tagger too.")
    if run is not Grammar.run and has_measures(grammar):
        remarks.append("The scans' own measures are left out. They need a run with no cluster.")
    scores = tagging, evalb, measures, blind_measures, tuple(remarks)
    translated = translation, blind_translation, moved
    return Verdict(grammar, evaluation, blind, changes, tuple(checks), *scores, *translated)


def _test_check(result: TestResult) -> Check:
    expected, problem = result.example.expected, result.diagnostic
    message = replace(problem, message="test passed" if result.passed else "test failed")
    details = () if result.passed else tuple(f"{head:8} {text}" for head, text in result.comparison)
    words = " ".join(raw.text.split()) if (raw := result.example.raw) else expected.text()
    name = f"{result.scan.name}: {words}"
    return Check("test", name, result.passed, str(message), details, problem.path, problem.line)


def _translation_check(test: TranslationTest, grammar: Grammar) -> Check:
    details = tuple(f"{head:8} {text}" for head, text in test.comparison(grammar))
    message = Diagnostic("test failed" if details else "test passed", test.path, test.line)
    name = f"{test.path.stem}: {test.source}"
    return Check("test", name, not details, str(message), details, test.path, test.line)


def _translation_minimum(minimum: Minimum, grammar: Grammar, run: TranslationRun | None) -> Check:
    if grammar.translator is None:
        return _unchecked(minimum, "the grammar does not translate.")
    if run is None or run.scores is None:
        return _unchecked(minimum, "there is no file of pairs.")
    return _against(minimum, getattr(run.scores, minimum.measure))


def _unchecked(minimum: Minimum, reason: str) -> Check:
    message = f"the minimum {minimum.name} = {minimum.value:g} cannot be checked: {reason}"
    return Check("minimum", minimum.name, False, message, checkable=False)


def _is_left_out(minimum: Minimum, evaluation: Evaluation | None) -> bool:
    if evaluation is None or (label := minimum.label) is None:
        return False
    targets = (label,) if label in evaluation.all_constructs else evaluation.targets(label)
    return bool(targets) and not any(map(evaluation.is_scored, targets))


def _minimum_check(minimum: Minimum, grammar: Grammar, evaluation: Evaluation | None) -> Check:
    unchecked = partial(_unchecked, minimum)
    if evaluation is None:
        return unchecked("there is no corpus.")
    if not evaluation.corpus.has_reference:
        return unchecked("the corpus has no reference.")
    counts, scores = evaluation.overall, evaluation.constructs
    if (label := minimum.label) is not None:
        targets = (label,) if label in scores else evaluation.targets(label)
        counts = sum((scores.get(target, Counts()) for target in targets), Counts())
        if not (counts.reference or (evaluation.corpus.judged and counts.candidate)):
            return unchecked(f'the reference has no "{label}".{did_you_mean(label, scores)}')
    basis = ""
    if minimum.measure in MEASURES:
        value = getattr(counts, minimum.measure)
        if judged := judged_scores(grammar, evaluation):
            rows = [judged.constructs.get(each) for each in targets] if label else [judged.overall]
            estimate = rows[0].estimate if len(rows) == 1 and rows[0] else None
            basis = f", on the judged spans alone: {counts.tally}"
            if minimum.measure == "precision" and estimate:
                value, ends = estimate.precision, f"{estimate.low:.2f} to {estimate.high:.2f}"
                basis = f", from {estimate.sample:,} judged (95% interval {ends})"
    elif evaluation.by_evalb:
        return unchecked("--params does not score fields.")
    else:
        name, known = minimum.measure, reference_fields(evaluation.corpus)
        if name not in (names := {each for target in targets for each in known.get(target, ())}):
            advice = did_you_mean(name, names) or " The measures are precision, recall and f1."
            return unchecked(f'the reference has no field "{name}" on "{label}".{advice}')
        own = [v for v in evaluation.field_values if v.name == name and v.label in targets]
        value = sum(v.correct for v in own) / (sum(v.reference is not None for v in own) or 1)
    return _against(minimum, value, basis)


def _against(minimum: Minimum, value: float, basis: str = "") -> Check:
    passed = value >= minimum.value
    relation = "meets" if passed else "is below"
    shown, _ = _told_apart(value, minimum.value)
    message = f"{minimum.name} {shown} {relation} the minimum {minimum.value:g}{basis}"
    return Check("minimum", minimum.name, passed, message)


def _placed(check: Check, path: Path | None, line: int) -> Check:
    """A minimum that fails says where it is set, as it may have come with a sample."""
    message = check.message if check.passed else str(Diagnostic(check.message, path, line))
    return replace(check, message=message, path=path, line=line)


def _set_for_another_corpus(manifest: Manifest, sources: Sequence[str | Path]) -> Iterator[str]:
    own = manifest.corpus
    if sources and own and {*map(realpath, sources)} != {*map(realpath, own)}:
        remedy = "Change or remove them under [minimum]."
        if is_bundled(manifest.folder):
            remedy = f"To set your own: grammardsl new DIR --from-sample {manifest.name}"
        yield f"The minimums in {MANIFEST} go with another corpus, {own[0].name}. {remedy}"


def _baseline_checks(changes: Changes, judged: bool) -> Iterator[Check]:
    """With judgements there is no F1, so errors are counted in its place."""
    named = [(f"{label}.f1", delta) for label, delta in changes.constructs.items()]
    for name, delta in [*named, ("f1", changes.overall)]:
        if judged:
            name, was, now = f"{name[:-2]}errors", delta.before.errors, delta.after.errors
            message = f"{name} on the judged spans went from {was:,} to {now:,}"
            yield Check("baseline", name, now <= was, message)
            continue
        yield _held(name, delta.before.f1, delta.after.f1)
    for name, change in changes.fields.items():
        sides = (side.get(name, FieldCounts()).accuracy for side in changes.field_counts)
        before, after = _told_apart(*sides)
        verb = "fell" if change < 0 else "went"
        yield Check("baseline", name, change >= 0, f"{name} {verb} from {before} to {after}")


def _held(name: str, was: float, now: float) -> Check:
    before, after = _told_apart(was, now)
    verb = "fell" if now < was else "went"
    return Check("baseline", name, now >= was, f"{name} {verb} from {before} to {after}")


def _told_apart(first: float, second: float) -> tuple[str, str]:
    """Four places, or as many more as it takes to show that they differ."""
    places = next((n for n in range(4, 12) if f"{first:.{n}f}" != f"{second:.{n}f}"), 4)
    return f"{first:.{places}f}", f"{second:.{places}f}"
