"""The progress bar of long commands. It is drawn on standard error, if that is a terminal."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from grammardsl_tui.drawing.terminal import harmless


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of the work done and the work in all, for the library to call."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(harmless(title, sys.stderr), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def words_progress(
    files: Sequence[Path], prints: bool = True
) -> Iterator[Callable[[int, int | None], None]]:
    """Gives a function of the words and characters just parsed. Output on a screen needs none."""
    on_screen = prints and (sys.stdout is None or sys.stdout.isatty())
    if sys.stderr is None or not sys.stderr.isatty() or on_screen:
        yield lambda words, characters: None
        return
    from rich import progress
    from rich.console import Console

    sized = all(file.is_file() and file.suffix != ".gz" for file in files)
    size = sum(file.stat().st_size for file in files) if sized else None
    with progress.Progress(
        progress.TextColumn("Parsed {task.fields[words]:,} words"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=None, words=0)

        def advance(words: int, characters: int | None) -> None:
            words += bar.tasks[0].fields["words"]
            bar.update(task, total=size if characters else None, advance=characters, words=words)

        yield advance
