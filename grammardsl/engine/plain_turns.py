"""`match each` on one sentence. This is its definition.

The scan's input items stay as they are, and the rules move brackets around them. A building rule
runs over each stretch of items that is still free. The others run over each construct so far.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from grammardsl.engine import plain
from grammardsl.engine.plain_values import as_seen
from grammardsl.engine.program import Program
from grammardsl.language.item_tests import FlatItem
from grammardsl.model.sentence import Origin, Sentence, Span, outer_first


@dataclass(frozen=True)
class Pass:
    """A compiled `language.in_turn.Turn`. Its programs have one rule each."""

    verb: str
    label: str
    whole: Program
    sequel: Program | None
    first: bool
    last: bool


class Deed(NamedTuple):
    """A match that changed something, the words of its bracket, and the sentence after it."""

    rule: int
    start: int
    end: int
    firing: plain.Firing
    marks: _Marks


class _Marks(NamedTuple):
    """For each item: the rule that took it (or -1), and whether a construct starts with it."""

    owner: list[int]
    opens: list[bool]

    def stretches(self) -> Iterator[tuple[int, int]]:
        """The constructs, and the free stretches between them."""
        size, free = len(self.owner), [rule < 0 for rule in self.owner]
        starts = [i for i in range(size) if not i or self.opens[i] or free[i] != free[i - 1]]
        return zip(starts, [*starts[1:], size], strict=False)


def run_on_sentence(name: str, passes: Sequence[Pass], sentence: Sentence) -> Sentence:
    done = list(deeds(passes, sentence))
    return output(name, passes, sentence, done[-1]) if done else sentence


def output(name: str, passes: Sequence[Pass], sentence: Sentence, deed: Deed) -> Sentence:
    """The sentence as it stands after that deed."""
    items, spans = plain.flat_items(sentence), []
    for first, last in deed.marks.stretches():
        if (rule := deed.marks.owner[first]) >= 0:
            head = items[last - 1]
            extent = (items[first].start, head.end, head.head)
            spans.append(Span(passes[rule].label, *extent, head.features, Origin(name, rule)))
    return replace(sentence, spans=outer_first([*spans, *sentence.spans]))


def deeds(passes: Sequence[Pass], sentence: Sentence) -> Iterator[Deed]:
    items = plain.flat_items(sentence)
    size, seen = len(items), _seen_by(passes, sentence, items)
    index = {item.start: number for number, item in enumerate(items)} | {len(sentence.words): size}
    owner, opens = marks = _Marks([-1] * size, [False] * size)
    for rule, turn in enumerate(passes):
        ends = {
            first: last
            for first, last in marks.stretches()
            if (passes[owner[first]].label if owner[first] >= 0 else None)
            == (turn.label if turn.verb else None)
            and not (turn.first and first > 0)
            and not (turn.last and last < size)
        }
        for first, last in ends.items():
            for firing in _firings(turn.whole, seen[first:last]):
                if len(firing.spans) < 2:  # only its context took anything
                    continue
                span = firing.spans[0]
                start, end = index[span.start], index[span.end]
                if turn.verb == "merge":
                    following = seen[end : ends.get(end, end)]
                    if not following or (turn.sequel and not _firings(turn.sequel, following)):
                        continue
                    opens[end] = False
                elif turn.verb == "split":
                    if end == last:
                        continue
                    opens[end] = True
                else:
                    owner[start:end] = [-1 if turn.verb else rule] * (end - start)
                    opens[start:end] = [not turn.verb] + [False] * (end - start - 1)
                    if turn.verb and end < last:
                        opens[end] = True
                yield Deed(rule, span.start, span.end, firing, _Marks(owner[:], opens[:]))


def _seen_by(passes: Sequence[Pass], sentence: Sentence, items: list[FlatItem]) -> list[FlatItem]:
    for program in (each for turn in passes for each in (turn.whole, turn.sequel) if each):
        items = as_seen(program, sentence, items) if program.computed else items
    return items


def _firings(program: Program, items: list[FlatItem]) -> list[plain.Firing]:
    return list(plain.fire(program, plain.ItemList(items, None)))
