"""What to fix next: errors by frequency, rule statistics and search."""

from __future__ import annotations

import os
from typing import cast

from grammardsl.analysis.search import counts_csv
from grammardsl.base.atomic import write_atomically
from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature, View
from grammardsl_tui.workbench.features.analysis.errors import ErrorsView
from grammardsl_tui.workbench.features.analysis.find import FindView, PatternBox
from grammardsl_tui.workbench.features.analysis.rules import RulesView
from grammardsl_tui.workbench.features.translation.errors import DifferencesView
from grammardsl_tui.workbench.widgets.browser import Rows
from grammardsl_tui.workbench.widgets.dialogs import AskPath, Choose, typed_path
from grammardsl_tui.workbench.widgets.inks import printable, short_path
from grammardsl_tui.workbench.widgets.keys import described


async def show_errors(bench: Bench) -> None:
    """A second F3 goes on to the rules, for terminals that keep Shift+F3 to themselves."""
    if bench.workspace.translates:
        bench.set_focus(cast(DifferencesView, await bench.show_view("differences")).keyboard)
        return
    if any(view.has_focus_within for view in bench.query(ErrorsView)):
        await show_rules(bench)
        return
    view = cast(ErrorsView, await bench.show_view("errors"))
    bench.set_focus(view.keyboard)


async def show_rules(bench: Bench) -> RulesView:
    """Go to the rule at the editor's cursor or, if that has not moved, back to the same place."""
    view = cast(RulesView, await bench.show_view("rules"))
    bench.set_focus(view.keyboard)
    if editor := bench.editors.current:
        await bench.fresh_results()
        view.point_at(editor.buffer.path, editor.cursor_location[0] + 1)
    return view


async def ablate(bench: Bench) -> None:
    (await show_rules(bench)).toggle_ablation()


async def show_find(bench: Bench) -> None:
    """From a sentence that a match opened, go back to that match."""
    typing = bench.editors.has_focus_within or any(
        v.has_focus_within for v in bench.query(FindView)
    )
    view = cast(FindView, await bench.show_view("find"))
    view.editing = bench.buffer.path if bench.buffer else None
    if view.keyboard is view.case_list and not typing:
        bench.set_focus(view.keyboard)


async def export_counts(bench: Bench) -> None:
    view = next(iter(bench.query(FindView)), None)
    answer = view.answer.value if view and not view.answer.problems else None
    if not (answer and answer.counts):
        raise GrammarDslError("There are no counts to export. Press F4 and type a pattern.")

    async def export(name: str) -> None:
        if os.path.lexists(path := typed_path(name)):
            options = {"keep": "Keep it", "replace": "Replace it"}
            if (
                await bench.ask(Choose(printable(f"{short_path(path)} exists"), options))
                != "replace"
            ):
                return
        write_atomically(path, counts_csv(answer.counts, answer.by).encode(errors="replace"))
        bench.tell(f"Wrote {counted(len(answer.counts), 'count')} to {short_path(path)}.")

    dialog = AskPath("Export the counts", "The CSV file to write.", "counts.csv")
    await bench.ask_and_use(dialog, export)


FEATURE = Feature(
    "What to fix",
    [
        BenchAction(
            "errors",
            "Errors by frequency; again for rule statistics",
            show_errors,
            ("f3",),
            "errors",
            foremost=True,
        ),
        BenchAction("find", "Find a pattern in the corpus", show_find, ("f4",), "find"),
        BenchAction("rules", "Rule statistics, and this rule's hits", show_rules, ("shift+f3",)),
        BenchAction("ablate", "Measure the F1 lost without each rule, or stop", ablate),
        BenchAction("export_counts", "Export the counts of a search as CSV…", export_counts),
        BenchAction(
            "figures", "Show or hide the figures beside rules", lambda b: b.editors.toggle_figures()
        ),
    ],
    [
        View("errors", "Errors", ErrorsView, opened_by="F3", relevant=lambda w: not w.translates),
        View("rules", "Rules", RulesView, opened_by="shift+F3"),
        View("find", "Find", FindView, opened_by="F4"),
    ],
    {
        "Errors": described(Rows, ErrorsView),
        "Rules": described(Rows, RulesView),
        "Find's pattern": described(PatternBox),
        "Find's results": described(Rows, FindView),
    },
)
