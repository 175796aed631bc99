"""A translator's run over a corpus, row by row, with its scores.

A row is a pair, with all of its sentences. In any other corpus, each sentence is a row.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.base.decoding import clean
from grammardsl.base.diagnostics import GrammarError
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Place, Sentence
from grammardsl.scoring import translation as scoring

if TYPE_CHECKING:
    from grammardsl.translation.results import Translation
    from grammardsl.translation.translator import Translator


class SourceRow(NamedTuple):
    """`indexes` are its sentences. `gaps` stand before, between and after them, as bullets do."""

    indexes: range
    place: Place
    document: str
    source: str
    reference: str | None
    gaps: tuple[str, ...] = ("", "")


@dataclass(frozen=True, eq=False)
class TranslatedRow:
    row: SourceRow
    translations: tuple[Translation, ...]

    @cached_property
    def text(self) -> str:
        """Our translation, on one line."""
        texts = [*(each.text for each in self.translations), ""]
        joined = "".join(gap + text for gap, text in zip(self.row.gaps, texts, strict=True))
        return " ".join(joined.splitlines())

    @cached_property
    def statistics(self) -> scoring.Statistics:
        return scoring.statistics(self.text, self.row.reference or "")

    @property
    def chrf(self) -> float:
        return scoring.chrf([self.statistics])


class ParserCost(NamedTuple):
    """The scores of the rows that have a corrected parse: without it, and with it."""

    rows: int
    parsed: scoring.Scores
    corrected: scoring.Scores


@dataclass(frozen=True, eq=False)
class TranslationRun:
    translator: Translator
    layer: Layer
    rows: tuple[TranslatedRow, ...]

    @staticmethod
    def of(
        translator: Translator,
        layer: Layer,
        earlier: TranslationRun | None = None,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> TranslationRun:
        """Translate a grammar's last layer. `checkpoint` may raise, to cancel.

        Given an `earlier` run, a row that no edit can touch is the same object.
        """
        if earlier is None or earlier.layer.corpus is not layer.corpus:
            rows = []
            known = {each.row: each for each in earlier.rows} if earlier else {}
            for row in source_rows(layer.corpus):
                checkpoint()
                parses = [*map(layer.sentence, row.indexes)]
                if earlier and row in known and _stands(known[row], parses, earlier, translator):
                    rows.append(known[row])
                else:
                    rows.append(translated(translator, row, parses))
            return TranslationRun(translator, layer, tuple(rows))

        def again(old: Translation, index: int) -> Translation:
            parse = old.parse if layer is earlier.layer else layer.sentence(index)
            same = translator is earlier.translator or not translator.touches(
                earlier.translator, old
            )
            return old if same and parse == old.parse else translator.translate(parse)

        rows = []
        for old in earlier.rows:
            checkpoint()
            new = tuple(map(again, old.translations, old.row.indexes))
            kept = all(a is b for a, b in zip(new, old.translations, strict=True))
            rows.append(old if kept else TranslatedRow(old.row, new))
        return TranslationRun(translator, layer, tuple(rows))

    @cached_property
    def scored(self) -> list[TranslatedRow]:
        return [each for each in self.rows if each.row.reference is not None]

    @cached_property
    def scores(self) -> scoring.Scores | None:
        """None if no row has a reference."""
        return scores_of(self.scored) if self.scored else None

    @cached_property
    def unknown(self) -> Counter[str]:
        return Counter(unknown_words(each for row in self.rows for each in row.translations))

    @cached_property
    def corrected(self) -> list[tuple[TranslatedRow, TranslatedRow]]:
        """Each row with a corrected parse: as the parser's tree gives it, and as that one does."""
        corpus = self.layer.corpus
        return [
            (each, translated(self.translator, each.row, best_parses(self.layer, each.row.indexes)))
            for each in (self.rows if corpus.has_reference else ())
            if corpus.complete[each.row.indexes.start : each.row.indexes.stop].any()
        ]

    @cached_property
    def parser_cost(self) -> ParserCost | None:
        both = [each for each in self.corrected if each[0].row.reference is not None]
        return ParserCost(len(both), *map(scores_of, zip(*both, strict=True))) if both else None

    def to_json(self) -> dict[str, object]:
        found: dict[str, object] = {**(self.scores.to_json() if self.scores else {})}
        found |= {"rows": len(self.scored), "unknown_words": self.unknown.total()}
        if cost := self.parser_cost:
            scores = {"parsed": cost.parsed.to_json(), "corrected": cost.corrected.to_json()}
            found["corrected_parses"] = {"rows": cost.rows, **scores}
        return found

    def row_of(self, index: int) -> TranslatedRow:
        """The row that holds a sentence."""
        return next(each for each in self.rows if index in each.row.indexes)


