"""The figures beside each rule in the editor. They follow their lines while the author types."""

from __future__ import annotations

from collections.abc import Sequence

from rich.style import Style
from rich.text import Text

from grammardsl.analysis.rule_statistics import RuleStatistics
from grammardsl.workspace.derived import placed_rules
from grammardsl_tui.workbench.widgets.inks import Inks

_HITS_COLUMNS = 8
WIDE_EDITOR = 80
"""A narrower editor keeps a column for the share alone, and shows hits where a line leaves room."""


def share_columns(rules: Sequence[RuleStatistics]) -> int:
    return max([5, *(len(rule.share) + ("/" in rule.share) for rule in rules)])


def share_ink(rule: RuleStatistics, inks: Inks) -> Style:
    if rule.right >= 0.9 * rule.judged:
        return inks.good
    return inks.warn if rule.right >= 0.5 * rule.judged else inks.bad


class RuleGutter:
    """`rules` were measured on the text `measured`, which the editor may since have left behind."""

    def __init__(self, measured: str = "", rules: Sequence[RuleStatistics] = ()) -> None:
        self.rules, self._measured = rules, measured.split("\n")
        self._share_columns = share_columns(rules)
        self._lines: list[str] = []
        self._rows: dict[int, tuple[RuleStatistics, bool]] = {}

    def columns(self, editor_width: int) -> int:
        return self._share_columns + _HITS_COLUMNS * (editor_width >= WIDE_EDITOR)

    def figures(self, lines: list[str], row: int, room: int, inks: Inks) -> Text:
        """What fits in `room` cells for the rule that starts on that row. An edited one is dim."""
        if row not in self._placed(lines):
            return Text()
        rule, edited = self._rows[row]
        hits = Text(f"{rule.hits:,}", inks.faint if rule.hits else inks.warn)
        share = Text(f"{rule.share:>{self._share_columns}}", share_ink(rule, inks))
        figures = Text.assemble(hits, " ", share)
        if figures.cell_len >= room:
            short = hits.plain if rule.hits < 1000 else f"{rule.hits // 1000}k"
            figures = Text.assemble(share if rule.judged else (short, hits.style))
        return Text.assemble((figures.plain, inks.faint)) if edited else figures

    def summary(self, lines: list[str], row: int) -> str:
        """The figures in words, for the rule that holds that row."""
        for first, (rule, _) in self._placed(lines).items():
            if first <= row <= first + rule.statement.last_line - rule.statement.line:
                return rule.summary
        return ""

    def _placed(self, lines: list[str]) -> dict[int, tuple[RuleStatistics, bool]]:
        if lines != self._lines:
            self._lines, self._rows = lines[:], placed_rules(self.rules, self._measured, lines)
        return self._rows
