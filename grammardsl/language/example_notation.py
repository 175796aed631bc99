"""The notation of `test` lines: brackets, in which words and labels may carry features.

    [np[Gender=Fem] la/DET casa/NOUN[Gender=Fem|lemma=casa]]

In the plain notation, a bracket with no space in it has a label but no words, which is an error.
So features take nothing away from it. That is why `|` separates them, as in CoNLL-U.
"""

from __future__ import annotations

import re
from dataclasses import replace

from grammardsl.base.diagnostics import GrammarError
from grammardsl.base.lazy import expression
from grammardsl.formats.brackets import TOKEN, parse_brackets, unescape
from grammardsl.language.statements import Statement
from grammardsl.language.tokens import FEATURE_LIST
from grammardsl.model.sentence import Features, Sentence, escape, escape_word

HOW = "Write features straight after a word or label, with no spaces: la/DET[Case=Nom|Gender=Fem]."
_LISTS = expression(rf"\\.|({FEATURE_LIST})")
_PAIR = expression(r"(?:\\.|[^|\\])+")
_SPECIAL = expression(r"[\\\[\]\s|]")
_LAYERED = expression(r"\w+\[\w+\]")


def read_notation(text: str, statement: Statement) -> Sentence:
    """`text` has the statement's offsets. Raises GrammarDslError."""
    lists = [found for found in _LISTS.finditer(text) if found[1]]
    plain = _LISTS.sub(lambda found: " " * len(found[0]) if found[1] else found[0], text)
    sentence = parse_brackets(plain, statement.path, statement.line)
    if not lists:
        return sentence
    given = {found.start(): read_features(found, statement) for found in lists}
    tokens = [token for token in TOKEN.finditer(plain) if token.lastgroup]
    words = tuple(given.pop(t.end(), ()) for t in tokens if t.lastgroup == "word")
    labels = [given.pop(t.end(), ()) for t in tokens if t.lastgroup == "label"]
    if given:
        raise GrammarError(statement.problem(f"these features have no owner. {HOW}", min(given)))
    spans = (s._replace(features=own) for s, own in zip(sentence.spans, labels, strict=True))
    return replace(sentence, spans=tuple(spans), features=words if any(words) else ())


def read_features(found: re.Match[str], statement: Statement) -> Features:
    features: dict[str, str] = {}
    for pair in _PAIR.finditer(found.string, found.start() + 1, found.end() - 1):
        name, _, value = map(unescape, pair[0].partition("="))
        if not (name and value):
            message = f'a feature is Name=Value, not "{pair[0]}".'
        elif name in features:
            message = f'"{name}" is given twice. Put "," between its values.'
        else:
            features[name] = value
            continue
        raise GrammarError(statement.problem(message, pair.start(), len(pair[0])))
    return tuple(sorted(features.items()))


def pieces_of(sentence: Sentence) -> list[str]:
    """Each word in the notation, with the brackets that open and close at it."""
    features = sentence.features or [()] * len(sentence.words)
    words = zip(sentence.words, sentence.tags, features, strict=True)
    pieces = [escape_word(word, tag) + written_features(own) for word, tag, own in words]
    for span in reversed(sentence.spans):
        pieces[span.start] = (
            f"[{escape(span.label)}{written_features(span.features)} {pieces[span.start]}"
        )
        pieces[span.end - 1] += "]"
    return pieces


def notation_of(sentence: Sentence) -> str:
    return " ".join(pieces_of(sentence))


def escape_value(text: str) -> str:
    return escape(text, _SPECIAL)


def written_features(features: Features) -> str:
    pairs = (
        f"{name if _LAYERED.fullmatch(name) else escape_value(name)}={escape_value(value)}"
        for name, value in features
        if value
    )
    return f"[{listed}]" if (listed := "|".join(pairs)) else ""
