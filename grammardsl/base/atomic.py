"""The one place where files are replaced: a crash leaves the old content or the new."""

from __future__ import annotations

import os
import shutil
import sys
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.interrupts import uninterrupted

_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8) if sys.platform == "win32" else ()
"""Windows cannot move a file that an editor, an indexer or a virus scanner has open."""


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file all at once."""
    write_together({path: content})


@uninterrupted()
def write_together(contents: Mapping[Path, str | bytes]) -> None:
    """Replace all the files, in order, or none. Ctrl+C waits until that is done."""
    replaced: dict[Path, bytes | None] = {}
    drafts: dict[Path, tuple[Path, Path]] = {}
    try:
        for path, content in contents.items():
            target = Path(os.path.realpath(path))  # keep a symbolic link a link
            draft = target.with_name(f".{target.name[:100]}.{uuid.uuid4().hex[:8]}.tmp")
            drafts[path] = draft, target
            target.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as stream:
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for path, (draft, target) in drafts.items():  # noqa: B007 (an error names `path`)
            old = target.read_bytes() if len(drafts) > 1 and target.is_file() else None
            move(draft, target)
            replaced.setdefault(target, old)
    except (OSError, UnicodeEncodeError) as error:
        _put_back(replaced)
        if isinstance(error, OSError):
            cause = (error.strerror or str(error)).lower()
        else:  # an escape in JSON can give half a character
            cause = f"{error.object[error.start]!a} is not a character"
        if file := next(filter(os.path.isfile, path.parents), None):
            cause = f'"{file.name}" is a file, where a folder is needed'
        raise GrammarDslError(Diagnostic(f"cannot be written: {cause}.", path)) from None
    finally:
        for draft, _ in drafts.values():
            with suppress(OSError):  # there may be no draft, or a disk that has turned read-only
                draft.unlink()


def move(source: Path, target: Path) -> None:
    """`Path.replace`, which waits a little for another program to let go."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _put_back(contents: Mapping[Path, bytes | None]) -> None:
    for path, old in reversed([*contents.items()]):
        with suppress(OSError, GrammarDslError):
            if old is None:
                path.unlink()
            else:
                write_atomically(path, old)
