"""From what the user names (files, folders, "-") to the files of a corpus."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from grammardsl.base.decoding import STANDARD_INPUT, missing_file
from grammardsl.base.diagnostics import CorpusError, Diagnostic, counted
from grammardsl.base.lazy import expression
from grammardsl.formats.companions import SUFFIX

_NOT_CORPUS = expression(
    r"\..*|.*~|#.*#|~\$.*|__MACOSX|Thumbs\.db|desktop\.ini"
    r"|(?:annotation|visual|tools|kb_shortcuts)\.conf"
    r"|(?:README|LICEN[CS]E|COPYING|CITATION|CHANGELOG)(?:\..*)?",
    re.IGNORECASE | re.DOTALL,
)
_OTHER_KINDS = expression(
    r"grammar\.toml|.*\.(?:scan|toml|npz|npy|pkl|pickle|onnx|safetensors"
    r"|svgz?|png|jpe?g|gif|bmp|ico|tiff?|webp|avif|heic|eps|psd|drawio"
    r"|mp[34]|wav|flac|ogg|m4a|mov|avi|mkv|webm|woff2?|[ot]tf|eot"
    r"|pdf|docx|xlsx?|pptx?|od[tsp]|epub|zip|tar|tgz|7z|rar|jar|whl|sqlite3?"
    r"|css|scss|m?js|js\.map|css\.map|py[co]?|ipynb|sh|bat|exe|dll|dylib|lock)(?:\.gz)?",
    re.IGNORECASE | re.DOTALL,
)


def corpus_files(
    sources: Sequence[str | Path], on_notice: Callable[[Diagnostic], object] | None = None
) -> list[Path]:
    """The files in the order given, with each folder's in name order, at any depth.

    "-" becomes `STANDARD_INPUT`. A folder's README, licence, hidden files and editors' backups
    are left out. So are images, grammar files and the like, which are counted for `on_notice`.
    A file that is named outright is always taken. brat's pair of files is its
    `.txt`, whichever of them is named.
    """
    files: list[Path] = []
    named_outright = [sources] if isinstance(sources, str | Path) else sources
    for source in named_outright:
        path = Path(source)
        if str(source) == "-" or path == STANDARD_INPUT:
            files.append(STANDARD_INPUT)
        elif source == "":
            raise CorpusError("the name of a corpus is empty.")
        elif os.path.isdir(path):
            every = list(_walk(path, set()))
            found = [file for file in every if not _OTHER_KINDS.fullmatch(file.name)]
            passed = _passed_over(set(every) - {*found, *map(Path, named_outright)})
            if not found:
                message = f"this folder holds no corpus files. {passed[:1].upper()}{passed[1:]}"
                raise CorpusError(Diagnostic(message.strip(), path))
            if passed and on_notice:
                on_notice(Diagnostic(passed, path, severity="warning"))
            files += found
        elif os.path.exists(path):
            files.append(path)
        else:
            raise CorpusError(Diagnostic(missing_file(path), path))
    named = set(files)
    return [_text_of(f) or f for f in files if _text_of(f) not in named]


def _passed_over(files: set[Path]) -> str:
    if not files:
        return ""
    kinds = Counter(file.suffix.lower() for file in sorted(files))
    listed = ", ".join(f"{count:,} {suffix}" for suffix, count in kinds.most_common())
    return (
        f"passed over {counted(len(files), 'file')} that cannot be a corpus ({listed}). "
        "To read one, name it."
    )


def annotations_of(text: Path) -> Path | None:
    """Where brat would keep the annotations of that file."""
    return _beside(text, ".ann") if text.suffix.lower() == ".txt" else None


def _beside(path: Path, suffix: str) -> Path:
    """Some systems write suffixes in capitals."""
    usual, capitals = path.with_suffix(suffix), path.with_suffix(suffix.upper())
    return capitals if not os.path.exists(usual) and os.path.exists(capitals) else usual


def _text_of(path: Path) -> Path | None:
    text = _beside(path, ".txt") if path.suffix.lower() == ".ann" else None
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
