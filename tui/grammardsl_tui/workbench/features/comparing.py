"""Choosing the point that deltas are measured from."""

from __future__ import annotations

from grammardsl.workspace import Against
from grammardsl_tui.workbench.bench import Action, Bench, Feature
from grammardsl_tui.workbench.dialogs import Choose


async def pin(bench: Bench) -> None:
    await bench.fresh_results()
    bench.workspace.pin()


async def choose_point(bench: Bench) -> None:
    workspace = bench.workspace
    options = {
        point.name: f"{'●' if point is workspace.against else ' '} {point.value.capitalize()}"
        for point in Against
        if point is not Against.PIN or workspace.pinned
    }
    options["now"] = "  The grammar as it is now (pin it)"
    answer = await bench.ask(Choose("Measure changes from", options))
    if answer == "now":
        await pin(bench)
    elif answer:
        workspace.compare_with(Against[answer])


FEATURE = Feature(
    "Deltas",
    [
        Action(
            "compare",
            "Compare with the last save, the start or a pin…",
            choose_point,
            ("f9",),
            "compare",
        ),
        Action("pin", "Pin this point and compare with it", pin, moves_focus=False),
    ],
)
