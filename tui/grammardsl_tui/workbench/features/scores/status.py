"""The top line: what is open, the overall score, and what the edit did to it."""

from __future__ import annotations

from collections.abc import Sequence

from rich.text import Text

from grammardsl.base.diagnostics import counted
from grammardsl.model.summary import facts_of
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.results import Filter, Results
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.features.matches.marks import edit_counts
from grammardsl_tui.workbench.features.translation.scores import figures, word_for
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable, short_path
from grammardsl_tui.workbench.widgets.pane import Bar
from grammardsl_tui.workbench.widgets.tips import Tip, tip_for

_FIRST_TO_GO = ("documents", "labels", "words", "formats", "sentences", "corpus")


class StatusLine(Bar):
    FOLLOWS = Topic.RESULTS | Topic.FILES

    def __init__(self, workspace: Workspace, tips: Sequence[Tip]) -> None:
        super().__init__(workspace)
        self._ticks_waited = 0
        self._tips = tips
        self._welcoming = True

    def end_welcome(self) -> None:
        if self._welcoming:
            self._welcoming = False
            self.follow(Topic.FILES)

    def on_mount(self) -> None:
        self.set_interval(0.2, self._tick)

    def _tick(self) -> None:
        """Only a slow evaluation is announced, so that typing does not make the line flicker."""
        before = self._ticks_waited
        self._ticks_waited = before + 1 if self.workspace.evaluating else 0
        if self._ticks_waited == 2 or before > self._ticks_waited:
            self.redraw()

    def redraw(self) -> None:
        workspace, results = self.workspace, self.workspace.results
        if workspace.stale or (results and len(results.sentences(Filter.CHANGED))):
            self._welcoming = False  # the author is at work in another editor
        if self._welcoming and results and (welcome := self._welcome()):
            self.show_lines([welcome])
            return
        outcome = self._outcome()
        room = max(self.columns - outcome.cell_len - 2, 0)
        parts = self._subject()
        for name in _FIRST_TO_GO:
            if Text(" · ").join(parts.values()).cell_len > room:
                parts.pop(name, None)
        subject = Text(" · ").join(parts.values())
        subject.truncate(max(room, 1), overflow="ellipsis", pad=True)
        self.show_lines([Text.assemble(" ", subject, " ", outcome)])

    def _welcome(self) -> Text:
        """It stands in for this line, where it covers nothing that the first screen explains."""
        inks = inks_of(self)
        sample, bright = self.workspace.sample, inks.accent + inks.strong
        copy = f" This is your own copy of {sample}"
        if found := tip_for(self.workspace, self._tips):
            name, tip = found
            offer = inks.button(tip.key, f"{tip.effect}.", tip.action)
            line = Text.assemble((printable(f" {name} {tip.nature}. "), bright), offer)
            if line.cell_len > self.columns:
                line = Text.assemble(" ", offer)
            if sample is None or line.cell_len + len(copy) >= self.columns:
                outcome = self._outcome()
                gap = self.columns - line.cell_len - outcome.cell_len
                return Text.assemble(line, " " * gap, outcome) if gap > 1 else line
        elif sample is None:
            return Text()
        else:
            part = "entry" if self.workspace.translates else "rule"
            line = Text.assemble((f" Change any {part}, and the scores follow.", bright))
        line.append(copy)
        place = Text(printable(f", in {short_path(self.workspace.sources.location)}"))
        return line + (place if line.cell_len + place.cell_len <= self.columns else ".")

    def _subject(self) -> dict[str, Text]:
        workspace = self.workspace
        parts = {"grammar": Text(printable(workspace.sources.location.name), "bold")}
        if sources := workspace.corpus_sources:
            more = f" +{len(sources) - 1}" if len(sources) > 1 else ""
            parts["corpus"] = Text(printable(sources[0].name) + more)
            if workspace.results:
                ink = on_click("corpus_summary")
                for name, fact in facts_of(workspace.results.now.corpus).items():
                    parts[name] = Text.assemble((printable(fact), ink))
        if workspace.translates and workspace.results and "sentences" in parts:
            parts.pop("labels", None)  # these two speak of brackets, which are not scored
            parts["sentences"] = Text(counted(len(workspace.results.now.corpus), "sentence"))
        return parts

    def _score(self, results: Results) -> Text:
        inks, corpus, counts = inks_of(self), results.now.corpus, results.now.evaluation.overall
        if results.judged:
            return Text.assemble(
                (f"{counts.correct:,} of {counts.candidate:,} judged right", inks.strong)
            )
        line = Text.assemble((f"F1 {counts.shown('f1', 1)} ", inks.strong))
        if not corpus.annotated.all():
            line.append(f"on {counted(int(corpus.annotated.sum()), 'sentence')} ")
        return line.append_text(inks.delta(results.comparison.overall.f1))

    def _outcome(self) -> Text:
        workspace, inks = self.workspace, inks_of(self)
        results, line = workspace.results, Text()
        if results and workspace.evaluating and self._ticks_waited >= 2:
            line.append("running…  ", inks.accent)
        elif workspace.stale:
            word = " stale " if results else " does not compile "
            line.append(word, inks.warn + inks.chosen + on_click("next_problem")).append("  ")
        if results is None:
            return line if workspace.stale else Text("reading…", inks.faint)
        shown = {Filter.CHANGED: inks.accent}
        if results.translated:
            for figure in figures(results.translated, inks):
                line.append_text(figure).append("  ")
            if any(len(results.sentences(which)) for which in (Filter.FIXED, Filter.BROKEN)):
                shown = {Filter.FIXED: inks.good, Filter.BROKEN: inks.bad}
        elif results.now.corpus.has_reference:
            shown = {Filter.FIXED: inks.good, Filter.BROKEN: inks.bad}
            if results.now.evaluation.chosen:
                line.append("partial ", inks.warn + on_click("scored_labels"))
            line.append_text(self._score(results)).append("  ")
            if not any(len(results.sentences(which)) for which in shown):
                shown = {Filter.CHANGED: inks.accent}
        if results.is_for_extraction:
            rows = counted(len(results.matches.now), "row")
            line.append(rows, inks.strong + on_click("view_matches")).append(" ")
            line.append_text(edit_counts(results.matches, inks) or Text(" no change ", inks.faint))
        elif len(results.sentences(Filter.CHANGED)):
            for which, ink in shown.items():
                count = len(results.sentences(which))
                style = (ink if count else inks.faint) + on_click(f"list_{which.value}")
                line.append(f"{count:,} {word_for(which, results)}", style).append("  ")
        else:
            line.append("no change ", inks.faint)
        return line.append(results.since, inks.faint + on_click("compare"))
