"""Hot reload: notice that files changed, however the other editor saves them.

Editors write in place, rename a new file over the old, or remove the file for a moment, so we
watch folders and not files, and report only once a burst of events has ended.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from watchdog import events
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver, ObservedWatch
from watchdog.observers.polling import PollingObserver

from grammardsl.workspace.background import LatestJob

# Reading a file raises events too, and reloading on those would never end.
_WRITES: list[type[events.FileSystemEvent]] = [
    events.FileModifiedEvent,
    events.FileCreatedEvent,
    events.FileMovedEvent,
    events.FileDeletedEvent,
    events.DirCreatedEvent,
    events.DirMovedEvent,
    events.DirDeletedEvent,
    # Changes of permissions, which older versions of watchdog do not tell apart.
    *filter(None, (getattr(events, f"{kind}AttribEvent", None) for kind in ("File", "Dir"))),
]


class Watcher(events.FileSystemEventHandler):
    """Calls `report`, on another thread, with the paths that a burst of writes touched."""

    def __init__(self, report: Callable[[set[Path]], None]) -> None:
        self._report = report
        self._bursts = LatestJob("watcher", quiet=0.08)
        self._lock = threading.Lock()
        self._touched: set[Path] = set()
        self._replaced: set[Path] = set()
        self._observers: list[BaseObserver] = []
        self._watches: dict[tuple[Path, bool], tuple[BaseObserver, ObservedWatch]] = {}

    def watch(self, files: Iterable[Path], trees: Iterable[Path] = ()) -> bool:
        """Watch just these files, and all that is under these trees. Say if any watch is new."""
        wanted = {(_existing(path.parent), False) for path in with_link_targets(files)}
        wanted |= {(tree, True) for tree in trees}
        with self._lock:
            replaced, self._replaced = self._replaced, set()
        for key in list(self._watches):
            if key not in wanted or key[0] in replaced:
                observer, watch = self._watches.pop(key)
                with suppress(KeyError, OSError):
                    observer.unschedule(watch)
        return any([self._add(*key) for key in wanted - self._watches.keys()])  # noqa: C419

    def close(self) -> None:
        self._bursts.close()
        for observer in self._observers:
            observer.stop()

    def on_any_event(self, event: events.FileSystemEvent) -> None:
        paths = {Path(os.fsdecode(path)) for path in (event.src_path, event.dest_path) if path}
        with self._lock:
            self._touched |= paths
            if event.is_directory and event.event_type != "attrib":
                self._replaced |= paths
        self._bursts.submit(self._flush)

    def _flush(self, _replaced: Callable[[], bool]) -> None:
        with self._lock:
            touched, self._touched = self._touched, set()
        self._report(touched)

    def _add(self, folder: Path, recursive: bool) -> bool:
        # Polling takes over when the system has no more watches to give.
        for rank, kind in enumerate((Observer, PollingObserver)):
            if rank == len(self._observers):
                self._observers.append(kind())
                self._observers[rank].start()
            observer = self._observers[rank]
            with suppress(OSError):
                watch = observer.schedule(
                    self, str(folder), recursive=recursive, event_filter=_WRITES
                )
                self._watches[folder, recursive] = observer, watch
                return True
        return False


def with_link_targets(paths: Iterable[Path]) -> set[Path]:
    return {name for path in paths for name in (path, Path(os.path.realpath(path)))}


def _existing(folder: Path) -> Path:
    return next((path for path in (folder, *folder.parents) if os.path.isdir(path)), folder)
