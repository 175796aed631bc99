"""Paging through the parses among which a scan chose."""

from grammardsl.scans.common.abilities import Ranking
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.bench import Feature, View
from grammardsl_tui.workbench.features.parses.view import ParsesView
from grammardsl_tui.workbench.widgets.keys import described
from grammardsl_tui.workbench.widgets.tips import Tip


def _ranks_parses(workspace: Workspace) -> bool:
    scans = workspace.results.now.grammar.scans if workspace.results else ()
    return any(isinstance(scan, Ranking) for scan in scans)


FEATURE = Feature(
    "Parses",
    views=[View("parses", "Parses", ParsesView, ("shift+f10",), relevant=_ranks_parses)],
    pane_keys={"Parses": described(ParsesView)},
    tips=[Tip(Ranking, "chooses among many parses", "view_parses", "pages through them", "parses")],
)
