"""Why a sentence was translated so: each stage, and what made each word."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from grammardsl.base.diagnostics import shown_path
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.translating import SourceRow, corrected_parse, source_rows, translator_of
from grammardsl.model.layer import Layer
from grammardsl.translation.results import TargetWord, Translation
from grammardsl.translation.tree import Phrase


class Account(NamedTuple):
    """`words` are those asked about. `corrected` starts from the corrected parse, if any."""

    translation: Translation
    words: list[TargetWord]
    row: SourceRow
    corrected: Translation | None

    @property
    def stages(self) -> dict[str, Phrase]:
        own = self.translation
        return {"roles": own.source, "restructured": own.restructured, "transferred": own.target}

    def source_of(self, word: TargetWord) -> str:
        """The source word at the head of its phrase. It is empty for a word that was added."""
        return self.translation.parse.words[word.phrase.at] if word.phrase.at >= 0 else ""

    def to_json(self) -> dict[str, object]:
        return {
            "text": self.translation.text,
            "reference": self.row.reference,
            "from_corrected_parse": self.corrected.text if self.corrected else None,
            "stages": {name: str(tree) for name, tree in self.stages.items()},
            "words": [*map(self._word, self.words)],
        }

    def _word(self, word: TargetWord) -> dict[str, object]:
        choice = word.phrase.choice
        return {
            "text": word.text,
            "source": self.source_of(word) or None,
            "unknown": bool(word.phrase.get("unknown")),
            "causes": [
                {"kind": kind, "file": shown_path(path), "line": line, "text": text}
                for kind, path, line, text in word.phrase.causes
            ],
            "choice": choice._asdict() if choice else None,
            "inflection": word.inflection,
        }


def account_of(
    grammar: Grammar, layer: Layer, index: int, span: tuple[int, int] | None = None
) -> Account:
    """With a `span` of source words, only the words that came from those are explained."""
    translate, corpus, parse = translator_of(grammar).translate, layer.corpus, layer.sentence(index)
    translation = translate(parse)
    row = next(each for each in source_rows(corpus) if index in each.indexes)
    corrected = translate(corrected_parse(corpus[index], parse)) if corpus.complete[index] else None
    words = [w for w in translation.words if span is None or span[0] <= w.phrase.at < span[1]]
    return Account(translation, words, row, corrected)


def outline(tree: Phrase, width: int, depth: int = 0) -> Iterator[str]:
    """The tree's notation, with a phrase that does not fit the width broken into its parts."""
    indent, whole = "  " * depth, str(tree)
    if len(indent) + len(whole) <= width or not tree.parts:
        yield indent + whole
        return
    lines = [line for part in tree.parts for line in outline(part, width, depth + 1)]
    yield indent + str(Phrase(tree.kind, tree.word, tree.role, tree.features))[:-1]
    yield from (*lines[:-1], lines[-1] + "]")
