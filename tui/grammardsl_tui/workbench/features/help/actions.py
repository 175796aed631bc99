"""The help page and the palette, both drawn from the table of actions, and the theme."""

from __future__ import annotations

import textwrap

from rich.text import Text

from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.features.files.actions import grammar_files, leave
from grammardsl_tui.workbench.widgets.dialogs import Page, Search
from grammardsl_tui.workbench.widgets.inks import inks_of, short_path
from grammardsl_tui.workbench.widgets.keys import key_names, working_keys

_MARKS = {
    "✓ ✗ ○": "A correct bracket, a spurious one, a missed one",
    "▲ ▼ ~": "A score or a sentence got better, got worse, or only changed",
    "355  97%": "Beside a rule: its hits, and the share of them that are right",
    "~75%": "The same for a rule that only retags or builds helpers: it is judged by the final "
    "brackets over its words",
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
    "match longest": "The longest match wins, and not the first rule",
    "match each": "Each rule has the whole sentence before the next, as in NLTK. Such a scan can "
    "also chink, split and merge",
    "chink [np a]": "Take a out of an np",
    "split [np a] b": "Cut an np between a and b",
    "merge [np a] b": "Join an np that ends in a to the next, if that starts with b",
    "repeat  within <np>": "Run the scan until nothing changes; run it inside those constructs",
    'use "common.defs"': "Bring in another file's definitions",
}


def _sections(bench: Bench) -> dict[str, list[tuple[str, str]]]:
    """What is needed where the author is comes first. A key that panes share is listed once."""
    working = {} if bench.editors.has_focus_within else working_keys(bench.focused)
    here = [(key, binding.description) for key, (_, binding) in working.items()]
    sections = {"Here": here, "The rule language": [*_RULES.items()], "Marks": [*_MARKS.items()]}
    places: dict[tuple[str, str], list[str]] = {}
    for feature in (each for each in bench.features if each.relevant(bench.workspace)):
        keyed = [(key_names(a.keys), a.title) for a in feature.all_actions() if a.keys]
        sections.setdefault(feature.title, []).extend(keyed)
        for place, keys in feature.pane_keys.items():
            for row in keys.items():
                places.setdefault(row, []).append(place)
    by_place: dict[str, list[tuple[str, str]]] = {}
    for row, names in places.items():
        by_place.setdefault(f"In {', '.join(names)}", []).append(row)
    return sections | {title: rows for title, rows in by_place.items() if set(rows) - set(here)}


async def show_help(bench: Bench) -> None:
    inks, sections = inks_of(bench), _sections(bench)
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
        "the panes, enter opens, esc goes back, F12 gives this half the whole screen, and ^P lists "
        "every command. Scroll down for all the keys.\n"
        f"This grammar is in {short_path(bench.workspace.sources.location)}"
    )
    await bench.ask(Page("Help", Text("\n").join([opening, *lines])))


async def show_palette(bench: Bench) -> None:
    """Every action that is available, the focused pane's own keys, and the grammar's files."""
    actions = [a for feature in bench.features for a in feature.all_actions() if a.available(bench)]
    options = {action.name: action.title for action in actions if action.name != "palette"}
    keys = {action.name: key_names(action.keys) for action in actions}
    keys |= {f"view_{v.name}": v.key_name for feature in bench.features for v in feature.views}
    own = working_keys(bench.focused)
    local = {f"key {key}": binding.description for key, (_, binding) in own.items()}
    keys |= {f"key {key}": key for key in own}
    options = options | local if bench.editors.has_focus_within else local | options
    files = {f"file {name}": path for path, name in grammar_files(bench).items()}
    options |= {key: f"Open {key.removeprefix('file ')}" for key in files}
    answer = await bench.ask(Search("Commands", options, keys=keys))
    if answer in local:
        node, binding = own[keys[answer]]
        await bench.app.run_action(binding.action, node)
    elif answer in files:
        bench.go_to(files[answer])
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
        BenchAction("palette", "All commands", show_palette, ("ctrl+p",), "more"),
        BenchAction("help", "Help", show_help, ("f1",), "help"),
        BenchAction(
            "toggle_dark", "Light or dark theme", lambda bench: bench.app.action_toggle_dark()
        ),
        BenchAction("theme", "Choose a theme…", choose_theme),
        BenchAction("quit", "Quit", leave, ("ctrl+q",), "quit"),
    ],
)
