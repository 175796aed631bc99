"""Proposing named classes of words, for constructs that are told by their words and not their tags.

A class joins the label's main rule where it can, so that one rule stays the whole story:

    [Disease disease-modifier* (disease-name | open-word disease-head)] !disease-not-before
"""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from grammardsl.language import patterns as p
from grammardsl.language.rules import Rule
from grammardsl.learning.rules import suspects as near
from grammardsl.learning.rules.drafts import LINE_WIDTH, plain_name
from grammardsl.learning.rules.edits import Change, Edit, appending, inserting, replacing, rewriting
from grammardsl.learning.rules.filling import Candidates, Writer
from grammardsl.learning.rules.list_edits import some
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.suspects import Spans, Suspects, Vocabulary
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.spelling import fold

_WORD = r"[^\W\d][\w-]*"
_NUMBER = r"\d+([.,]\d+)*"
_CORE = re.compile(r"\[[\w$'-]+ (?:[\w-]+\* )?(?P<core>[\w-]+|\([\w\s?|-]+\))(?: [\w-]+\?)?\]")
_PIECE = re.compile(r"[A-Z]+|[a-z]+|[0-9]+|[-.,:/]")
_MOST_PIECES = 5
_ENDINGS = range(3, 7)
_RULES_TRIED = 2
_COMMONEST_STOPS = 60
_MOST_INLINE = 8


class _Class(NamedTuple):
    """A definition, with the list that it reads if it has one."""

    name: str
    line: str
    files: tuple[Change, ...] = ()


_Placing = Callable[[str, Sequence[str]], Change]
"""The change to the scan, given a pattern that uses some definitions, and their lines."""


