"""A grammar being edited against a corpus: all of the workbench's state, and no widgets."""

from grammardsl.workspace.news import Change
from grammardsl.workspace.results import Against, Filter, Results
from grammardsl.workspace.state import Workspace

__all__ = ["Against", "Change", "Filter", "Results", "Workspace"]
