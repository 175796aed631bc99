"""Baselines: one run's results in a file, and what has changed since.

The file is JSON with a line for each construct and for each sentence that has errors, so that
its diff shows what an edit did. It holds positions and no words, so it can be committed even
when the corpus cannot.
"""

from __future__ import annotations

import hashlib
import json
import re
import shlex
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from grammardsl.base.decoding import is_absent, missing_file, read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted, shown_path
from grammardsl.base.result_files import write_results
from grammardsl.grammars.blind import is_blind
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.bootstrap import Interval, paired_interval
from grammardsl.scoring.comparison import Delta, deltas
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import UNSCORED, Evaluation

FORMAT = "grammardsl baseline"
VERSION = 1
_ERROR = re.compile(r"(missed|spurious) (.+) ([0-9]{1,9}):([0-9]{1,9})", re.DOTALL)
_SAVE_AGAIN = "Save a new one with --save-baseline."


class Error(NamedTuple):
    """A construct over `words[start:end]` that is "missed" or "spurious"."""

    start: int
    end: int
    kind: str
    label: str

    def __str__(self) -> str:
        return f"{self.kind} {self.label} {self.start}:{self.end}"


@dataclass(frozen=True)
class CorpusIdentity:
    """Sizes and digests, which are the same whatever the corpus's file name or format."""

    sentences: int
    tokens: int
    words: str
    reference: str

    def __str__(self) -> str:
        return f"{counted(self.sentences, 'sentence')}, {counted(self.tokens, 'token')}"


@dataclass(frozen=True)
class Baseline:
    """`errors` is keyed by sentence number, from 1. `path` is the file that it was read from."""

    corpus: CorpusIdentity
    constructs: Mapping[str, Counts]
    errors: Mapping[int, list[Error]]
    path: Path | None = None
    retag: bool = False


@dataclass(frozen=True, eq=False)
class BrokenSentence:
    """A sentence with more errors than it had. A blind one gives its place and nothing else."""

    evaluation: Evaluation
    number: int
    new_errors: list[Error]
    blind: bool

    @property
    def reference(self) -> Sentence | None:
        return None if self.blind else self.evaluation.corpus[self.number - 1]

    @property
    def place(self) -> str:
        path, line, *_ = self.evaluation.corpus[self.number - 1].place
        return f"{shown_path(path) if path else 'line'}:{line}"

    def to_json(self) -> dict[str, object]:
        path, line, *_ = self.evaluation.corpus[self.number - 1].place
        file = shown_path(path) if path else None
        found: dict[str, object] = {"sentence": self.number, "file": file, "line": line or None}
        if not self.blind:
            found["reference"] = str(self.reference)
            found["output"] = str(self.evaluation.layer.sentence(self.number - 1))
            found["new_errors"] = [*map(str, self.new_errors)]
        return found


@dataclass(frozen=True)
class Changes:
    """How a run differs from a baseline. `fixed` holds the numbers of those with fewer errors."""

    baseline: Baseline
    overall: Delta
    constructs: dict[str, Delta]
    fixed: list[int]
    broken: list[BrokenSentence]
    interval: Interval

    def to_json(self) -> dict[str, object]:
        return {
            "delta": self.overall.to_json(),
            "construct_deltas": {
                label: delta.to_json() for label, delta in self.constructs.items()
            },
            "interval": self.interval.to_json(),
            "fixed": self.fixed,
            "broken": [sentence.to_json() for sentence in self.broken],
        }


def baseline_of(evaluation: Evaluation | None) -> Baseline:
    evaluation = _scored(evaluation)
    corpus, errors = evaluation.corpus, _errors(evaluation)
    return Baseline(corpus_identity(corpus), evaluation.constructs, errors, retag=corpus.retag)


def changes_since(
    baseline: Baseline, evaluation: Evaluation | None, blind: Sequence[Path] = ()
) -> Changes:
    """Raises GrammarDslError if the baseline is of another corpus. `blind` files stay unseen."""
    evaluation = _scored(evaluation)
    now, corpus = baseline_of(evaluation), evaluation.corpus
    _need_same_corpus(baseline, now.corpus)
    if baseline.retag != now.retag:
        saved, cure = ("with", "Add") if baseline.retag else ("without", "Drop")
        message = f"this baseline was saved {saved} --retag. {cure} it, or save a new baseline."
        raise GrammarDslError(Diagnostic(message, baseline.path))
    unseen = [path is not None and is_blind(path, blind) for path in corpus.tables.paths.values]
    broken = []
    for number, errors in now.errors.items():
        if len(errors) > len(earlier := baseline.errors.get(number, [])):
            hidden = unseen[corpus.places[number - 1, 0]]
            new = [] if hidden else [*(Counter(errors) - Counter(earlier)).elements()]
            broken.append(BrokenSentence(evaluation, number, new, hidden))
    return Changes(
        baseline,
        Delta(sum(baseline.constructs.values(), Counts()), evaluation.overall),
        deltas(baseline.constructs, now.constructs),
        sorted(n for n, was in baseline.errors.items() if len(now.errors.get(n, [])) < len(was)),
        broken,
        paired_interval(_sentence_counts(baseline, evaluation), evaluation.sentence_counts),
    )


def _sentence_counts(baseline: Baseline, evaluation: Evaluation) -> Ints:
    """The baseline's counts for each sentence, which follow from its errors and the reference."""
    counts = np.repeat(evaluation.sentence_counts[:, :1], 3, axis=1)
    for number, errors in baseline.errors.items():
        if 1 <= number <= len(counts):
            missed = sum(error.kind == "missed" for error in errors)
            counts[number - 1] -= (0, 2 * missed - len(errors), missed)
    return counts


