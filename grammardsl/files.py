"""The one place where users' files are decoded, and the one place where they are written."""

from __future__ import annotations

import os
import shutil
import uuid
from pathlib import Path

from grammardsl.diagnostics import Diagnostic, GrammarDslError


def read_text(path: Path) -> str:
    """A file's text, with every kind of line end as a newline."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise GrammarDslError(Diagnostic(f"cannot be read: {error}", path)) from None


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file all at once, so that a crash leaves either the old or the new content."""
    target = Path(os.path.realpath(path))  # keep a symbolic link a link
    draft = target.with_name(f".{target.name[:100]}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if os.path.lexists(draft):
            draft.unlink()
        cause = (error.strerror or str(error)).lower()
        raise GrammarDslError(Diagnostic(f"cannot be written: {cause}.", path)) from None
