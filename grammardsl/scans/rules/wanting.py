"""What a rule could have taken next, in the words of the lines that the author wrote.

A test inside a definition cannot be seen on the rule's line. So each line is told by its own
tests and names, and each of those names is then told in the same way.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grammardsl.engine.automaton import AutomatonState
from grammardsl.language import patterns as p
from grammardsl.language.printing import pattern_text
from grammardsl.language.scope import Scope
from grammardsl.scans.common.explanation import Definition

_MOST_CHOICES = 4
_MOST_DEFINITIONS = 8
_LONGEST_TEST = 64
_LONGEST_GLOSS = 16


class _Way(NamedTuple):
    """A test, and the definitions that lead to it, outermost first."""

    names: tuple[str, ...]
    test: str


class Wanting(NamedTuple):
    """`text` lists the choices. If they are all `inside` one definition, it is that one's list."""

    text: str
    inside: str
    definitions: tuple[Definition, ...]


def wanting(states: Iterable[AutomatonState], scope: Scope) -> Wanting:
    ways = [*dict.fromkeys(way for state in states if state.part for way in _ways(state, scope))]
    shared, here = list[str](), ways
    # A name that they all share says nothing, unless it always takes just one item.
    while len({way.names[:1] for way in here}) == 1 and here[0].names:
        if scope.item_test(scope.definitions[here[0].names[0]].body):
            break
        shared.append(here[0].names[0])
        here = _by_name(here)[shared[-1]]
    waiting = deque([(shared[-1], here)] if shared else _by_name(here).items())
    found: dict[Definition, None] = {}
    while waiting and len(found) < _MOST_DEFINITIONS:
        name, inner = waiting.popleft()
        found[defined(name, scope)._replace(wanted=_listed(inner))] = None
        waiting += _by_name(inner).items()
    return Wanting(_listed(here), " › ".join(shared), (*found,))


def defined(name: str, scope: Scope) -> Definition:
    statement = scope.definitions[name].statement
    return Definition(name, statement.path, statement.line)


def _ways(state: AutomatonState, scope: Scope) -> Iterable[_Way]:
    """The compiler makes one state of a name, or a choice, that always takes one item."""
    assert state.part is not None
    waiting, seen = [(state.names, state.part)], set[p.Pattern]()
    while waiting:
        names, part = waiting.pop()
        if part in seen:
            continue
        seen.add(part)
        if isinstance(part, p.Name):
            waiting.append(((*names, part.text), scope.definitions[part.text].body))
        elif isinstance(part, p.Choice):
            waiting += ((names, each) for each in reversed(part.parts))
        else:
            text = pattern_text(part)
            yield _Way(names, text if len(text) <= _LONGEST_TEST else f"{text[:_LONGEST_TEST]}…")


def _by_name(ways: Sequence[_Way]) -> dict[str, list[_Way]]:
    found: dict[str, list[_Way]] = {}
    for names, test in ways:
        if names:
            found.setdefault(names[0], []).append(_Way(names[1:], test))
    return found


def _listed(ways: Sequence[_Way]) -> str:
    """A name that wanted one short test has it in brackets."""
    named = _by_name(ways)

    def told(way: _Way) -> str:
        if not way.names:
            return way.test
        short = len(named[way.names[0]]) == 1 and len(way.test) <= _LONGEST_GLOSS
        return way.names[0] + f" ({way.test})" * short

    texts = [*dict.fromkeys(map(told, ways))]
    if len(texts) > _MOST_CHOICES + 1:
        texts.sort(key=lambda text: text.startswith('"'))  # single words are the rare cases
        texts[_MOST_CHOICES:] = [f"{len(texts) - _MOST_CHOICES} others"]
    return " or ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
