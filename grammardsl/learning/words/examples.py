"""A `test` line for each learned rule, cut from where the rule was right."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from grammardsl.formats.corpora import sentences_in
from grammardsl.grammars.cascade import Cascade
from grammardsl.learning.rules.drafts import wrapped
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.corpus import Corpus
from grammardsl.model.layout import written
from grammardsl.model.sentence import Sentence, escape
from grammardsl.scans.common.protocol import Trait

_CASES_TRIED = 12
_MARGINS = (2, 5, 10)
_Window = tuple[int, int]


def with_examples(standing: Standing, index: int) -> str:
    """The text of a scan, with a `test` line under each rule."""
    scan = standing.editable[index]
    lines = standing.grammar.texts[scan.path].split("\n")
    for number, rule in reversed(list(enumerate(scan.rules))):
        found = (
            _test_line(standing, index, number, *case) for case in _cases(standing, index, number)
        )
        if example := next(filter(None, found), None):
            lines.insert(rule.statement.last_line, example)
    return "\n".join(lines)


def _cases(standing: Standing, index: int, rule: int) -> Iterator[tuple[list[_Window], _Window]]:
    """The stretches of the corpus to quote, and the match to show in the last of them."""
    corpus, fired = standing.corpus, standing.layers[index + 1].firings
    rows = np.flatnonzero(fired.rule == rule)
    awkward = 100 * standing.troubled[fired.start[rows]] + abs(fired.end - fired.start - 3)[rows]
    rows = rows[np.argsort(awkward, kind="stable")[:_CASES_TRIED]]
    is_wide = Trait.NEEDS_DOCUMENTS in standing.editable[index].traits

    def around(start: int, end: int, before: int, after: int) -> _Window:
        first, last = corpus.bounds(int(corpus.sentence_at[start]))
        return max(start - before, first), min(end + after, last)

    for margin in _MARGINS:
        for start, end in zip(fired.start[rows].tolist(), fired.end[rows].tolist(), strict=True):
            own = around(start, end, margin, min(margin, 2))
            yield [own], (start, end)
            built = standing.layers[index].constructs
            same = built.start[corpus.words[built.start] == corpus.words[start]] if is_wide else []
            for source in sorted(same, key=lambda at: abs(at - start))[:1]:
                yield [around(source, source + end - start, margin, 1), own], (start, end)


def _test_line(
    standing: Standing, index: int, rule: int, windows: list[_Window], match: _Window
) -> str | None:
    """None unless the rule finds the same words in the excerpt as it did in the corpus."""
    corpus, grammar = standing.corpus, standing.grammar
    words = corpus.tables.words.values
    positions = [at for window in windows for at in range(*window)]
    text = " ... ".join(
        written([words[n] for n in corpus.words[a:b]], corpus.word_layouts[a:b].tolist())
        for a, b in windows
    )
    if corpus.awaits_tags:
        given = sentences_in(text, "text", grammar.manifest.splitting)
    else:
        tags = (corpus.tables.symbols.values[n] for n in corpus.tags[positions])
        given = [Sentence(tuple(words[n] for n in corpus.words[positions]), tuple(tags))]
    excerpt = Corpus.from_sentences(given)
    layer = replace(grammar, scans=grammar.scans[: index + 1]).layers(Cascade(excerpt))[-1]
    fired, wanted = layer.firings, [words[n] for n in corpus.words[slice(*match)]]
    found = zip(fired.start[fired.rule == rule], fired.end[fired.rule == rule], strict=True)
    if wanted not in (
        [excerpt.tables.words.values[n] for n in excerpt.words[a:b]] for a, b in found
    ):
        return None
    labels = grammar.scans[index].labels
    outputs = [
        replace(output, spans=tuple(s for s in output.spans if s.label in labels))
        for output in layer.sentences()
    ]
    if not corpus.awaits_tags:
        return wrapped(["test", *re.split(r"(?<!\\) ", str(outputs[0]))])
    letters = [re.sub(r'["\[\]\\]', r"\\\g<0>", letter) for letter in text]
    for sentence, output in zip(given, outputs, strict=True):
        for span in sorted(output.spans, key=lambda s: (s.end - s.start, s.label[0] != "_")):
            first, last = sentence.offsets[span.start][0], sentence.offsets[span.end - 1][1] - 1
            letters[first] = f"[{escape(span.label)} {letters[first]}"
            letters[last] += "]"
    return f'test [text] "{"".join(letters)}"'
