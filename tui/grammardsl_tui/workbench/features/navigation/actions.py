"""Searching and replacing, going to a line or a definition and back, usages, and renaming."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.editing.names import LEARNED, Names, Use
from grammardsl.editing.renaming import applied, renamed
from grammardsl.editing.searching import Query, search
from grammardsl.grammars.scored_labels import briefly
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.features.navigation.places import Cursor, Finder, Places
from grammardsl_tui.workbench.widgets.dialogs import Ask


@dataclass
class _Memory:
    trail: list[Cursor] = field(default_factory=list)
    query: Query = field(default_factory=Query)
    everywhere: bool = False


_memories: WeakKeyDictionary[Bench, _Memory] = WeakKeyDictionary()


def _memory(bench: Bench) -> _Memory:
    return _memories.setdefault(bench, _Memory())


def _cursor(bench: Bench) -> Cursor:
    if (editor := bench.editors.current) is None:
        raise GrammarDslError("No file is open.")
    return editor.buffer.path, *editor.cursor_location


def _names(bench: Bench) -> Names:
    sources = bench.workspace.sources
    return Names.of(sources.location, sources.live_texts())


def _at_cursor(bench: Bench) -> tuple[Names, Use]:
    names = _names(bench)
    if (use := names.at(*_cursor(bench))) is None:
        raise GrammarDslError("Put the cursor on a name, a file or a label that a rule builds.")
    return names, use


def _jump(bench: Bench, path: Path, row: int, column: int) -> None:
    _memory(bench).trail.append(_cursor(bench))
    bench.go_to(path, row + 1, column + 1)


def _change(bench: Bench, before: Mapping[Path, str], after: Mapping[Path, str]) -> None:
    sources = bench.workspace.sources
    texts = {sources.open(path): text for path, text in after.items()}
    for buffer in texts:
        if buffer.text != before[buffer.path]:
            raise GrammarDslError(f"{buffer.path.name} has just changed on disk. Start again.")
    bench.editors.change_together(texts)
    if texts and bench.buffer not in texts:  # or an undo would not reach the change
        path = next(iter(after))
        lines = zip(before[path].split("\n"), after[path].split("\n"), strict=False)
        _jump(bench, path, next((row for row, (a, b) in enumerate(lines) if a != b), 0), 0)


async def find(bench: Bench, everywhere: bool = False) -> None:
    if (editor := bench.editors.current) is None:
        return
    memory, names = _memory(bench), _names(bench)
    texts = {p: text for p, text in names.texts.items() if names.roles.get(p) not in LEARNED}
    texts[editor.buffer.path] = editor.text
    query, selected = memory.query, editor.selected_text
    if _was_found(selected, query):
        everywhere |= memory.everywhere
    elif selected and "\n" not in selected:
        query = Query(selected)

    def change(after: dict[Path, str]) -> None:
        _change(bench, finder.texts, after)

    finder = Finder(texts, _cursor(bench), query, everywhere, change)
    answer = await bench.ask(finder)
    memory.query, memory.everywhere = replace(finder.wanted, replacement=""), finder.everywhere
    if answer:
        use = finder.places[int(answer)]
        _jump(bench, use.path, use.row, use.start)
        if editor := bench.editors.current:
            editor.move_cursor(editor.clamp_visitable((use.row, use.end)), select=True)


def _was_found(selected: str, query: Query) -> bool:
    """Whether the selection is only the last search's match, so that the search goes on."""
    try:
        return any(match.name == selected for match in search({Path(): selected}, query))
    except GrammarDslError:
        return False


async def go_to_line(bench: Bench) -> None:
    path = _cursor(bench)[0]
    count = bench.workspace.sources.open(path).text.rstrip("\n").count("\n") + 1

    def go(answer: str) -> None:
        if not (place := re.fullmatch(r"([0-9]{1,9})(?::([0-9]{1,9}))?", answer)):
            raise GrammarDslError("Type a line, such as 12, or a line and column, such as 12:5.")
        _jump(bench, path, min(max(int(place[1]), 1), count) - 1, int(place[2] or 1) - 1)

    await bench.ask_and_use(Ask("Go to line", f"{path.name} has {counted(count, 'line')}."), go)


