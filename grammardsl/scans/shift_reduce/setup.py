"""A shift-reduce scan's settings and files, and the model that they lead to."""

from __future__ import annotations

import hashlib
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.base.decoding import read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.base.progress import Report, quietly
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.shift_reduce.features import read_features
from grammardsl.scans.shift_reduce.knowledge import Knowledge, read_concepts, read_frames
from grammardsl.scans.shift_reduce.logs import Log, current, read_logs
from grammardsl.scans.shift_reduce.stored import STRUCTURES, Stored, read_stored

if TYPE_CHECKING:
    from grammardsl.scans.shift_reduce.examples import Examples
    from grammardsl.scans.shift_reduce.model import Model

DEFAULTS = Path(__file__).with_name("defaults")
DEFAULT_BEAM = 3
_NAMES = ("log", "features", "concepts", "frames", "model", "structure", "beam", "over")
_QUICK_LINES = 15_000
"""A log of up to so many lines is learned from in a second or two."""
_Text = tuple[str, Path]


def default_text(name: str) -> str:
    return read_text(DEFAULTS / f"{name}.txt")


@lru_cache(maxsize=8)
def _knowledge(concepts: _Text, frames: _Text) -> Knowledge:
    return Knowledge(read_concepts(*concepts), read_frames(*frames))


class Setup:
    """Raises GrammarError. The log need not exist yet, and other files have defaults."""

    def __init__(self, file: ScanFile) -> None:
        self.file, self.settings = file, file.settings(*_NAMES)
        settings = self.settings
        if "log" not in settings and "model" not in settings:
            cause = 'a shift-reduce scan needs a log to learn from. Add: log "actions.log"'
            raise GrammarError(Diagnostic(cause, file.path, 1))
        structure, beam, over = map(settings.get, ("structure", "beam", "over"))
        self.structure = structure.choice(STRUCTURES) if structure else STRUCTURES[0]
        self.beam = min(beam.number(1), 256) if beam else DEFAULT_BEAM
        self.over_words = bool(over and over.choice(("items", "words")) == "words")
        texts = [self._text(name) for name in ("features", "concepts", "frames")]
        self.knowledge = _knowledge(*texts[1:])
        self.features = read_features(*texts[0], self.knowledge)
        self.log_path, self.model_path = self.path_of("log"), self.path_of("model")
        self.log_text, self.model_text = self._if_there("log"), self._if_there("model")
        if not self.log_path:
            file.read(settings["model"])
        parts = [self.structure, str(self.over_words), self.log_text]
        parts += [repr(self.features.written), repr(self.knowledge.parents)]
        parts.append(repr(self.knowledge.verbs))  # so stored models depend on the name of `Slot`
        self.source = hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]

    def path_of(self, name: str) -> Path | None:
        return self.file.locate(self.settings[name]) if name in self.settings else None

    def _text(self, name: str) -> _Text:
        if path := self.path_of(name):
            return self.file.read(self.settings[name]), path
        return default_text(name), DEFAULTS / f"{name}.txt"

    def _if_there(self, name: str) -> str:
        path, sources = self.path_of(name), self.file.sources
        return sources.read(path) if path and sources.exists(path) else ""

    @property
    def quick_to_learn(self) -> bool:
        return self.log_path is not None and self.log_text.count("\n") <= _QUICK_LINES

    @cached_property
    def stored(self) -> Stored | None:
        """The model's file, unless it is out of date and learning again is quick."""
        if not (self.model_path and self.model_text):
            return None
        stored = read_stored(self.model_text, self.model_path)
        return None if stored.source != self.source and self.quick_to_learn else stored

    @cached_property
    def logs(self) -> list[Log]:
        """Every log in the file, including those that a later one replaces."""
        return read_logs(self.log_text, self.log_path) if self.log_path else []

    def examples(self, report: Report = quietly) -> Examples:
        from grammardsl.scans.shift_reduce.examples import examples_of

        return examples_of(current(self.logs), self.features, self.over_words, report)

    def learn(self, report: Report = quietly) -> Model:
        """Reading the examples and fitting them each count as half of the work."""
        from grammardsl.scans.shift_reduce.model import train

        examples = self.examples(lambda done, total: report(done, 2 * total))
        return train(examples, self.structure, lambda done, total: report(total + done, 2 * total))
