"""The feature language. A line is a feature, or several joined by `&` to be tested together.

synt of obj of -1          word of -1 at concept       slot number of -2
-1 has OBJ                 1 is weekday                -2 agrees with -1
role of -1 for -2          word before -1              last action
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError, did_you_mean
from grammardsl.model.sentence import Sentence
from grammardsl.model.spelling import twin
from grammardsl.scans.common.treebank import FORMS
from grammardsl.scans.shift_reduce.frames import Frame, FramePath, parse_path
from grammardsl.scans.shift_reduce.knowledge import Knowledge
from grammardsl.scans.shift_reduce.properties import PROPERTIES, mark, number
from grammardsl.scans.shift_reduce.state import State
from grammardsl.scans.shift_reduce.versions import body

UNAVAILABLE = ""
Values = Sequence[str]
_EDGES: dict[str, Callable[[Frame], int]] = {
    "before": lambda frame: frame.start - 1,
    "starting": lambda frame: frame.start,
    "ending": lambda frame: frame.end - 1,
    "after": lambda frame: frame.end,
}
_AHEAD = 12
_STOPS = frozenset([*FORMS, "WDT", "WP", "WRB", ",", "CC", "."])


class Feature(NamedTuple):
    """With a `path`, `read` takes the frame there, and otherwise the state.

    If `in_sentence`, it takes the sentence too. Features with equal `asks` read a frame alike.
    """

    path: FramePath | None
    read: Callable[..., str]
    asks: tuple[str, ...] = ()
    in_sentence: bool = False


class FeatureSet:
    """`names` are the single features, and `lines` the indexes of those that each line joins."""

    def __init__(self, lines: Iterable[Sequence[str]], knowledge: Knowledge) -> None:
        """Raises GrammarDslError."""
        places: dict[str, int] = {}
        joined = [tuple(places.setdefault(n, len(places)) for n in line) for line in lines]
        self.knowledge = knowledge
        self.names = tuple(places)
        self.lines = tuple(dict.fromkeys(joined))
        self.compiled = [_compile(name.split(), knowledge) for name in self.names]
        by_path: dict[FramePath | None, list[tuple[int, Callable[..., str], bool]]] = {}
        for index, (path, read, _, in_sentence) in enumerate(self.compiled):
            by_path.setdefault(path, []).append((index, read, in_sentence))
        self._by_path = list(by_path.items())

    def values(self, state: State) -> list[str]:
        """One for each of `names`. A feature with nothing to look at is `UNAVAILABLE`."""
        values = [UNAVAILABLE] * len(self.names)
        for path, readers in self._by_path:
            subject = state if path is None else state.find(path)
            if subject is not None:
                for index, read, in_sentence in readers:
                    values[index] = read(subject, state.sentence) if in_sentence else read(subject)
        return values

    @property
    def written(self) -> list[list[str]]:
        return [[self.names[index] for index in line] for line in self.lines]

    def first(self, count: int) -> FeatureSet:
        """The first so many single features, and the lines that need no other."""
        kept = set(self.names[:count])
        return FeatureSet([n for n in self.written if kept.issuperset(n)], self.knowledge)


def read_features(text: str, path: Path, knowledge: Knowledge) -> FeatureSet:
    """Raises GrammarError, with every faulty line."""
    lines, problems = [], []
    for number_, line in body(text, path, "features"):
        names = [" ".join(part.split()) for part in line.partition(" #")[0].split("&")]
        try:
            for name in names:
                _compile(name.split(), knowledge)
            lines.append(names)
        except GrammarDslError as error:
            problems.append(Diagnostic(str(error), path, number_))
    if not lines and not problems:
        problems.append(Diagnostic("there is no feature. Add a line such as: synt of -1", path, 1))
    if problems:
        raise GrammarError(*problems)
    return FeatureSet(lines, knowledge)


def _compile(words: list[str], knowledge: Knowledge) -> Feature:
    match words:
        case [*inner, "at", level] if inner:
            path, read, asks, in_sentence = _compile(inner, knowledge)
            _check_concept(level, knowledge)
            at = lru_cache(maxsize=4096)(partial(knowledge.at, level=level))
            return Feature(path, lambda *of: at(read(*of)), (*asks, "at", level), in_sentence)
        case ["last", "action"]:
            return Feature(None, _last_action)
        case ["verb", "ahead"]:
            return Feature(None, _verb_ahead)
        case ["role", "of", *rest] if "for" in rest:
            return _pair(rest, rest.index("for"), 1, knowledge.role)
        case ["slot", name, "of", *rest]:
            return Feature(parse_path(rest), partial(mark, slot=name), ("slot", name))
        case [*rest, "has", role]:
            step = role.upper()
            return Feature(
                parse_path(rest), lambda f: _yes(f.child_index(step) is not None), ("has", step)
            )
        case [*rest, "is", concept]:
            _check_concept(concept, knowledge)
            above = knowledge.lineage
            return Feature(
                parse_path(rest),
                lambda f: _yes(concept in above(f.word) + above(f.label)),
                ("is", concept),
            )
        case ["word" | "tag" as column, edge, *rest] if edge in _EDGES:
            return Feature(
                parse_path(rest), partial(_at_edge, column, _EDGES[edge]), (column, edge), True
            )
        case [name, "of", *rest] if name in PROPERTIES:
            return Feature(parse_path(rest), PROPERTIES[name], (name,))
        case _ if "agrees" in words and words[words.index("agrees") + 1 :][:1] == ["with"]:
            return _pair(words, words.index("agrees"), 2, _agreement)
        case [name, "of", *_]:
            advice = did_you_mean(name, PROPERTIES) or f" It has: {', '.join(PROPERTIES)}."
            raise GrammarDslError(f'a frame has no "{name}".{advice}')
    raise GrammarDslError(f'"{" ".join(words)}" is not a feature. Write one like "synt of -1".')


def _check_concept(name: str, knowledge: Knowledge) -> None:
    if not any(name in above for above in knowledge.parents.values()):
        known = {concept for above in knowledge.parents.values() for concept in above}
        advice = did_you_mean(name, known) or " Add it to the scan's concepts."
        raise GrammarDslError(f'nothing is a "{name}".{advice}')


def _pair(words: list[str], at: int, gap: int, read: Callable[[Frame, Frame], str]) -> Feature:
    first, second = parse_path(words[:at]), parse_path(words[at + gap :])

    def both(state: State) -> str:
        one, other = state.find(first), state.find(second)
        return read(one, other) if one and other else UNAVAILABLE

    if first.steps or second.steps or max(first.position, second.position) > 0:
        return Feature(None, both)
    one, other = first.position, second.position
    depth = -min(one, other)

    def both_on_stack(state: State) -> str:
        stack = state.stack
        return read(stack[one], stack[other]) if len(stack) >= depth else UNAVAILABLE

    return Feature(None, both_on_stack)


def _yes(holds: bool) -> str:
    return "yes" if holds else "no"


def _agreement(first: Frame, second: Frame) -> str:
    one = number(first)
    return _yes(one == other) if one and (other := number(second)) else UNAVAILABLE


def _last_action(state: State) -> str:
    last = state.last
    return f"{last.kind}{len(last.roles) or ''}{last.source or ''}" if last else UNAVAILABLE


def _verb_ahead(state: State) -> str:
    """The tag of the first verb or relative word in the input, unless a comma comes first."""
    for frame in state.input[:_AHEAD]:
        if frame.tag in _STOPS:
            return frame.tag
    return UNAVAILABLE


def _at_edge(column: str, edge: Callable[[Frame], int], frame: Frame, sentence: Sentence) -> str:
    if not 0 <= (at := edge(frame)) < len(sentence.words):
        return UNAVAILABLE
    return sentence.tags[at] if column == "tag" else plain_word(sentence.words[at])


@lru_cache(maxsize=4096)
def plain_word(word: str) -> str:
    return twin(word).lower()
