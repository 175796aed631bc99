"""Tags from an installed spaCy pipeline, which is given our words and never splits its own."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any

from grammardsl.scans.common.scan_file import Setting
from grammardsl.scans.tagger.protocol import twins

_NOT_NEEDED = ["parser", "ner", "lemmatizer", "senter"]


class SpacyTagger:
    """`universal` asks for UPOS tags instead of the pipeline's own."""

    tags: frozenset[str] = frozenset()

    def __init__(self, setting: Setting, universal: bool) -> None:
        self._setting, self._name, self._universal = setting, setting.value, universal

    def tag(self, words: Sequence[str], given: Sequence[str]) -> list[str]:
        pipeline = self._pipeline
        document = pipeline(import_module("spacy.tokens").Doc(pipeline.vocab, twins(words)))
        found = [token.pos_ if self._universal else token.tag_ or token.pos_ for token in document]
        if len(found) != len(words):
            raise self._setting.error(f'"{self._name}" joins or splits words, which no scan may.')
        if not any(found):
            kind = "universal tags" if self._universal else "tags"
            raise self._setting.error(f'the pipeline "{self._name}" gives no {kind}.')
        return [old or new for old, new in zip(given, found, strict=True)]

    def reasons(self, words: Sequence[str], given: Sequence[str], position: int) -> list[str]:
        return [f'The spaCy pipeline "{self._name}" chose it, and gives no reasons.']

    @cached_property
    def _pipeline(self) -> Any:
        try:
            spacy = import_module("spacy")
        except ImportError:
            advice = 'Run: pip install "grammardsl[spacy]"'
            raise self._setting.error(f"spaCy is not installed. {advice}") from None
        # spaCy would import any package, or load any folder, and a grammar must not run code.
        if self._name not in spacy.util.get_installed_models():
            advice = f"Run: python -m spacy download {self._name}"
            raise self._setting.error(f'no spaCy pipeline "{self._name}" is installed. {advice}')
        try:
            return spacy.load(self._name, exclude=_NOT_NEEDED)
        except (OSError, ValueError, ImportError) as error:
            raise self._setting.error(f'"{self._name}" cannot be loaded: {error}') from None
