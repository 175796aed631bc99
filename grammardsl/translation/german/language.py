"""German, behind the interface of a target language."""

from __future__ import annotations

from collections.abc import Sequence

from grammardsl.translation.german import lemmas, lexicon
from grammardsl.translation.german.citations import citations
from grammardsl.translation.german.clauses import ClauseWriter
from grammardsl.translation.german.entries import read_entry
from grammardsl.translation.german.phrases import plain
from grammardsl.translation.german.punctuation import finished
from grammardsl.translation.languages import Token
from grammardsl.translation.results import TargetWord
from grammardsl.translation.tree import Phrase


class German:
    def entry(self, text: str, kind: str) -> Phrase:
        return read_entry(text, kind)

    def doubt(self, entry: Phrase) -> str:
        if entry.kind != "noun" or entry.get("gender") or entry.get("number"):
            return ""
        if lexicon.look_up(entry.word):
            return ""
        advice = f", or run: {lexicon.INSTALL}" if lexicon.can_be_added() else "."
        return f'The gender of "{entry.word}" is guessed from its ending. Give its article{advice}'

    def as_noun(self, entry: Phrase) -> Phrase:
        word = entry.word.replace("|", "").capitalize()
        if entry.kind == "adjective":
            word = word.removesuffix("e") + "e"
        features = {"gender": "n", "plural": word}
        return Phrase("noun", word, "", features, causes=entry.causes, choice=entry.choice)

    def generate(self, phrase: Phrase) -> tuple[TargetWord, ...]:
        try:
            return finished(ClauseWriter().sentence(phrase))
        except RecursionError:
            return finished([plain(p) for p in sorted(phrase.walk(), key=lambda p: p.at)])

    def lemmas(self, words: Sequence[str]) -> list[tuple[str, str]]:
        return lemmas.lemmas(words)

    def citations(self, tokens: Sequence[Token], kind: str) -> list[str]:
        return citations(tokens, kind)
