"""Breaks between documents as comments, `# newdoc`, for the formats that have no other mark."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Callable, Iterator
from dataclasses import replace

from grammardsl.formats.reading import Source
from grammardsl.model.sentence import Sentence

COMMENTS = {"brackets": "# newdoc\n", "ptb": "# newdoc\n", "prolog": "% newdoc\n"}
MARK = re.compile(r"\s*[#%]\s+newdoc(?:\s+id\s*=.*|\s*)")


def read_documents(
    read: Callable[[Source], Iterator[Sentence]], source: Source
) -> Iterator[Sentence]:
    """What `read` gives, with a new document after each such comment."""
    marks: list[int] = []

    def lines() -> Iterator[str]:
        for number, line in enumerate(source.lines, 1):
            if "newdoc" in line and MARK.fullmatch(line):
                marks.append(number)
            yield line

    document, passed = 0, None
    for sentence in read(replace(source, lines=lines())):
        above = bisect(marks, sentence.place.line)
        document += passed not in (None, above)
        passed = above
        if document:
            sentence = replace(sentence, place=sentence.place._replace(document=document))
        yield sentence