async def _choose(bench: Bench, title: str, names: Names, places: Sequence[Use]) -> None:
    if answer := await bench.ask(Places(title, names.texts, places, _cursor(bench))):
        use = places[int(answer)]
        _jump(bench, use.path, use.row, use.start)


async def go_to_definition(bench: Bench) -> None:
    names, use = _at_cursor(bench)
    places = names.definitions(use)
    if places == [use]:
        await list_usages(bench)
    elif len(places) == 1:
        _jump(bench, places[0].path, places[0].row, places[0].start)
    elif places:
        made = "built" if use.kind == "label" else "defined"
        await _choose(bench, f"{use.name} is {made} in {len(places)} places", names, places)
    else:
        lacking = {"name": "Nothing defines", "label": "No rule builds", "file": "There is no file"}
        raise GrammarDslError(f'{lacking[use.kind]} "{use.name}".')


def go_back(bench: Bench) -> None:
    trail, sources = _memory(bench).trail, bench.workspace.sources
    while trail:
        path, row, column = trail.pop()
        if path in sources.buffers or path.is_file():
            bench.go_to(path, row + 1, column + 1)
            return
    bench.tell("There is no earlier place.", 2)


async def list_usages(bench: Bench) -> None:
    names, use = _at_cursor(bench)
    places = [
        each
        for each in names.usages(use)
        if each.path == use.path or names.roles.get(each.path) not in LEARNED
    ]
    await _choose(bench, f"{use.name} · {counted(len(places), 'place')}", names, places)


def _reference_labels(bench: Bench) -> list[str]:
    workspace = bench.workspace
    if workspace.results:
        corpus = workspace.results.now.corpus
    elif workspace.sources.manifest:
        corpus = workspace.visible_under(workspace.sources.manifest)
    else:
        return []
    return [corpus.tables.symbols.values[label] for label in corpus.reference_labels]


async def rename(bench: Bench) -> None:
    names, use = _at_cursor(bench)
    if use.kind == "file":
        raise GrammarDslError("This is a file. Only a scan's file can be renamed here, with ^O.")
    sources, places = bench.workspace.sources, names.usages(use)
    reference = _reference_labels(bench) if use.kind == "label" else []
    files = [*dict.fromkeys(each.path for each in places)]
    notes = [f"{counted(len(places), 'place')}, in {briefly([path.name for path in files])}."]
    if borrowed := [path.name for path in files if not sources.owns(path)]:
        notes.append(f"Outside this folder, so perhaps in other grammars: {briefly(borrowed)}.")
    if use.name in reference and sources.manifest_path in names.texts:
        notes.append(f"The reference says {use.name}. [labels] in grammar.toml keeps the score.")
    elif use.name in reference:
        notes.append(f"The reference says {use.name}. Without a grammar.toml, its score is lost.")

    def give(name: str) -> None:
        texts = applied(names.texts, renamed(names, use, name, reference))
        _change(bench, names.texts, texts)
        if len(texts) > 1:
            bench.tell(f"Renamed in {len(texts)} files. ^Z undoes it all.", 3)

    dialog = Ask(f"Rename the {use.kind} {use.name}", "\n".join(notes), use.name)
    await bench.ask_and_use(dialog, give)


_action = partial(BenchAction, available=lambda bench: bench.buffer is not None)

FEATURE = Feature(
    "Searching and renaming",
    [
        _action("search", "Search or replace in this file…", find, ("ctrl+f",)),
        _action("search_all", "Search or replace in every file…", partial(find, everywhere=True)),
        _action("line", "Go to line…", go_to_line, ("alt+g",)),
        _action(
            "definition",
            "Go to this name's definition, this list, or this label's rules",
            go_to_definition,
            ("ctrl+right_square_bracket",),
        ),
        _action("back", "Go back from a definition or a search", go_back, ("ctrl+backslash",)),
        _action("usages", "Find the usages of this name or label", list_usages, ("shift+f12",)),
        _action("rename", "Rename this name or label in every file…", rename, ("alt+r",)),
    ],
)
