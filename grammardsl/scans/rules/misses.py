"""Why a rule scan did not build a construct.

Each rule that has the label is tried against the span (see `engine.near_misses`). The causes, from
the nearest miss down, are: the rule matches and loses; the words are no longer separate items; the
rule lacks a construct that the reference has; only its context fails; its pattern stops.
Among rules that stop, the one that is meant is the one with least to change (`engine.distances`).
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from grammardsl.engine import plain, single
from grammardsl.engine.automaton import AutomatonState, Look, Op
from grammardsl.engine.backtracking import Matcher
from grammardsl.engine.distances import distance
from grammardsl.engine.near_misses import Attempt, Path, Target, attempt
from grammardsl.engine.program import Program
from grammardsl.language import patterns as p
from grammardsl.language.item_tests import FlatItem
from grammardsl.language.reading import ScanSource
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.explanation import (
    Definition,
    Explanation,
    Part,
    Question,
    Rival,
    quoted,
    taken_by,
)
from grammardsl.scans.rules.disagreeing import disagreement
from grammardsl.scans.rules.matches import deed, part_text
from grammardsl.scans.rules.unfitting import hidden_causes
from grammardsl.scans.rules.wanting import defined, wanting

_OUT_OF_SCOPE, _STOPPED, _CONTEXT, _NEEDS, _TAKEN, LOST = range(6)


def why_not(
    program: Program,
    source: ScanSource,
    brackets: Sequence[Sequence[p.Bracket]],
    question: Question,
    span: Span,
) -> Explanation:
    """`brackets` holds each rule's brackets, and some rule must have the span's label."""
    rules = {}
    for rule, own in enumerate(brackets):
        if alike := [each for each in own if each.label == span.label and not each.retag]:
            outer = [form.bracket for form in source.rules[rule].forms]
            rules[rule] = any(each not in outer for each in alike) or program.rules[rule].recursive
    inputs = [question.before]
    if program.repeat:
        inputs += (output for _, _, output in _rounds(program, question.before))
    causes = (
        cause
        for sentence in inputs
        for cause in _Inquiry(program, source, question, span, sentence).causes(rules)
    )
    return max(causes, key=lambda cause: cause.nearness)


@lru_cache(maxsize=64)
def _cached_rounds(
    program: Program, sentence: Sentence, _unseen: Hashable
) -> list[tuple[Sentence, list[plain.Firing], Sentence]]:
    return list(single.rounds(program, sentence))


def _rounds(
    program: Program, sentence: Sentence
) -> list[tuple[Sentence, list[plain.Firing], Sentence]]:
    """Sentences that are equal may yet be laid out, or mentioned, differently."""
    return _cached_rounds(program, sentence, (sentence.layout, sentence.mentions))


class _Inquiry:
    """One pass of the scan over one sentence."""

    def __init__(
        self, program: Program, source: ScanSource, question: Question, span: Span, given: Sentence
    ) -> None:
        self.program, self.source, self.span = program, source, span
        self.sentence, self.question = given, question
        around = (
            over
            for over in plain.item_lists(program, given)
            if over.items[0].start <= span.start and span.end <= over.items[-1].end
        )
        self.over = next(around, plain.ItemList([], None))
        self.items = self.over.items

    def causes(self, rules: Mapping[int, bool]) -> Iterator[Explanation]:
        """`rules` says, for each rule that has the label, whether it is on an inner bracket."""
        span, items = self.span, self.items
        if not items:
            within = self.source.within.text if self.source.within else ""
            message = f"{self.program.name} runs only within {within}, and these words are in none."
            yield replace(self.cause("context", min(rules), "", (_OUT_OF_SCOPE,)), message=message)
            return
        for item in items:
            if item.start < span.start < item.end or item.start < span.end < item.end:
                # Unless a rule here would have fitted, one in an earlier scan may be the one meant.
                freed = self.distance_if_freed(rules)
                yield self.taken(item, (_STOPPED, -freed) if freed else (_TAKEN,))
                return
        inside = [i for i, item in enumerate(items) if span.start <= item.start < span.end]
        target = Target(span.label, inside[0], inside[-1] + 1)
        matcher = Matcher(items)
        furthest, far = {}, {}
        for rule, nested in rules.items():
            earlier = reversed(range(target.start if nested else 0))
            starts = [at for at in earlier if rule in self.program.rules_starting(items[at])]
            written, agreeing = self.program.rules[rule], self.program.for_items(items).rules[rule]
            found = furthest[rule] = attempt(written, matcher, target, [target.start, *starts])
            far[rule] = distance(written, matcher, target, [target.start, *starts])
            if agreeing is not written and found.paths:
                strict = attempt(agreeing, matcher, target, [target.start, *starts])
                if all(path.failures for path in strict.paths):
                    yield from self.disagreements(rule, matcher, found.paths)
                found = strict
            for path in found.paths:
                yield self.context(rule, path) if path.failures else self.lost(rule, path)
        least = min(far.values())
        for rule, found in furthest.items():
            if far[rule] == least or self.needed(found.wanted, found.position):
                yield self.stopped(rule, found, target, far[rule])

    def distance_if_freed(self, rules: Iterable[int]) -> int:
        """That of the nearest rule, had no construct been built across the span's edges."""
        span, sentence = self.span, self.sentence
        edges = (span.start, span.end)
        kept = (s for s in sentence.spans if not any(s.start < at < s.end for at in edges))
        for over in plain.item_lists(self.program, replace(sentence, spans=(*kept,))):
            if inside := [
                i for i, it in enumerate(over.items) if span.start <= it.start < span.end
            ]:
                target, matcher = Target(span.label, inside[0], inside[-1] + 1), Matcher(over.items)
                starts = range(target.start + 1)
                return min(distance(self.program.rules[n], matcher, target, starts) for n in rules)
        return 0

    def cause(self, kind: str, rule: int, message: str, nearness: tuple[int, ...]) -> Explanation:
        written, span, name = self.source.rules[rule], self.span, self.program.name
        return Explanation(
            kind,
            f"Line {written.line} of {name} {message}.",
            span.label,
            span.start,
            span.end,
            name,
            rule,
            self.source.path,
            written.line,
            notes=(written.text,),
            nearness=nearness,
        )

    def words(self, first: int, last: int) -> str:
        return quoted(self.sentence, self.items[first].start, self.items[last - 1].end)

    def item_text(self, index: int) -> str:
        if not 0 <= index < len(self.items):
            whole = "sentence" if self.over.parent is None else "construct"
            return f"the {'start' if index < 0 else 'end'} of the {whole}"
        return f"{self.items[index].symbol} {self.words(index, index + 1)}".strip()

    def lost(self, rule: int, path: Path) -> Explanation:
        """The rule has a way to build the construct, so some other match must have won."""
        winners = (
            firing
            for given, firings, _ in _rounds(self.program, self.question.before)
            if given == self.sentence
            for firing in firings
            if firing.over.parent == self.over.parent
            and firing.match.start <= path.start < firing.match.end
        )
        if (firing := next(winners, None)) is None:
            text = "matches, but so does a rule before it, which adds nothing and ends the repeat"
            return self.cause("outranked", rule, text, (LOST, -1))
        line, done = self.source.rules[firing.rule].line, deed(self.sentence, firing)
        if firing.match.start < path.start:
            kind, text = "overlapped", f"matches, but further left line {line} {done}"
        elif firing.rule != rule:
            reason = "is longer" if self.program.longest else "comes first"
            if firing.rule < rule and firing.match.end == path.end:
                reason = "comes first"
            kind, text = "outranked", f"matches, but line {line} {reason}, and {done}"
        else:
            kind, text = "preferred", f"could match these words, but {self.preference(firing)}"
        tried = firing.match.start == path.start
        cause = self.cause(kind, rule, text, (LOST, tried, firing.rule == rule, rule))
        rival = Rival(self.program.name, firing.rule, firing.start, firing.end)
        return replace(cause, rival=rival, parts=self.matched(path.start, path.end))

    def preference(self, firing: plain.Firing) -> str:
        span = self.span
        alike = [s for s in firing.spans if s.label == span.label and s.end > span.start]
        built = next((s for s in alike if s.start < span.end), None)
        if built is None:
            return f"it prefers another way: it {deed(self.sentence, firing)}"
        words = quoted(self.sentence, built.start, built.end)
        if built.start <= span.start and span.end <= built.end:
            return f"it takes more if it can: it built {span.label} on {words}"
        return f"it prefers another way: it built {span.label} on {words}"

    def disagreements(
        self, rule: int, matcher: Matcher, paths: list[Path]
    ) -> Iterator[Explanation]:
        for path in paths:
            if sides := disagreement(self.program.rules[rule], matcher, path.start, path.end):
                one, other = (f"{self.words(at, at + 1)} has {name}={v}" for at, name, v in sides)
                text = f"fits these words, but they disagree: {one}, and {other}"
                cause = self.cause("disagrees", rule, text, (_NEEDS, 1 << 30, rule))
                parts = (
                    Part(f"{n}={v}", self.word_at(at), self.word_at(at + 1)) for at, n, v in sides
                )
                yield replace(cause, position=self.word_at(sides[1].item), parts=(*parts,))

    def context(self, rule: int, path: Path) -> Explanation:
        state, position = path.failures[0]
        text = f"matches {self.words(path.start, path.end)}, but {self.unmet(state, position)}"
        cause = self.cause("context", rule, text, (_CONTEXT, -len(path.failures), rule))
        parts = self.matched(path.start, path.end)
        cause = replace(cause, definitions=self.holding(state))
        return replace(cause, position=self.word_at(position), parts=parts)

    def holding(self, guard: AutomatonState) -> tuple[Definition, ...]:
        """The definition in which a condition is written, if it is not on the rule's line."""
        text, names = part_text(guard, self.source)
        return tuple(defined(name, self.source.scope)._replace(wanted=text) for name in names[-1:])

    def matched(self, first: int, last: int) -> tuple[Part, ...]:
        return (Part("matched", self.word_at(first), self.word_at(last)),) if last > first else ()

    def unmet(self, state: AutomatonState, position: int) -> str:
        text, names = part_text(state, self.source)
        behind = text == "^" or (isinstance(state.part, p.Context) and state.part.before)
        name = "context" if isinstance(state.part, p.Context) else "condition"
        if names and name == "condition":
            text = f"{text}, in {names[-1]},"
        at, why = position - behind, ""
        if isinstance(look := state.guard, Look) and 0 <= at < len(self.items) and not look.negated:
            # Only in a context of one item is it sure which item failed.
            tests = [each.test for each in look.automaton.states if each.test]
            why = hidden_causes(tests, self.items[at]) if len(tests) == 1 else ""
        place = "after" if behind and position else "at"
        return f"its {name} {text} fails {place} {self.item_text(at)}{why}"

    def word_at(self, index: int) -> int:
        return self.items[index].start if index < len(self.items) else self.items[-1].end

    def stopped(self, rule: int, found: Attempt, target: Target, far: int) -> Explanation:
        position, inside = found.position, self.items[target.start : target.end]
        tests = {id(s.test): s.test for s in self.program.rules[rule].states if s.test}.values()
        fitting = sum(any(test.passes(item) for test in tests) for item in inside)
        # Words, not items, so that scans with different inputs can be compared.
        reached = self.word_at(position) - self.span.start if found.progress >= 0 else -1
        nearness = (-far, reached, 100 * fitting // len(inside), found.progress, rule)
        wanted = [s for s in found.wanted if s.op is Op.TAKE or isinstance(s.part, p.ListFile)]
        so_far = f"matched {self.words(found.start, position)}, then " * (position > found.start)
        if position < target.end:
            if needed := self.needed(wanted, position):
                words = quoted(self.sentence, needed.start, needed.end)
                text = f"{so_far}needs {needed.label} on {words}, which is itself missing"
                cause = self.cause("needs", rule, text, (_NEEDS, *nearness))
                return replace(cause, needs=needed, position=needed.start)
            item = self.items[position]
            word, tag = self.sentence.words[item.start], self.sentence.tags[item.start]
            first_word = item._replace(symbol=tag, word=word, features=(), is_word=True)
            swallowed = not item.is_word and item.symbol != self.span.label
            if swallowed and any(s.test and s.test.passes(first_word) for s in wanted):
                return self.taken(item, (_STOPPED, *nearness))
        choices, within, definitions = wanting(wanted, self.source.scope)
        listed = choices + f", in {within}," * bool(within)
        if found.progress == target.end - target.start and choices:
            text = f"{so_far}wanted {listed} as well, so {self.span.label} cannot end there"
        elif found.progress < 0 and choices:
            text = f"{so_far}wanted {listed} before {self.span.label} could start"
        elif choices:
            text = f"{so_far}wanted {listed} and met {self.item_text(position)}"
            if position < len(self.items):
                text += hidden_causes((s.test for s in wanted if s.test), self.items[position])
        elif found.wanted:
            text = f"{so_far or 'cannot start: '}{self.unmet(found.wanted[0], position)}"
            definitions = self.holding(found.wanted[0])
        else:
            text = f"{so_far}has no part left to take {self.item_text(position)}"
        cause = self.cause("stopped", rule, text, (_STOPPED, *nearness))
        parts = self.matched(found.start, position)
        return replace(cause, position=self.word_at(position), parts=parts, definitions=definitions)

    def needed(self, wanted: list[AutomatonState], position: int) -> Span | None:
        """A missing construct that the rule would have taken next."""
        if position == len(self.items):
            return None
        words, met = self.sentence.words, self.items[position]
        for span in self.question.lacking:
            fits = span.start == met.start and span.end <= self.span.end
            if fits and span[:3] != self.span[:3] and span[:3] not in self.sentence.brackets:
                item = FlatItem(span.label, words[span.end - 1], (), False, *span[1:3], 0)
                unlabelled = item._replace(symbol="\0")
                tests = (state.test for state in wanted if state.test)
                if any(test.passes(item) and not test.passes(unlabelled) for test in tests):
                    return span
        return None

    def taken(self, item: FlatItem, nearness: tuple[int, ...]) -> Explanation:
        taker = next(s for s in self.sentence.spans if s[:3] == (item.symbol, item.start, item.end))
        return taken_by(taker, self.span, nearness)
