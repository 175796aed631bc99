"""Findings and steps as styled lines, for both the `why` command and the workbench."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text

from grammardsl.analysis.findings import Finding
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.explanation import Explanation
from grammardsl_tui.drawing.trees import Drawing, draw

SIGNS = {"correct": "✓", "spurious": "✗", "missed": "○"}
_WIDEST_PART = 36


def _after_place(link: Explanation) -> str:
    """The message, without the line and the scan that its `file:line` has just named."""
    opening = rf"^Line {link.line}( of {re.escape(link.scan or '')})? "
    return re.sub(opening, "This rule ", link.message) if link.path else link.message


@dataclass(frozen=True)
class Pen:
    """How to write: a style for each verdict, a way to make users' text safe, and file:line."""

    verdicts: Mapping[str, Style]
    safe: Callable[[str], str]
    place: Callable[[Path, int], Text]

    def text(self, text: str, style: Style | str = "") -> Text:
        return Text(self.safe(text), style)

    def question(self, finding: Finding) -> Text:
        verdict = "spurious" if finding.wrong_fields else finding.verdict
        sign = SIGNS.get(verdict, "")
        ink = self.verdicts.get(verdict, Style()) + Style(bold=True)
        return self.text(f"{sign} {finding.question}".lstrip(), ink)

    def account(self, finding: Finding) -> Iterator[tuple[int, Text]]:
        """Each line with its indent: the question, then every link of the chain of causes."""
        cause = finding.explanation
        verdict = "wrong field" if finding.wrong_fields else finding.verdict
        facts = (f"  {verdict}, words {cause.start}:{cause.end}", "dim")
        yield 0, Text.assemble(self.question(finding), facts)
        if finding.contrast:
            yield 2, self.text(finding.contrast)
        for link in cause.chain():
            place = Text.assemble(self.place(link.path, link.line), ": ") if link.path else Text()
            because = "" if link is cause else "↳ "
            yield 2, Text.assemble(because, place, self.text(_after_place(link)))
            for note in link.notes:
                yield from ((6, self.text(line, "dim")) for line in note.expandtabs(4).splitlines())
            yield from ((6, line) for line in self._parts(link, finding.sentence))
            for name, path, line, wanted in link.definitions:
                if wanted:
                    said = self.text(f": {name} wanted {wanted}")
                    yield 6, Text.assemble(self.place(path, line), said)

    def _parts(self, link: Explanation, sentence: Sentence) -> Iterator[Text]:
        names = [self.safe(" › ".join([*part.names, part.text])) for part in link.parts]
        width = min(max(map(cell_len, names), default=0), _WIDEST_PART)
        for name, part in zip(names, link.parts, strict=True):
            words = self.text(sentence.text(part.start, part.end), "bold")
            yield Text.assemble(name, " " * (width - cell_len(name)), (" → ", "dim"), words)

    def tree(
        self,
        sentence: Sentence,
        marks: Sequence[str],
        fresh: Sequence[bool] = (),
        touched: range = range(0),
    ) -> Drawing:
        """Errors carry their sign. What is `fresh`, and the `touched` words, stand out."""
        labels = [
            self.text(
                ("" if mark == "correct" else SIGNS.get(mark, "")) + span.label,
                self.verdicts.get(mark, Style())
                + (Style(bold=new, dim=not new) if fresh else None),
            )
            for span, mark, new in zip(
                sentence.spans, marks, fresh or [False] * len(marks), strict=True
            )
        ]
        return draw(
            sentence,
            labels,
            lambda at: self.text(sentence.words[at], "bold underline" if at in touched else ""),
            lambda at: self.text(sentence.tags[at], "dim"),
        )