class WordClasses:
    """Edits to scan `index`, for our `label`."""

    def __init__(self, vocabulary: Vocabulary, suspects: Suspects, index: int, label: str) -> None:
        self.vocabulary, self.suspects, self.label = vocabulary, suspects, label
        self.standing, self.fill = suspects.standing, vocabulary.filler.fill
        self.grammar, self.scan = self.standing.grammar, self.standing.editable[index]
        hits = np.bincount(
            self.standing.layers[index + 1].firings.rule, minlength=len(self.scan.rules)
        )
        self.rules = [
            rule
            for _, rule in sorted(enumerate(self.scan.rules), key=lambda each: -hits[each[0]])
            if len(rule.forms) == 1 and not rule.verb and rule.forms[0].bracket.label == label
            if rule.forms[0].bracket in p.walk(rule.written)
        ][:_RULES_TRIED]

    def edits(self) -> Iterator[Edit]:
        searches = (self._names, self._edges, self._exceptions, self._heads, self._forms)
        for search in (*searches, self._triggers):
            yield from filter(None, search())

    def _names(self) -> Iterator[Edit | None]:
        missed, text = self.suspects.missed, self.vocabulary.text
        short = [span for span in missed if _is_abbreviation(text(*span))]
        spelt = [span for span in missed if not _is_abbreviation(text(*span))]
        for role, spans, exact in (("name", spelt, False), ("abbreviation", short, True)):
            if self._is_free(role):
                write = self._listing("list", role, f"List {role}s", self._as_core, exact=exact)
                yield self.fill(write, self.vocabulary.phrases(spans, exact), 2)

    def _edges(self) -> Iterator[Edit | None]:
        """Words that may open or close what a rule finds."""
        phrases, suspects = self.vocabulary.phrases, self.suspects
        for rule in self.rules:
            text = rule.statement.text
            if opening := _body_start(rule):
                place = partial(self._into, rule, opening, "{}* ")
                write = self._listing("modifiers", "modifier", "Allow in front", place, rule)
                yield self._once(rule, "modifier", write, phrases(suspects.lacking_before))
            if opening and text.count("]") == 1 and "=>" not in text:
                place = partial(self._into, rule, text.index("]"), " {}?")
                write = self._listing("modifiers", "tail", "Allow at the end", place, rule)
                yield self._once(rule, "tail", write, phrases(suspects.lacking_after))

    def _exceptions(self) -> Iterator[Edit | None]:
        phrases, baseless = self.vocabulary.phrases, self.suspects.baseless
        for rule in self.rules if self.scan.source.mode != "each" else ():
            context, bracket, _ = rule.forms[0]
            ways = [
                (
                    "not-first",
                    "Not starting with",
                    bracket.at,
                    "!{} ",
                    near.firsts(self.suspects.intruding),
                ),
                (
                    "not-before",
                    "Not before",
                    len(rule.statement.text),
                    " !{}",
                    near.after(baseless),
                ),
                ("not-after", "Not after", bracket.at, "(^ | !{} .) ", near.before(baseless)),
            ]
            for role, title, at, form, spans in ways[: 2 if context else 3]:
                place = partial(self._into, rule, at, form)
                write = self._listing("exception", role, title, place, rule)
                yield self._once(rule, role, write, phrases(spans))
                if role == "not-first" and self.vocabulary.corpus.judged:
                    # Judgements are few, so that even common words are seldom judged twice.
                    eager = Vocabulary(replace(self.vocabulary.filler, least=1))
                    if self._is_free(role):
                        yield eager.filler.fill(write, eager.phrases(spans), 2)

    def _heads(self) -> Iterator[Edit | None]:
        """Last words that make a construct of whatever word, or number, stands before them."""
        missed = [(start, end) for start, end in self.suspects.missed if end - start > 1]
        for role, opener, expression in (("head", "word", _WORD), ("unit", "number", _NUMBER)):
            fits = self.vocabulary.matching(expression)
            heads = self.vocabulary.phrases(near.lasts([s for s in missed if fits[s[1] - 2]]))
            if heads and self._is_free(role):
                write = partial(self._headed, role, opener, expression, heads, fits)
                yield self.fill(write, heads, 2)

    def _headed(
        self,
        role: str,
        opener: str,
        expression: str,
        heads: Candidates,
        fits: Bools,
        members: Sequence[str],
    ) -> Edit:
        head, name = self._list(role, members), self._name(opener)
        classes = [_Class(name, f"{name} = /{expression}/"), head]
        places = np.concatenate([heads[member].starts for member in members]) - 1
        if opener == "word" and (words := self._stops(places[fits[places]], fits)):
            stop = self._list("stop-word", words)
            classes[:1] = stop, _Class(name, classes[0].line.replace("= ", f"= !{stop.name} ", 1))
        title = f"Any {opener} before {some(members)}"
        return self._edit("heads", title, classes, f"{name} {head.name}", self._as_core)

    def _stops(self, before_heads: Ints, fits: Bools) -> list[str]:
        """Words that the reference keeps out: those before the heads, and the commonest of all."""
        filler, corpus = self.vocabulary.filler, self.vocabulary.corpus
        table, numbers = corpus.tables.folded
        words, seen = numbers.take(corpus.words), filler.known & fits
        beside = np.zeros(len(words), np.bool_)
        beside[before_heads] = True
        opens = np.zeros(len(words), np.bool_)
        opens[corpus.reference.start] = True
        outside = ~filler.wanted
        out, out_beside, opening, inside_beside = (
            np.bincount(words[seen & mask], minlength=len(table.values))
            for mask in (outside, outside & beside, opens, filler.wanted & beside)
        )
        common = np.argsort(-out, kind="stable")[:_COMMONEST_STOPS]
        stops = {*common[out[common] > 50 * opening[common]].tolist()}
        stops |= {*np.flatnonzero((out_beside >= 2) & (out_beside > inside_beside)).tolist()}
        return [table.values[number] for number in stops]

    def _forms(self) -> Iterator[Edit | None]:
        """Endings and shapes, which find words that the corpus does not have."""
        ends = [end - 1 for _, end in self.suspects.untouched]
        endings = self._telling(self.vocabulary.kinds(ends, _endings))
        shortest = {
            ending: places
            for ending, places in endings.items()
            if not any(ending[cut:] in endings for cut in range(1, len(ending)))
        }
        word = f"{plain_name(self.label)}-word"
        for opener in ("", f"{word}? ")[: 2 - self._is_free("word")]:
            yield self.fill(partial(self._by_ending, opener), shortest)
        alone = [start for start, end in self.suspects.untouched if end - start == 1]
        yield self.fill(self._by_shape, self._telling(self.vocabulary.kinds(alone, _shapes)))

    def _telling(self, kinds: Candidates) -> Candidates:
        """Those that end a construct in most of the searched words that have them."""
        corpus = self.vocabulary.corpus
        closes = np.zeros(len(corpus.words), np.bool_)
        closes[corpus.reference.end - 1] = True
        found = {}
        for kind, places in kinds.items():
            seen = places.starts[self.vocabulary.filler.known[places.starts]]
            words, closing = (
                len(np.unique(corpus.words[each])) for each in (seen, seen[closes[seen]])
            )
            if closing >= max(0.6 * words, 3):
                found[kind] = places
        return found

    def _by_ending(self, opener: str, members: Sequence[str]) -> Edit:
        name = self._name("by-ending")
        line = f"{name} = /[\\w-]+({'|'.join(sorted(members))})/"
        title = "Words in " + ", ".join(f"-{each}" for each in members[:_MOST_INLINE])
        title += ", with any word before" * bool(opener)
        return self._edit("suffix", title, [_Class(name, line)], opener + name, self._as_core)

    def _by_shape(self, members: Sequence[str]) -> Edit:
        made = self._shaped("by-shape", members[:_MOST_INLINE])
        title = f"Words shaped like {some([self._instances[each] for each in members])}"
        return self._edit("shape", title, [made], made.name, self._as_core)

    def _shaped(self, role: str, forms: Sequence[str]) -> _Class:
        choice = " | ".join(f"/{form}/" for form in forms)
        for name, defined in self.scan.scope.definitions.items():
            if isinstance(defined.body, p.Regex) and defined.body.text == choice:
                return _Class(name, "")
        name, instances = self._name(role), some([self._instances[form] for form in forms])
        return _Class(name, f"{name} = {choice}  # {instances}")

    @cached_property
    def _instances(self) -> dict[str, str]:
        """A missed word of each shape."""
        words = (self.vocabulary.text(*span) for span in near.firsts(self.suspects.untouched))
        return {
            form: word for word, _ in Counter(words).most_common()[::-1] for form in _shapes(word)
        }

    def _triggers(self) -> Iterator[Edit | None]:
        """Neighbours that vouch for a word of some shape."""
        shaped: dict[str, Spans] = defaultdict(list)
        for start, end in self.suspects.untouched:
            for form in _shapes(self.vocabulary.text(start, end)):
                shaped[form].append((start, end))
        for form in sorted(shaped, key=lambda form: -len(shaped[form]))[:2]:
            spans = shaped[form]
            sides = (
                ("after", near.before(spans) + near.before(spans, 2)),
                ("before", near.after(spans)),
            )
            for side, neighbours in sides:
                if self._is_free(f"comes-{side}"):
                    wordy = near.plain(self.vocabulary.phrases(neighbours))
                    yield self.fill(partial(self._triggered, form, side), wordy, 2)

    def _triggered(self, form: str, side: str, members: Sequence[str]) -> Edit:
        word, trigger = self._shaped("shape", [form]), self._list(f"comes-{side}", members)
        parts = [Effect(self.label).around(word.name), trigger.name]
        rule = " ".join(parts if side == "before" else parts[::-1])
        title = f"Words like {some([self._instances[form]])} {side} {some(members)}"
        return self._edit("trigger", title, [word, trigger], rule, partial(self._as_rule, "{}"))

    def _once(self, rule: Rule, role: str, write: Writer, found: Candidates) -> Edit | None:
        """A rule that has such a class gets more entries, and not a second class."""
        used = f"{plain_name(self.label)}-{role}" in rule.statement.text
        return None if used else self.fill(write, found, 2)

    def _is_free(self, role: str) -> bool:
        return f"{plain_name(self.label)}-{role}" not in self.scan.scope.definitions

    def _name(self, role: str) -> str:
        stem = f"{plain_name(self.label)}-{role}"
        names = (stem if number == 1 else f"{stem}-{number}" for number in range(1, 1000))
        return next(name for name in names if name not in self.scan.scope.definitions)

    def _list(self, role: str, members: Sequence[str], exact: bool = False) -> _Class:
        name = self._name(role)
        stem = name + "s" * (name.endswith(role) and not role.startswith(("not-", "comes-")))
        folder = self.scan.path.parent
        paths = (folder / f"{stem}{f'-{n}' * (n > 1)}.txt" for n in range(1, 1000))
        path = next(p for p in paths if p not in self.grammar.texts and not os.path.lexists(p))
        change = Change(path, 1, (), tuple(sorted(members, key=fold)))
        return _Class(name, f'{name} = {"==" * exact}words("{path.name}")', (change,))

    def _listing(
        self,
        kind: str,
        role: str,
        title: str,
        place: _Placing,
        rule: Rule | None = None,
        exact: bool = False,
    ) -> Writer:
        def write(members: Sequence[str]) -> Edit:
            made = self._list(role, members, exact)
            return self._edit(kind, f"{title} {some(members)}", [made], made.name, place, rule)

        return write

    def _edit(
        self,
        kind: str,
        title: str,
        classes: Sequence[_Class],
        pattern: str,
        place: _Placing,
        rule: Rule | None = None,
    ) -> Edit:
        files = (change for each in classes for change in each.files)
        changes = (*files, place(pattern, [each.line for each in classes if each.line]))
        subject = " ".join(rule.statement.text.split()) if rule and self.rules[1:] else self.label
        return Edit(kind, f"{title}: {subject}", changes, len(classes), True)

    def _as_core(self, pattern: str, lines: Sequence[str]) -> Change:
        """One more choice in a rule that is a choice of classes, or else a rule of its own."""
        for rule in self.rules:
            found = _CORE.search(rule.statement.text)
            if found and not rule.forms[0][0] and not re.search(r"\] [^!]", rule.statement.text):
                too_long = len(rule.statement.text.split("\n")[-1] + pattern) > LINE_WIDTH
                gap = "\n    " if too_long else " "
                choices = f"{found['core'].strip('()')}{gap}| {pattern}"
                text = rule.statement.text
                text = f"{text[: found.start('core')]}({choices}){text[found.end('core') :]}"
                return self._defining(rule, rewriting(self.grammar, rule.statement, text), lines)
        return self._as_rule(Effect(self.label).around("{}"), pattern, lines)

    def _as_rule(self, form: str, pattern: str, lines: Sequence[str]) -> Change:
        gap = ("",) * bool(self.grammar.texts[self.scan.path].strip())
        return appending(self.grammar, self.scan.path, (*gap, *lines, "", form.format(pattern)))

    def _into(self, rule: Rule, at: int, form: str, pattern: str, lines: Sequence[str]) -> Change:
        change = replacing(self.grammar, rule.statement, at, 0, form.format(pattern))
        return self._defining(rule, change, lines)

    def _defining(self, rule: Rule, change: Change, lines: Sequence[str]) -> Change:
        """The rule's change with definitions above it, after any that stand there already."""
        above = inserting(self.grammar, rule.statement, ())
        text, first = self.grammar.texts[self.scan.path].split("\n"), above.line - 1
        between = tuple(text[first : change.line - 1])
        if first > 1 and not text[first - 1] and re.match(r"[\w-]+\s*=", text[first - 2]):
            old, new = ("", *between, *change.old), (*lines, "", *between, *change.new)
            return Change(change.path, first, old, new)
        return Change(change.path, first + 1, above.old, (*lines, "", *between, *change.new))


