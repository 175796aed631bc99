"""`match analogy`: a scan that builds the tree above a sentence's phrases from similar cases."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, lru_cache

from grammardsl.analogy.case_file import read_cases
from grammardsl.analogy.cases import CaseBase
from grammardsl.analogy.parser import Analysis, analyse, spans_of
from grammardsl.diagnostics import Diagnostic, GrammarError
from grammardsl.scans.base import Scan
from grammardsl.scans.scan_file import ScanFile
from grammardsl.sentence import Origin, Sentence

_REMEMBERED = 5000
_read_cases = lru_cache(maxsize=4)(read_cases)


class AnalogyScan(Scan):
    def __init__(self, file: ScanFile) -> None:
        super().__init__(file.name, file.path, file.examples)
        settings = file.settings("cases", "corrections", "phrases")
        if "cases" not in settings:
            cause = 'an analogy scan needs its cases. Add a line such as: cases "cases.txt"'
            raise GrammarError(Diagnostic(cause, file.path, 1))
        self._cases, self._corrections = (
            _read_cases(file.read(setting), file.locate(setting)) if setting else []
            for setting in (settings["cases"], settings.get("corrections"))
        )
        self._analysis = lru_cache(maxsize=_REMEMBERED)(self._analyse)

    @cached_property
    def base(self) -> CaseBase:
        return CaseBase(self._cases, self._corrections)

    @cached_property
    def labels(self) -> frozenset[str]:
        cases = (*self._cases, *self._corrections)
        return frozenset(span.label for case in cases for span in case.spans)

    @property
    def needs_penn_tags(self) -> bool:
        return True

    def _analyse(self, sentence: Sentence) -> Analysis:
        return analyse(sentence, self.base)

    def apply(self, sentence: Sentence) -> Sentence:
        spans = spans_of(self._analysis(sentence), self.base, Origin(self.name))
        return replace(sentence, spans=spans)


def build(file: ScanFile) -> Scan:
    return AnalogyScan(file)
