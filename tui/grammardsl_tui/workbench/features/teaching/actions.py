"""Teaching a shift-reduce scan, and adding one to a grammar that has none."""

from __future__ import annotations

import asyncio
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.scan_list import scan_file_name
from grammardsl.scans.common.abilities import Imitating
from grammardsl.workspace.results import Results
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.features.references.actions import sentence_results
from grammardsl_tui.workbench.widgets.dialogs import Ask, Choose
from grammardsl_tui.workbench.widgets.inks import printable
from grammardsl_tui.workbench.widgets.tips import Tip

if TYPE_CHECKING:
    from grammardsl.scans.shift_reduce.scan import ShiftReduceScan


async def add_untaught(bench: Bench) -> None:
    from grammardsl.workspace.teaching.starting import prepare_untaught_scan

    sources = bench.workspace.sources
    if sources.single:
        raise GrammarDslError("This scan is open on its own. To add another, open its folder.")
    options = {"items": "On the constructs of the earlier scans", "words": "On words"}
    body = "It runs last, and learns to parse from the actions that you confirm or type."
    over = await bench.ask(Choose("Add a scan to teach", options, body))
    if over and (name := await bench.ask(Ask("Add a scan to teach", "Its name.", "taught"))):
        path = sources.folder / scan_file_name(name)
        with bench.workspace.changing():
            sources.add_scan(name, content=prepare_untaught_scan(path, over == "words"))
        bench.go_to(path)
        await teach(bench)


def _chosen_scan(bench: Bench, results: Results) -> ShiftReduceScan | None:
    """The one whose file is in the editor, or else the last."""
    from grammardsl.workspace.teaching.teacher import teachable

    scans, path = teachable(results.now), bench.buffer.path if bench.buffer else None
    own = [scan for scan in scans if path in (scan.path, scan.setup.path_of("features"))]
    return (own or scans)[-1] if scans else None


async def teach(bench: Bench) -> None:
    from grammardsl.workspace.teaching.teacher import Teacher, open_session
    from grammardsl_tui.workbench.features.teaching.screen import TeachingScreen

    workspace, results = bench.workspace, await sentence_results(bench)
    if (scan := _chosen_scan(bench, results)) is None:
        await add_untaught(bench)
        return
    chosen = workspace.choice.typed or workspace.choice.position
    unsaved = [buffer.path for buffer in workspace.sources.unsaved]
    session = await asyncio.to_thread(open_session, results.now, scan, chosen, unsaved)
    if (half := session.journal.unfinished) and half is not session.log:
        options = {"resume": "Carry on with it", "chosen": "Teach the chosen sentence"}
        body = printable(half.sentence.text())
        answer = await bench.ask(Choose("A sentence is half taught", options, body))
        if answer is None:
            return
        if answer == "resume":
            session.show(half.sentence)
    if not bench.is_active:
        return
    bench.app.clear_notifications()
    teacher = Teacher(workspace, scan, session)
    try:
        place = await bench.app.push_screen_wait(TeachingScreen(workspace, teacher))
    finally:
        teacher.close()
    if session.position < len(results.now.corpus):
        workspace.choice.choose(session.position)
    if place:
        bench.go_to(place.path, place.line)


FEATURE = Feature(
    "Teaching",
    [
        BenchAction("teach", "Teach a parser by example", teach, ("shift+f8",)),
        BenchAction("add_untaught", "Add a scan to teach…", add_untaught),
    ],
    tips=[
        Tip(Imitating, "has no rules: it learns from examples", "teach", "teaches it more", "teach")
    ],
)
