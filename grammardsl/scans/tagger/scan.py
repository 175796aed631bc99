"""`match tagger`: a scan that tags the words that have no tag, and leaves the rest alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.language.reading import Example, read_scan
from grammardsl.language.statements import Statement
from grammardsl.model.sentence import Sentence
from grammardsl.model.tagsets import PENN
from grammardsl.scans.common.abilities import Doubting, Narrating
from grammardsl.scans.common.explanation import Explanation, Move, Question
from grammardsl.scans.common.protocol import Scan, Trait
from grammardsl.scans.common.scan_file import ScanFile, Setting
from grammardsl.scans.rules.scan import RuleScan
from grammardsl.scans.tagger.english import EnglishTagger
from grammardsl.scans.tagger.protocol import Tagger

if TYPE_CHECKING:
    from grammardsl.model.columns import Bools, Ints
    from grammardsl.model.layer import Layer

_TAGGERS = ("lexicon", "model", "spacy")


class TaggerScan(Narrating, Doubting):
    """`load` is not called until a word needs a tag.

    `corrections` are scans of retagging rules, run in turn. They change
    only the tags that the tagger gave.
    """

    traits = Trait.GIVES_TAGS

    def __init__(
        self,
        name: str,
        path: Path,
        load: Callable[[], Tagger],
        tags: frozenset[str],
        examples: Sequence[Example] = (),
        corrections: Sequence[RuleScan] = (),
    ) -> None:
        super().__init__(name, path, [*examples, *(e for c in corrections for e in c.examples)])
        self._load, self._corrections = load, corrections
        self._tags = tags.union(*(rules.tags for rules in corrections))

    @property
    def labels(self) -> frozenset[str]:
        return frozenset()

    @property
    def tags(self) -> frozenset[str]:
        return self._tags

    @cached_property
    def tagger(self) -> Tagger:
        return self._load()

    def apply(self, sentence: Sentence) -> Sentence:
        if not self._wants(sentence.tags, bool(sentence.offsets)):
            return sentence
        tags = self._guess(sentence).tags
        for rules in self._corrections:
            tags = rules.apply(replace(sentence, tags=tags)).tags
        kept = (old or new for old, new in zip(sentence.tags, tags, strict=True))
        return replace(sentence, tags=tuple(kept))

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        from grammardsl.model.layer import Layer
        from grammardsl.scans.tagger.english_columns import tag_layer

        corpus, wanted = layer.corpus, self._wanted(layer)
        if not wanted.any():
            return layer
        if isinstance(self.tagger, EnglishTagger):
            tags = tag_layer(self.tagger, layer, wanted, checkpoint)
        else:
            tags = self._tag_each(layer, checkpoint)
        if self._corrections:
            guessed = tags != layer.tags
            corrected = Layer(corpus, tags, layer.features, layer.parts)
            for rules in self._corrections:
                corrected = rules.run(corrected, checkpoint)
            tags = tags.copy()
            tags[guessed] = corrected.tags[guessed]
        return Layer(corpus, tags, layer.features, layer.parts)

    def _tag_each(self, layer: Layer, checkpoint: Callable[[], None]) -> Ints:
        corpus, tags = layer.corpus, layer.tags.copy()
        symbols, words = corpus.tables.symbols, corpus.tables.words.values
        for index in layer.untagged_sentences():
            checkpoint()
            place = slice(*corpus.bounds(index))
            given = [symbols.values[n] for n in layer.tags[place].tolist()]
            found = self.tagger.tag([words[n] for n in corpus.words[place].tolist()], given)
            tags[place] = symbols.column(found)
        return tags

    def definitions(self) -> Iterable[tuple[Path, Statement, Diagnostic | None]]:
        return [each for rules in self._corrections for each in rules.definitions()]

    def why_tagged(self, question: Question, position: int) -> Explanation:
        before, guess = question.before, self._guess(question.before)
        plain = super().why_tagged(Question(before, guess), position)
        reasons = self.tagger.reasons(before.words, before.tags, position)
        account = replace(plain, message=" ".join([plain.message, *reasons]))
        for rules in self._corrections:
            mended = rules.apply(guess)
            if guess.tags[position] != mended.tags[position]:
                corrected = rules.why_tagged(Question(guess, mended), position)
                account = replace(corrected, scan=self.name, rule=None, because=account)
            guess = mended
        return account

    def moves(self, question: Question) -> list[Move]:
        message = f"{self.name} tagged the words that had no tag."
        return [move._replace(message=message) for move in super().moves(question)]

    def _guess(self, sentence: Sentence) -> Sentence:
        return replace(sentence, tags=tuple(self.tagger.tag(sentence.words, sentence.tags)))

    def _wants(self, tags: Sequence[str], raw: bool) -> bool:
        return not all(tags)

    def _wanted(self, layer: Layer) -> Bools:
        """The positions that it tags."""
        untagged: Bools = layer.tags == layer.corpus.tables.symbols.numbers.get("", -1)
        return untagged


class _StandIn(TaggerScan):
    """Nobody asked for it, so it keeps out of a tokenised sentence that has any tag."""

    def why_tagged(self, question: Question, position: int) -> Explanation:
        return replace(super().why_tagged(question, position), path=None, line=0)

    def _wants(self, tags: Sequence[str], raw: bool) -> bool:
        return not all(tags) and (raw or not any(tags))

    def _wanted(self, layer: Layer) -> Bools:
        import numpy as np

        untagged, sentences = super()._wanted(layer), layer.corpus.sentence_at
        given = np.bincount(sentences[~untagged & (layer.tags != 0)], minlength=sentences[-1] + 1)
        wanted: Bools = untagged & (given == 0).take(sentences)
        if (offsets := layer.corpus.offsets) is not None:
            wanted |= untagged & (offsets[:, 0] >= 0)
        return wanted


@cache
def stand_in() -> Scan:
    """The tagger for a grammar that needs Penn tags and has no tagger of its own."""
    return _StandIn("the default tagger", Path("default tagger"), EnglishTagger, frozenset(PENN))


def build(file: ScanFile) -> Scan:
    settings = file.settings(*_TAGGERS, "tags", "corrections")
    chosen = [setting for name, setting in settings.items() if name in _TAGGERS]
    if len(chosen) > 1:
        raise chosen[1].error(f'"{chosen[1].name}" cannot be used with "{chosen[0].name}".')
    if "tags" in settings and "spacy" not in settings:
        raise settings["tags"].error('"tags" goes with "spacy".')
    named = settings["corrections"].each() if "corrections" in settings else []
    corrections = [_corrections(file, setting) for setting in named]
    scan = partial(
        TaggerScan, file.name, file.path, examples=file.examples, corrections=corrections
    )
    tagger: Tagger
    if model := settings.get("model"):
        from grammardsl.scans.tagger.perceptron import read_model, read_tags

        text, path = file.read(model), file.locate(model)
        return scan(lambda: read_model(text, path), read_tags(text, path))
    if pipeline := settings.get("spacy"):
        from grammardsl.scans.tagger.spacy_pipeline import SpacyTagger

        kind = settings["tags"].choice(("fine", "universal")) if "tags" in settings else "fine"
        tagger = SpacyTagger(pipeline, kind == "universal")
    elif lexicon := settings.get("lexicon"):
        entries: dict[str, list[str]] = {}
        for each in lexicon.each():
            entries |= _entries(file.read(each), file.locate(each))
        tagger = EnglishTagger(entries)
    else:
        tagger = EnglishTagger()
    return scan(lambda: tagger, tagger.tags)


def _corrections(file: ScanFile, setting: Setting) -> RuleScan:
    file.read(setting)
    path = file.locate(setting)
    rules = RuleScan(path.stem, read_scan(path, file.sources, []))
    if rules.labels:
        built = ", ".join(sorted(rules.labels))
        raise setting.error(f"corrections may only retag, as in [/VB …], and these build {built}.")
    return rules


def _entries(text: str, path: Path) -> dict[str, list[str]]:
    entries = {}
    for number, line in enumerate(text.split("\n"), 1):
        word, *tags = line.split() or ["#"]
        if not word.startswith("#"):
            if not tags:
                cause = f'"{word}" has no tag. Write a word and then its tags, as in: click VB NN'
                raise GrammarError(Diagnostic(cause, path, number))
            entries[word] = tags
    return entries
