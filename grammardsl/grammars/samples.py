"""The grammars and corpora that come with the package. They are read in place, never edited."""

from __future__ import annotations

import os
import re
from pathlib import Path

from grammardsl.base.atomic import write_together
from grammardsl.base.diagnostics import Diagnostic, GrammarError, did_you_mean
from grammardsl.base.lazy import expression

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds the data inside the package; a checkout holds it beside the package.
_DATA = _PACKAGE if (_PACKAGE / "sample_grammars").is_dir() else _PACKAGE.parent
GRAMMARS = _DATA / "sample_grammars"
CORPORA = _DATA / "corpora"
_FILE_NAME = expression(r"[\w./-]+\.\w+")
MAY_NAME_FILES = (".toml", ".scan", ".defs")


def sample_names() -> list[str]:
    return sorted(path.parent.name for path in GRAMMARS.glob("*/grammar.toml"))


def is_bundled(path: Path) -> bool:
    real = Path(os.path.realpath(path))
    return real.is_relative_to(GRAMMARS) or real.is_relative_to(CORPORA)


def copy_sample(name: str, folder: Path) -> None:
    """Write a self-contained copy, corpus included. Nothing in `folder` is overwritten."""
    write_new_files(folder, sample_files(name))


def copies_folder() -> Path:
    """Where the user's lasting copy of each sample is kept, under the sample's name."""
    from grammardsl.base.user_folders import data_folder

    return data_folder().resolve() / "samples"


def edited_copy(name: str) -> Path | None:
    """The user's copy of this sample, if there is one and it differs."""
    if not os.path.isdir(copy := copies_folder() / name):
        return None
    try:
        same = all((copy / file).read_bytes() == ours for file, ours in sample_files(name).items())
    except OSError:
        same = False
    return None if same else copy


def sample_files(name: str) -> dict[Path, bytes]:
    """The content of a self-contained copy, by relative path.

    What the sample borrows from another, as `../manual/quotes.scan`, goes in a folder of that name.
    """
    if name not in sample_names():
        advice = did_you_mean(name, sample_names())
        raise GrammarError(
            f'there is no sample "{name}".{advice} The samples are: {", ".join(sample_names())}.'
        )
    sample = GRAMMARS / name
    waiting = sorted(path for path in sample.rglob("*") if path.is_file())
    files: dict[Path, bytes] = {}
    while waiting:
        path = waiting.pop()
        if (place := _place_in_copy(path, sample)) not in files:
            files[place], named = _relocated(path, sample)
            waiting += named
    # Last, so that a copy that was cut short is not taken for a whole one.
    files[Path("grammar.toml")] = files.pop(Path("grammar.toml"))
    return files


def _place_in_copy(path: Path, sample: Path) -> Path:
    return path.relative_to(next(filter(path.is_relative_to, (sample, GRAMMARS, CORPORA))))


def _relocated(path: Path, sample: Path) -> tuple[bytes, list[Path]]:
    """A file's content as the copy needs it, and the bundled files that it names."""
    if path.suffix not in MAY_NAME_FILES:
        return path.read_bytes(), []
    named = []

    def rename(name: re.Match[str]) -> str:
        target = Path(os.path.normpath(path.parent / name[0]))
        if not (is_bundled(target) and os.path.isfile(target)):
            return name[0]
        named.append(target)
        here, there = (_place_in_copy(each, sample) for each in (path, target))
        return Path(os.path.relpath(there, here.parent)).as_posix()

    return _FILE_NAME.sub(rename, path.read_bytes().decode()).encode(), named


def write_new_files(folder: Path, files: dict[Path, bytes]) -> None:
    """Write all the files, or none if one of them exists."""
    for name in files:
        if os.path.lexists(folder / name):
            raise GrammarError(Diagnostic("exists already. Choose another folder.", folder / name))
    write_together({folder / name: content for name, content in files.items()})
