"""Saving, conflicts with other editors, copies of the grammar, and leaving."""

from __future__ import annotations

import asyncio
import difflib
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

from rich.text import Text
from textual.app import SuspendNotSupported

from grammardsl.base.diagnostics import GrammarDslError, counted, shown_path
from grammardsl.editing.outside import editor_command
from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature
from grammardsl_tui.workbench.widgets.dialogs import AskPath, Choose, Search, typed_path
from grammardsl_tui.workbench.widgets.inks import inks_of, printable, short_path


class ChooseVersion(Choose):
    pass


async def save(bench: Bench) -> None:
    had_edits = bool(bench.workspace.sources.unsaved)
    await settle_conflicts(bench)
    try:
        saved = bench.workspace.save()
    except GrammarDslError as error:
        advice = "Your edits are still here."
        if not any(buffer.in_conflict for buffer in bench.workspace.sources.tabs):
            advice += "\n^P can save a copy elsewhere."
        shown, more = error.diagnostics[:3], len(error.diagnostics) - 3
        rest = [f"Nor were {counted(more, 'other file')} saved."] if more > 0 else []
        raise GrammarDslError(*shown, *rest, advice) from None
    if bench.workspace.corrections:
        bench.tell("A reference has an unsaved edit. ^R shows it.")
    elif not (saved or had_edits):
        bench.tell("There is nothing to save.", 2)


async def settle_conflicts(bench: Bench) -> None:
    if any(isinstance(screen, ChooseVersion) for screen in bench.app.screen_stack):
        return
    sources, put_off = bench.workspace.sources, list[Buffer]()
    while buffer := next((b for b in sources.tabs if b.in_conflict and b not in put_off), None):
        # A harmless answer comes first, because this dialog can open in the middle of typing.
        options = {
            "both": "Keep both: the edits are on different lines",
            "later": "Decide later",
            "mine": "Keep my edits, and set the version on disk aside",
            "theirs": "Take the version on disk, and set my edits aside",
        }
        if buffer.merged() is None:
            del options["both"]
        title = f"{buffer.path.name} changed on disk while you were editing it"
        answer = await bench.ask(ChooseVersion(title, options, _difference(bench, buffer)))
        if answer == "both":
            _keep_both(bench, buffer)
        elif answer in ("mine", "theirs"):
            _keep_one(bench, buffer, mine=answer == "mine")
        else:
            put_off.append(buffer)


def _keep_both(bench: Bench, buffer: Buffer) -> None:
    bench.go_to(buffer.path)  # only an editor that held the old text can undo the change
    with bench.workspace.changing():
        merged = buffer.keep_both()
    if merged:
        bench.tell(f"{buffer.path.name} has both edits. ^Z takes out those from the disk.", 8)


def _keep_one(bench: Bench, buffer: Buffer, mine: bool) -> None:
    with bench.workspace.changing():
        kept = buffer.resolve(mine)
    if kept:
        whose = "The version from the disk" if mine else "Your version"
        bench.tell(f"{whose} is set aside in {short_path(kept)}", 12)


def _difference(bench: Bench, buffer: Buffer) -> Text:
    """The lines that differ, each with its number in its own version."""
    inks, disk, mine = inks_of(bench), (buffer.theirs or "").split("\n"), buffer.text.split("\n")
    rows = []
    for kind, start, end, first, last in difflib.SequenceMatcher(None, disk, mine).get_opcodes():
        if kind != "equal":
            rows += [("disk", row, disk[row], inks.warn) for row in range(start, end)]
            rows += [("mine", row, mine[row], inks.label) for row in range(first, last)]
    digits = len(str(max(len(disk), len(mine))))
    return Text("\n").join(
        Text(f"{side} {row + 1:>{digits}} │ {printable(line)}", ink)
        for side, row, line, ink in rows[:500]
    )


async def leave(bench: Bench) -> None:
    workspace, answer = bench.workspace, None
    if names := _unsaved_names(workspace):
        options = {
            "save": "Save and quit",
            "keep": "Quit, and bring the edits back next time",
            "discard": "Discard the edits and quit",
            "stay": "Keep editing",
        }
        if not workspace.sources.unsaved:
            del options["save"]  # a reference is saved in its own editor
        elif workspace.corrections:
            options["save"] = "Save the files and quit; the references come back next time"
        answer = await bench.ask(Choose("Unsaved edits", options, f"Not saved: {names}"))
        if answer in (None, "stay"):
            return
        if answer == "save":
            await save(bench)
        elif answer == "keep":
            try:
                workspace.record_edits()
            except GrammarDslError as error:
                raise GrammarDslError(
                    "The edits cannot be kept, so the workbench stays open.", *error.diagnostics
                ) from None
    workspace.close(discard=answer == "discard")
    bench.app.exit()


