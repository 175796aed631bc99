"""Following a scan's rules together gives the verdicts of following each by itself."""

from heapq import heappop, heappush

import pytest

from grammardsl.engine.automaton import ACCEPT, FAIL, Op
from grammardsl.scans.rules.earlier import Earlier, Steps, signature
from grammardsl.scans.rules.hiding import _MOST_STEPS, _cases, _rules_out, _stops, blockers
from grammardsl.scans.rules.implication import implies
from tests.benchmarks.many_rules import KINDS, scan
from tests.building import grammar_of

ITEMS = (
    *("<A>", "<B>", "<AB>", "<A|B>", "<A*>", "<*>", "<!A>", "<!A|B>", "</A.?/>", ".", "/a+/"),
    *('"a"', '"b"', '=="A"', '"a b"', '<A "a">', '<A|B "a"|"b">', '<* !"a">', '<* =="A">'),
    *("<A n=x>", "<n=x>", '(<A> | "b")', '("a" | "b")', "(<A> <B> | <B>)"),
)


def mixed(rng):
    def item():
        return rng.choice(("", "", "", "", "!<B> ", "&<A> ")) + rng.choice(ITEMS)

    while True:
        parts = [item() + rng.choice(("", "", "?", "*", "+")) for _ in range(rng.randint(0, 2))]
        before, after = (rng.choice(("", "", "", edge, "<A>", "!<B>")) for edge in "^$")
        yield f"{before} [x {' '.join(parts)} {item()}] {after}".strip()


def verdicts(text):
    rules = grammar_of(text).scans[0].program.rules
    steps = Steps(rules)
    found = [blockers(rule, Earlier(steps, n)) for n, rule in enumerate(rules)]
    assert found == [plain_blockers(rule, rules[:n]) for n, rule in enumerate(rules)], text
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_long_scans_get_the_plain_verdicts(kind):
    assert None in verdicts(scan(kind, 80))


def test_every_kind_of_item_test_gets_the_plain_verdicts():
    found = [each for seed in range(120) for each in verdicts(scan(mixed, 12, seed))]
    assert sum(map(bool, found)) > 100
    assert found.count(None) > 100


def plain_blockers(rule, earlier):
    """The earlier rules that win wherever this one matches, or None if it may fire.

    An empty set means that the rule matches nothing at all.
    """
    if rule.recursive:
        return None
    found = set()
    sure = ((n, each.entry) for n, each in enumerate(earlier) if not each.shared_features)
    start = (rule.entry, frozenset(sure), True)
    # Most rules can fire, and the path with the fewest rivals is the quickest way to show it.
    waiting, seen = [(0, 0, 0, start)], {start}
    while waiting:
        number, rivals, first = heappop(waiting)[-1]
        for stop, guards in _stops(rule, number, first):
            rivals_here = _advance(earlier, rivals, {*map(signature, guards)})
            if winners := [index for index, state in rivals_here if state == ACCEPT]:
                found.add(min(winners))
                continue
            if stop == ACCEPT or len(seen) > _MOST_STEPS:
                return None
            state = rule.states[stop]
            assert state.test is not None
            for case in _cases(state.test):
                if not any(_rules_out(guard, case) for guard in guards):
                    step = (state.then, _take(earlier, rivals_here, case), False)
                    if step not in seen:
                        seen.add(step)
                        heappush(waiting, (len(step[1]), state.then, len(seen), step))
    return found


def _advance(earlier, rivals, holding):
    """The rivals moved on to where they take an item or accept, through guards known to hold."""
    waiting, seen, stops = list(rivals), set(rivals), set()
    while waiting:
        index, number = waiting.pop()
        state = earlier[index].states[number]
        if number == ACCEPT or state.op is Op.TAKE:
            stops.add((index, number))
        elif number == FAIL or state.op is Op.CALL:
            continue
        elif state.guard is None or signature(state.guard) in holding:
            ways = (state.then, state.other) if state.op is Op.FORK else (state.then,)
            fresh = {(index, way) for way in ways} - seen
            seen |= fresh
            waiting += fresh
    return frozenset(stops)


def _take(earlier, rivals, case):
    states = ((index, earlier[index].states[number]) for index, number in rivals)
    return frozenset((index, s.then) for index, s in states if s.test and implies(case, s.test))
