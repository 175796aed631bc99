"""Running a program on one sentence with the plain matcher. This is the definition of a scan."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, repeat
from typing import NamedTuple, Protocol

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.limits import MAX_REPEAT_WORK
from grammardsl.engine.backtracking import Match, Matcher, TooAmbiguousError
from grammardsl.engine.computing import Built
from grammardsl.engine.plain_values import as_seen, computer_for, with_mentions
from grammardsl.engine.program import Program
from grammardsl.engine.shapes import Piece, Step, shape_of
from grammardsl.language.item_tests import FlatItem
from grammardsl.model.sentence import Origin, Sentence, Span, merge_features, outer_first


class ItemList(NamedTuple):
    """What a scan runs over: a sentence's items, or the children of its construct `parent`."""

    items: list[FlatItem]
    parent: int | None
    stored: list[FlatItem] | None = None
    """The same without the features that were worked out for the rules to see, if any were."""


class Found(Protocol):
    """A match over the items `start:end`, from either matcher."""

    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...

    def steps(self) -> list[Step]: ...


class Firing(NamedTuple):
    """A match that won, and what it does to the sentence."""

    rule: int
    match: Found
    over: ItemList
    spans: tuple[Span, ...]
    """Inner before outer."""
    retags: tuple[tuple[int, str], ...]
    shape: Sequence[Piece]
    base: int
    """The item from which the pieces of `shape` count."""

    @property
    def start(self) -> int:
        """The position of its first word."""
        return self.over.items[self.match.start].start

    @property
    def end(self) -> int:
        return self.over.items[self.match.end - 1].end


# A named tuple's own constructor is Python code, and would take a third of a sentence's time.
_new_item: Callable[[Iterable[object]], FlatItem] = partial(tuple.__new__, FlatItem)
_new_span: Callable[[Iterable[object]], Span] = partial(tuple.__new__, Span)
_new_origin: Callable[[Iterable[object]], Origin] = partial(tuple.__new__, Origin)
_new_firing: Callable[[Iterable[object]], Firing] = partial(tuple.__new__, Firing)


def run_on_sentence(program: Program, sentence: Sentence) -> Sentence:
    for _, _, output in rounds(program, sentence):
        sentence = output
    return sentence


def rounds(
    program: Program,
    sentence: Sentence,
    matches: Callable[[Program, ItemList], Iterator[Firing]] | None = None,
) -> Iterator[tuple[Sentence, list[Firing], Sentence]]:
    """The input, firings and output of each pass that did something. Only `repeat` has several."""
    matches = matches or fire
    tags_had = set(enumerate(sentence.tags)) if program.repeat else set()
    marks = with_mentions(program, sentence).mentions
    for passes in count(1):
        given = replace(sentence, mentions=marks) if marks else sentence
        firings = [
            firing for over in item_lists(program, given) for firing in matches(program, over)
        ]
        if program.repeat:
            known = set(sentence.brackets)
            firings = [
                firing
                for firing in firings
                if any(span[:3] not in known for span in firing.spans)
                or not tags_had.issuperset(firing.retags)
            ]
            tags_had.update(retag for firing in firings for retag in firing.retags)
        if not firings:
            return
        limit_passes(program, passes, sentence.words)
        if program.computes:
            firings = _with_values(sentence, firings)
        output = rewrite(sentence, firings)
        yield sentence, firings, output
        if not program.repeat:
            return
        sentence = output


def limit_passes(program: Program, passes: int, words: Sequence[str]) -> None:
    """Each pass reads the whole sentence, so one for each word of a long one would take minutes."""
    if passes * len(words) > MAX_REPEAT_WORK:
        raise GrammarDslError(
            f'In the scan "{program.name}", "repeat" is still changing a sentence of '
            f"{len(words):,} words after {passes - 1:,} passes, the limit for that length. "
            f'It starts "{" ".join(words[:5])}". Split it, or take a run of items at once with "+".'
        )


def _with_values(sentence: Sentence, firings: list[Firing]) -> list[Firing]:
    computer, done = computer_for(sentence), [*firings]
    for number, firing in sorted(enumerate(firings), key=lambda pair: pair[1].start):
        items, spans = firing.over.items[firing.base :], iter(firing.spans)
        edges = [*(item.start for item in items), items[-1].end]
        own = [None if piece.bracket.retag else next(spans) for piece in firing.shape]
        plain = [
            Built(
                piece.bracket.label,
                edges[piece.start],
                edges[piece.end],
                span.features if span else (),
            )
            for piece, span in zip(firing.shape, own, strict=True)
        ]
        found = computer.features(firing.shape, plain, edges.__getitem__)
        pairs = zip(own, found, strict=True)
        done[number] = firing._replace(spans=tuple(s._replace(features=f) for s, f in pairs if s))
    return done


