"""A grammar's open files, and the changes that can be made to its list of scans.

Reordering, removing and switching off are unsaved edits of grammar.toml, so that they can be
tried out like any other edit. Adding and renaming touch files, so they happen on disk at once.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from grammardsl.base.atomic import write_atomically
from grammardsl.base.decoding import is_absent, read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.grammars import scan_list
from grammardsl.grammars.manifest import MANIFEST, Manifest, read_manifest
from grammardsl.workspace.files.buffers import Buffer

NEW_SCAN = """\
# A rule looks like the output that it builds: [label pattern].
# Type < for the tags, and the labels of earlier scans.

"""


class OpenFiles:
    def __init__(self, location: Path) -> None:
        self.location = location
        self.single = not location.is_dir()
        self.folder = location.parent if self.single else location
        self.manifest_path = self.folder / MANIFEST
        self.manifest: Manifest | None = None  # the last one that could be read
        self.scans: tuple[Path, ...] = ()
        self.translating: tuple[Path, ...] = ()
        """The dictionaries, structural rules and choices."""
        self.buffers: dict[Path, Buffer] = {}
        self.planned: set[Path] = set()
        """New files that have not been saved yet, and so cannot have gone missing."""
        self.relist()

    @property
    def off(self) -> frozenset[Path]:
        return self.manifest.off if self.manifest else frozenset()

    @property
    def tabs(self) -> list[Buffer]:
        """The files of a translation, the scans in order, then any other open file."""
        paths = dict.fromkeys((*self.translating, *self.scans, *self.buffers))
        return [self.buffers[path] for path in paths]

    @property
    def unsaved(self) -> list[Buffer]:
        return [buffer for buffer in self.tabs if buffer.unsaved]

    def owns(self, path: Path) -> bool:
        """Whether the file is in the grammar's folder, and not borrowed from another."""
        return Path(os.path.normpath(path)).is_relative_to(self.folder)

    def live_texts(self) -> dict[Path, str]:
        return {b.path: b.text for b in self.tabs if b.unsaved or not (b.missing or b.unreadable)}

    def saved_texts(self) -> dict[Path, str]:
        return {b.path: b.base for b in self.tabs if not (b.missing or b.unreadable)}

    def open(self, path: Path) -> Buffer:
        if path not in self.buffers:
            self.buffers[path] = Buffer.read(path)
        return self.buffers[path]

    def relist(self) -> None:
        """Open a buffer for each scan that the manifest now lists, and close the others."""
        if not self.single and not os.path.isdir(os.path.join(self.folder, ".")):
            return  # the folder has gone or is locked, so the buffers may be all that is left
        # Where no manifest lists it, deleting a scan is how to take it out of the grammar.
        listed = self.manifest_path in self.buffers
        edits = {
            b.path: b.text for b in self.buffers.values() if b.edited or (listed and b.unsaved)
        }
        with suppress(GrammarDslError):  # the evaluation reports it
            self.manifest = read_manifest(self.location, edits)
        if self.manifest:
            self.scans = self.manifest.scans
        else:
            self.scans = (self.location,) if self.single else self._scans_on_disk()
        self.translating = ()
        if files := self.manifest.translation if self.manifest else None:
            self.translating = (*files.dictionaries, *files.rules, *filter(None, [files.choices]))
            if files.choices and files.choices not in self.buffers and is_absent(files.choices):
                self.planned.add(files.choices)
        used = (*self.translating, *self.scans)
        for path, buffer in list(self.buffers.items()):
            unlisted = path.suffix in (".scan", ".dict", ".transfer") or buffer.missing
            if unlisted and path not in used and not buffer.edited:
                del self.buffers[path]
        for path in used:
            self.open(path)
        if not self.single and os.path.exists(self.manifest_path):
            self.open(self.manifest_path)

    def add_scan(self, name: str, after: Path | None = None, content: str = NEW_SCAN) -> Path:
        """List a scan, and create its file if there is none."""
        path = self.folder / scan_list.scan_file_name(name)
        if path in self.scans:
            raise GrammarDslError(f"There is already a scan called {path.stem}.")
        anchor = self._name(after) if after else None
        commit = self._prepare(lambda text: scan_list.with_scan(text, path.name, anchor))
        if not os.path.exists(path):
            write_atomically(path, content)
        commit()
        self.relist()
        return path

    def rename_scan(self, path: Path, name: str) -> Path:
        new = path.with_name(scan_list.scan_file_name(name))
        if new == path:
            return path
        if new in self.buffers or (os.path.exists(new) and not _is_alias(new, path)):
            raise GrammarDslError(Diagnostic("already exists. Choose another name.", new))
        old_name, new_name = self._name(path), self._name(new)
        commit = None
        if not self.single:
            commit = self._prepare(lambda text: scan_list.renamed(text, old_name, new_name))
        # Until the manifest has changed, the file has both names, so a kill breaks no grammar.
        linked = commit and os.path.exists(self.manifest_path) and _link(path, new)
        try:
            if not linked:
                path.rename(new)
        except OSError as error:
            problem = f"cannot be renamed: {(error.strerror or str(error)).lower()}."
            raise GrammarDslError(Diagnostic(problem, path)) from None
        if commit:
            try:
                commit()
            except GrammarDslError:
                with suppress(OSError):
                    new.unlink() if linked else new.rename(path)
                raise
        else:
            self.location = new
        if linked:
            with suppress(OSError):
                path.unlink()
        self.buffers[new] = self.buffers.pop(path)
        self.buffers[new].path = new
        self.relist()
        return new

    def renamed_to(self, path: Path, saved: str) -> Path | None:
        """The listed scan that is this file, with this text, under a new name."""
        if path.suffix != ".scan" or path in self.scans or not saved:
            return None
        twins = (scan for scan in self.scans if self.buffers[scan].base == saved)
        return next((scan for scan in twins if is_absent(path) or _is_alias(scan, path)), None)

    def move_scan(self, path: Path, step: int) -> None:
        position = self.scans.index(path) + step
        if 0 <= position < len(self.scans):
            other = self._name(self.scans[position])
            self._edit_list(lambda text: scan_list.swapped(text, self._name(path), other))

    def switch_scan(self, path: Path) -> None:
        self._edit_list(lambda text: scan_list.switched(text, self._name(path), path in self.off))

    def remove_scan(self, path: Path) -> None:
        """Take a scan off the list. Its file stays."""
        self._edit_list(lambda text: scan_list.without_scan(text, self._name(path)))

    def choose_labels(self, labels: Sequence[str]) -> None:
        if labels or self.manifest_path in self.buffers:
            self._edit_list(lambda text: scan_list.with_scored(text, labels))

    def _edit_list(self, change: Callable[[str], str]) -> None:
        buffer = self._manifest_buffer()
        buffer.text = change(self._listing(buffer.text))
        self.relist()

    def _prepare(self, change: Callable[[str], str]) -> Callable[[], None]:
        """What makes this change on disk and in the buffer, saving none of the buffer's edits."""
        buffer = self._manifest_buffer()
        buffer.sync()
        if buffer.unreadable:
            read_text(buffer.path)  # for the cause
        if buffer.in_conflict or buffer.unreadable:
            raise GrammarDslError("grammar.toml changed on disk. Settle that first.")
        base, text = change(self._listing(buffer.base)), change(self._listing(buffer.text))

        def commit() -> None:
            buffer.write_base(base)
            buffer.text = text

        return commit

    def _manifest_buffer(self) -> Buffer:
        if self.single:
            raise GrammarDslError(
                f"{self.location.name} is open on its own. To work with several scans, "
                "open its folder."
            )
        return self.open(self.manifest_path)

    def _listing(self, text: str) -> str:
        return scan_list.listing(text, [path.name for path in self._scans_on_disk()])

    def _scans_on_disk(self) -> tuple[Path, ...]:
        return tuple(sorted(self.folder.glob("[!.]*.scan")))

    def _name(self, path: Path) -> str:
        return scan_list.listed_name(path, self.folder)


def _is_alias(new: Path, path: Path) -> bool:
    """Whether both name one file: in another letter case, or after a rename that was cut short."""
    return all(map(os.path.exists, (new, path))) and new.samefile(path)


def _link(path: Path, new: Path) -> bool:
    """Give a file a second name, and say whether it has two."""
    try:
        os.link(path, new, follow_symlinks=False)
    except FileExistsError:
        return new.name in os.listdir(new.parent)
    except (OSError, NotImplementedError):
        return False
    return True
