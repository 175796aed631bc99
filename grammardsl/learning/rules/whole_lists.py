"""Proposing the word learner's lists whole, with the entries that only one document has.

No such entry can be vouched for, yet together they find much in new text. The list is made from
the searched documents, so it is believed only as far as the held-out ones bear it out.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from grammardsl.language import patterns as p
from grammardsl.learning.rules.class_writing import ClassWriter
from grammardsl.learning.rules.edits import Edit, appending
from grammardsl.learning.rules.list_edits import some
from grammardsl.learning.words.lists import phrase_lists, word_lists
from grammardsl.learning.words.marked import Marked
from grammardsl.model.spelling import fold

WHOLE_LIST = "whole list"
_ROLES = {
    "name": "phrases",
    "abbreviation": "abbreviations",
    "head": "heads",
    "modifier": "modifiers",
    "tail": "tails",
    "stop-word": "stops-before",
}
"""The learner's list for each class that `WordClasses` writes."""


def whole_lists(writer: ClassWriter, wanted: str) -> Iterator[Edit]:
    """Additions to the writer's lists, counted from the reference's label `wanted`."""
    standing, corpus = writer.standing, writer.standing.corpus
    searched, held = corpus.complete & ~standing.held, corpus.complete & standing.held
    defined = writer.scan.scope.definitions
    bodies = {role: defined[writer.stem(role)].body for role in _ROLES if not writer.is_free(role)}
    files = {role: body for role, body in bodies.items() if isinstance(body, p.ListFile)}
    if not (files and searched.any() and held.any()):
        return
    part = corpus.part(np.flatnonzero(searched))
    text = Marked(part, part.tags, wanted, np.zeros(len(part.words), np.bool_))
    lists = phrase_lists(text) | word_lists(text)
    for role, file in files.items():
        edit = _adding(writer, file, lists[_ROLES[role]].entries)
        if edit and (after := standing.after(edit)):
            seen, unseen = standing.gains(after)
            if seen > 0 and unseen > 0:
                borne_out = unseen * searched.sum() / held.sum()
                yield replace(edit, confirmed=min(float(borne_out / seen), 1.0))


def _adding(writer: ClassWriter, file: p.ListFile, entries: Sequence[str]) -> Edit | None:
    grammar, path = writer.grammar, Path(os.path.abspath(file.path))
    if file.columns or not path.is_relative_to(grammar.manifest.folder):
        return None

    def key(entry: str) -> str:
        return "".join((entry if file.exact else fold(entry)).split())

    known = {*map(key, grammar.texts[path].split("\n"))}
    new = sorted((each for each in entries if key(each) not in known and "#" not in each), key=fold)
    title = f"Add rare entries to {path.name}: {some(sorted(new, key=lambda e: not e.isalpha()))}"
    return Edit(WHOLE_LIST, title, (appending(grammar, path, (*new,)),), 0, True) if new else None
