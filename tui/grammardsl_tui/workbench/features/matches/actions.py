"""The table of matches."""

from __future__ import annotations

from typing import cast

from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature, View
from grammardsl_tui.workbench.features.matches.view import MatchesView, MatchRows
from grammardsl_tui.workbench.widgets.keys import described


async def show_edited(bench: Bench) -> None:
    cast(MatchesView, await bench.show_view("matches")).show_edited()


async def step_edited(distance: int, bench: Bench) -> None:
    """List the edit's rows, then go round them. The keyboard stays where it is."""
    focused = bench.focused if bench.editors.has_focus_within else None
    view = cast(MatchesView, await bench.show_view("matches"))
    if view.matches.query.edited and len(view.matches):
        view.rows.action_step((view.rows.row + distance) % len(view.matches) - view.rows.row)
    view.show_edited()
    if focused:
        bench.set_focus(focused)


FEATURE = Feature(
    "Matches",
    [BenchAction("edited_matches", "List the matches that the edit changed", show_edited)],
    [
        View(
            "matches",
            "Matches",
            MatchesView,
            ("shift+f4",),
            relevant=lambda workspace: workspace.is_for_extraction,
        )
    ],
    {"Matches": described(MatchRows, MatchesView)},
)
