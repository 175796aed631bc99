"""Setting a plan out as a person would: named classes, lists in files, and comments."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from grammardsl.learning.rules.drafts import LINE_WIDTH, plain_name, word_text, wrapped
from grammardsl.learning.words import spellings
from grammardsl.learning.words.lists import list_text
from grammardsl.learning.words.plans import CLOSERS, ROLES, Imitation, Piece, Plan, Rule
from grammardsl.learning.words.traits import Trait
from grammardsl.model.columns import Ints
from grammardsl.model.layout import written
from grammardsl.model.tag_patterns import escape_tag

_LONGEST_CHOICE = 12
"""A class with more words gets a file."""
_COMMENT_COLUMN = 44


def label_text(label: str) -> str:
    """The label as it is written after a rule's bracket."""
    return re.sub(r"[^\w$'-]", r"\\\g<0>", label)


def bracket(label: str, body: str) -> str:
    return f"[{label_text(label)} {body}]"


def defining_rule(label: str, short: str) -> str:
    """A rule that takes "WD" for a `label` in "Wilson disease (WD)", and also labels it `short`."""
    inner = bracket(short, _short_form())
    return f'<{escape_tag(label)}> "(" {bracket(label, inner)} {_closer()}'


def repeating_rule(label: str, source: str) -> str:
    """A rule that finds the words of any `source` throughout its document."""
    return bracket(label, f"==words([{label_text(source)}])")


def _short_form() -> str:
    return f"/{spellings.SHORT_FORM}/"


def _closer() -> str:
    return f"({' | '.join(map(word_text, CLOSERS))})"


