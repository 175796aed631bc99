"""German, behind the interface of a target language."""

from __future__ import annotations

from grammardsl.translation.german.entries import read_entry
from grammardsl.translation.tree import Phrase


class German:
    def entry(self, text: str, kind: str) -> Phrase:
        return read_entry(text, kind)
