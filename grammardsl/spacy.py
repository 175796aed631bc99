"""A spaCy component, `nlp.add_pipe("grammardsl")`, that writes constructs to `doc.spans`."""

import unicodedata
from dataclasses import dataclass

from spacy.language import Language
from spacy.tokens import Doc, Span, Token

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.model.sentence import Features, Sentence


@dataclass(frozen=True)
class Component:
    grammar: Grammar
    spans_key: str
    tags: str

    def __call__(self, doc: Doc) -> Doc:
        spans = []
        for part in doc.sents if doc.has_annotation("SENT_START") else [doc[:]]:
            tokens = [token for token in part if not token.is_space]
            sentence = Sentence(
                tuple(unicodedata.normalize("NFC", token.text) for token in tokens),
                tuple(token.tag_ if self.tags == "tag" else token.pos_ for token in tokens),
                features=tuple(map(_features, tokens)),
            )
            for label, start, end in self.grammar.parse(sentence).brackets if tokens else ():
                spans.append(Span(doc, tokens[start].i, tokens[end - 1].i + 1, label))
        doc.spans[self.spans_key] = spans
        return doc


def _features(token: Token) -> Features:
    lemma = {"lemma": token.lemma_} if token.lemma_ else {}
    return tuple(sorted((token.morph.to_dict() | lemma).items()))


def make_component(nlp: Language, name: str, grammar: str, spans_key: str, tags: str) -> Component:
    if tags not in ("tag", "pos"):
        raise GrammarDslError(f'"tags" is "tag" or "pos", and not "{tags}".')
    return Component(load(grammar), spans_key, tags)


Language.factory(
    "grammardsl",
    default_config={"grammar": "manual", "spans_key": "grammardsl", "tags": "tag"},
    assigns=["doc.spans"],
    func=make_component,
)
