"""Going back: an entry as a grammar that runs, and as edits to today's files."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import tomlkit
from tomlkit.exceptions import TOMLKitError

from grammardsl.base.atomic import write_together
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.grammars.manifest import MANIFEST, read_manifest
from grammardsl.language.sources import Sources
from grammardsl.scans.loading import load_scan
from grammardsl.workspace.history.entries import Entry
from grammardsl.workspace.history.store import History


@dataclass(frozen=True)
class Restoration:
    """`before` holds what `edits` replace. `left` differ too, but are not ours to write."""

    entry: Entry
    before: Entry
    edits: Mapping[Path, str]
    left: tuple[Path, ...]

    def write(self) -> None:
        write_together(self.edits)


def grammar_at(history: History, entry: Entry) -> Grammar:
    return load(history.location, _overlay(history, history.texts(entry)))


def prepare_restore(
    history: History, entry: Entry, unsaved: Mapping[Path, str] | None = None
) -> Restoration:
    """Record the present state, even if it does not compile, and work out the edits.

    Raises GrammarDslError, with nothing changed, if the present state cannot be recorded.
    """
    folder, manifest = history.grammar_folder, history.grammar_folder / MANIFEST
    wanted, present = history.texts(entry), _files_in_use(history, unsaved or {})
    if manifest in present or {*present} - {*wanted}:
        wanted = _overlay(history, wanted)
    if manifest in wanted and manifest in present:
        wanted[manifest] = _with_corpora_of(present[manifest], wanted[manifest])
    needed, sources = _files_in_use(history, wanted), Sources(unsaved)
    edits, left = {}, []
    for path in sorted(wanted, key=lambda path: path == manifest):  # the list after its scans
        old = None
        with suppress(GrammarDslError):
            old = sources.read(path)
        if old == wanted[path]:
            continue
        if os.path.lexists(path):
            ours = old is not None and (path in present or path.suffix in (".scan", ".defs"))
        else:
            ours = path in needed or path.suffix == ".scan"
        if ours and _is_inside(path, folder):
            edits[path] = wanted[path]
            present |= {} if old is None else {path: old}
        else:
            left.append(path)
    before = entry
    if present:
        files, note = history.digests(present), f"before restoring {entry.title}"
        try:
            history.keep(present)
            before = history.standing(files, None) or history.add(
                Entry(files, time.time(), note=note), present
            )
        except GrammarDslError as error:
            cause = "Nothing was restored, as the present files could not be recorded first."
            raise GrammarDslError(*error.diagnostics, cause) from None
    return Restoration(entry, before, edits, tuple(left))


def _is_inside(path: Path, folder: Path) -> bool:
    real, root = Path(os.path.realpath(path)), Path(os.path.realpath(folder))
    return real.is_relative_to(root) and not any(
        part.startswith(".") for part in real.relative_to(root).parts
    )


def _overlay(history: History, texts: dict[Path, str]) -> dict[Path, str]:
    """A version with no manifest gets one, or it would take in the scans added since."""
    folder = history.grammar_folder
    if history.single or folder / MANIFEST in texts:
        return texts
    scans = sorted(path.name for path in texts if path.suffix == ".scan" and path.parent == folder)
    return texts | {folder / MANIFEST: tomlkit.dumps({"scans": scans})}


def _with_corpora_of(present: str, old: str) -> str:
    """The old manifest with today's corpora, so that going back never unveils the blind one."""
    try:
        now, then = tomlkit.parse(present), tomlkit.parse(old)
    except TOMLKitError:
        return old
    for key in ("corpus", "blind"):
        if key in now and now[key] != then.get(key):
            then[key] = now[key]
    return tomlkit.dumps(then)


def _files_in_use(history: History, overlay: Mapping[Path, str]) -> dict[Path, str]:
    """What `Grammar.texts` would hold, as far as a grammar with errors can be followed."""
    sources = Sources(overlay)
    scans = [history.location] if history.single else sorted(history.location.glob("[!.]*.scan"))
    if not history.single:
        with suppress(GrammarDslError):
            sources.read(history.location / MANIFEST)
    with suppress(GrammarDslError):
        manifest = read_manifest(history.location, overlay)
        scans = [path for path in manifest.scans if path not in manifest.off]
    for path in scans:
        with suppress(GrammarDslError):
            load_scan(path.stem, path, sources)
    return sources.seen
