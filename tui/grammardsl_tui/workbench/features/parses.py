"""Paging through the parses among which a scan chose."""

from grammardsl_tui.workbench.bench import Feature, View
from grammardsl_tui.workbench.panes.parses import ParsesView

FEATURE = Feature(
    "Parses",
    views=[View("parses", "Parses", ParsesView, ("shift+f10", "f22"))],
    pane_keys={
        "Parses": {
            "← →  home": "Previous, next parse; the best",
            "c": "Next parse that is consistent with the reference",
            "t  , .": "Trees or brackets; scroll the trees",
        }
    },
)
