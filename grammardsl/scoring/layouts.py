"""Scores laid out as conlleval and evalb print them, for the scripts and eyes that expect that."""

from __future__ import annotations

from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evalb import EvalbScore
from grammardsl.scoring.systems import SystemScore

_RULE = "=" * 76
_HEADING = (
    "  Sent.                        Matched  Bracket   Cross        Correct Tag",
    " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy",
)
_MEASURES = {
    "complete_match": "Complete match",
    "average_crossing": "Average crossing",
    "no_crossing": "No crossing",
    "two_or_less_crossing": "2 or less crossing",
    "tagging_accuracy": "Tagging accuracy",
}


def conlleval_layout(score: SystemScore) -> str:
    total = score.overall
    lines = [
        f"processed {score.tokens} tokens with {total.reference} phrases; "
        f"found: {total.candidate} phrases; correct: {total.correct}.",
        f"accuracy: {_percent(score.correct_tags, score.tokens):6.2f}%; {_chunk_measures(total)}",
        *(
            f"{label:>17}: {_chunk_measures(n)}  {n.candidate}"
            for label, n in score.constructs.items()
        ),
    ]
    return "\n".join(lines) + "\n"


def _chunk_measures(counts: Counts) -> str:
    recall, precision = _recall_precision(counts)
    return f"precision: {precision:6.2f}%; recall: {recall:6.2f}%; FB1: {_f1(counts):6.2f}"


def _f1(counts: Counts) -> float:
    # In both scorers' order of operations, so that a half rounds the same way.
    recall, precision = _recall_precision(counts)
    return 2 * precision * recall / (precision + recall) if counts.correct else 0.0


def evalb_layout(score: EvalbScore) -> str:
    lines = [*_HEADING, _RULE]
    for number, each in enumerate(score.sentences, 1):
        counts = each.overall
        recall, precision = _recall_precision(counts)
        lines.append(
            f"{number:4} {each.length:4} {each.status.value:4}  {recall:6.2f} {precision:6.2f} "
            f"{counts.correct:5} {counts.reference:6} {counts.candidate:4} {each.crossing:6} "
            + _tagging(each.words, each.correct_tags)
        )
    counts, valid = score.overall, score.valid
    recall, precision = _recall_precision(counts)
    totals = (
        f"{recall:22.2f} {precision:6.2f} {counts.correct:6} {counts.reference:5} "
        f"{counts.candidate:5}  {sum(each.crossing for each in valid):5} "
        + _tagging(sum(each.words for each in valid), sum(each.correct_tags for each in valid))
    )
    lines += [_RULE, totals, "=== Summary ==="]
    for title, part in (("All", score), (f"len<={score.params.cutoff}", score.short)):
        lines += ["", f"-- {title} --"]
        lines += [f"{name:<26}= {value:>6}" for name, value in summary_rows(part).items()]
    return "\n".join(lines) + "\n"


def summary_rows(score: EvalbScore) -> dict[str, str]:
    """evalb's name for each figure of its summary, and the figure."""
    recall, precision = _recall_precision(score.overall)
    return {
        "Number of sentence": str(len(score.sentences)),
        "Number of Error sentence": str(len(score.problems)),
        "Number of Skip  sentence": str(score.skipped),
        "Number of Valid sentence": str(len(score.valid)),
        "Bracketing Recall": f"{recall:.2f}",
        "Bracketing Precision": f"{precision:.2f}",
        "Bracketing FMeasure": f"{_f1(score.overall):.2f}",
        **{
            # Rounding first undoes the error of dividing before multiplying.
            _MEASURES[key]: f"{value if key == 'average_crossing' else round(100 * value, 10):.2f}"
            for key, value in score.measures.items()
        },
    }


def _tagging(words: int, correct: int) -> str:
    return f"{words:6} {correct:5} {_percent(correct, words):8.2f}"


def _recall_precision(counts: Counts) -> tuple[float, float]:
    return _percent(counts.correct, counts.reference), _percent(counts.correct, counts.candidate)


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0