def item_lists(program: Program, sentence: Sentence) -> list[ItemList]:
    """The lists that the program runs over, inner before outer."""
    parents: list[int | None] = [None]
    plain = not (program.computed or program.mentions)
    if program.within is not None:
        whole = [_construct_item(sentence, span) for span in sentence.spans]
        seen = whole if plain else as_seen(program, sentence, whole)
        parents = [n for n in reversed(range(len(seen))) if program.within.passes(seen[n])]
    if plain:
        return [ItemList(flat_items(sentence, parent), parent) for parent in parents]
    sentence = with_mentions(program, sentence)
    lists = ((flat_items(sentence, parent), parent) for parent in parents)
    return [ItemList(as_seen(program, sentence, own), parent, own) for own, parent in lists]


def flat_items(sentence: Sentence, parent: int | None = None) -> list[FlatItem]:
    """The sentence's outermost items, or the children of `sentence.spans[parent]`."""
    words, tags, spans, features = sentence.words, sentence.tags, sentence.spans, sentence.features
    if not spans:
        at = range(len(words) + 1)
        rows = zip(tags, words, features or repeat(()), repeat(True), at, at[1:], at)
        return list(map(_new_item, rows))
    position, end = (0, len(words)) if parent is None else spans[parent][1:3]
    index = 0 if parent is None else parent + 1
    items = []
    while position < end:
        while index < len(spans) and spans[index].start < position:
            index += 1
        if index < len(spans) and spans[index].start == position:
            item = _construct_item(sentence, spans[index])
        else:
            own = features[position] if features else ()
            item = _new_item(
                (tags[position], words[position], own, True, position, position + 1, position)
            )
        items.append(item)
        position = item.end
    return items


def _construct_item(sentence: Sentence, span: Span) -> FlatItem:
    head = span.head_position
    word = sentence.words[head]
    return _new_item((span.label, word, span.features, False, span.start, span.end, head))


def winner(program: Program, matcher: Matcher, position: int) -> tuple[int, Match] | None:
    """The rule that wins at a position, and its match."""
    best = None
    for rule in program.rules_starting(matcher.items[position]):
        match = matcher.match(program.rules[rule], position)
        if match and (best is None or match.end > best[1].end):
            best = rule, match
            if not program.longest:
                break
    return best


def fire(program: Program, over: ItemList) -> Iterator[Firing]:
    program, matcher = program.for_items(over.items), Matcher(over.items)
    position = 0
    while position < len(over.items):
        try:
            won = winner(program, matcher, position)
        except TooAmbiguousError as error:
            start = " ".join(item.word for item in over.items[:5])
            where = f'It is in the scan "{program.name}", and the sentence starts "{start}".'
            raise GrammarDslError(f"{error} {where}") from None
        if won:
            yield firing_of(program, *won, over, shape_of(won[1].steps()))
        position = won[1].end if won else position + 1


def firing_of(
    program: Program, rule: int, match: Found, over: ItemList, shape: Sequence[Piece], base: int = 0
) -> Firing:
    """What that match builds. Its pieces count items from `base`."""
    items = over.stored or over.items
    spans: list[Span] = []
    retags: list[tuple[int, str]] = []
    for bracket, first, last, head_index, features, _, _, _ in shape:
        start, end = items[base + first].start, items[base + last - 1].end
        head = items[base + head_index]
        if bracket.retag:
            retags += ((position, bracket.label) for position in range(start, end))
        else:
            origin = _new_origin((program.name, rule, bracket.term))
            merged = merge_features(head.features, features) if features else head.features
            spans.append(_new_span((bracket.label, start, end, head.head, merged, origin)))
    return _new_firing((rule, match, over, tuple(spans), tuple(retags), shape, base))


def rewrite(sentence: Sentence, firings: list[Firing]) -> Sentence:
    """The sentence after those firings, which belong to one pass."""
    tags = list(sentence.tags)
    inside: dict[int | None, list[Span]] = {None: []}
    for firing in firings:
        inside.setdefault(firing.over.parent, []).extend(reversed(firing.spans))
        for position, tag in firing.retags:
            tags[position] = tag
    spans = inside[None]
    for index, span in enumerate(sentence.spans):
        spans.append(span)
        spans += inside.get(index, ())
    return replace(sentence, tags=tuple(tags), spans=outer_first(spans))
