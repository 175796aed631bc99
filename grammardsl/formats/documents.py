"""Lines that start a document: `# newdoc` comments, and CoNLL's `-DOCSTART-`."""

from __future__ import annotations

import re
from bisect import bisect
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.base.decoding import clean
from grammardsl.base.lazy import expression
from grammardsl.model.document import Document

if TYPE_CHECKING:
    from grammardsl.model.corpus import Corpus

COMMENTS = {"brackets": "# newdoc\n", "ptb": "# newdoc\n", "prolog": "% newdoc\n"}


class Marking(NamedTuple):
    """How a format starts a document. Every `mark` holds the `word`."""

    word: str
    mark: re.Pattern[str]
    content: re.Pattern[str]


NEWDOC = Marking(
    "newdoc",
    expression(r"(?m)^[^\S\n]*+[#%][^\S\n]+newdoc(?:[^\S\n]+id[^\S\n]*=(?P<id>.*)|[^\S\n]*)$"),
    expression(r"(?m)^[^\S\n]*+(?![#%]+(?:\s|$))\S"),
)
DOCSTART = Marking(
    "-DOCSTART-",
    expression(r'(?m)^[^\S\n]*+"?-DOCSTART-"?(?P<id>)(?:[^\S\n].*)?$'),
    expression(r"(?m)^[^\S\n]*+(?!#\s*(?:new(?:doc|par)\b|[\w.]+ = ))\S"),
)


@dataclass
class Starts:
    """The lines at which documents start, after the document `first`, and their ids by number.

    A mark with no sentence before it starts no further document.
    """

    first: int = 0
    lines: list[int] = field(default_factory=list)
    ids: dict[int, str] = field(default_factory=dict)
    _filled: bool = False

    def note(self, raw: str, line: int, marking: Marking) -> None:
        """Look for marks in the file's next stretch, which starts at that line."""
        if self._filled and marking.word not in raw:
            return
        text, at = clean(raw), 0
        for mark in marking.mark.finditer(text) if marking.word in text else ():
            line += text.count("\n", at, mark.start())
            if self._filled or marking.content.search(text, at, mark.start()):
                self.lines.append(line)
            if name := (mark["id"] or "").strip():
                self.ids[self.first + len(self.lines)] = name
            at, self._filled = mark.end(), False
        self._filled = self._filled or marking.content.search(text, at) is not None

    def up_to(self, line: int) -> Starts:
        """Hand over those that are needed down to that line."""
        passed = bisect(self.lines, line)
        taken = Starts(self.first, self.lines[:passed], self.ids)
        self.first += passed
        self.lines = self.lines[passed:]
        self.ids = {number: name for number, name in self.ids.items() if number >= self.first}
        return taken

    def applied(self, corpus: Corpus) -> Corpus:
        """A block of one file, with each sentence in its document."""
        if not (self.first or self.lines or self.ids) or not len(corpus):
            return corpus
        import numpy as np

        places = corpus.places.copy()
        places[:, 3] = self.first + np.searchsorted(self.lines, places[:, 1], side="right")
        path, own = int(places[0, 0]), set(places[:, 3].tolist())
        named = {(path, n): Document(name) for n, name in self.ids.items() if n in own}
        return replace(corpus, places=places, sources=named)
