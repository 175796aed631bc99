"""References whose sentences have been reworded or removed, and carrying one to its new wording."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted
from grammardsl.formats import companions
from grammardsl.formats.corrections import Finder
from grammardsl.model import edits
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence, Span

_LEAST_LIKENESS = 0.7
_LINES_NAMED = 5


def unmatched_warnings(corpus: Corpus) -> list[Diagnostic]:
    """One for each companion that has such entries."""
    found = []
    for number, path in enumerate(corpus.tables.paths.values):
        if path and (entries := companions.entries_for(path)):
            finder = Finder(entries, "")  # with no unit, it finds whatever any unit would
            for _ in finder.covers([corpus.part(np.flatnonzero(corpus.places[:, 0] == number))]):
                pass
            if lost := [entry for key, entry in entries.items() if not finder.found[key]]:
                first, *others = sorted(entry.place.line for entry in lost)
                also = ", ".join(map(str, others[:_LINES_NAMED])) + "…" * (
                    len(others) > _LINES_NAMED
                )
                message = (
                    f"{counted(len(lost), 'reference')} not scored, as {path.name} no longer has "
                    f"the same words{f' (see also line {also})' * bool(others)}. "
                    "Ctrl+R on a reworded sentence starts from its old reference."
                )
                found.append(Diagnostic(message, lost[0].place.path, first, severity="warning"))
    return found


def carried_over(old: Iterable[Sentence], sentence: Sentence) -> Sentence | None:
    """The sentence with the tags and brackets of the likest old one, if any is much like it."""
    pairs = [(SequenceMatcher(None, each.words, sentence.words, False), each) for each in old]
    matcher, source = max(pairs, key=lambda pair: pair[0].ratio(), default=(None, sentence))
    if matcher is None or matcher.ratio() < _LEAST_LIKENESS:
        return None
    tags, opens, closes = list(sentence.tags), dict[int, int](), dict[int, int]()
    for change, start, end, new_start, new_end in matcher.get_opcodes():
        if change == "equal":
            tags[new_start:new_end] = source.tags[start:end]
        # Words that gave way to as many others keep their places. Any others share one stretch.
        alike = end - start == new_end - new_start
        for at in range(start, end):
            opens[at] = new_start + (at - start) * alike
            closes[at + 1] = opens[at] + 1 if alike else new_end
    moved = Sentence(sentence.words, tuple(tags))
    for span in reversed(source.spans):
        with suppress(GrammarDslError):  # its words have gone, or it would cross another
            moved = edits.add(moved, Span(span.label, opens[span.start], closes[span.end]))
    return replace(sentence, tags=moved.tags, spans=moved.spans)
