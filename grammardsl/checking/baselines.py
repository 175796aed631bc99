"""Baselines: one run's results in a file.

The file is JSON with a line for each construct and for each scored sentence, so that its diff
shows what an edit did. It holds digests and places but no words, so it can be committed even when
the corpus cannot. Places count letters (see `model.passages`), so they outlive a change of [text].
"""

from __future__ import annotations

import hashlib
import json
import re
import shlex
from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from grammardsl.base.decoding import is_absent, missing_file, read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted, shown_path
from grammardsl.base.lazy import expression
from grammardsl.base.result_files import write_results
from grammardsl.grammars.translating import SourceRow, TranslationRun
from grammardsl.model.corpus import Corpus
from grammardsl.model.passages import Passage, digest, extents_of, passages_of, sentence_edges
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import UNSCORED, Evaluation
from grammardsl.scoring.translation import SIZE, Statistics

FORMAT = "grammardsl baseline"
VERSION = 4
"""3 adds fields and 4 translations. A baseline is written in the lowest that holds it."""
FIELD_VERDICTS = ("right", "wrong")
_ERROR = expression(r"(missed|spurious|right|wrong) (.+) ([0-9]{1,9}):([0-9]{1,9})", re.DOTALL)
_DIGEST = expression("[0-9a-f]{12}")
_JUDGED = "judged"
UNJUDGED = digest(_JUDGED)
"""The reference of a sentence that is saved only because a new cut may join it to a judged one."""
_SAVE_AGAIN = "Save a new one with --save-baseline."


class Error(NamedTuple):
    """A construct that is "missed" or "spurious", over some words or letters of its sentence.

    Baselines keep a field in the same form: it is "right" or "wrong", and labelled "date.value".
    """

    start: int
    end: int
    kind: str
    label: str

    def __str__(self) -> str:
        return f"{self.kind} {self.label} {self.start}:{self.end}"

    def moved(self, distance: int) -> Error:
        return Error(self.start + distance, self.end + distance, self.kind, self.label)


class PlacedError(NamedTuple):
    words: Error
    letters: Error


@dataclass(frozen=True)
class CorpusIdentity:
    """Sizes and digests, which are the same whatever the corpus's file name or format."""

    sentences: int
    tokens: int
    words: str
    reference: str

    def __str__(self) -> str:
        return f"{counted(self.sentences, 'sentence')}, {counted(self.tokens, 'token')}"


class SavedSentence(NamedTuple):
    """`reference` is a digest, and the `errors` count letters."""

    text: Passage
    reference: str
    errors: Sequence[Error]


@dataclass(frozen=True)
class Baseline:
    """`path` is the file that it was read from.

    Version 1 has no `sentences`. Its errors count words, and are `numbered` by sentence, from 1.
    """

    corpus: CorpusIdentity
    constructs: Mapping[str, Counts]
    sentences: Sequence[SavedSentence]
    path: Path | None = None
    retag: bool = False
    numbered: Mapping[int, Sequence[Error]] | None = None
    scored: tuple[str, ...] = ()
    """The only labels that it knows of, if it is partial."""
    fields: tuple[str, ...] = ()
    """Those that were scored, such as "date.value"."""
    translations: Sequence[tuple[str, Statistics]] = ()
    """For each pair, its digest and the counts behind chrF and BLEU."""


class ReferenceDigests:
    """Digests of the reference constructs that start in a stretch of letters.

    Tags go with one way of cutting, so they count only for a corpus that came cut into words.
    """

    def __init__(self, corpus: Corpus, fields: Collection[str] = ()) -> None:
        name, table = corpus.tables.symbols.values.__getitem__, corpus.reference
        starts, ends = extents_of(corpus, table).T.tolist()
        labels = [*map(name, table.label.tolist())]
        for row, number in enumerate(table.features.tolist() if fields else ()):
            own = corpus.tables.features.values[number]
            labels[row] += "".join(f" {k}={v}" for k, v in own if f"{labels[row]}.{k}" in fields)
        self._spans = [*zip(starts, ends, labels, strict=True)]
        wrong = zip(
            extents_of(corpus, corpus.rejected).tolist(), corpus.rejected.label, strict=True
        )
        self._spans += ((start, end, f"not {name(label)}") for (start, end), label in wrong)
        self._spans.sort()
        words = np.flatnonzero(corpus.words)
        self._letters = corpus.letters[words].tolist()
        self._tags = [*map(name, corpus.tags[words].tolist())]

    def of(self, start: int, end: int, tagged: bool, whole: bool = True) -> str:
        """Without `whole`, the spans are only those that were judged."""
        spans = self._spans[bisect_left(self._spans, (start,)) : bisect_left(self._spans, (end,))]
        parts = [f"{first - start} {last - start} {label}" for first, last, label in spans]
        if not whole:
            parts.append(_JUDGED)
        elif tagged:
            parts += self._tags[bisect_left(self._letters, start) : bisect_left(self._letters, end)]
        return digest("\t".join(parts))

    def fits(self, saved: str, start: int, end: int, whole: bool) -> bool:
        return any(saved == self.of(start, end, tagged, whole) for tagged in (True, False))


