"""From a treebank to the files of an analogy grammar."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.model.sentence import Sentence
from grammardsl.scans.analogy import phrase_rules, phrases
from grammardsl.scans.analogy.case_file import HEADER, cases_text
from grammardsl.scans.common.treebank import forest

_CLAUSES = """\
# Builds the tree above the phrases, by analogy with the cases.
match analogy
cases "cases.txt"
corrections "corrections.txt"    # the workbench adds each reference that you save
phrases "phrases.scan"           # only to measure the coverage of its rules
keys broad                       # the phrases that the cases find count too
"""


def usable(sentences: Iterable[Sentence]) -> list[Sentence]:
    """The sentences that have both a tree and tags."""
    found = [sentence for sentence in sentences if sentence.spans and all(sentence.tags)]
    if not any(span.label == "NP" for sentence in found for span in sentence.spans):
        raise GrammarDslError(
            "there are no trees to learn from. Give a treebank with tagged words and "
            "Penn labels, such as S, NP and VP."
        )
    return found


def grammar_files(sentences: Sequence[Sentence]) -> dict[str, str]:
    """Each file's name and text, with the scans in order."""
    ruled = [phrase_rules.ruled_phrases(sentence) for sentence in sentences]
    trees = [forest(sentence) for sentence in sentences]
    verbs = phrases.verb_classes(trees)
    found = map(phrases.reference_phrases, trees)
    keys = (phrases.cluster(each, verbs, broad=True).required() for each in found)
    notes = (f"{' '.join(c.key)}{_source(s)}" for c, s in zip(keys, sentences, strict=True))
    return {
        "phrases.scan": phrase_rules.scan_text(phrase_rules.learn_rules(sentences, ruled)),
        "prepositions.scan": phrase_rules.PREPOSITIONS,
        "clauses.scan": _CLAUSES,
        "cases.txt": cases_text(zip(notes, sentences, strict=True)),
        "corrections.txt": f"{HEADER}\n",
    }


def _source(sentence: Sentence) -> str:
    path, line = sentence.place[:2]
    return f" ({path.name}:{line})" if path else ""
