"""Precision, recall and F1 for each construct, each with its change."""

from __future__ import annotations

from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.base.diagnostics import counted
from grammardsl.grammars.scored_labels import briefly, on_offer
from grammardsl.scoring.bootstrap import Interval
from grammardsl.scoring.comparison import Delta
from grammardsl.scoring.counts import Counts
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.measurer import Measurer
from grammardsl.workspace.results import Filter, Results
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.features.matches.marks import label_lines
from grammardsl_tui.workbench.features.scores.brief import brief_lines
from grammardsl_tui.workbench.features.scores.field_lines import field_lines
from grammardsl_tui.workbench.features.scores.judged_lines import judged_lines
from grammardsl_tui.workbench.features.scores.measure_lines import measure_lines
from grammardsl_tui.workbench.features.translation.scores import brief_line, score_lines
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.pane import Lines

_BARS = "▁▂▃▄▅▆▇█"
_REFERENCE_TAGS = 'With your tags. ^P "retag" scores the tagger too.'
_WORTH_A_ROW = 0.05
"""The share of the reference that no rule builds, above which a narrow screen says so."""
NO_CORPUS = 'There is no corpus. Name one in grammar.toml, as corpus = "file.txt".'


class Scores(Lines):
    FOLLOWS = Topic.RESULTS | Topic.EVIDENCE
    URGENT = True
    DEFAULT_CLASSES = "framed"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("l", "perform('scored_labels')", "Choose the labels to score"),
    ]
    HINTS = (("↑↓", "scroll"), ("l", "labels", "scored_labels"), ("esc", "editor", "editor"))

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.measurer = Measurer(workspace, self.redraw)
        self.at_unmount.callback(self.measurer.close)

    def redraw(self) -> None:
        if not self.workspace.translates:
            self.measurer.follow()
        workspace, results = self.workspace, self.workspace.results
        if workspace.stale != self.has_class("stale"):  # restyling can wait for the figures
            self.call_next(lambda: self.set_class(workspace.stale, "stale"))
        if results is None:
            lines = self._prose("Scores appear once the grammar compiles." * workspace.stale)
        elif not len(results.now.corpus):
            lines = self._prose(NO_CORPUS if not workspace.corpus_sources else "No sentences.")
        elif results.translated and self.open_at_top:
            lines = [brief_line(results.translated, inks_of(self))]
        elif results.translated:
            lines = self.folded(*score_lines(results, results.translated, inks_of(self)))
            lines += self._trail("chrF")
        elif self.open_at_top:
            lines = self._brief(results)
        else:
            lines = self._in_full(results)
        note = Text()
        if workspace.translates:
            self.caption("Scores" + " · stale" * workspace.stale)
        elif not self.open_at_top:
            if measures := measure_lines(self.measurer, inks_of(self), self.columns):
                lines = [*lines, Text(), *measures]
                if len(lines) > self.content_region.height:
                    note = Text(f"more measures below: {'tab, ' * (not self.has_focus)}↓")
            self.caption(self._title(), self._gain_note(self.outer_size.width - 6) or note)
        if workspace.stale:
            for line in lines:
                line.stylize("dim")
        self.show_lines(lines)

    def _title(self) -> str:
        results, title = self.workspace.results, "Scores"
        if results is None:
            return title
        corpus = results.now.corpus
        title += " · retagged" * bool(corpus.retag)
        title += " · partial" * bool(results.now.evaluation.chosen)
        if not results.judged and 0 < (scored := corpus.annotated.sum()) < len(corpus):
            title += f" · on {counted(int(scored), 'sentence')}"
        return title + " · stale" * self.workspace.stale

    def _brief(self, results: Results) -> list[Text]:
        evidence, inks = self.workspace.evidence, inks_of(self)
        lines = brief_lines(results, evidence, self._title(), self._gain_note, inks, self.columns)
        if len(lines) == 1 and results.now.corpus.has_reference and not results.judged:
            evaluation = results.now.evaluation
            unbuilt = set(on_offer(results.now.grammar, evaluation))
            lost = sum(
                n.reference for label, n in evaluation.constructs.items() if label in unbuilt
            )
            if lost > _WORTH_A_ROW * evaluation.overall.reference:
                lines += self._choice(results)
        return lines

    def _in_full(self, results: Results) -> list[Text]:
        if results.judged:
            lines = judged_lines(results.judged, results.comparison, inks_of(self), self.columns)
            lines += self._prose(" ".join(results.judged.notes()), "dim")
        elif results.now.corpus.has_reference:
            lines = self._table(results)
            if results.now.corpus.tagged_by_reference:
                lines += self._prose(_REFERENCE_TAGS, "dim")
        elif results.is_for_extraction:
            wanted = results.now.grammar.manifest.extracted
            lines = label_lines(results.matches, wanted, inks_of(self), self.columns)
            lines += self._prose("\nFor P, judge matches: y, n in Matches.", "dim")
        else:
            changed = counted(len(results.sentences(Filter.CHANGED)), "sentence")
            lines = self._prose(
                f"This corpus has no reference, so there are no scores. ^R starts one.\n\n"
                f"{changed} changed {results.since}. F2 steps through the changes."
            )
        return lines

    def _prose(self, text: str, style: str = "") -> list[Text]:
        return self.folded(Text(text, style))

    def _table(self, results: Results) -> list[Text]:
        inks, evaluation, comparison = inks_of(self), results.now.evaluation, results.comparison
        headings = ["", "ref", "cand", "ok", "P", "ΔP", "R", "ΔR", "F1", "ΔF1"]
        rows = [[Text(heading, inks.faint) for heading in headings]]
        total = "these" if evaluation.chosen else "all"
        rows.append(self._row(Text(total, inks.strong), evaluation.overall, comparison.overall))
        evidence, notes = self.workspace.evidence, list[Text]()
        if evidence and evidence.blind:
            blind = evidence.blind
            rows.append(self._row(Text("blind", inks.strong), blind.delta.after, blind.delta))
            notes.append(self._interval(" └", blind.interval))
            if evidence.results is not results:  # it keeps its place until the new one comes
                for cell in (*rows[-1], *notes):
                    cell.stylize("dim")
        elif evidence and evidence.blind_problem:
            notes.append(Text(printable(f"blind corpus: {evidence.blind_problem}"), inks.warn))
        for label, counts in sorted(evaluation.constructs.items(), key=lambda c: -c[1].reference):
            name = Text(printable(label), inks.label)
            rows.append(self._row(name, counts, comparison.constructs.get(label)))
        widths = [max(row[column].cell_len for row in rows) for column in range(len(headings))]
        widths[5::2] = [5] * 3  # so that nothing shifts when a delta appears
        # Counts give way first, then the label is cut; the deltas always stay.
        shown = list(range(len(headings)))
        for column in (2, 3, 1):
            if sum(widths[kept] + 1 for kept in shown) - 1 > self.columns:
                shown.remove(column)
        spare = self.columns - sum(widths[kept] + 1 for kept in shown) + 1
        if spare < 0:  # a delta of ten points or more gives up its decimal to spare the label
            widths[5::2] = [4] * 3
            widths[0] = max(widths[0] + min(spare + 3, 0), 3)
            for row in rows:
                row[5::2] = map(_without_decimal, row[5::2])
        gap = " " * (2 if spare >= len(shown) - 4 else 1)
        lines = []
        for row in rows:
            line = Text()
            for column in shown:
                is_delta = column in (5, 7, 9)
                row[column].truncate(widths[column], overflow="ellipsis")
                row[column].align("left" if is_delta or not column else "right", widths[column])
                line.append(" " if is_delta else gap if column else "")
                line.append_text(row[column])
            lines.append(line)
        for note in filter(None, notes):
            at = 3 if evidence and evidence.blind else len(lines)  # under its row, and so in sight
            lines[at:at] = self.folded(note)
        lines += field_lines(results, inks, self.columns)
        # An offer that is scrolled out of sight is none, and it matters most with many labels.
        at = len(lines) if evaluation.left_out else max(self.content_region.height - 1, 3)
        lines[at:at] = self._choice(results)
        if evaluation.helpers:
            unscored = printable(f"not scored: {', '.join(evaluation.helpers)}")
            lines += self.folded(Text(unscored, inks.faint))
        return lines + self._trail()

    def _choice(self, results: Results) -> list[Text]:
        """One quiet line on the labels that are left out, or that could be."""
        now = results.now
        if labels := now.evaluation.left_out:
            lead = "left out:"
        elif labels := on_offer(now.grammar, now.evaluation):
            lead = "no rule for"
        else:
            return []
        line, key = Text(printable(f"{lead} {briefly(labels)}")), " · tab l chooses"
        line.truncate(max(self.columns - len(key), 1), overflow="ellipsis")
        return [Text.assemble((line.plain + key, inks_of(self).faint + on_click("scored_labels")))]

    def _gain_note(self, room: int) -> Text:
        """Whether the gain is real, in the fullest wording that fits."""
        workspace, evidence = self.workspace, self.workspace.evidence
        if not evidence or evidence.results is not workspace.results:
            return Text()
        if workspace.stale or evidence.results.judged:
            return Text()
        leads = ("ΔF1, 95% interval:", "ΔF1 95%:", "95%:", "ΔF1")
        notes = [self._interval(lead, evidence.gain.interval) for lead in leads]
        return next((note for note in notes if note.cell_len <= room), notes[-1])

    def _interval(self, lead: str, interval: Interval) -> Text:
        if interval.verdict == "same":
            return Text()
        inks = inks_of(self)
        ink = {"gain": inks.good, "loss": inks.bad}.get(interval.verdict, inks.warn)
        return Text.assemble(f"{lead} {interval.points} ", (interval.meaning, ink))

    def _row(self, name: Text, counts: Counts, delta: Delta | None) -> list[Text]:
        cells = [name]
        cells += [Text(f"{n:,}") for n in (counts.reference, counts.candidate, counts.correct)]
        for measure in ("precision", "recall", "f1"):
            figure = counts.shown(measure, 1)
            cells.append(Text("100" if figure == "100.0" else figure, "bold" * (measure == "f1")))
            cells.append(inks_of(self).delta(getattr(delta, measure)) if delta else Text())
        return cells

    def _trail(self, measure: str = "F1") -> list[Text]:
        caption, inks = f"{measure} over edits ", inks_of(self)
        trail = list(self.workspace.f1_trail)[-max(self.columns - cell_len(caption), 2) :]
        if len(trail) < 2:
            return []
        low, spread = min(trail), max(trail) - min(trail)
        bars = "".join(_BARS[round((f1 - low) / spread * (len(_BARS) - 1))] for f1 in trail)
        return [Text.assemble((caption, inks.faint), (bars, inks.label))]


def _without_decimal(delta: Text) -> Text:
    if delta.cell_len > 4:
        delta.plain = f"{delta.plain[0]}{float(delta.plain[1:]):.0f}"
    return delta
