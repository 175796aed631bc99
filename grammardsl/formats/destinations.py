"""Where `--out` leads. Output streams to a draft, which takes its place only when it is whole."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from grammardsl.base.atomic import move
from grammardsl.base.decoding import STANDARD_INPUT
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.interrupts import uninterrupted
from grammardsl.formats.companions import companion_of
from grammardsl.formats.folders import annotations_of


def write_file(path: Path, texts: Iterable[str], inputs: Sequence[Path]) -> None:
    """Replace a file, unless it is one of the `inputs` or holds their references."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise GrammarDslError(Diagnostic("is not a file. Give --out the name of one.", path))
    if any(_is_same(path, each) for each in _with_references(inputs)):
        raise GrammarDslError(Diagnostic("is an input. Give --out another name.", path))
    with _draft(path) as (draft, target):
        _write(draft, texts, durable=True)
        if target.exists():
            shutil.copymode(target, draft)
        move(draft, target)


def write_folder(path: Path, files: Iterable[tuple[str, str]]) -> None:
    """Fill a new or empty folder with files, given as their names and contents."""
    with _draft(path) as (draft, target):
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise GrammarDslError(Diagnostic("exists. Give --out a new or empty folder.", path))
        draft.mkdir()
        for name, text in files:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            _write(draft / name, [text])
        if not target.exists():
            move(draft, target)
            return
        with uninterrupted():
            for each in [*draft.iterdir()]:  # the folder stays, as a shell may stand in it
                move(each, target / each.name)


def _with_references(inputs: Sequence[Path]) -> Iterator[Path]:
    for each in inputs:
        yield from filter(None, (each, annotations_of(each), companion_of(each)))


def _is_same(path: Path, source: Path) -> bool:
    with suppress(OSError, ValueError):
        own = os.fstat(0) if source == STANDARD_INPUT else os.stat(source)
        return os.path.samestat(os.stat(path), own)
    return False


def _write(path: Path, texts: Iterable[str], durable: bool = False) -> None:
    with path.open("x", encoding="utf-8", newline="") as stream:
        stream.writelines(texts)
        if durable:
            stream.flush()
            os.fsync(stream.fileno())


@contextmanager
def _draft(path: Path) -> Iterator[tuple[Path, Path]]:
    target = Path(os.path.realpath(path))  # keep a symbolic link a link
    draft = target.parent / f".{target.name[:50]}.{uuid.uuid4().hex[:8]}.tmp"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft, target
    except (OSError, UnicodeEncodeError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise GrammarDslError(Diagnostic(f"cannot be written: {cause}.", path)) from None
    finally:
        with uninterrupted(), suppress(OSError):
            shutil.rmtree(draft, ignore_errors=True)
            draft.unlink()
