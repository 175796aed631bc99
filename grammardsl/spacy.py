"""A spaCy component, `nlp.add_pipe("grammardsl")`, that writes constructs to a `Doc`."""

import unicodedata
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from spacy.language import Language
from spacy.tokens import Doc, Span, Token
from spacy.util import filter_spans

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.extraction.rows import features_given
from grammardsl.grammars.extracting import extractor_for
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document, Record
from grammardsl.model.fields import Fields, Quoter, fields_of
from grammardsl.model.layer import Layer
from grammardsl.model.layout import FIRST_IN_LINE, LAST_IN_LINE, NO_SPACE
from grammardsl.model.sentence import Features, Sentence
from grammardsl.model.tag_patterns import TagPattern
from grammardsl.model.tagsets import PENN, UNIVERSAL, tagset_of, tagset_tested


@dataclass(frozen=True)
class Component:
    grammar: Grammar
    spans_key: str
    tags: str
    ents: bool = False

    def __call__(self, doc: Doc) -> Doc:
        attribute, layout = self._attribute(doc), _layout(doc)
        parts = doc.sents if doc.has_annotation("SENT_START") else [doc[:]]
        groups = [own for part in parts if (own := [each for each in part if not each.is_space])]
        sentences = [
            Sentence(
                tuple(unicodedata.normalize("NFC", token.text) for token in tokens),
                tuple(getattr(token, attribute) for token in tokens),
                features=tuple(map(_features, tokens)),
                layout=tuple(layout[token.i] for token in tokens),
            )
            for tokens in groups
        ]
        parsed = [*self.grammar.parse_batch(sentences)]
        given = {tag for sentence in parsed for tag in sentence.tags}
        if given and (advice := self._misfit(given - {""}, attribute)):
            warnings.warn(f'the grammar "{self.grammar.name}" {advice}', stacklevel=1)
        spans = [
            Span(doc, tokens[start].i, tokens[end - 1].i + 1, label)
            for tokens, sentence in zip(groups, parsed, strict=True)
            for label, start, end in sentence.brackets
        ]
        doc.spans[self.spans_key] = spans
        if any(own.features or len(each.spans) > 1 for each in parsed for own in each.spans):
            found = [*zip(spans, self._fields(doc, groups, parsed), strict=True)]
            doc.user_data.update((_key(span), own) for span, own in reversed(found) if own)
        if self.ents:
            _set_ents(doc, spans, self.grammar.manifest.extracted)
        return doc

    def _fields(self, doc: Doc, groups: list[list[Token]], parsed: list[Sentence]) -> list[Fields]:
        """For each construct, outer before inner."""
        document = Document(text=doc.text)
        records = (
            Record(
                "spacy", "", document, tuple((each.idx, each.idx + len(each)) for each in tokens)
            )
            for tokens in groups
        )
        corpus = Corpus.from_sentences(
            replace(each, spans=(), record=own) for each, own in zip(parsed, records, strict=True)
        )
        layer = Layer.of_sentences(corpus, parsed)
        given = features_given(self.grammar.scans)
        return fields_of(layer, layer.constructs.outer_first, Quoter(corpus), given)

    @cached_property
    def _tested(self) -> frozenset[TagPattern]:
        """What the rules ask of words' tags, leaving out what the grammar builds itself."""
        scans = self.grammar.scans
        labels = {label for scan in scans for label in scan.labels}
        tested = (choice for scan in scans for choice in scan.tested if any(choice.pieces))
        return frozenset(choice for choice in tested if not any(map(choice.matches, labels)))

    @cached_property
    def _tagset(self) -> str:
        tagset = tagset_tested(self._tested)
        return "Penn" if tagset is PENN else "universal" if tagset is UNIVERSAL else ""

    def _attribute(self, doc: Doc) -> str:
        if self.tags != "auto":
            return f"{self.tags}_"
        return "pos_" if self._tagset == "universal" and doc.has_annotation("POS") else "tag_"

    def _misfit(self, given: set[str], attribute: str) -> str:
        """Why the rules cannot match words with these tags, if they cannot."""
        if self._tested and not given:
            return (
                f"tests tags, but token.{attribute} is empty. Add the component after a tagger "
                'or morphologizer, or start the grammar with a scan that says "match tagger".'
            )
        other, setting = (PENN, "pos") if self._tagset == "universal" else (UNIVERSAL, "tag")
        fits = any(choice.matches(tag) for choice in self._tested for tag in given if tag.isalpha())
        if self._tagset and tagset_of(given) is other and not fits:
            return (
                f"tests {self._tagset} tags, but token.{attribute} holds another kind. "
                f'Use a pipeline that puts them in token.{setting}_, with "tags": "{setting}".'
            )
        return ""


def _features(token: Token) -> Features:
    lemma = {"lemma": token.lemma_} if token.lemma_ else {}
    return tuple(sorted((token.morph.to_dict() | lemma).items()))


def _layout(doc: Doc) -> dict[int, int]:
    """How each token that is not white space stands in the text, by its number."""
    tokens, text = [token for token in doc if not token.is_space], doc.text
    bits = dict.fromkeys((token.i for token in tokens), 0)
    for before, after in pairwise(tokens):
        gap = text[before.idx + len(before) : after.idx]
        if not gap:
            bits[after.i] |= NO_SPACE
        elif "\n" in gap or "\r" in gap:
            bits[before.i] |= LAST_IN_LINE
            bits[after.i] |= FIRST_IN_LINE
    if tokens:
        bits[tokens[0].i] |= FIRST_IN_LINE
        bits[tokens[-1].i] |= LAST_IN_LINE
    return bits


def _set_ents(doc: Doc, spans: list[Span], labels: tuple[str, ...]) -> None:
    """Entities cannot overlap, so an outer construct wins, and ours replace older ones."""
    ours = filter_spans(span for span in spans if not labels or span.label_ in labels)
    taken = {at for span in ours for at in range(span.start, span.end)}
    lost = [old for old in doc.ents if not taken.isdisjoint(range(old.start, old.end))]
    rest = [doc[at : at + 1] for old in lost for at in range(old.start, old.end) if at not in taken]
    doc.set_ents(ours, outside=rest, default="unmodified")


def _key(span: Span) -> tuple[str, str, int, int]:
    """As spaCy keys an extension, so that joined documents keep it, but one for each label."""
    return "._.", f"grammardsl {span.label_}", span.start_char, span.end_char


def _fields_of_span(span: Span) -> Fields:
    stored = span.doc.user_data.get(_key(span), {})  # a list comes back from disk as a tuple
    return {name: value if isinstance(value, str) else [*value] for name, value in stored.items()}


def make_component(
    nlp: Language, name: str, grammar: str, spans_key: str, tags: str, ents: bool = False
) -> Component:
    if tags not in ("auto", "tag", "pos"):
        raise GrammarDslError(f'"tags" is "auto", "tag" or "pos", and not "{tags}".')
    loaded = load(grammar)
    if ents:
        extractor_for(loaded)  # it checks the labels
    return Component(loaded, spans_key, tags, ents)


if not Span.has_extension("fields"):
    Span.set_extension("fields", getter=_fields_of_span)
Language.factory(
    "grammardsl",
    default_config={"grammar": "manual", "spans_key": "grammardsl", "tags": "auto", "ents": False},
    assigns=["doc.spans"],
    func=make_component,
)