def _body_start(rule: Rule) -> int | None:
    """Where the inside of a plain bracket starts, unless it is a choice that needs grouping."""
    bracket = rule.forms[0].bracket
    opening = re.match(r"\[[\w$'-]+ ", rule.statement.text[bracket.at :])
    plain = not (bracket.features or bracket.formulas or bracket.shares)
    if (
        not opening
        or not plain
        or re.search(r"\|", re.sub(r"\([^()]*\)|<[^<>]*>", "", rule.statement.text))
    ):
        return None
    return bracket.at + opening.end()


def _is_abbreviation(text: str) -> bool:
    return " " not in text and any(map(str.isupper, text[1:])) and sum(map(str.islower, text)) < 3


def _endings(word: str) -> list[str]:
    ends = (word[-size:] for size in _ENDINGS if len(word) > size + 1)
    return [end for end in ends if end.isalpha() and end.islower()]


def _shapes(word: str) -> list[str]:
    """An expression for words like it, if it has digits or more than one capital."""
    pieces = _PIECE.findall(word)
    if "".join(pieces) != word or not re.search(r"\d|.[A-Z]", word) or len(pieces) > _MOST_PIECES:
        return []
    return ["".join(map(_like, pieces))]


def _like(piece: str) -> str:
    if piece.isdigit():
        return r"\d{4}" if len(piece) == 4 else r"\d+"
    if piece.isupper():
        return "[A-Z]{2,}" if piece[1:] else "[A-Z]"
    return "[a-z]+" if piece.islower() else piece if piece in "-:," else f"\\{piece}"
