"""From a bracket to the line that causes it, and stepping through a sentence."""

from __future__ import annotations

import asyncio
from functools import partial

from grammardsl.scans.common.abilities import Mending
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature, View
from grammardsl_tui.workbench.features.translation.actions import cursor_in_front, go_to_entry
from grammardsl_tui.workbench.features.why.stepper import Stepper
from grammardsl_tui.workbench.features.why.view import WhyStrip, WhyView
from grammardsl_tui.workbench.widgets.keys import described
from grammardsl_tui.workbench.widgets.tips import Tip


async def go_to_cause(bench: Bench) -> None:
    if cursor_in_front(bench):
        await go_to_entry(bench)
        return
    await bench.fresh_results()
    while (findings := bench.workspace.explainer.findings()) is None:
        await asyncio.sleep(0.01)
    editor, cursor = bench.editors.current, None
    if editor and editor.has_focus:
        cursor = editor.buffer.path, editor.cursor_location[0] + 1
    if not findings:
        bench.tell("There is no error here. Choose a bracket with alt+→, or click one.")
    elif place := bench.workspace.explainer.lead(findings[0], cursor):
        bench.go_to(*place)
    else:
        bench.tell(f"{findings[0].summary} There is no rule to go to.")


def step_fault(distance: int, bench: Bench) -> None:
    if cursor := cursor_in_front(bench):
        cursor.step(distance, errors_only=True)
        bench.front_view("translation")
        return
    bench.workspace.explainer.step(distance, errors_only=True)
    if not any(pane.region.area for pane in [*bench.query(WhyView), *bench.query(WhyStrip)]):
        bench.front_view("output")


FEATURE = Feature(
    "Why",
    [
        BenchAction(
            "why",
            "Go to the rule behind the chosen bracket; again, its definitions",
            go_to_cause,
            ("f5",),
            "to rule",
            foremost=True,
        ),
        BenchAction(
            "next_fault", "Next error in the sentence", partial(step_fault, 1), ("alt+right",)
        ),
        BenchAction(
            "previous_fault",
            "Previous error in the sentence",
            partial(step_fault, -1),
            ("alt+left",),
        ),
    ],
    [
        View("why", "Why", WhyView, ("shift+f5",)),
        View("steps", "Steps", Stepper, ("f10",)),
    ],
    {"Why": described(WhyView), "Steps": described(Stepper)},
    tips=[
        Tip(
            Mending,
            "mends parses from the rest of the document",
            "view_steps",
            "shows each step",
            "steps",
        )
    ],
)
