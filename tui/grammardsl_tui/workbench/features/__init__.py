"""Everything that the author can do. To add a view or an action, add a module and list it here."""

from grammardsl_tui.workbench.features import (
    analysis,
    comparing,
    editing,
    files,
    help,
    history,
    parses,
    references,
    scans,
    sentences,
    suggestions,
    teaching,
    why,
)

FEATURES = [
    files.FEATURE,
    sentences.FEATURE,
    why.FEATURE,
    parses.FEATURE,
    analysis.FEATURE,
    suggestions.FEATURE,
    references.FEATURE,
    teaching.FEATURE,
    scans.FEATURE,
    comparing.FEATURE,
    history.FEATURE,
    editing.FEATURE,
    help.FEATURE,
]
