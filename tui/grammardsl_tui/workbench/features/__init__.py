"""Everything that the author can do. To add a view or an action, add a module and list it here."""

from grammardsl_tui.workbench.features import (
    comparing,
    editing,
    files,
    help,
    references,
    scans,
    sentences,
    why,
)

FEATURES = [
    files.FEATURE,
    sentences.FEATURE,
    why.FEATURE,
    references.FEATURE,
    scans.FEATURE,
    comparing.FEATURE,
    editing.FEATURE,
    help.FEATURE,
]
