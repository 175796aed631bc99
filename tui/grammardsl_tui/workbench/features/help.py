"""The help page, which is drawn from the table of actions, and the app's own actions."""

from __future__ import annotations

from rich.console import Group
from rich.table import Table
from rich.text import Text

from grammardsl_tui.workbench.bench import Action, Bench, Feature
from grammardsl_tui.workbench.dialogs import Page
from grammardsl_tui.workbench.features.files import leave
from grammardsl_tui.workbench.inks import inks_of, short_path
from grammardsl_tui.workbench.panes.keys import key_names

_MARKS = {
    "✓ ✗ ○": "A correct bracket, a spurious one, a missed one",
    "▲ ▼ ~": "A score or a sentence got better, got worse, or only changed",
    "● ≠": "A file has unsaved edits; it changed on disk too",
    "stale": "The text does not compile, so these are the last good results",
}
_RULES = {
    "[np <DT>? <NN*>+]": "A rule: it wraps what it matches in a construct",
    "noun = <NN*>": "A definition",
    "<NN|JJ> <!DT> <np>": "An item with one of these tags or labels; with any other",
    '"to"  <IN "if">': "A word; an item with that head word",
    '/\\d+/  words("f.txt")': "A word that matches; a word or phrase from a list",
    "a | b  ? * + {2,4}": "Choice and repetition",
    "&a  !a  ^  $  .": "Lookahead, the start, the end, any item",
    "<TO> [vg <VB>]": "Context stands outside the bracket",
    "@a  [/VB a]": "The head; a retag",
    "test [np it/PRP]": "An expected output, checked as you type",
}


async def show_help(bench: Bench) -> None:
    inks = inks_of(bench)
    sections = {"Marks": list(_MARKS.items())}
    for feature in bench.features:
        keyed = [(key_names(a.keys), a.title) for a in feature.all_actions() if a.keys]
        sections.setdefault(feature.title, []).extend(keyed)
        for place, keys in feature.pane_keys.items():
            sections[f"In {place}"] = list(keys.items())
    sections["The rule language"] = list(_RULES.items())
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    for title, rows in sections.items():
        if rows:
            table.add_row()
            table.add_row(Text(title, inks.strong))
        for key, meaning in rows:
            table.add_row(Text(f" {key}", inks.accent), Text(meaning))
    opening = Text(
        "Type in a rule, and the scores follow. Tab moves between the panes, and ^P lists "
        f"every command.\nThis grammar is in {short_path(bench.workspace.sources.location)}"
    )
    await bench.ask(Page("Help", Group(opening, table)))


FEATURE = Feature(
    "Workbench",
    [
        Action(
            "palette",
            "All commands",
            lambda bench: bench.app.action_command_palette(),
            ("ctrl+p",),
            "more",
        ),
        Action("help", "Help", show_help, ("f1",), "help"),
        Action("toggle_dark", "Light or dark theme", lambda bench: bench.app.action_toggle_dark()),
        Action("theme", "Choose a theme…", lambda bench: bench.app.search_themes()),
        Action("quit", "Quit", leave, ("ctrl+q",), "quit"),
    ],
)
