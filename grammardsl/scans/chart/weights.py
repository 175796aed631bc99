"""Trained weights, and the text file that holds them.

Everything is filed under a rule's key or a mnemonic's name, so that it survives an edit to the
scan. Tables for hidden sub-classes stay packed as text until a parser needs them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from grammardsl.base.decoding import read_lines
from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.base.lazy import expression

HEADER = "grammardsl chart weights 1"
MAX_CLASSES = 64
MAX_MODELS = 16
_HIGHEST_RATIO = 200
"""In steps. Training keeps the share of a sub-class far above exp(-200 * STEP)."""
_PACKED = expression(r"-?\d{1,3}:[!-~]+")


@dataclass(frozen=True)
class Weights:
    """With no arguments, those of a grammar that was never trained."""

    rules: Mapping[str, float] = field(default_factory=dict)
    """Each key's probability, given its parent's mnemonic."""
    classes: Mapping[str, int] = field(default_factory=dict)
    """The number of sub-classes of each mnemonic that has more than one."""
    tables: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each key, one packed table for each model."""
    words: Mapping[tuple[str, str], tuple[str, ...]] = field(default_factory=dict)
    """For a mnemonic and a word (or a word's shape), how far it favours each sub-class."""

    @property
    def models(self) -> int:
        return len(next(iter(self.tables.values()), ()))

    def to_text(self) -> str:
        lines = [HEADER]
        lines += [f"rule\t{weight!r}\t{key}" for key, weight in self.rules.items()]
        lines += [f"classes\t{count}\t{name}" for name, count in self.classes.items()]
        lines += [f"table\t{' '.join(packed)}\t{key}" for key, packed in self.tables.items()]
        lines += [
            f"word\t{' '.join(packed)}\t{name}\t{word}"
            for (name, word), packed in self.words.items()
        ]
        return "\n".join([*lines, "end", ""])


def read_weights(path: Path, text: str | None = None) -> Weights:
    """`text` stands in for the file, as it does for one with unsaved edits."""

    def problem(cause: str, line: int) -> GrammarError:
        advice = "Train the scan again with `grammardsl learn chart --start`."
        return GrammarError(Diagnostic(f"{cause} {advice}", path, line))

    lines = list(read_lines(path)) if text is None else text.removesuffix("\n").split("\n")
    if lines[:1] != [HEADER]:
        raise problem(f'a weights file of this version starts with "{HEADER}".', 1)
    if "end" not in lines:
        raise problem("the file is cut short.", len(lines))
    rules, classes, tables, words = {}, {}, {}, {}
    models = 0
    for number, line in enumerate(lines[1:], 2):
        if line in ("", "end"):
            continue
        try:
            kind, value, key = line.split("\t", 2)
            if kind == "rule" and 0 <= float(value) <= 1:
                rules[key] = float(value)
            elif kind == "classes" and 1 <= int(value) <= MAX_CLASSES:
                classes[key] = int(value)
            else:
                packed = tuple(value.split(" "))
                models = models or min(len(packed), MAX_MODELS)
                if len(packed) != models or not all(map(_PACKED.fullmatch, packed)):
                    raise ValueError(value)
                top = max(int(each.partition(":")[0]) for each in packed)
                if kind == "table" and top <= 0:  # a table holds probabilities
                    tables[key] = packed
                elif kind == "word" and top <= _HIGHEST_RATIO:
                    name, word = key.split("\t", 1)
                    words[name, word] = packed
                else:
                    raise ValueError(kind)
        except ValueError:
            raise problem("this line is damaged.", number) from None
    return Weights(rules, classes, tables, words)


STEP = 0.2
"""A packed table is `top:characters`. Each stands for exp(STEP * (top - its distance from "!"))."""
LEVELS = ord("~") - ord("!")
LOWEST = math.exp(-999 * STEP)