def row_digest(row: SourceRow) -> str:
    return digest("\t".join(" ".join((side or "").split()) for side in (row.source, row.reference)))


def baseline_of(evaluation: Evaluation | None, run: TranslationRun | None = None) -> Baseline:
    pairs = [(row_digest(each.row), each.statistics) for each in run.scored] if run else []
    if pairs and evaluation and not evaluation.corpus.has_reference:
        return Baseline(corpus_identity(evaluation.corpus), {}, [], translations=pairs)
    evaluation = with_reference(evaluation)
    corpus, errors = evaluation.corpus, errors_of(evaluation)
    texts, edges = passages_of(corpus), sentence_edges(corpus).tolist()
    digests, sentences = ReferenceDigests(corpus, evaluation.fields), []
    fields = field_verdicts(evaluation, evaluation.fields)
    complete, near = corpus.complete, corpus.whole_documents(np.flatnonzero(corpus.partly_judged))
    for index in np.union1d(np.flatnonzero(complete), near).tolist():
        raw = corpus.offsets is not None and corpus.offsets[corpus.bounds(index)[0], 0] >= 0
        reference = digests.of(edges[index], edges[index + 1], not raw, complete[index])
        own = [error.letters for error in (*errors.get(index, ()), *fields.get(index, ()))]
        sentences.append(SavedSentence(texts[index], reference, own))
    return Baseline(
        corpus_identity(corpus),
        evaluation.constructs,
        sentences,
        retag=corpus.retag,
        scored=evaluation.chosen,
        fields=(*evaluation.fields,),
        translations=pairs,
    )


def write_baseline(path: Path, baseline: Baseline) -> None:
    def section(rows: Mapping[str, object]) -> str:
        lines = (json.dumps({key: row}, ensure_ascii=False)[1:-1] for key, row in rows.items())
        return "{" + ",".join(f"\n    {line}" for line in lines) + "\n  }"

    rows = (
        json.dumps([*each.text, each.reference, *map(str, each.errors)], ensure_ascii=False)
        for each in baseline.sentences
    )
    parts = {
        "format": json.dumps(FORMAT),
        "version": str(VERSION if baseline.translations else 3 if baseline.fields else 2),
        "corpus": json.dumps(asdict(baseline.corpus)),
        "retag": json.dumps(baseline.retag),
        **({"scored": json.dumps(baseline.scored, ensure_ascii=False)} if baseline.scored else {}),
        **({"fields": json.dumps(baseline.fields, ensure_ascii=False)} if baseline.fields else {}),
        "constructs": section({label: n.to_json() for label, n in baseline.constructs.items()}),
        "sentences": "[" + ",".join(f"\n    {row}" for row in rows) + "\n  ]",
    }
    if baseline.translations:
        pairs = (json.dumps([key, *counts]) for key, counts in baseline.translations)
        parts["translations"] = "[" + ",".join(f"\n    {row}" for row in pairs) + "\n  ]"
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
    sentences, numbered = [], None
    if content["version"] > 1:
        sentences = [*map(_saved_sentence, content["sentences"])]
    else:
        numbered = {int(n): [*map(_error, each)] for n, each in content["errors"].items()}
    return Baseline(
        CorpusIdentity(*sizes, corpus["words"], corpus["reference"]),
        {
            label: Counts(*(_whole(row[key]) for key in ("reference", "candidate", "correct")))
            for label, row in content["constructs"].items()
        },
        sentences,
        path,
        content.get("retag") is True,
        numbered,
        _names(content.get("scored", [])),
        _names(content.get("fields", [])),
        [*map(_saved_pair, content["translations"])] if content["version"] > 3 else (),
    )