def write_baseline(path: Path, baseline: Baseline) -> None:
    def section(rows: Mapping[str, object]) -> str:
        lines = (json.dumps({key: row}, ensure_ascii=False)[1:-1] for key, row in rows.items())
        return "{" + ",".join(f"\n    {line}" for line in lines) + "\n  }"

    parts = {
        "format": json.dumps(FORMAT),
        "version": str(VERSION),
        "corpus": json.dumps(asdict(baseline.corpus)),
        "retag": json.dumps(baseline.retag),
        "constructs": section({label: n.to_json() for label, n in baseline.constructs.items()}),
        "errors": section({str(n): [*map(str, each)] for n, each in baseline.errors.items()}),
    }
    text = ",\n".join(f'  "{key}": {part}' for key, part in parts.items())
    write_results(path, f"{{\n{text}\n}}\n", "baseline", FORMAT)


def read_baseline(path: Path) -> Baseline:
    def refusal(cause: str, line: int = 0, column: int = 0) -> GrammarDslError:
        return GrammarDslError(Diagnostic(f"{cause} {_SAVE_AGAIN}", path, line, column))

    if is_absent(path):
        advice = f"Make it with --save-baseline {shlex.quote(shown_path(path))}."
        raise GrammarDslError(Diagnostic(f"{missing_file(path)} {advice}", path))
    text = read_text(path)
    if FORMAT not in text:
        raise refusal("is not a baseline.")
    try:
        content = json.loads(text)
        if _whole(content["version"]) > VERSION:
            raise refusal(
                f"this baseline has version {content['version']}, and this grammardsl reads "
                f"version {VERSION}."
            )
        return _from_json(content, path)
    except json.JSONDecodeError as error:
        cause = "this baseline is damaged: it is not valid JSON."
        raise refusal(cause, error.lineno, error.colno) from None
    except KeyError as error:
        raise refusal(f'this baseline is damaged: "{error.args[0]}" is missing.') from None
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise refusal("this baseline is damaged: a value has the wrong form.") from None


def _from_json(content: dict[str, Any], path: Path) -> Baseline:
    corpus = content["corpus"]
    sizes = _whole(corpus["sentences"]), _whole(corpus["tokens"])
    return Baseline(
        CorpusIdentity(*sizes, corpus["words"], corpus["reference"]),
        {
            label: Counts(*(_whole(row[key]) for key in ("reference", "candidate", "correct")))
            for label, row in content["constructs"].items()
        },
        {int(number): [*map(_error, each)] for number, each in content["errors"].items()},
        path,
        content.get("retag") is True,
    )


def _whole(value: object) -> int:
    if not isinstance(value, int | float) or not 0 <= value < 2**63 or value % 1:
        raise ValueError(value)
    return int(value)


def _error(text: str) -> Error:
    if not (found := _ERROR.fullmatch(text)):
        raise ValueError(text)
    return Error(int(found[3]), int(found[4]), found[1], found[2])


def _scored(evaluation: Evaluation | None) -> Evaluation:
    if evaluation is None or not evaluation.corpus.has_reference:
        raise GrammarDslError("A baseline holds scores, so it needs a corpus with a reference.")
    return evaluation


def _need_same_corpus(baseline: Baseline, corpus: CorpusIdentity) -> None:
    saved = baseline.corpus
    if saved == corpus:
        return
    if (saved.sentences, saved.tokens) != (corpus.sentences, corpus.tokens):
        difference = f"that had {saved}, and this has {corpus}"
    elif saved.words != corpus.words:
        difference = "the size is the same, but the words differ"
    else:
        difference = "the words are the same, but the tags or the reference differ"
    message = (
        f"this baseline comes from another corpus: {difference}. "
        "Name that corpus, or save a new baseline with --save-baseline."
    )
    raise GrammarDslError(Diagnostic(message, baseline.path))


def corpus_identity(corpus: Corpus) -> CorpusIdentity:
    def digest(*parts: list[str]) -> str:
        text = "\n".join(map("\t".join, parts))
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]

    symbols, table = corpus.tables.symbols.values, corpus.reference
    words = [*map(corpus.tables.words.values.__getitem__, corpus.words.tolist())]
    tags = [*map(symbols.__getitem__, corpus.tags.tolist())]
    spans = zip(table.start.tolist(), table.end.tolist(), table.label.tolist(), strict=True)
    brackets = sorted(f"{start} {end} {symbols[label]}" for start, end, label in spans)
    return CorpusIdentity(len(corpus), corpus.tokens, digest(words), digest(tags, brackets))


def _errors(evaluation: Evaluation) -> dict[int, list[Error]]:
    corpus = evaluation.corpus
    spurious = (evaluation.scored_as != UNSCORED) & ~evaluation.correct
    errors: dict[int, list[Error]] = {}
    for kind, table, labels, wrong in (
        ("missed", corpus.reference, corpus.reference.label, ~evaluation.found),
        ("spurious", evaluation.layer.constructs, evaluation.scored_as, spurious),
    ):
        index = corpus.sentence_at[table.start[wrong]]
        first = corpus.sentinels[index] + 1
        columns = (index + 1, table.start[wrong] - first, table.end[wrong] - first, labels[wrong])
        for number, start, end, label in np.stack(columns, axis=1).tolist():
            error = Error(start, end, kind, corpus.tables.symbols.values[label])
            errors.setdefault(number, []).append(error)
    return {number: sorted(errors[number]) for number in sorted(errors)}
