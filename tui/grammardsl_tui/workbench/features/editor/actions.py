"""Getting about in the editor, and making room for it."""

from __future__ import annotations

from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.features.editor.completing import CompletingEditor
from grammardsl_tui.workbench.features.suggestions.view import SuggestionsView
from grammardsl_tui.workbench.widgets.keys import described


def back_to_editor(bench: Bench) -> None:
    """From the editor, with no list to close, bring the output back to the front."""
    bench.app.clear_notifications()
    for view in bench.query(SuggestionsView):
        if view.search.running:
            view.stop()
            if view.has_focus_within:
                return
    focused = bench.focused
    if isinstance(focused, CompletingEditor) and not (
        focused.listing or bench.has_class("zoom-upper")
    ):
        bench.front_view(bench.home_view)
    for editor in bench.query(CompletingEditor):
        editor.close_list()
    if bench.buffer:
        bench.go_to(bench.buffer.path)


def next_problem(bench: Bench) -> None:
    """Go round the errors; with none, round the warnings."""
    problems, editor = bench.workspace.problems, bench.editors.current
    urgent = [problem for problem in problems if problem.severity == "error"] or problems
    places = sorted({(p.path, p.line or 1, p.column or 1) for p in urgent if p.path})
    if not places:
        bench.tell(str(urgent[0]) if urgent else "There are no errors or warnings.", 2)
        return
    later = []
    if editor:
        row, column = editor.cursor_location
        later = [place for place in places if place > (editor.buffer.path, row + 1, column + 1)]
    bench.go_to(*(later or places)[0])


def toggle_comment(bench: Bench) -> None:
    if bench.editors.current and not bench.editors.current.read_only:
        bench.editors.current.toggle_comment()


def zoom(bench: Bench) -> None:
    if bench.has_class("zoom-upper") or bench.has_class("zoom-lower"):
        bench.remove_class("zoom-upper", "zoom-lower")
    elif bench.query_one("#lower").has_focus_within:
        bench.add_class("zoom-lower")
    else:
        bench.add_class("zoom-upper")


FEATURE = Feature(
    "Editor",
    [
        BenchAction(
            "editor", "Back to the editor; again for the output", back_to_editor, ("escape",)
        ),
        BenchAction(
            "next_problem", "Next error or warning in the rules", next_problem, ("ctrl+g",)
        ),
        BenchAction(
            "comment",
            "Comment these lines out, or back in",
            toggle_comment,
            ("ctrl+slash",),
        ),
        BenchAction("zoom", "Give this half the whole screen, or go back", zoom, ("f12",)),
    ],
    pane_keys={"the editor": described(CompletingEditor)},
)
