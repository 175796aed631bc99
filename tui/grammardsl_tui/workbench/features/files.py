"""Saving, conflicts with other editors, copies of the grammar, and leaving."""

from __future__ import annotations

import difflib
import os
from pathlib import Path

from rich.text import Text

from grammardsl.workspace.buffers import Buffer
from grammardsl_tui.workbench.bench import Action, Bench, Feature
from grammardsl_tui.workbench.dialogs import Ask, Choose
from grammardsl_tui.workbench.inks import inks_of, printable, short_path


class Conflict(Choose):
    pass


def announce_sample(bench: Bench) -> None:
    if sample := bench.workspace.sample:
        place = short_path(bench.workspace.sources.location)
        bench.tell(f"Change any rule, and the scores follow.\nYour copy of {sample}: {place}", 7)


async def save(bench: Bench) -> None:
    await settle_conflicts(bench)
    if not bench.workspace.save():
        bench.tell("There is nothing to save.", 2)


async def settle_conflicts(bench: Bench) -> None:
    if any(isinstance(screen, Conflict) for screen in bench.app.screen_stack):
        return
    sources, put_off = bench.workspace.sources, list[Buffer]()
    while buffer := next((b for b in sources.tabs if b.in_conflict and b not in put_off), None):
        # The safe answer comes first, because this dialog can open in the middle of typing.
        options = {
            "later": "Decide later",
            "mine": "Keep my edits, and set the version on disk aside",
            "theirs": "Take the version on disk, and set my edits aside",
        }
        title = f"{buffer.path.name} changed on disk while you were editing it"
        answer = await bench.ask(Conflict(title, options, _difference(bench, buffer)))
        if answer not in ("mine", "theirs"):
            put_off.append(buffer)
            continue
        with bench.workspace.changing():
            kept = buffer.resolve(keep_mine=answer == "mine")
        if kept:
            bench.tell(f"The other version is in {short_path(kept)}", 12)


def _difference(bench: Bench, buffer: Buffer) -> Text:
    inks = inks_of(bench)
    sides = {"-": ("disk │ ", inks.warn), "+": ("mine │ ", inks.label)}
    lines = difflib.unified_diff((buffer.theirs or "").split("\n"), buffer.text.split("\n"), n=0)
    return Text("\n").join(
        Text(sides[line[0]][0] + printable(line[1:]), sides[line[0]][1])
        for line in list(lines)[2:500]
        if line[0] in sides
    )


async def leave(bench: Bench) -> None:
    workspace, answer = bench.workspace, None
    if unsaved := workspace.sources.unsaved:
        options = {
            "save": "Save and quit",
            "keep": "Quit, and bring the edits back next time",
            "discard": "Discard the edits and quit",
            "stay": "Keep editing",
        }
        names = ", ".join(buffer.path.name for buffer in unsaved)
        answer = await bench.ask(Choose("Unsaved edits", options, f"Not saved: {names}"))
        if answer in (None, "stay"):
            return
        if answer == "save":
            await save(bench)
        elif answer == "keep":
            workspace.record_edits()
    workspace.close(discard=answer == "discard")
    bench.app.exit()


def revert(bench: Bench) -> None:
    if buffer := bench.buffer:
        bench.workspace.edit(buffer, buffer.base)


async def open_file(bench: Bench) -> None:
    workspace = bench.workspace
    paths = [buffer.path for buffer in workspace.sources.tabs]
    paths += sorted(workspace.results.now.grammar.files) if workspace.results else []
    options = {str(path): os.path.relpath(path, workspace.sources.folder) for path in paths}
    if answer := await bench.ask(Choose("Open a file of this grammar", options)):
        bench.go_to(Path(answer))


async def save_copy(bench: Bench) -> None:
    suggestion = short_path(Path.cwd() / f"my-{bench.workspace.sources.location.stem}")
    body = "A new folder for the grammar as it stands, with your unsaved edits."
    if answer := await bench.ask(Ask("Save a copy to…", body, suggestion)):
        destination = Path(os.path.abspath(os.path.expanduser(answer)))
        outside = ", ".join(map(short_path, bench.workspace.save_copy(destination)))
        note = f"\nNot copied, as they lie outside its folder: {outside}" if outside else ""
        bench.tell(f"Copied. Open it with: grammardsl edit {short_path(destination)}{note}", 12)


async def reset_sample(bench: Bench) -> None:
    options = {"no": "Keep my version", "yes": "Reset the sample, and set my version aside"}
    if await bench.ask(Choose("Reset the sample?", options)) == "yes":
        bench.tell(f"Reset. Your version is in {short_path(bench.workspace.reset_sample())}", 12)


FEATURE = Feature(
    "Files",
    [
        Action("save", "Save", save, ("ctrl+s",), "save", foremost=True),
        Action("open", "Open a word list or other file…", open_file),
        Action(
            "revert",
            "Discard this file's unsaved edits",
            revert,
            available=lambda bench: bool(bench.buffer and bench.buffer.edited),
        ),
        Action(
            "settle",
            "Choose between my edits and the version on disk…",
            settle_conflicts,
            available=lambda bench: any(b.in_conflict for b in bench.workspace.sources.tabs),
        ),
        Action("save_copy", "Save a copy to…", save_copy),
        Action(
            "reset_sample",
            "Reset the sample…",
            reset_sample,
            available=lambda bench: bench.workspace.sample is not None,
        ),
    ],
)
