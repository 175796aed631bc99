"""The one place where files are replaced: a crash leaves the old content or the new."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file all at once."""
    write_together({path: content})


def write_together(contents: Mapping[Path, str | bytes]) -> None:
    """Replace each file all at once, in order, and none until the disk has taken them all."""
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
        for path in contents:
            Path.replace(*drafts[path])
    except (OSError, UnicodeEncodeError) as error:
        for draft, _ in drafts.values():
            with suppress(OSError):  # there may be no draft, or a disk that has turned read-only
                draft.unlink()
        if isinstance(error, OSError):
            cause = (error.strerror or str(error)).lower()
        else:  # an escape in JSON can give half a character
            cause = f"{error.object[error.start]!a} is not a character"
        if file := next(filter(os.path.isfile, path.parents), None):
            cause = f'"{file.name}" is a file, where a folder is needed'
        raise GrammarDslError(Diagnostic(f"cannot be written: {cause}.", path)) from None
