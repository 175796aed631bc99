"""The action log: each sentence as the scan received it, and under it one action a line.

    # grammardsl shift-reduce log, version 1
    sentence save/VB it/PRP
      S
      S
      R 2 TO VP AS PRED (OBJ PAT)
      DONE

Teaching only ever appends, so stepping back is a line too: `undo`.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.model.sentence import Features, Sentence
from grammardsl.scans.shift_reduce.actions import DONE, Action, parse_action
from grammardsl.scans.shift_reduce.state import State
from grammardsl.scans.shift_reduce.versions import body, header

HEADER = header("log")
UNDO = "  undo"


@dataclass(frozen=True)
class Log:
    """One sentence and its actions. `line` is the sentence's line, and `lines` the actions'."""

    sentence: Sentence
    actions: tuple[Action, ...]
    path: Path | None = None
    line: int = 0
    lines: tuple[int, ...] = ()

    @property
    def finished(self) -> bool:
        return self.actions[-1:] == (DONE,)

    def states(self, over_words: bool = False) -> list[State]:
        """The state before each action, and then the last. Raises GrammarError."""
        states = [State.start(self.sentence, over_words)]
        for step, action in enumerate(self.actions):
            try:
                states.append(states[-1].apply(action))
            except GrammarDslError as error:
                line = self.lines[step] if self.lines else self.line
                raise GrammarError(Diagnostic(str(error), self.path, line)) from None
        return states


def sentence_lines(sentence: Sentence) -> str:
    """What starts a sentence's log. Heads and features, which brackets omit, follow as JSON."""
    details: dict[str, object] = {}
    if any(span.head_position != span.end - 1 for span in sentence.spans):
        details["heads"] = [span.head_position for span in sentence.spans]
    if any(span.features for span in sentence.spans):
        details["span_features"] = [dict(span.features) for span in sentence.spans]
    if any(sentence.features):
        details["features"] = [dict(features) for features in sentence.features]
    return f"\nsentence {sentence}" + (f"\ndetails {json.dumps(details)}" if details else "")


def action_line(action: Action) -> str:
    return f"  {action}"


def logs_text(logs: Iterable[Log], note: str = "") -> str:
    lines = [HEADER, *(f"# {line}" for line in note.splitlines())]
    for log in logs:
        lines += [sentence_lines(log.sentence), *map(action_line, log.actions)]
    return "\n".join([*lines, ""])


def append(path: Path, lines: str) -> None:
    """Add `sentence_lines(…)`, `action_line(…)` or `UNDO`. It is on the disk when this returns."""
    try:
        with path.open("a+b") as file:
            size = file.seek(0, os.SEEK_END)
            file.seek(max(size - 1, 0))
            before = f"{HEADER}\n" if not size else "" if file.read(1) == b"\n" else "\n"
            file.write(f"{before}{lines}\n".encode())
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise GrammarDslError(Diagnostic(f"cannot be written: {error.strerror}.", path)) from None


def read_logs(text: str, path: Path) -> list[Log]:
    """Every log in the file, finished or not. Raises GrammarError."""
    entries: list[tuple[Sentence, int, list[tuple[Action, int]]]] = []
    for number, line in body(text, path, "log"):
        keyword, _, rest = line.partition(" ")
        try:
            if keyword == "sentence":
                entries.append((parse_brackets(rest), number, []))
            elif not entries:
                raise GrammarDslError('a log starts with a line such as "sentence save/VB it/PRP".')
            elif keyword == "details":
                entries[-1] = (_with_details(entries[-1][0], rest), *entries[-1][1:])
            elif line == UNDO.strip():
                del entries[-1][2][-1:]
            else:
                entries[-1][2].append((parse_action(line), number))
        except GrammarDslError as error:
            raise GrammarError(Diagnostic(error.diagnostics[0].message, path, number)) from None
    return [
        Log(sentence, tuple(a for a, _ in steps), path, line, tuple(n for _, n in steps))
        for sentence, line, steps in entries
    ]


def current(logs: Iterable[Log]) -> list[Log]:
    """One log for each sentence: the last finished one, or else the last that has an action."""
    chosen: dict[Sentence, Log] = {}
    for log in logs:
        key = Sentence(log.sentence.words, log.sentence.tags)
        if log.finished or (log.actions and not (key in chosen and chosen[key].finished)):
            chosen[key] = log
    return list(chosen.values())


def _with_details(sentence: Sentence, text: str) -> Sentence:
    def features(entry: dict[str, str]) -> Features:
        return tuple(sorted((name, str(value)) for name, value in entry.items()))

    try:
        details, spans = json.loads(text), sentence.spans
        heads = details.get("heads", [None] * len(spans))
        marks = details.get("span_features", [{}] * len(spans))
        spans = tuple(
            span._replace(head=head if head is None else int(head), features=features(own))
            for span, head, own in zip(spans, heads, marks, strict=True)
        )
        words = tuple(map(features, details.get("features", ())))
        if len(words) in (0, len(sentence.words)):
            return replace(sentence, spans=spans, features=words)
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        pass
    raise GrammarDslError("these details do not fit the sentence above. Delete the line.")
