"""A grammar: an ordered list of scans."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grammardsl.base.diagnostics import (
    CorpusError,
    Diagnostic,
    GrammarDslError,
    GrammarError,
    did_you_mean,
    wrong_type,
)
from grammardsl.base.lazy import expression
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.detecting.prose_detection import prose_format
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.manifest import Manifest, locate, read_manifest
from grammardsl.language.sources import Sources
from grammardsl.model.batches import batches, is_short
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.protocol import Scan, Trait
from grammardsl.scans.loading import load_scan

if TYPE_CHECKING:
    from grammardsl.grammars.cascade import Cascade
    from grammardsl.grammars.extracting import Extractable
    from grammardsl.model.corpus import Corpus
    from grammardsl.model.layer import Layer
    from grammardsl.translation.translator import Translator

_STAND_IN_NOTE = (
    "The grammar has no tagger, so the default English one tagged the words. "
    'To choose one, start with a scan that says "match tagger".'
)
_TAGGED_WORD = expression(r"(?<!\S)[^\sA-Z/]+/[A-Z][A-Z\d$-]*(?![^\s\]])")  # not TCP/IP, and/or
Tokens = Sentence | str | Iterable[tuple[str, str] | str]
_Split = Callable[[str], list[Sentence]]


@dataclass(frozen=True, eq=False, repr=False)
class Grammar:
    """`scans` are those switched on. `texts` holds every file that they were built from."""

    manifest: Manifest
    scans: tuple[Scan, ...]
    texts: Mapping[Path, str]
    notes: tuple[str, ...] = ()
    """What `set_for` did, for the author to be told."""
    translator: Translator | None = None
    """The stage after the last scan, if `grammar.toml` has a `[translation]` section."""

    def __repr__(self) -> str:
        return f"<Grammar {self.name}: {', '.join(scan.name for scan in self.scans)}>"

    def __reduce__(self) -> tuple[object, ...]:
        """It travels as its texts, so the process that gets it need not see its files."""
        scans = [(scan.name, scan.path) for scan in self.scans]
        return _rebuilt, (self.manifest, scans, dict(self.texts))

    @property
    def name(self) -> str:
        return self.manifest.name

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(self.texts)

    @property
    def read_options(self) -> ReadOptions:
        """How its `grammar.toml` says that a corpus is read."""
        return ReadOptions().for_grammar(self.manifest)

    def parse(self, tokens: Tokens, *, retag: bool = False) -> Sentence:
        """Parse (word, tag) pairs, untagged words, a `word/TAG` string or a `Sentence`.

        A string with no tags is one sentence of raw text, as for `parse_text`. The input's own
        brackets are ignored, and with `retag` its tags too.
        """
        sentence = _as_sentence(tokens, self._split, retag)
        for scan in self.set_for(sentence).scans:
            sentence = scan.apply(sentence)
        return sentence

    def parse_all(self, sentences: Iterable[Tokens], *, retag: bool = False) -> Iterator[Sentence]:
        """Parse a `Corpus`, or any sentences that `parse` takes, far quicker than one by one.

        The input is read a batch at a time. A scan that needs documents is given whole ones.
        """
        if isinstance(sentences, str):
            raise CorpusError("parse_all takes many sentences. For raw text, call parse_text.")
        if not isinstance(sentences, Iterable):
            wanted = "parse_all takes a list of sentences, or a Corpus from read_corpus(path)"
            raise wrong_type(wanted, sentences)
        if self.needs_documents and not isinstance(sentences, list | Iterator):
            from grammardsl.model.corpus import Corpus

            if isinstance(sentences, Corpus):  # its sentences alone lack their documents' fields
                return self.run(replace(sentences, retag=retag or sentences.retag)).sentences()
        given = (_as_sentence(tokens, self._split, retag) for tokens in sentences)
        parts = batches(given, self.needs_documents)
        return (output for batch in parts for output in self.parse_batch(batch))

    def parse_batch(self, batch: Sequence[Sentence]) -> Iterator[Sentence]:
        """Parse sentences that have no brackets, by whichever way is quicker for so many."""
        if is_short(batch, self.needs_documents):
            yield from map(self.parse, batch)
            return
        from grammardsl.model.corpus import Corpus

        yield from self.run(Corpus.from_sentences(batch)).sentences()

    def parse_text(self, text: str, *, markdown: bool = False) -> list[Sentence]:
        """Split raw text into sentences and words, and parse each. `offsets` index the text."""
        if not isinstance(text, str):
            raise wrong_type("parse_text takes the text itself, as one string", text)
        return [*self.parse_all(self._split(text, "markdown" if markdown else "text"))]

    def translate(self, text: str) -> str:
        """Translate raw text, sentence by sentence. The space between sentences is kept."""
        if self.translator is None:
            raise GrammarError(
                f'"{self.name}" does not translate: its grammar.toml has no [translation] section. '
                'The "german" sample has one.'
            )
        if not isinstance(text, str):
            raise wrong_type("translate takes the text itself, as one string", text)
        pieces, end = [], 0
        for parse in self.parse_text(text):
            if parse.offsets:
                gap = text[end : parse.offsets[0][0]]
                pieces += [gap, self.translator.translate(parse).text]
                end = parse.offsets[-1][1]
        return "".join(pieces) + text[end:]

    def extract(
        self,
        source: Extractable | Iterable[Extractable],
        *,
        labels: Iterable[str] | None = None,
        markdown: bool = False,
        options: ReadOptions | None = None,
    ) -> Iterator[dict[str, Any]]:
        """A row for each construct, as `grammardsl extract --to jsonl` gives it.

        A string is always a document's text, and a `Path` a file or a folder. The input is read a
        block at a time.
        """
        from grammardsl.grammars.extracting import extract

        return (row._asdict() for row in extract(self, source, labels, markdown, options))

    def _split(self, text: str, format: str = "text") -> list[Sentence]:
        from grammardsl.formats.corpora import sentences_in

        return sentences_in(text, format, self.manifest.splitting)

    def trace(self, tokens: Tokens) -> list[Sentence]:
        """The output of each scan."""
        outputs = [_as_sentence(tokens, self._split)]
        for scan in self.set_for(outputs[0]).scans:
            outputs.append(scan.apply(outputs[-1]))
        return outputs[len(outputs) - len(self.scans) :]

    def run(self, corpus: Corpus) -> Layer:
        """The last scan's output for a whole corpus."""
        from grammardsl.model.layer import Layer

        layer = Layer.of_input(corpus)
        for scan in self.set_for(corpus).scans:
            layer = scan.run(layer, lambda: None)
        return layer

    def layers(self, cascade: Cascade, cancelled: Callable[[], bool] = bool) -> list[Layer]:
        """The first scan's input, tagged if need be, and then each scan's output."""
        layers = cascade.run(self.set_for(cascade.corpus).scans, cancelled)
        return layers[-len(self.scans) - 1 :]

    @property
    def needs_documents(self) -> bool:
        return any(Trait.NEEDS_DOCUMENTS in scan.traits for scan in self.scans)

    def set_for(self, text: Corpus | Sentence) -> Grammar:
        """The grammar as it runs on that text. Only here is it decided who tags untagged words.

        The default tagger stands in if the scans need Penn tags, and none of them gives any.
        """
        if isinstance(text, Sentence):
            # In raw text, a correction leaves the words that have been recut without tags.
            if any(text.tags) and (all(text.tags) or not text.offsets):
                return self
        elif not text.awaits_tags:
            return self
        traits = reduce(or_, (scan.traits for scan in self.scans), Trait.NONE)
        if Trait.GIVES_TAGS in traits or Trait.NEEDS_PENN_TAGS not in traits:
            return self
        return replace(self, scans=(_stand_in(), *self.scans), notes=(_STAND_IN_NOTE,))

    def scan_index(self, name: str) -> int:
        """The place of a scan, given its name, its file's name or its number from 1."""
        names = [scan.name for scan in self.scans]
        for index, scan in enumerate(self.scans):
            if name in (scan.name, scan.path.name):
                return index
        if name in map(str, range(1, len(names) + 1)):
            return int(name) - 1
        raise GrammarError(
            f'there is no scan "{name}".{did_you_mean(name, names)} '
            f"The scans are: {', '.join(names)}."
        )

    def scoring(self, labels: Iterable[str]) -> Grammar:
        """The grammar with those as its scored labels. With none, all are scored."""
        chosen = replace(self.manifest.labels, scored=tuple(labels))
        if chosen == self.manifest.labels:
            return self
        return replace(self, manifest=replace(self.manifest, labels=chosen))

    def scored_like(self, other: Grammar) -> Grammar:
        """Two grammars are compared only on one choice of labels."""
        return self.scoring(other.manifest.labels.chosen)

    def up_to(self, name: str) -> Grammar:
        """The grammar that stops after that scan."""
        return replace(self, scans=self.scans[: self.scan_index(name) + 1])


