"""Proposing classes of words, for constructs that their words tell better than their tags."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from grammardsl.language.rules import Rule
from grammardsl.learning.rules import suspects as near
from grammardsl.learning.rules.class_writing import ClassWriter, WordClass
from grammardsl.learning.rules.drafts import word_text
from grammardsl.learning.rules.edits import Edit
from grammardsl.learning.rules.filling import Candidates, Writer
from grammardsl.learning.rules.list_edits import some
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.suspects import Spans, Suspects, Vocabulary
from grammardsl.learning.words.spellings import SHAPES, outline_of, suffix_expression, suffixes_of
from grammardsl.model.columns import Bools, Ints

_WORD, _CAPITALS = r"[^\W\d][\w-]*", r"[A-Z]{2,}"
_JOINTS = (",", "-", "–", "/", "to", "and")
_FRAMES_TRIED = 4
_COMMONEST_STOPS = 60
_MOST_INLINE = 8


class WordClasses:
    """Edits to scan `index`, for our `label`."""

    def __init__(self, vocabulary: Vocabulary, suspects: Suspects, index: int, label: str) -> None:
        self.vocabulary, self.suspects, self.label = vocabulary, suspects, label
        self.standing, self.fill = suspects.standing, vocabulary.filler.fill
        self.writer = ClassWriter(self.standing, index, label)

    def edits(self) -> Iterator[Edit]:
        searches = (self._names, self._edges, self._exceptions, self._heads, self._frames)
        for search in (*searches, self._forms, self._triggers):
            yield from filter(None, search())

    def _names(self) -> Iterator[Edit | None]:
        missed, text = self.suspects.missed, self.vocabulary.text
        short = [span for span in missed if _is_abbreviation(text(*span))]
        spelt = [span for span in missed if not _is_abbreviation(text(*span))]
        spelt = [span for span in spelt if not text(span[0], span[0] + 1)[0].isdigit()]
        for role, spans, exact in (("name", spelt, False), ("abbreviation", short, True)):
            if self.writer.is_free(role):
                write = self.writer.listing(
                    "list", role, f"List {role}s", self.writer.as_core, exact=exact
                )
                yield self.fill(write, self.vocabulary.phrases(spans, exact), 2)

    def _edges(self) -> Iterator[Edit | None]:
        """Words that may open or close what a rule finds."""
        phrases, suspects = self.vocabulary.phrases, self.suspects
        for rule in self.writer.rules:
            text = rule.statement.text
            if opening := _body_start(rule):
                place = partial(self.writer.into, rule, opening, "{}* ")
                write = self.writer.listing("modifiers", "modifier", "Allow in front", place, rule)
                yield self._once(rule, "modifier", write, phrases(suspects.lacking_before))
            if opening and text.count("]") == 1 and "=>" not in text:
                place = partial(self.writer.into, rule, text.index("]"), " {}?")
                write = self.writer.listing("modifiers", "tail", "Allow at the end", place, rule)
                yield self._once(rule, "tail", write, phrases(suspects.lacking_after))

    def _exceptions(self) -> Iterator[Edit | None]:
        phrases, baseless = self.vocabulary.phrases, self.suspects.baseless
        for rule in self.writer.rules if self.writer.scan.source.mode != "each" else ():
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
                place = partial(self.writer.into, rule, at, form)
                write = self.writer.listing("exception", role, title, place, rule)
                yield self._once(rule, role, write, phrases(spans))
                if role == "not-first" and self.vocabulary.corpus.judged:
                    # Judgements are few, so that even common words are seldom judged twice.
                    eager = Vocabulary(replace(self.vocabulary.filler, least=1))
                    if self.writer.is_free(role):
                        yield eager.filler.fill(write, eager.phrases(spans), 2)

    def _heads(self) -> Iterator[Edit | None]:
        """Last words that make a construct of whatever word stands before them."""
        fits = self.vocabulary.matching(_WORD)
        missed = [(a, b) for a, b in self.suspects.missed if b - a > 1 and fits[b - 2]]
        if self.writer.is_free("head"):
            heads = near.plain(self.vocabulary.phrases(near.lasts(missed)))
            yield self.fill(partial(self._headed, heads, fits), heads, 2)

    def _headed(self, heads: Candidates, fits: Bools, members: Sequence[str]) -> Edit:
        head, name = self.writer.listed("head", members), self.writer.name("word")
        classes = [WordClass(name, f"{name} = /{_WORD}/"), head]
        places = np.concatenate([heads[member].starts for member in members]) - 1
        if words := self._stops(places[fits[places]], fits):
            stop = self.writer.listed("stop-word", words)
            classes[:1] = stop, WordClass(name, f"{name} = !{stop.name} /{_WORD}/")
        title = f"Any word before {some(members)}"
        return self.writer.edit("heads", title, classes, f"{name} {head.name}", self.writer.as_core)

    def _frames(self) -> Iterator[Edit | None]:
        """Numbers around one word of a class, as in "5 mg" and "14 June 1944"."""
        is_number, text = self.vocabulary.matching(SHAPES["number"]), self.vocabulary.text
        frames: dict[tuple[str, ...], Spans] = defaultdict(list)
        for start, end in self.suspects.missed:
            parts = [
                "#" if is_number[at] else word if word in _JOINTS else ""
                for at, word in enumerate(text(start, end).split(" "), start)
            ]
            if parts.count("") == 1 and "#" in parts:
                frames[(*parts,)].append((start + parts.index(""), start + parts.index("") + 1))
        for frame in sorted(frames, key=lambda frame: -len(frames[frame]))[:_FRAMES_TRIED]:
            start = frames[frame][0][0] - frame.index("")
            write = partial(self._framed, frame, text(start, start + len(frame)).split())
            if self.writer.is_free("keyword"):
                yield self.fill(write, self.vocabulary.phrases(frames[frame]), 2)
            else:
                yield write([])

    def _framed(self, frame: tuple[str, ...], instance: list[str], members: Sequence[str]) -> Edit:
        """With no members, the keywords are those that the scan has."""
        number = self.writer.shaped("number", {SHAPES["number"]: ""})
        words = (
            self.writer.listed("keyword", members)
            if members
            else WordClass(self.writer.stem("keyword"), "")
        )
        names = {"#": number.name, "": words.name}
        pattern = " ".join(names.get(part) or word_text(part) for part in frame)
        if members:
            instance = [
                members[0] if not part else w for part, w in zip(frame, instance, strict=False)
            ]
        title = f"Any like {some([' '.join(instance)])}" + f", with {some(members)}" * bool(members)
        place = partial(self.writer.as_core, first=len(frame) > 2)
        return self.writer.edit("heads", title, [number, words], pattern, place)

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
        word = self.writer.stem("word")
        for opener in ("", f"{word}? ")[: 2 - self.writer.is_free("word")]:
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
        name = self.writer.name("by-ending")
        line = f"{name} = /{suffix_expression(*members)}/"
        title = "Words in " + ", ".join(f"-{each}" for each in members[:_MOST_INLINE])
        title += ", with any word before" * bool(opener)
        return self.writer.edit(
            "suffix", title, [WordClass(name, line)], opener + name, self.writer.as_core
        )

    def _by_shape(self, members: Sequence[str]) -> Edit:
        forms = {form: self._instances[form] for form in members[:_MOST_INLINE]}
        made, title = (
            self.writer.shaped("by-shape", forms),
            f"Words shaped like {some([*forms.values()])}",
        )
        return self.writer.edit("shape", title, [made], made.name, self.writer.as_core)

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
            for form in _shapes(self.vocabulary.text(start, end)) if end - start == 1 else ():
                shaped[form].append((start, end))
        for form in sorted(shaped, key=lambda form: -len(shaped[form]))[:2]:
            spans = shaped[form]
            sides = (
                ("after", near.before(spans) + near.before(spans, 2)),
                ("before", near.after(spans)),
            )
            for side, neighbours in sides:
                if self.writer.is_free(f"comes-{side}"):
                    wordy = near.plain(self.vocabulary.phrases(neighbours))
                    yield self.fill(partial(self._triggered, form, side), wordy, 2)

    def _triggered(self, form: str, side: str, members: Sequence[str]) -> Edit:
        word, trigger = (
            self.writer.shaped("shape", {form: ""}),
            self.writer.listed(f"comes-{side}", members),
        )
        parts = [Effect(self.label).around(word.name), trigger.name]
        rule = " ".join(parts if side == "before" else parts[::-1])
        title = f"Words like {some([self._instances[form]])} {side} {some(members)}"
        return self.writer.edit(
            "trigger", title, [word, trigger], rule, partial(self.writer.as_rule, "{}")
        )

    def _once(self, rule: Rule, role: str, write: Writer, found: Candidates) -> Edit | None:
        """A rule that has such a class gets more entries, and not a second class."""
        used = self.writer.stem(role) in rule.statement.text
        return None if used else self.fill(write, found, 2)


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
    return [ending for ending in suffixes_of(word) if len(ending) > 2 and ending.isalpha()]


def _shapes(word: str) -> list[str]:
    """An expression for words like it, if it has digits or more than one capital."""
    if word.isdecimal():
        return [SHAPES["four-digits" if len(word) == 4 else "digits"]]
    if re.fullmatch(_CAPITALS, word):
        return [_CAPITALS]
    outline = outline_of(word) if re.search(r"\d|.[A-Z]", word) else None
    return [outline] if outline else []
