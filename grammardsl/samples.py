"""The grammars and corpora that come with the package. They are read in place, never edited."""

from __future__ import annotations

import os
import re
from pathlib import Path

from grammardsl.diagnostics import Diagnostic, GrammarError, did_you_mean
from grammardsl.files import write_atomically

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds the data inside the package; a checkout holds it beside the package.
_DATA = _PACKAGE if (_PACKAGE / "sample_grammars").is_dir() else _PACKAGE.parent
GRAMMARS = _DATA / "sample_grammars"
CORPORA = _DATA / "corpora"
_BUNDLED_CORPUS = re.compile(r'"\.\./\.\./corpora/([^"]+)"')


def sample_names() -> list[str]:
    return sorted(path.parent.name for path in GRAMMARS.glob("*/grammar.toml"))


def is_bundled(path: Path) -> bool:
    real = Path(os.path.realpath(path))
    return real.is_relative_to(GRAMMARS) or real.is_relative_to(CORPORA)


def copy_sample(name: str, folder: Path) -> None:
    """Write a self-contained copy, corpus included. Nothing in `folder` is overwritten."""
    if name not in sample_names():
        advice = did_you_mean(name, sample_names())
        raise GrammarError(
            f'there is no sample "{name}".{advice} The samples are: {", ".join(sample_names())}.'
        )
    sample = GRAMMARS / name
    files = {
        path.relative_to(sample): path.read_bytes()
        for path in sorted(sample.rglob("*"))
        if path.is_file()
    }
    manifest = files.pop(Path("grammar.toml")).decode()
    for corpus in _BUNDLED_CORPUS.findall(manifest):
        files[Path(corpus)] = (CORPORA / corpus).read_bytes()
    # Last, so that a copy that was cut short is not taken for a whole one.
    files[Path("grammar.toml")] = _BUNDLED_CORPUS.sub(r'"\1"', manifest).encode()
    write_new_files(folder, files)


def write_new_files(folder: Path, files: dict[Path, bytes]) -> None:
    """Write all the files, or none if one of them exists."""
    for name in files:
        if os.path.lexists(folder / name):
            raise GrammarError(Diagnostic("exists already. Choose another folder.", folder / name))
    for name, content in files.items():
        write_atomically(folder / name, content)
