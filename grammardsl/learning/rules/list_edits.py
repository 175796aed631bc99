"""Proposing entries to add to the word lists that a grammar has, and entries to take out."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from grammardsl.language import patterns as p
from grammardsl.language.scope import Scope
from grammardsl.language.word_lists import WordList
from grammardsl.learning.rules.drafts import word_text
from grammardsl.learning.rules.edits import Change, Edit, appending
from grammardsl.learning.rules.filling import Candidates, Places
from grammardsl.learning.rules.suspects import (
    Suspects,
    Vocabulary,
    after,
    before,
    firsts,
    lasts,
    plain,
)
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.spelling import fold

_NAMED_IN_A_TITLE = 3


def some(members: Sequence[str]) -> str:
    """The first few, for a title."""
    shown = ", ".join(map(word_text, members[:_NAMED_IN_A_TITLE]))
    more = len(members) - _NAMED_IN_A_TITLE
    return f"{shown} and {more:,} more" if more > 0 else shown


def list_edits(vocabulary: Vocabulary, suspects: Suspects) -> Iterator[Edit]:
    filler, standing = vocabulary.filler, suspects.standing
    missed, wrong, baseless = suspects.untouched, suspects.intruding, suspects.baseless
    inside = (
        suspects.missed,
        suspects.lacking_before + firsts(missed),
        suspects.lacking_after + lasts(missed),
    )
    families = {
        "inside": inside,
        "beside": (before(missed) + before(missed, 2), after(missed)),
        "against": (wrong + firsts(wrong), before(baseless) + after(baseless)),
    }
    phrases = cache(
        lambda part, exact: [vocabulary.phrases(each, exact) for each in families[part]]
    )
    for (node, entries), parts in _lists(standing).items():
        add, hopeful = partial(_adding, standing, node.path), dict[str, Places]()
        for family in (family for part in sorted(parts) for family in phrases(part, node.exact)):
            family = _suited(
                vocabulary, node, entries, family if "inside" in parts else plain(family)
            )
            known = {*map(fold, hopeful)}
            members = filler.choose(add, family)[0]
            hopeful |= {name: family[name] for name in members if fold(name) not in known}
        if edit := filler.fill(add, hopeful):
            yield edit
        spans = suspects.wrong + firsts(suspects.wrong) + lasts(suspects.wrong)
        lines = _lines(standing, node)
        listed = {
            lines[key]: places
            for name, places in vocabulary.phrases(spans, node.exact).items()
            if (key := name if node.exact else fold(name)) in lines
        }
        if edit := filler.fill(partial(_removing, standing, node.path), listed):
            yield edit


def _lists(standing: Standing) -> dict[tuple[p.ListFile, WordList], set[str]]:
    """The grammar's own lists, and the parts that each plays. A table would need values."""
    folder = standing.grammar.manifest.folder
    firsts: dict[Path, tuple[p.ListFile, WordList]] = {}
    parts: dict[tuple[p.ListFile, WordList], set[str]] = defaultdict(set)
    for scan in standing.editable.values():
        for rule in scan.rules:
            for node, part in _uses(scan.scope, rule.written, "beside", ()):
                if not node.columns and _whole(node.path).is_relative_to(folder):
                    parts[firsts.setdefault(node.path, (node, scan.scope.lists[node.key]))].add(
                        part
                    )
    return parts


def _uses(
    scope: Scope, pattern: p.Pattern, part: str, entered: tuple[str, ...]
) -> Iterator[tuple[p.ListFile, str]]:
    """Each list, and whether it stands inside a bracket, beside one, or against a match."""
    if isinstance(pattern, p.ListFile):
        yield pattern, part
    elif isinstance(pattern, p.Name):
        if pattern.text not in entered and (defined := scope.definitions.get(pattern.text)):
            yield from _uses(scope, defined.body, part, (*entered, pattern.text))
    elif scope.nodes_of(p.ListFile, pattern):
        tests = pattern.conditions if isinstance(pattern, p.OneItem) else ()
        if any(t.negated for t in tests) or (isinstance(pattern, p.Ahead) and pattern.negated):
            part = "against"
        elif isinstance(pattern, p.Bracket) and part == "beside":
            part = "inside"
        for inner in p.parts_of(pattern):
            yield from _uses(scope, inner, part, entered)


def _suited(
    vocabulary: Vocabulary, node: p.ListFile, entries: WordList, candidates: Candidates
) -> Candidates:
    """The new entries that are like those in the list: in length, letter case and tags."""
    corpus, layer = vocabulary.corpus, vocabulary.filler.standing.layers[-1]
    table, numbers = corpus.tables.twinned if node.exact else corpus.tables.folded
    listed = [table.numbers[word] for word in entries.words if word in table.numbers]
    counts = np.bincount(layer.tags[np.isin(numbers.take(corpus.words), listed)], minlength=1)
    usual = np.flatnonzero(counts > counts.sum() / 20)
    single = not entries.phrases and len(entries.words) > _NAMED_IN_A_TITLE
    capitals = node.exact and all(word != word.lower() for word in entries.words)

    def suits(name: str, places: Places) -> bool:
        way = tuple((name if node.exact else fold(name)).split())
        if capitals and not any(map(str.isupper, name[1:])):
            return False
        if places.length > 1:
            return not single and way not in entries.phrases.get(len(way), ())
        alike = not len(usual) or np.isin(layer.tags[places.starts], usual).any()
        return way[0] not in entries.words and bool(alike)

    return {name: places for name, places in candidates.items() if suits(name, places)}


def _lines(standing: Standing, node: p.ListFile) -> dict[str, str]:
    lines = standing.grammar.texts[_whole(node.path)].split("\n")
    return {" ".join((line if node.exact else fold(line)).split()): line for line in lines}


def _whole(path: Path) -> Path:
    return Path(os.path.abspath(path))


def _adding(standing: Standing, path: Path, members: Sequence[str]) -> Edit:
    change = appending(standing.grammar, _whole(path), tuple(sorted(members, key=fold)))
    return Edit("list", f"Add to {path.name}: {some(members)}", (change,), 0, True)


def _removing(standing: Standing, path: Path, members: Sequence[str]) -> Edit:
    changes = tuple(Change(_whole(path), 1, (line,), ()) for line in members)
    return Edit("list", f"Take out of {path.name}: {some(members)}", changes, 0, True)