def load(target: str | Path, overlay: Mapping[Path, str] | None = None) -> Grammar:
    """Load a folder, a `.scan` file or a bundled sample. Raises GrammarError with every error.

    `overlay` gives the text to use for some files, by absolute path, in place of what is on disk.
    """
    if not isinstance(target, str | PathLike):
        raise wrong_type("load takes one path, or the name of a sample", target)
    return load_listed(read_manifest(locate(target), overlay), overlay)


def load_listed(manifest: Manifest, overlay: Mapping[Path, str] | None) -> Grammar:
    """The same, for a manifest that has been read already."""
    sources = Sources(overlay, manifest.splitting)
    scans = []
    problems: list[Diagnostic] = []
    if manifest.path:
        sources.read(manifest.path)
    for path in manifest.scans:
        if path not in manifest.off:
            try:
                scans.append(load_scan(manifest.scan_name(path), path, sources))
            except GrammarDslError as error:
                problems += error.diagnostics
    try:
        translator = _translator(manifest, tuple(scans), sources)
    except GrammarDslError as error:
        problems += error.diagnostics
    if problems:
        raise GrammarError(*dict.fromkeys(problems))
    return Grammar(manifest, tuple(scans), sources.seen, translator=translator)


def _translator(manifest: Manifest, scans: tuple[Scan, ...], sources: Sources) -> Translator | None:
    if (files := manifest.translation) is None:
        return None
    from grammardsl.translation.translator import load_translator

    return load_translator(
        files.language, files.dictionaries, files.rules, files.choices, sources, scans
    )


