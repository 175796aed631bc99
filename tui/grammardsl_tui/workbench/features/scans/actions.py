"""Moving between scans, and adding, renaming, reordering and switching them off."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from grammardsl.workspace.files.open_files import OpenFiles
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.widgets.dialogs import Ask, Choose
from grammardsl_tui.workbench.widgets.keys import key_names


def _scan(bench: Bench) -> Path | None:
    path = bench.buffer.path if bench.buffer else None
    return path if path in bench.workspace.sources.scans else None


def _on_scan(bench: Bench) -> bool:
    return _scan(bench) is not None


def turn(distance: int, bench: Bench) -> None:
    tabs = bench.workspace.sources.tabs
    if bench.buffer:
        bench.go_to(tabs[(tabs.index(bench.buffer) + distance) % len(tabs)].path)


async def add(bench: Bench) -> None:
    after = _scan(bench)

    def create(name: str) -> None:
        with bench.workspace.changing() as sources:
            path = sources.add_scan(name, after)
        bench.go_to(path, sources.open(path).text.count("\n") + 1)

    body = f"Its name. It will run {f'after {after.stem}' if after else 'last'}."
    await bench.ask_and_use(Ask("Add a scan", body), create)


async def rename(bench: Bench) -> None:
    if (path := _scan(bench)) is None:
        return

    def give(name: str) -> None:
        with bench.workspace.changing() as sources:
            sources.rename_scan(path, name)

    await bench.ask_and_use(Ask("Rename this scan", "Its new name.", path.stem), give)


def _change(change: Callable[[OpenFiles, Path], None]) -> Callable[[Bench], None]:
    def run(bench: Bench) -> None:
        if path := _scan(bench):
            with bench.workspace.changing() as sources:
                change(sources, path)

    return run


_CHANGES = [
    BenchAction("add_scan", "Add a scan…", add),
    BenchAction(
        "switch", "Switch this scan off or on", _change(OpenFiles.switch_scan), available=_on_scan
    ),
    BenchAction("rename_scan", "Rename this scan…", rename, available=_on_scan),
    BenchAction(
        "move_earlier",
        "Move this scan earlier",
        _change(partial(OpenFiles.move_scan, step=-1)),
        ("shift+f6",),
        available=_on_scan,
    ),
    BenchAction(
        "move_later",
        "Move this scan later",
        _change(partial(OpenFiles.move_scan, step=1)),
        ("shift+f7",),
        available=_on_scan,
    ),
    BenchAction(
        "remove_scan",
        "Take this scan off the list, keeping its file",
        _change(OpenFiles.remove_scan),
        available=_on_scan,
    ),
]


async def menu(bench: Bench) -> None:
    options = {action.name: action.title for action in _CHANGES if action.available(bench)}
    scan = _scan(bench)
    keys = {action.name: key_names(action.keys) for action in _CHANGES}
    if answer := await bench.ask(Choose(scan.name if scan else "Scans", options, keys=keys)):
        await bench.perform(answer)


FEATURE = Feature(
    "Scans",
    [
        BenchAction("previous_tab", "Previous scan", partial(turn, -1), ("f6", "ctrl+pageup")),
        BenchAction(
            "next_tab", "Next scan", partial(turn, 1), ("f7", "ctrl+pagedown"), "next scan"
        ),
        BenchAction(
            "scan_menu", "Add, rename, move or switch off a scan…", menu, ("ctrl+o",), "scans"
        ),
        *_CHANGES,
    ],
)
