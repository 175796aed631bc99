"""Fang's measures: rule coverage, clause coverage, label precision and exactly right parses."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from grammardsl.model.sentence import Sentence
from grammardsl.scans.analogy.parser import MODES, Mode
from grammardsl.scans.analogy.phrases import PHRASE_TYPES, Phrase, reference_phrases
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.common.protocol import Scan
from grammardsl.scans.common.treebank import forest

_MODE_TITLES = {
    "exact": "  by the exact case",
    "fallback": "  without optional phrases",
    "clauses": "  clause by clause",
    "partial": "Partial analyses",
}


def ruled_part(phrase: Phrase) -> tuple[str, int, int] | None:
    """What a phrase rule must build for this phrase. For a PP, that is its noun phrase."""
    if phrase.label == "PP":
        return "NP", phrase.items[-1].start, phrase.end
    return (phrase.label, phrase.start, phrase.end) if phrase.label in PHRASE_TYPES else None


class AnalogyTally:
    """Counts pooled over sentences, and over the folds of a cross-validation."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def add_parse(self, mode: Mode, output: Sentence, reference: Sentence | None) -> None:
        self.counts.update(["sentences", mode])
        if reference is None:
            return
        ours, theirs = Counter(output.brackets), Counter(reference.brackets)
        spurious = Counter(each[1:] for each in (ours - theirs).elements())
        missed = Counter(each[1:] for each in (theirs - ours).elements())
        wrong = (spurious & missed).total()
        self.counts.update(
            reference=theirs.total(),
            correct=(ours & theirs).total(),
            wrong=wrong,
            deleted=missed.total() - wrong,
            inserted=spurious.total() - wrong,
            full=int(mode != "partial"),
            right=int(mode != "partial" and ours == theirs),
        )

    def add_phrases(self, reference: Sentence, rules: Scan) -> None:
        """A phrase is covered if the rules, given its words alone, build it."""
        for phrase in reference_phrases(forest(reference)):
            if part := ruled_part(phrase):
                label, start, end = part
                alone = Sentence(reference.words[start:end], reference.tags[start:end])
                built = (label, 0, end - start) in rules.apply(alone).brackets
                self.counts.update({phrase.label: 1, f"covered {phrase.label}": int(built)})

    def measures(self) -> list[Measure]:
        n, share = self.counts, Measure.share
        found = [
            share(f"{t.lower()}_rule_coverage", f"{t} rule coverage", n[f"covered {t}"], n[t])
            for t in PHRASE_TYPES
            if n[t]
        ]
        sentences, brackets = n["sentences"], n["reference"]
        found.append(
            share("clause_coverage", "Clause coverage", sentences - n["partial"], sentences)
        )
        found += [share(mode, _MODE_TITLES[mode], n[mode], sentences) for mode in MODES]
        if brackets:
            overall = n["correct"] - n["inserted"]
            found += [
                share("label_precision", "Label precision", n["correct"], brackets),
                share("wrong_labels", "  wrong", n["wrong"], brackets),
                share("deleted_labels", "  deleted", n["deleted"], brackets),
                share("inserted_labels", "  inserted", n["inserted"], brackets),
                share("overall_label_precision", "  overall, less insertions", overall, brackets),
                share("exactly_right", "Full parses exactly right", n["right"], n["full"]),
            ]
        worse = ("partial", "wrong_labels", "deleted_labels", "inserted_labels")
        return [replace(each, lower_is_better=each.name in worse) for each in found]
