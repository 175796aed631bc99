"""Everything that the author can do. To add a feature, name its folder here."""

from importlib import import_module

from grammardsl_tui.workbench.bench import Feature

# In the order of the tabs, the help and the bottom line, whose end always shows the last.
_FOLDERS = (
    "files",
    "translation",
    "matches",
    "sentences",
    "why",
    "parses",
    "analysis",
    "suggestions",
    "references",
    "teaching",
    "scans",
    "scores",
    "history",
    "editor",
    "navigation",
    "help",
)

FEATURES: list[Feature] = [
    import_module(f"{__package__}.features.{folder}.actions").FEATURE for folder in _FOLDERS
]