class Writer:
    """`stem` starts the names of the label's files."""

    def __init__(self, imitation: Imitation, plan: Plan, stem: str) -> None:
        # Of two equal matches the first rule's wins, so a list would hide what general rules do.
        rules = sorted(plan.rules, key=lambda rule: bool(rule.cores[0].phrases))
        plan = replace(plan, rules=(*rules,))
        self._imitation, self._plan, self._stem = imitation, plan, stem
        self._traits, self._text = imitation.traits, imitation.text
        self._label = self._text.label
        self._spans = imitation.run(plan)
        self._definitions: dict[str, dict[str, str]] = {"Lists": {}, "Classes": {}, "Shapes": {}}
        self._names: dict[Trait, str] = {}
        self._lists: dict[str, str] = {}

    def files(self) -> dict[str, str]:
        """By name, with the scans in their order."""
        stem, use = self._stem, f'use "{self._stem}.defs"\n'
        scans = {
            f"not-{stem}.scan": self._exceptions(),
            f"{stem}.scan": self._rules(),
            f"{stem}-defined.scan": self._short_forms(),
            f"{stem}-elsewhere.scan": self._repeats(),
        }
        groups = [
            "\n".join([f"# ---- {title}\n", *sorted(found.values()), ""])
            for title, found in self._definitions.items()
            if found
        ]
        files = {
            name: "\n".join([header + use * bool(groups), *blocks])
            for name, (header, blocks) in scans.items()
            if blocks
        }
        if groups:
            header = f"# The words and kinds of word that the rules for {self._label} name.\n"
            files[f"{stem}.defs"] = "\n".join([header, *groups])
        return files | self._lists

    def _exceptions(self) -> tuple[str, list[str]]:
        header = (
            f"# Words that only look like part of {self._text.a_label}. The bracket\n"
            "# hides them from the later scans.\n"
        )
        blocks = []
        for piece in _merged(self._plan.exceptions, self._traits.traits):
            before, inside, after = self._parts(piece)
            blocks.append(wrapped([*before, f"[_not-{self._stem} {inside[0]}]", *after]) + "\n")
        return header, blocks

    def _rules(self) -> tuple[str, list[str]]:
        header = (
            "# Each rule has a core, which openers before it and tails after it\n"
            "# may lengthen. Beside each choice is a case from the corpus.\n"
            "match longest\n"
        )
        return header, [self._rule(index, rule) for index, rule in enumerate(self._plan.rules)]

    def _rule(self, index: int, rule: Rule) -> str:
        own = self._spans.rule == index
        start, end = self._spans.start[own], self._spans.end[own]
        right = self._imitation.wanted[start] == end
        lines = [f"# ---- Such as {self._cases(start[right], end[right], 2, 56)}\n"]
        inside = np.zeros(self._imitation.size, np.int32)
        for first, last in zip(start[right].tolist(), end[right].tolist(), strict=True):
            inside[first:last] = last
        before: list[str] = []
        body = []
        for role in ROLES:
            name = role[:-1] + f"-{index + 1}" * (len(self._plan.rules) > 1)
            for place, group in enumerate(_merged(rule.pieces(role), self._traits.traits)):
                trigger, words, after = self._parts(group)
                before += trigger
                ahead = (f"&({each})" if each[0] in "!&" else f"&{each}" for each in after)
                line = " ".join(["    |" if place else f"{name} =", *words, *ahead])
                found = [self._imitation.places(piece) for piece in group]
                firsts, lasts = map(np.concatenate, zip(*found, strict=True))
                shown = inside[firsts] >= lasts
                case = self._cases(firsts[shown], lasts[shown], 1, LINE_WIDTH // 2)
                lines.append(f"{line:<{_COMMENT_COLUMN}}  # {case}" if case else line)
            if rule.pieces(role):
                lines.append("")
                body.append(name + "*" * (role != "cores"))
        return "\n".join([*lines, " ".join([*before, bracket(self._label, " ".join(body))]), ""])

    def _short_forms(self) -> tuple[str, list[str]]:
        header = "# Abbreviations that the document defines, in brackets.\n"
        blocks = [defining_rule(self._label, f"_short-{self._stem}") + "\n"] * self._plan.defined
        if self._plan.abbreviations:
            blocks.append(
                f'# This one stands for something else.\n"(" [_other {_short_form()}] {_closer()}\n'
            )
        return header, blocks

    def _repeats(self) -> tuple[str, list[str]]:
        plan, label = self._plan, self._label
        blocks = [repeating_rule(label, f"_short-{self._stem}") + "\n"] * plan.defined
        if plan.abbreviations:
            blocks.append(
                "# A listed abbreviation, unless it is defined as something else\n"
                f"[{label_text(label)} !(==words([_other])) {self._list('abbreviations')}]\n"
            )
        blocks += [repeating_rule(label, label) + "\n"] * plan.repeated
        return f"# What is {self._text.a_label} once in a document is one throughout it.\n", blocks

    def _cases(self, start: Ints, end: Ints, most: int, width: int) -> str:
        """The commonest of those stretches of text, in quotes."""
        words, layout = self._text.words, self._text.corpus.word_layouts
        pairs = zip(start.tolist(), end.tolist(), strict=True)
        counts = Counter(written(words[a:b], layout[a:b].tolist()) for a, b in pairs)
        cases = [f'"{text}"' for text, _ in counts.most_common() if len(text) <= width // most]
        return " and ".join(cases[:most])

    def _parts(self, group: Sequence[Piece]) -> tuple[list[str], list[str], list[str]]:
        """The tests before the piece, in it and after it."""
        piece = group[0]
        if piece.phrases:
            return [], [self._list(piece.phrases)], []
        slots: dict[int, list[Trait]] = {}
        for place, (offset, number) in enumerate(piece.tests):
            traits = dict.fromkeys(self._traits.traits[each.tests[place][1]] for each in group)
            values = tuple(value for trait in traits for value in trait.values)
            slots.setdefault(offset, []).append(Trait(self._traits.traits[number].kind, values))
        before, *inside, after = (
            [self._slot(slots[offset])] if offset in slots else []
            for offset in range(-1, piece.width + 1)
        )
        return before, [text for (text,) in inside], after

    def _slot(self, traits: list[Trait]) -> str:
        """One word that has all those traits."""
        barred = [f"!{self._list(t.values[0])}" for t in traits if t.kind == "unlisted"]
        tags = [t.values for t in traits if t.kind == "tag"]
        words = [self._word(t) for t in traits if t.kind not in ("unlisted", "tag", "space")]
        space = [f"space={t.values[0]}" for t in traits if t.kind == "space"]
        if tags or space:
            tag, *star = min(tags, key=len) if tags else ("", "*")
            head = [words.pop().strip("()")] if words and (tags or len(words) > 1) else []
            item = f"<{' '.join([escape_tag(tag) + ''.join(star), *head, *space])}>"
            words = [*words, item] if tags else [item, *(words or [self._any_word()])]
        if not words:
            side = next(t.values[0] for t in traits).removeprefix("stops-")
            name = "free-word" if len(barred) > 1 else f"free-{side}"
            return self._define("Classes", name, [*barred, self._any_word()])
        *ahead, last = words
        return " ".join([*barred, *(f"&{each}" for each in ahead), last])

    def _any_word(self) -> str:
        return self._define("Shapes", "any-word", ["/.+/"])

    def _word(self, trait: Trait) -> str:
        kind, values = trait
        if kind == "list":
            return self._list(values[0])
        if kind == "shape":
            return self._define("Shapes", values[0], [f"/{spellings.SHAPES[values[0]]}/"])
        if kind == "suffix":
            return f"/{spellings.suffix_expression(*values)}/"
        if kind == "outline":
            return f"/{values[0]}/"
        if kind == "word":
            choice = " | ".join(map(word_text, sorted(values)))
            return f"({choice})" if len(values) > 1 else choice
        return self._class(trait)

    def _class(self, trait: Trait) -> str:
        if trait not in self._names:
            named = [word for word in trait.values if re.fullmatch(r"[a-z-]+", word)]
            name = plain_name(f"like-{named[0]}") if named else "signs"
            while name in self._names.values():
                name = f"more-{name}"
            self._names[trait] = name
            first, *others = map(word_text, trait.values)
            pattern = [first, *(f"| {word}" for word in others)]
            if len(trait.values) > _LONGEST_CHOICE:
                pattern = [self._file(name, "Words that fill the same slots.", trait.values)]
            self._define("Classes", name, pattern)
        return self._names[trait]

    def _list(self, name: str) -> str:
        purpose, entries, _ = (self._traits.lists | self._traits.phrases)[name]
        pattern = "==" * (name == "abbreviations") + self._file(name, purpose, entries)
        return self._define("Lists", name, [pattern])

    def _file(self, name: str, purpose: str, entries: Iterable[str]) -> str:
        path = f"lists/{self._stem}-{name}.txt"
        self._lists[path] = list_text(purpose, entries)
        return f"words({word_text(path)})"

    def _define(self, group: str, name: str, pattern: list[str]) -> str:
        self._definitions[group][name] = wrapped([name, "=", *pattern])
        return name


def _merged(pieces: Sequence[Piece], traits: Sequence[Trait]) -> list[list[Piece]]:
    """Pieces that differ only in one word or one suffix, which are written as one choice."""
    groups: dict[object, list[Piece]] = {}
    for piece in pieces:
        kinds = [traits[number].kind for _, number in piece.tests]
        free = max((n for n, kind in enumerate(kinds) if kind in ("word", "suffix")), default=-1)
        tests = (test if n != free else (test[0], kinds[n]) for n, test in enumerate(piece.tests))
        groups.setdefault((piece.width, piece.phrases, *tests), []).append(piece)
    return [*groups.values()]