def _rebuilt(manifest: Manifest, scans: list[tuple[str, Path]], texts: dict[Path, str]) -> Grammar:
    sources = Sources(texts, manifest.splitting)
    built = tuple(load_scan(name, path, sources) for name, path in scans)
    return Grammar(manifest, built, texts, translator=_translator(manifest, built, sources))


def tagged(layer: Layer, grammar: Grammar | None) -> Layer:
    """The layer with tags for its raw text: from the grammar's taggers, or else the default one."""
    if layer.untagged_sentences():
        own = [s for s in grammar.scans if Trait.GIVES_TAGS in s.traits] if grammar else []
        for tagger in own or [_stand_in()]:
            layer = tagger.run(layer, lambda: None)
    return layer


def _stand_in() -> Scan:
    from grammardsl.scans.tagger.scan import stand_in

    return stand_in()


def _as_sentence(tokens: Tokens, split: _Split, retag: bool = False) -> Sentence:
    if retag:
        return _as_sentence(tokens, split).untagged()
    if isinstance(tokens, str):
        tokens = _read_sentence(tokens, split)
    if isinstance(tokens, Sentence):
        return tokens.bare()
    if not isinstance(tokens, Iterable):
        raise wrong_type("a sentence is (word, tag) pairs, words, a string or a Sentence", tokens)
    pairs = [(token, "") if isinstance(token, str) else token for token in tokens]
    try:
        words, tags = tuple([word for word, _ in pairs]), tuple([tag or "" for _, tag in pairs])
        plain = "".join(words + tags).isascii() and all(words)
    except (TypeError, ValueError):
        cause = "a sentence is words, or (word, tag) pairs, of strings. For many, call parse_all."
        raise CorpusError(cause) from None
    if not plain:
        if not all(words):
            raise CorpusError(f"word {words.index('') + 1} of this sentence is empty.")
        words = tuple(unicodedata.normalize("NFC", word) for word in words)
    return Sentence(words, tags)


def _read_sentence(given: str, split: _Split) -> Sentence:
    """Raw text is told from the bracket notation as in a file, but one tagged word is enough."""
    text = unicodedata.normalize("NFC", given)
    if _TAGGED_WORD.search(text):
        return parse_brackets(text)
    try:
        is_raw = prose_format(text.split("\n"), Path("<text>")) is not None
    except CorpusError:  # some of the words have tags, and a string may leave out the others
        is_raw = False
    if not is_raw:
        return parse_brackets(text)
    found = split(given)
    if len(found) > 1:
        raise CorpusError(f"this text has {len(found):,} sentences. For several, call parse_text.")
    return found[0] if found else parse_brackets(text)
