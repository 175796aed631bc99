"""Setting learned rules out as a person would: grouped, merged, named, each with an example."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from pathlib import Path

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.language.reading import read_example
from grammardsl.language.statements import Statement, split_statements
from grammardsl.learning.rules.drafts import (
    SHAPES,
    Draft,
    DraftItem,
    Words,
    plain_name,
    tags_text,
    word_text,
    wrapped,
)
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.sentence import Sentence
from grammardsl.scans.rules.scan import RuleScan

_HEADER = """\
# Exceptions to the general rules that follow: small constructs that
# depend on their words or neighbours, and words that act as if they
# had another tag. At each item, the first rule that matches wins.
"""
_NAMED_FROM, _FILED_FROM = 4, 20
_EXAMPLES_TRIED = 6


def exceptions_files(path: Path, drafts: Sequence[Draft]) -> dict[Path, str]:
    """A scan with those rules in that order, and its lists. Long choices of words get a name."""
    names = _names(drafts)
    files, defined = {}, set()
    slots = [slot for draft in drafts for _, slot in draft.slots]
    shapes = sorted({shape for slot in slots for shape in slot.shapes})
    shared = [f"{shape} = /{SHAPES[shape]}/" for shape in shapes]
    for skips in sorted({slot.skips for slot in slots if slot.skips}):
        shared.append(f"{names[skips]} = {tags_text(skips)}")
    blocks = [_HEADER, *(["\n".join([*shared, ""])] if shared else [])]
    for (name, retag), group in groupby(drafts, lambda draft: draft.action[:2]):
        blocks.append(f"# ---- {'Words that act as ' * retag}{name}\n")
        for draft in group:
            lines = []
            for _, slot in draft.slots:
                words = slot.words or slot.other_words
                if words in names and words not in defined:
                    defined.add(words)
                    file = f"{path.stem}-lists/{names[words]}.txt"
                    choices, listed = _definition(words, file)
                    lines.append(
                        wrapped([names[words], "=", choices[0], *(f"| {c}" for c in choices[1:])])
                    )
                    if listed:
                        files[path.parent / file] = listed
            blocks.append("\n".join([*lines, draft.text(names), ""]))
    return {path: "\n".join(blocks)} | files


@lru_cache(maxsize=1024)
def _definition(words: Words, file: str) -> tuple[list[str], str]:
    """The choices that define a class, and the text of its list, if it is long enough for one."""
    plain = [word for word in words if word.replace("-", "").isalnum()]
    if len(plain) < _FILED_FROM:
        return [*map(word_text, words)], ""
    others = sorted(set(words) - set(plain))
    return [f"words({word_text(file)})", *map(word_text, others)], "\n".join([*plain, ""])


def _names(drafts: Sequence[Draft]) -> dict[Words, str]:
    """From the last rule up, so that a new rule on top renames nothing."""
    names: dict[Words, str] = {}
    used: Counter[str] = Counter()
    for draft in reversed(drafts):
        for offset, slot in draft.slots:
            words = slot.skips or slot.words or slot.other_words
            if words not in names and (slot.skips or len(words) >= _NAMED_FROM):
                stem = "inner" if slot.skips else _class_name(draft, offset, slot)
                used[stem] += 1
                names[words] = stem + f"-{used[stem]}" * (used[stem] > 1)
    return names


def _class_name(draft: Draft, offset: int, slot: DraftItem) -> str:
    own = "-or-".join([each for each in slot.symbols if each[:1].isalpha()][:2])
    place = "before" if offset < 0 else "after" if offset >= draft.action.width else "as"
    place = f"not-{place}" if slot.other_words else place
    name = f"{own}-{place}-{draft.action.name}" if own else f"words-{place}-{draft.action.name}"
    return plain_name(name)


def regrouped(drafts: Sequence[Draft], clash: set[tuple[Draft, Draft]]) -> list[Draft]:
    """The rules gathered by what they do, and merged, where no rule has to pass one that it
    clashes with. A clash is a pair of rules, in order, that match at the same item.
    """
    groups: list[list[Draft]] = []
    for draft in drafts:
        barrier = max(
            (n for n, group in enumerate(groups) if any((each, draft) in clash for each in group)),
            default=0,
        )
        home = next((g for g in groups[barrier:] if g[0].action[:2] == draft.action[:2]), None)
        if home is None:
            groups.append(home := [])
        home.append(draft)
    return [draft for group in groups for draft in _merged(group, clash)]


def _merged(group: list[Draft], clash: set[tuple[Draft, Draft]]) -> list[Draft]:
    kept: list[Draft] = []
    for place, draft in enumerate(group):
        rivals = (e for e in group[:place] if e.action != draft.action and (e, draft) in clash)
        unions = ((n, union) for n, each in enumerate(kept) if (union := each.merged(draft)))
        found = None if any(rivals) else next(unions, None)
        if found:
            kept[found[0]] = found[1]
        else:
            kept.append(draft)
    return kept


def with_examples(standing: Standing, index: int) -> str:
    """The text of a scan, with a `test` line under each rule, cut from where it was right."""
    scan = standing.editable[index]
    lines = standing.grammar.texts[scan.path].split("\n")
    for number, rule in reversed(list(enumerate(scan.rules))):
        if example := next(_examples(standing, index, number), None):
            lines.insert(rule.statement.last_line, example)
    return "\n".join(lines)


def _examples(standing: Standing, index: int, rule: int) -> Iterator[str]:
    corpus, scan = standing.corpus, standing.editable[index]
    earlier = replace(standing.grammar, scans=standing.grammar.scans[:index])
    fired = standing.layers[index + 1].firings
    rows = np.flatnonzero(fired.rule == rule)
    # Right ones first, and of those the ones nearest to three words long.
    awkward = 100 * standing.troubled[fired.start[rows]] + abs(fired.end - fired.start - 3)[rows]
    for row in rows[np.argsort(awkward, kind="stable")[:_EXAMPLES_TRIED]].tolist():
        sentence = int(corpus.sentence_at[fired.start[row]])
        whole, offset = standing.layers[0].sentence(sentence), corpus.bounds(sentence)[0]
        start, end = int(fired.start[row]) - offset, int(fired.end[row]) - offset
        shown = standing.layers[index + 1].sentence(sentence)
        for margin in (1, 2, 4, 8, len(whole.words)):
            cut = slice(max(start - margin, 0), end + margin)
            given = Sentence(whole.words[cut], whole.tags[cut])
            before = earlier.parse(given)
            output = scan.apply(before)
            moved = {(label, a + cut.start, b + cut.start) for label, a, b in output.brackets}
            faithful = all(b in shown.brackets for b in moved if b[1] < end and start < b[2])
            if (
                faithful
                and rule in scan.fired(before)
                and (line := _test_line(scan, given, output))
            ):
                yield line


def _test_line(scan: RuleScan, given: Sentence, output: Sentence) -> str | None:
    """None if the line would not be read back as it was meant."""
    output = replace(output, spans=tuple(s for s in output.spans if s.label in scan.labels))
    text = f"{given} => {output}" if output.tags != given.tags else str(output)
    line = wrapped(["test", *re.split(r"(?<!\\) ", text)])
    statement, *more = split_statements(line, scan.path)
    try:
        if isinstance(statement, Statement) and not more:
            return line if str(read_example(statement).expected) == str(output) else None
    except GrammarDslError:
        pass
    return None
