"""Results to standard output and messages to standard error, in UTF-8 whatever the locale."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.drawing.terminal import harmless

FAILED = 1
"""The exit status when a test line, a minimum or a baseline failed."""
BAD_INPUT = 2
"""The exit status for bad usage, a bad grammar or a bad corpus."""


def use_utf8() -> None:
    """With LF at the end of a line even on Windows, as CoNLL-U demands."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def say(message: object) -> None:
    """A line on standard error. If nobody can read it, the exit status must still be right."""
    if sys.stderr is not None:
        try:
            print(harmless(str(message), sys.stderr), file=sys.stderr, flush=True)
        except OSError:
            _abandon(sys.stderr)


def write(text: str) -> None:
    write_all([text])


def write_json(value: object) -> None:
    import json

    write(json.dumps(value, indent=2, ensure_ascii=False) + "\n")


def write_all(texts: Iterable[str]) -> None:
    """Write to standard output. A pipe gets the exact text, and a terminal a harmless one."""
    if sys.stdout is not None:
        send(map(harmless, texts) if sys.stdout.isatty() else texts)


def send(texts: Iterable[str]) -> None:
    """Write as it is."""
    if sys.stdout is not None:
        with writing():
            try:
                sys.stdout.writelines(texts)
            finally:
                sys.stdout.flush()


@contextmanager
def writing() -> Iterator[None]:
    """If standard output's reader has gone, as `head` does, stop and keep the exit status."""
    try:
        yield
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            cause = (error.strerror or str(error)).lower()
            raise GrammarDslError(f"The output cannot be written: {cause}.") from None


def _abandon(stream: TextIO) -> None:
    # What is left in the buffer would fail again when Python exits.
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
