"""A spaCy component, `nlp.add_pipe("grammardsl")`, that writes constructs to `doc.spans`."""

import unicodedata
import warnings
from dataclasses import dataclass
from functools import cached_property

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.model.sentence import Features, Sentence
from grammardsl.model.tag_patterns import TagPattern
from grammardsl.model.tagsets import PENN, UNIVERSAL, tagset_of, tagset_tested


@dataclass(frozen=True)
class Component:
    grammar: Grammar
    spans_key: str
    tags: str

    def __call__(self, doc: Doc) -> Doc:
        spans = []
        attribute = self._attribute(doc)
        given: set[str] = set()
        for part in doc.sents if doc.has_annotation("SENT_START") else [doc[:]]:
            tokens = [token for token in part if not token.is_space]
            sentence = Sentence(
                tuple(unicodedata.normalize("NFC", token.text) for token in tokens),
                tuple(getattr(token, attribute) for token in tokens),
                features=tuple(map(_features, tokens)),
            )
            if not tokens:
                continue
            parsed = self.grammar.parse(sentence)
            given.update(parsed.tags)
            for label, start, end in parsed.brackets:
                spans.append(Span(doc, tokens[start].i, tokens[end - 1].i + 1, label))
        if given and (advice := self._misfit(given - {""}, attribute)):
            warnings.warn(f'the grammar "{self.grammar.name}" {advice}', stacklevel=1)
        doc.spans[self.spans_key] = spans
        return doc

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


def make_component(nlp: Language, name: str, grammar: str, spans_key: str, tags: str) -> Component:
    if tags not in ("auto", "tag", "pos"):
        raise GrammarDslError(f'"tags" is "auto", "tag" or "pos", and not "{tags}".')
    return Component(load(grammar), spans_key, tags)


Language.factory(
    "grammardsl",
    default_config={"grammar": "manual", "spans_key": "grammardsl", "tags": "auto"},
    assigns=["doc.spans"],
    func=make_component,
)