def leave_on_signals(bench: Bench) -> None:
    """Keep the last keystroke and the last save's history, and give the terminal back in order."""

    def stop(number: int) -> None:
        bench.editors.flush()
        names = _unsaved_names(bench.workspace)
        said = f"Stopped. Unsaved edits to {names} come back next time." if names else "Stopped."
        try:
            bench.workspace.close()
        except GrammarDslError as error:
            said = f"Stopped. The latest edits to {names} could not be kept. {error}"
        if number == signal.SIGHUP:  # there is no terminal to put in order
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        bench.app.exit(return_code=128 + number, message=Text(printable(said)))

    if sys.platform != "win32" and not bench.app.is_headless:
        for number in (signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, stop, number)


def _unsaved_names(workspace: Workspace) -> str:
    names = [buffer.path.name for buffer in workspace.sources.unsaved]
    if workspace.corrections:
        names.append(counted(len(workspace.corrections), "reference"))
    return ", ".join(names)


def revert(bench: Bench) -> None:
    if buffer := bench.buffer:
        bench.workspace.edit(buffer, buffer.base)


def grammar_files(bench: Bench) -> dict[Path, str]:
    """Each file that can be edited, with its name in the grammar's folder."""
    workspace = bench.workspace
    paths = [buffer.path for buffer in workspace.sources.tabs]
    paths += sorted(workspace.results.now.grammar.files) if workspace.results else []
    return {path: os.path.relpath(path, workspace.sources.folder) for path in paths}


async def open_file(bench: Bench) -> None:
    options = {str(path): name for path, name in grammar_files(bench).items()}
    if answer := await bench.ask(Search("Open a file of this grammar", options)):
        bench.go_to(Path(answer))


async def edit_outside(bench: Bench) -> None:
    if (editor := bench.editors.current) is None:
        return
    buffer, (row, column) = editor.buffer, editor.cursor_location
    command = editor_command(buffer.path, row, editor.document.get_line(row)[:column])
    if buffer.unsaved:
        options = {"save": "Save, and open it there", "stay": "Stay here"}
        if await bench.ask(Choose(f"{buffer.path.name} has unsaved edits", options)) != "save":
            return
        await save(bench)
    try:
        with bench.app.suspend():
            problem = _run(command)
    except SuspendNotSupported:
        problem = "This terminal cannot be handed to another program."
    bench.workspace.reload()
    if problem:
        raise GrammarDslError(problem)


def _run(command: list[str]) -> str:
    """What went wrong, if anything. Meanwhile Ctrl+C is meant for that program alone."""
    usual, name = signal.signal(signal.SIGINT, lambda *_: None), Path(command[0]).name
    try:
        status = subprocess.run(command, check=False).returncode
    except OSError as error:
        return f"{name} cannot be started: {error.strerror}."
    finally:
        signal.signal(signal.SIGINT, usual)
    return f"{name} ended with status {status}." if status else ""


def working_folder(bench: Bench) -> Path:
    try:
        return Path.cwd()
    except OSError:  # it has been deleted
        return bench.workspace.sources.folder


async def save_copy(bench: Bench) -> None:
    workspace, here = bench.workspace, working_folder(bench)
    location = workspace.sources.location

    def copy(answer: str) -> None:
        destination = typed_path(answer)
        outside = ", ".join(map(short_path, workspace.save_copy(destination)))
        command = shlex.join(map(shown_path, [destination, *workspace.given_corpus]))
        bench.tell(
            f"Copied. You are still editing the original, {location.name}.\n"
            f"To edit the copy, quit with ^Q and run:\ngrammardsl edit {command}"
            + f"\nNot copied, as they lie outside its folder: {outside}"
            * bool(outside),
            20,
        )

    # The grammar's own folder may be the reason for making a copy.
    here = location.parent if here.is_relative_to(location) else here
    suggestion = short_path(here / f"my-{location.stem}")
    body = "A new folder, or an empty one, for the grammar as it stands, with your unsaved edits."
    await bench.ask_and_use(AskPath("Save a copy to…", body, suggestion), copy)


async def reset_sample(bench: Bench) -> None:
    options = {"no": "Keep my version", "yes": "Reset the sample, and set my version aside"}
    if await bench.ask(Choose("Reset the sample?", options)) == "yes":
        bench.tell(f"Reset. Your version is in {short_path(bench.workspace.reset_sample())}", 12)


FEATURE = Feature(
    "Files",
    [
        BenchAction("save", "Save", save, ("ctrl+s",), "save", foremost=True),
        BenchAction("open", "Open a word list or other file…", open_file),
        BenchAction(
            "outside",
            "Open this file in your own editor ($EDITOR)",
            edit_outside,
            ("alt+e",),
            available=lambda bench: bench.buffer is not None,
        ),
        BenchAction(
            "revert",
            "Discard this file's unsaved edits",
            revert,
            available=lambda bench: bool(bench.buffer and bench.buffer.edited),
        ),
        BenchAction(
            "settle",
            "Choose between my edits and the version on disk…",
            settle_conflicts,
            available=lambda bench: any(b.in_conflict for b in bench.workspace.sources.tabs),
        ),
        BenchAction("save_copy", "Save a copy to…", save_copy),
        BenchAction(
            "reset_sample",
            "Reset the sample…",
            reset_sample,
            available=lambda bench: bench.workspace.sample is not None,
        ),
    ],
)