def _stands(
    row: TranslatedRow, parses: list[Sentence], run: TranslationRun, translator: Translator
) -> bool:
    """Whether a row of that run is what the translator would make of those parses."""
    return parses == [each.parse for each in row.translations] and not any(
        translator.touches(run.translator, each) for each in row.translations
    )


def translator_of(grammar: Grammar) -> Translator:
    if grammar.translator is None:
        raise GrammarError(
            f'"{grammar.name}" does not translate: its grammar.toml has no [translation] section. '
            "To start from one that does: grammardsl new DIR --from-sample german"
        )
    return grammar.translator


def run_of(grammar: Grammar, corpus: Corpus) -> TranslationRun:
    return TranslationRun.of(translator_of(grammar), grammar.run(as_written(corpus)))


def translated(translator: Translator, row: SourceRow, parses: Iterable[Sentence]) -> TranslatedRow:
    return TranslatedRow(row, tuple(map(translator.translate, parses)))


def best_parses(layer: Layer, indexes: Iterable[int]) -> Iterator[Sentence]:
    """The corrected parse of each sentence that has one, and else the layer's."""
    corpus = layer.corpus
    for index in indexes:
        parse = layer.sentence(index)
        yield corrected_parse(corpus[index], parse) if corpus.complete[index] else parse


def corrected_parse(reference: Sentence, parse: Sentence) -> Sentence:
    """Brackets show no heads or features, so the parser's are kept wherever it was right."""
    built = {span[:3]: span for span in parse.spans}
    spans = tuple(span if span.features else built.get(span[:3], span) for span in reference.spans)
    tags = tuple(given or own for given, own in zip(reference.tags, parse.tags, strict=True))
    kept = (own * (a == b) for own, a, b in zip(parse.features, tags, parse.tags, strict=False))
    return replace(reference, tags=tags, spans=spans, features=reference.features or (*kept,))


def as_written(corpus: Corpus) -> Corpus:
    """Pairs are raw text, so tags that came with a corrected parse must not help the parser."""
    return replace(corpus, retag=True) if corpus.has_reference and has_pairs(corpus) else corpus


def has_pairs(corpus: Corpus) -> bool:
    return any(document.target is not None for document in corpus.sources.values())


def scores_of(rows: Sequence[TranslatedRow]) -> scoring.Scores:
    return scoring.scores(each.statistics for each in rows)


def unknown_words(translations: Iterable[Translation]) -> Iterator[str]:
    return (phrase.word for each in translations for phrase in each.unknown)


def source_rows(corpus: Corpus, whole_documents: bool = False) -> Iterator[SourceRow]:
    """With `whole_documents`, a document is a row even if it has no target."""
    places, paths = corpus.places.tolist(), corpus.tables.paths.values
    for number, indexes in enumerate(corpus.documents):
        document = corpus.document(number)
        text, name = document.text or "", document.id or ""
        rows = [range(index, index + 1) for index in indexes]
        edges = [_extent(corpus, index, document.start) for index in indexes]
        if whole_documents or document.target is not None:
            path, *place = places[indexes.start]
            cuts = [0, *(edge for both in edges for edge in both), len(text)]
            gaps = [text[a:b] for a, b in zip(cuts[::2], cuts[1::2], strict=True)]
            gaps[1:-1] = [gap or " " for gap in gaps[1:-1]]
            whole = clean(text).strip()
            yield SourceRow(
                indexes, Place(paths[path], *place), name, whole, document.target, tuple(gaps)
            )
            continue
        for own, (start, end) in zip(rows, edges, strict=True):
            path, *place = places[own.start]
            yield SourceRow(own, Place(paths[path], *place), name, clean(text[start:end]), None)


def _extent(corpus: Corpus, index: int, offset: int) -> tuple[int, int]:
    first, after = corpus.bounds(index)
    places = corpus.word_places
    return int(places[first, 0]) - offset, int(places[after - 1, 1]) - offset
