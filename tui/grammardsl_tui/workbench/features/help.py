"""The help page and the palette, both drawn from the table of actions, and the theme."""

from __future__ import annotations

import textwrap

from rich.text import Text
from textual.dom import DOMNode

from grammardsl_tui.workbench.bench import Action, Bench, Feature
from grammardsl_tui.workbench.dialogs import Page, Search
from grammardsl_tui.workbench.features.files import leave
from grammardsl_tui.workbench.inks import inks_of, short_path
from grammardsl_tui.workbench.panes.keys import described, key_names, own_bindings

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


def _around_focus(bench: Bench) -> list[DOMNode]:
    return bench.focused.ancestors_with_self if bench.focused else []


async def show_help(bench: Bench) -> None:
    inks = inks_of(bench)
    here = {} if bench.editors.has_focus_within else described(*map(type, _around_focus(bench)))
    sections = {"Here": list(here.items())}
    for feature in bench.features:
        keyed = [(key_names(a.keys), a.title) for a in feature.all_actions() if a.keys]
        sections.setdefault(feature.title, []).extend(keyed)
        for place, keys in feature.pane_keys.items():
            sections[f"In {place}"] = list(keys.items())
    sections["Marks"] = list(_MARKS.items())
    sections["The rule language"] = list(_RULES.items())
    # A Rich table of this length takes half a second to draw.
    indent = 3 + max(len(key) for rows in sections.values() for key, _ in rows)
    room, lines = max(min(bench.size.width, 100) - indent - 5, 10), []
    for title, rows in sections.items():
        lines += [Text(), Text(title, inks.strong)] if rows else []
        for key, meaning in rows:
            wrapped = f"\n{' ' * indent}".join(textwrap.wrap(meaning, room))
            lines.append(Text.assemble((f" {key}".ljust(indent), inks.accent), wrapped))
    opening = Text(
        "Type in a rule, and the scores follow. ^ is Ctrl, and ⇧ is Shift. Tab moves between "
        "the panes, enter opens, esc goes back, and ^P lists every command.\n"
        f"This grammar is in {short_path(bench.workspace.sources.location)}"
    )
    await bench.ask(Page("Help", Text("\n").join([opening, *lines])))


async def show_palette(bench: Bench) -> None:
    """Every action that is available, and the focused pane's own keys."""
    actions = [a for feature in bench.features for a in feature.all_actions() if a.available(bench)]
    options = {action.name: action.title for action in actions if action.name != "palette"}
    keys = {action.name: key_names(action.keys) for action in actions}
    keys |= {f"view_{v.name}": v.key_name for feature in bench.features for v in feature.views}
    own = {
        key_names(binding.key.split(",")[:1]): (node, binding)
        for node in reversed(_around_focus(bench))
        for binding in own_bindings(type(node))
    }
    local = {f"key {key}": binding.description for key, (_, binding) in own.items()}
    keys |= {f"key {key}": key for key in own}
    options = options | local if bench.editors.has_focus_within else local | options
    answer = await bench.ask(Search("Commands", options, keys=keys))
    if answer in local:
        node, binding = own[keys[answer]]
        await bench.app.run_action(binding.action, node)
    elif answer:
        await bench.perform(answer)


async def choose_theme(bench: Bench) -> None:
    # The terminal's own sixteen colours cannot be mixed into our inks.
    names = sorted(name for name in bench.app.available_themes if "ansi" not in name)
    marks = {bench.app.theme: "●"}
    if name := await bench.ask(Search("Theme", dict(zip(names, names, strict=True)), keys=marks)):
        bench.app.theme = name


FEATURE = Feature(
    "Workbench",
    [
        Action("palette", "All commands", show_palette, ("ctrl+p",), "more"),
        Action("help", "Help", show_help, ("f1",), "help"),
        Action("toggle_dark", "Light or dark theme", lambda bench: bench.app.action_toggle_dark()),
        Action("theme", "Choose a theme…", choose_theme),
        Action("quit", "Quit", leave, ("ctrl+q",), "quit"),
    ],
)
