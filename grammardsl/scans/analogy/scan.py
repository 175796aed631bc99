"""`match analogy`: a scan that builds the tree above a sentence's phrases from similar cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.language.sources import Sources
from grammardsl.model.sentence import Origin, Sentence, Span
from grammardsl.scans.analogy import explaining
from grammardsl.scans.analogy.case_file import read_cases, with_case
from grammardsl.scans.analogy.cases import CaseBase
from grammardsl.scans.analogy.index import IndexedCases
from grammardsl.scans.analogy.measures import AnalogyTally
from grammardsl.scans.analogy.parser import Analysis, analyse, spans_of
from grammardsl.scans.common.abilities import Lesson, Measuring, Narrating, Teachable, Workload
from grammardsl.scans.common.explanation import Explanation, Move, Question
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.common.protocol import Scan, Trait
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.rules import scan as rules

_REMEMBERED = 5000


# Filing a treebank takes seconds, which neither a correction nor an edit should pay again.
_case_file = lru_cache(maxsize=2)(IndexedCases)


class AnalogyScan(Narrating, Measuring, Teachable):
    traits = Trait.NEEDS_PENN_TAGS

    def __init__(self, file: ScanFile) -> None:
        super().__init__(file.name, file.path, file.examples)
        self._file = file
        self._settings = file.settings("cases", "corrections", "phrases", "keys")
        if "cases" not in self._settings:
            cause = 'an analogy scan needs its cases. Add a line such as: cases "cases.txt"'
            raise GrammarError(Diagnostic(cause, file.path, 1))
        cases = self._settings["cases"]
        keys = self._settings.get("keys")
        broad = keys is not None and keys.choice(("narrow", "broad")) == "broad"
        self._cases = _case_file(file.read(cases), file.locate(cases), broad)
        self._corrections: list[Sentence] = []
        if setting := self._settings.get("corrections"):
            self._corrections = read_cases(file.read(setting), file.locate(setting))
        if setting := self._settings.get("phrases"):
            file.read(setting)
        self.analysis = lru_cache(maxsize=_REMEMBERED)(self._analyse)

    @cached_property
    def base(self) -> CaseBase:
        learned = self._cases.base
        return learned.corrected(self._corrections) if self._corrections else learned

    @cached_property
    def labels(self) -> frozenset[str]:
        return self._cases.labels | {s.label for case in self._corrections for s in case.spans}

    def _analyse(self, sentence: Sentence) -> Analysis:
        return analyse(sentence, self.base)

    def apply(self, sentence: Sentence) -> Sentence:
        spans = spans_of(self.analysis(sentence), self.base, Origin(self.name))
        return replace(sentence, spans=spans)

    def taught(self, reference: Sentence) -> Lesson | None:
        setting = self._settings.get("corrections")
        if not (setting and reference.spans and all(reference.tags)):
            return None
        # From the disk, so that what another editor added since the scan was built is kept.
        path, on_disk = self._file.locate(setting), replace(self._file, sources=Sources())
        text = with_case(on_disk.read(setting), path, reference)
        sources = Sources({**self._file.sources.seen, path: text}, self._file.sources.splitting)
        return Lesson(path, text, AnalogyScan(replace(self._file, sources=sources)))

    def why(self, question: Question, span: Span) -> Explanation:
        analysis = self.analysis(question.before)
        return self._placed(explaining.why(analysis, self.base, question.after, span))

    def why_not(self, question: Question, span: Span) -> Explanation:
        analysis = self.analysis(question.before)
        return self._placed(explaining.why_not(analysis, self.base, question, span))

    def _placed(self, found: Explanation) -> Explanation:
        path, line = (found.path, found.line) if found.path else (self.path, 1)
        because = found.because and self._placed(found.because)
        return replace(found, scan=self.name, path=path, line=line, because=because)

    def moves(self, question: Question) -> list[Move]:
        mode = explaining.MODE_NAMES[self.analysis(question.before).mode]
        message = f"{self.name} ran in {mode}."
        return [move._replace(message=message) for move in super().moves(question)]

    def measures(self, work: Workload) -> Sequence[Measure]:
        before, after, _, checkpoint = work
        tally = AnalogyTally()
        for given, output, reference in zip(
            before.sentences(), after.sentences(), before.corpus, strict=True
        ):
            checkpoint()
            tally.add_parse(
                self.analysis(given).mode, output, reference if reference.is_complete else None
            )
            if reference.is_complete and self._phrase_rules:
                tally.add_phrases(replace(reference, tags=given.tags), self._phrase_rules)
        return tally.measures()

    @cached_property
    def _phrase_rules(self) -> Scan | None:
        if setting := self._settings.get("phrases"):
            path = self._file.locate(setting)
            sources = Sources(self._file.sources.seen, self._file.sources.splitting)
            return rules.build(ScanFile(path.stem, path, sources))
        return None