def _saved_pair(row: list[Any]) -> tuple[str, Statistics]:
    key, *counts = row
    if not _DIGEST.fullmatch(key) or len(counts) != SIZE:
        raise ValueError(row)
    return key, tuple(map(_whole, counts))


def _names(value: object) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(name, str) for name in value):
        raise ValueError(value)
    return tuple(value)


def _saved_sentence(row: list[Any]) -> SavedSentence:
    length, text, reference, *errors = row
    if not (_DIGEST.fullmatch(text) and _DIGEST.fullmatch(reference)):
        raise ValueError(row)
    return SavedSentence(Passage(_whole(length), text), reference, [*map(_error, errors)])


def _whole(value: object) -> int:
    if not isinstance(value, int | float) or not 0 <= value < 2**63 or value % 1:
        raise ValueError(value)
    return int(value)


def _error(text: str) -> Error:
    if not (found := _ERROR.fullmatch(text)):
        raise ValueError(text)
    return Error(int(found[3]), int(found[4]), found[1], found[2])


def with_reference(evaluation: Evaluation | None) -> Evaluation:
    if evaluation is None or not evaluation.corpus.has_reference:
        raise GrammarDslError("A baseline holds scores, so it needs a corpus with a reference.")
    return evaluation


def corpus_identity(corpus: Corpus) -> CorpusIdentity:
    def digest(*parts: list[str]) -> str:
        text = "\n".join(map("\t".join, parts))
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]

    symbols, table = corpus.tables.symbols.values, corpus.reference
    words = [*map(corpus.tables.words.values.__getitem__, corpus.words.tolist())]
    tags = [*map(symbols.__getitem__, corpus.tags.tolist())]
    spans = zip(table.start.tolist(), table.end.tolist(), table.label.tolist(), strict=True)
    brackets = sorted(f"{start} {end} {symbols[label]}" for start, end, label in spans)
    table = corpus.rejected
    spans = zip(table.start.tolist(), table.end.tolist(), table.label.tolist(), strict=True)
    brackets += sorted(f"{start} {end} not {symbols[label]}" for start, end, label in spans)
    return CorpusIdentity(len(corpus), corpus.tokens, digest(words), digest(tags, brackets))


def errors_of(evaluation: Evaluation) -> dict[int, list[PlacedError]]:
    """Keyed by the sentence's index."""
    corpus = evaluation.corpus
    spurious = (evaluation.scored_as != UNSCORED) & ~evaluation.correct
    errors: dict[int, list[PlacedError]] = {}
    for kind, table, labels, wrong in (
        ("missed", corpus.reference, corpus.reference.label, evaluation.missed),
        ("spurious", evaluation.layer.constructs, evaluation.scored_as, spurious),
    ):
        index = corpus.sentence_at[table.start[wrong]]
        first = corpus.sentinels[index] + 1
        words = table.start[wrong] - first, table.end[wrong] - first
        letters = extents_of(corpus, table)[wrong].T - corpus.letters[first]
        for at, label, a, b, c, d in np.stack([index, labels[wrong], *words, *letters], 1).tolist():
            name = corpus.tables.symbols.values[label]
            error = PlacedError(Error(a, b, kind, name), Error(c, d, kind, name))
            errors.setdefault(at, []).append(error)
    return {at: sorted(own) for at, own in errors.items()}


def field_verdicts(evaluation: Evaluation, keys: Collection[str]) -> dict[int, list[PlacedError]]:
    """Those fields, wherever the reference has one on a span found. Keyed as `errors_of` is."""
    corpus = evaluation.corpus
    verdicts: dict[int, list[PlacedError]] = {}
    for each in evaluation.values_of({key.rpartition(".")[2] for key in keys}):
        if each.key in keys and each.reference is not None:
            letters = corpus.letters[corpus.bounds(each.sentence)[0] :]
            start, end = (int(letters[at] - letters[0]) for at in (each.start, each.end))
            words = Error(each.start, each.end, "right" if each.correct else "wrong", each.key)
            placed = PlacedError(words, words._replace(start=start, end=end))
            verdicts.setdefault(each.sentence, []).append(placed)
    return verdicts
