"""Choosing among an entry's translations.

A word's decision list has its examples first, so that a correction holds at once. Then come its
`when` lines, then the rules that its examples teach, and last the entry's first translation.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from grammardsl.language.sources import Sources
from grammardsl.model.sentence import Sentence
from grammardsl.scans.shift_reduce.state import State
from grammardsl.translation.choices.contexts import Frames, context_of, feature_set
from grammardsl.translation.choices.examples import Line, read_lines, written
from grammardsl.translation.choices.lists import diagram_of, learn_list
from grammardsl.translation.tree import Choice, Phrase

_FIRST = "it is the first translation"


class _WordList:
    def __init__(self, lines: Sequence[Line], default: str, file: str) -> None:
        examples = [line for line in lines if line.keyword == "example"]
        examples.sort(key=lambda line: (len(line.rule.tests), line.number), reverse=True)
        stated = [*examples, *(line for line in lines if line.keyword == "when")]
        learned = learn_list([line.rule for line in examples], default)
        self.rules = [*(line.rule for line in stated), *learned]
        self.origins = [f"{file}:{line.number}" for line in stated]
        self.origins += [f"learned from {rule.seen} examples" for rule in learned]
        self.features = feature_set(name for rule in self.rules for name, _ in rule.tests)
        self.diagram = diagram_of(self.rules, self.features.names)

    def decide(self, state: State) -> tuple[str, str] | None:
        """The option and the reason, if a rule holds."""
        number, path = self.diagram.walk(self.features.values(state))
        if number == len(self.rules):
            return None
        tests = written((self.features.names[feature], value) for feature, value, _ in path)
        return self.rules[number].option, f"{tests} ({self.origins[number]})"


class Chooser:
    """With no lines, it takes each first translation, and notes the context for a correction."""

    def __init__(self, lines: Iterable[Line] = (), path: Path = Path()) -> None:
        self.path = path
        self.lines: dict[str, list[Line]] = {}
        for line in lines:
            self.lines.setdefault(line.source, []).append(line)
        self._lists: dict[tuple[str, tuple[str, ...]], _WordList] = {}
        self._frames: Frames | None = None

    def choose(
        self,
        source: str,
        options: tuple[str, ...],
        phrase: Phrase,
        ancestors: Sequence[Phrase],
        parse: Sentence,
    ) -> Choice:
        """`ancestors` are the source phrases around it, outermost first."""
        frames = self._frames
        if frames is None or frames.parse is not parse:
            frames = self._frames = Frames(parse)
        state = frames.state(phrase, ancestors)
        chosen, reason = 0, _FIRST
        if lines := self.lines.get(" ".join(source.split())):
            plain = [" ".join(option.split()) for option in options]
            if (source, options) not in self._lists:
                offered = [line for line in lines if line.rule.option in plain]
                self._lists[source, options] = _WordList(offered, plain[0], self.path.name)
            if found := self._lists[source, options].decide(state):
                chosen, reason = plain.index(found[0]), found[1]
        return Choice(source, options, chosen, phrase.at, reason, context_of(state))

    def differences(self, earlier: Chooser) -> set[str]:
        """The words whose lines are not as they were."""
        words = self.lines.keys() | earlier.lines.keys()
        return {word for word in words if self.lines.get(word) != earlier.lines.get(word)}


def read_chooser(path: Path, sources: Sources) -> Chooser:
    """The file need not exist yet. Raises GrammarError."""
    return Chooser(read_lines(sources.read(path), path) if sources.exists(path) else (), path)
