"""Naming, comparing and restoring saved versions, and writing a report."""

from __future__ import annotations

import asyncio

from rich.text import Text

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.evaluating import Run
from grammardsl.workspace.history.differences import difference
from grammardsl.workspace.history.entries import Entry
from grammardsl.workspace.history.store import NOW
from grammardsl.workspace.history.versions import grammar_at, prepare_restore
from grammardsl.workspace.report.contents import report_on
from grammardsl.workspace.report.page import write_page
from grammardsl_tui.drawing.history import difference_lines
from grammardsl_tui.drawing.text import styled
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature, View
from grammardsl_tui.workbench.features.files.actions import working_folder
from grammardsl_tui.workbench.features.history.view import EntryList, HistoryView
from grammardsl_tui.workbench.widgets.dialogs import Ask, AskPath, typed_path
from grammardsl_tui.workbench.widgets.inks import short_path
from grammardsl_tui.workbench.widgets.keys import described


async def _chosen(bench: Bench) -> tuple[HistoryView, Entry]:
    view = await bench.show_view("history")
    assert isinstance(view, HistoryView)
    view.list.redraw()
    if view.list.chosen is None:
        raise GrammarDslError("There is no history yet. Each save adds to it.")
    return view, view.list.chosen


async def _latest_run(bench: Bench) -> Run:
    if (results := await bench.fresh_results()) is None or bench.workspace.stale:
        raise GrammarDslError("The grammar does not compile. Ctrl+G goes to the error.")
    return results.now


async def name(bench: Bench) -> None:
    view, entry = await _chosen(bench)

    def give(answer: str) -> None:
        view.list.history.name(entry, answer)
        bench.workspace.recorded()

    body = "A named entry is a stage, and has its rows in the table of stages."
    await bench.ask_and_use(Ask(f"Name entry {entry.number}", body, entry.name), give)


async def compare(bench: Bench) -> None:
    view, entry = await _chosen(bench)
    workspace, history, now = bench.workspace, view.list.history, await _latest_run(bench)
    entries = {each.number: each for each in (view.list.marked, entry) if each}
    pair = [entries[number] for number in sorted(entries)]
    titles = [*(each.title for each in pair), NOW]
    readers = workspace.visible_under, workspace.blind_under

    def lines() -> list[Text]:
        old, new, *_ = *(grammar_at(history, each) for each in pair), now.grammar
        found = difference(history, old, new, now.grammar.manifest, *readers)
        return [*difference_lines(found, *titles[:2])]

    view.detail.show_comparison(waiting := [Text("Comparing…", "dim")])
    try:
        shown = await asyncio.to_thread(lines)
    except GrammarDslError as error:
        shown = [styled(error, "red")]
    if view.detail.comparison is waiting:  # else a later comparison has taken its place
        view.detail.show_comparison(shown)


async def restore(bench: Bench) -> None:
    view, entry = await _chosen(bench)
    workspace = bench.workspace
    plan = prepare_restore(view.list.history, entry, workspace.sources.live_texts())
    for path in plan.edits:
        # Only an editor that held the old text can undo the change.
        await bench.editors.show(workspace.sources.open(path)).wait_for_refresh()
    with workspace.changing() as sources:  # all at once, so that a kill leaves all or none
        for path, text in plan.edits.items():
            sources.open(path).text = text
    workspace.recorded()
    message = f"Nothing to restore from {entry.title}."
    if plan.edits:
        bench.go_to(next(iter(plan.edits)))
        names = ", ".join(path.name for path in plan.edits)
        message = (
            f"Restored {entry.title} as unsaved edits of {names}. "
            f"^Z undoes each, and entry {plan.before.number} holds what was there."
        )
    if plan.left:
        message += (
            f"\nLeft alone, as not this grammar's own: {', '.join(map(short_path, plan.left))}"
        )
    bench.tell(message, 8)


async def write_report(bench: Bench) -> None:
    workspace, now = bench.workspace, await _latest_run(bench)
    if not len(now.corpus):
        raise GrammarDslError("A report needs a corpus. Name one in grammar.toml.")

    async def write_to(answer: str) -> None:
        path = typed_path(answer)

        def write() -> None:
            unseen = workspace.blind_under(now.grammar.manifest)
            write_page(path, report_on(now.grammar, now.corpus, unseen))

        await asyncio.to_thread(write)
        bench.tell(f"Wrote {short_path(path)}", 8)

    # Nobody would look for it in the folder that holds the copy of a sample.
    folder = working_folder(bench) if workspace.sample else workspace.sources.folder
    body = "One HTML page of scores, plots, errors and sentences, with your unsaved edits."
    dialog = AskPath("Write a report", body, short_path(folder / "report.html"))
    await bench.ask_and_use(dialog, write_to)


FEATURE = Feature(
    "History",
    [
        BenchAction("name_entry", "Name the chosen entry as a stage…", name),
        BenchAction("compare_entry", "Compare the chosen entry", compare),
        BenchAction("restore_entry", "Restore the chosen entry", restore),
        BenchAction("report", "Write an HTML report…", write_report),
    ],
    [View("history", "History", HistoryView, ("shift+f9",))],
    {"History": described(EntryList)},
)
