"""From what the user names (files, folders, "-") to the files of a corpus."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from grammardsl.base.decoding import STANDARD_INPUT, missing_file
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.formats.companions import SUFFIX

_NOT_CORPUS = re.compile(
    r"\..*|.*~|#.*#|~\$.*|__MACOSX|Thumbs\.db|desktop\.ini"
    r"|(?:annotation|visual|tools|kb_shortcuts)\.conf"
    r"|(?:README|LICEN[CS]E|COPYING|CITATION|CHANGELOG)(?:\..*)?",
    re.IGNORECASE | re.DOTALL,
)


def corpus_files(sources: Sequence[str | Path]) -> list[Path]:
    """The files in the order given, with each folder's in name order, at any depth.

    "-" becomes `STANDARD_INPUT`. A folder's README, licence, hidden files and editors' backups
    are left out, but a file that is named outright is always taken. brat's pair of files is
    its `.txt`, whichever of them is named.
    """
    files: list[Path] = []
    for source in [sources] if isinstance(sources, str | Path) else sources:
        path = Path(source)
        if str(source) == "-" or path == STANDARD_INPUT:
            files.append(STANDARD_INPUT)
        elif source == "":
            raise CorpusError("the name of a corpus is empty.")
        elif os.path.isdir(path):
            found = list(_walk(path, set()))
            if not found:
                raise CorpusError(Diagnostic("this folder holds no corpus files.", path))
            files += found
        elif os.path.exists(path):
            files.append(path)
        else:
            raise CorpusError(Diagnostic(missing_file(path), path))
    named = set(files)
    return [_text_of(f) or f for f in files if _text_of(f) not in named]


def annotations_of(text: Path) -> Path | None:
    """Where brat would keep the annotations of that file."""
    return text.with_suffix(".ann") if text.suffix == ".txt" else None


def _text_of(path: Path) -> Path | None:
    text = path.with_suffix(".txt") if path.suffix == ".ann" else None
    return text if text and os.path.isfile(text) else None


def _is_companion(name: str, names: set[str]) -> bool:
    return name.endswith(SUFFIX) and name.removesuffix(SUFFIX) in names


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    if folder.resolve() in seen:  # a symbolic link can lead back up
        return
    seen.add(folder.resolve())
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise CorpusError(Diagnostic(f"cannot be read: {cause}.", folder)) from None
    present = set(names)
    names = [name for name in names if not _is_companion(name, present)]
    for path in (folder / name for name in names if not _NOT_CORPUS.fullmatch(name)):
        if os.path.isdir(path):
            yield from _walk(path, seen)
        elif os.path.isfile(path) or not os.path.exists(path):  # a broken link gets reported
            yield path
