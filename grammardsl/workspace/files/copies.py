"""Copies of grammars: the user's own copy of a bundled sample, and "save a copy"."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from grammardsl.base.atomic import move, write_atomically, write_together
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.interrupts import uninterrupted
from grammardsl.grammars import samples
from grammardsl.grammars.manifest import locate
from grammardsl.workspace.files.buffers import set_aside_folder
from grammardsl.workspace.history.store import FOLDER


def editable_location(target: str | Path) -> Path:
    """Where `target` is edited: in place, or for a bundled sample in the user's lasting copy."""
    location = locate(target)
    if not samples.is_bundled(location):
        return location
    location = location.resolve()
    name = location.name if location.is_dir() else location.parent.name
    copy = samples.copies_folder() / name
    if not copy.is_dir():
        try:
            copy.parent.mkdir(parents=True, exist_ok=True)
            # A copy that was cut short must never be taken for the user's work.
            with uninterrupted(), tempfile.TemporaryDirectory(dir=copy.parent, prefix=".") as draft:
                samples.copy_sample(name, Path(draft) / name)
                move(Path(draft) / name, copy)
        except OSError as error:
            if not copy.is_dir():  # else another workbench has just made it
                raise _failure(copy, error) from None
    return copy if location.is_dir() else copy / location.name


def sample_of(location: Path) -> str | None:
    """The sample of which this folder is the user's copy."""
    ours = location.parent == samples.copies_folder() and location.name in samples.sample_names()
    return location.name if ours else None


@uninterrupted()
def reset_sample(name: str, edits: Mapping[Path, str]) -> Path:
    """Make the user's copy as new. Return where the old one, with its edits, was set aside."""
    copy, kept = samples.copies_folder() / name, set_aside_folder() / name
    try:
        shutil.copytree(copy, kept)
        for path, text in edits.items():
            inside = path.relative_to(copy) if path.is_relative_to(copy) else path.name
            write_atomically(kept / inside, text)
        originals = samples.sample_files(name)
        for file in _files(copy):
            if file.relative_to(copy) not in originals and copy / FOLDER not in file.parents:
                file.unlink()
    except OSError as error:
        raise _failure(copy, error) from None
    write_together({copy / relative: content for relative, content in originals.items()})
    return kept


def copy_files(files: Mapping[Path, str | None], folder: Path, destination: Path) -> list[Path]:
    """Copy files, or the text given for them. Return those left behind, outside `folder`."""
    try:
        _require_room(destination, [p.relative_to(folder) for p in files if folder in p.parents])
        contents: dict[Path, str | bytes] = {}
        for path, text in files.items():
            if path.is_relative_to(folder) and (text is not None or path.is_file()):
                content = path.read_bytes() if text is None else text
                contents[destination / path.relative_to(folder)] = content
        write_together(contents)
    except OSError as error:
        raise _failure(destination, error) from None
    return [path for path in files if not path.is_relative_to(folder)]


def _require_room(destination: Path, names: list[Path]) -> None:
    """Hidden files, such as a new repository's, may be there if the copy replaces none."""
    if not destination.exists():
        return
    if not destination.is_dir():
        raise GrammarDslError(Diagnostic("is a file. Name a new or empty folder.", destination))
    held = [path for path in destination.iterdir() if not path.name.startswith(".")]
    if held := held or [destination / n for n in names if os.path.lexists(destination / n)]:
        problem = f'already holds "{min(held).name}". Name a new or empty folder.'
        raise GrammarDslError(Diagnostic(problem, destination))


def _files(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.is_file()]


def _failure(path: Path, error: OSError) -> GrammarDslError:
    return GrammarDslError(Diagnostic(f"cannot be written: {error.strerror or error}.", path))
