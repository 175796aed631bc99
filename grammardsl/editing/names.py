"""Where a grammar's names, labels and files are defined, and where they are used.

    names = Names.of(folder, unsaved_texts)
    names.definitions(names.at(folder / "np.scan", row, column))

A label means the same in every scan. A name is seen by one scan and all that it brings in with
`use`, so two scans may each have a `noun` of their own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from grammardsl.base.decoding import read_text
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.other_uses import in_log, in_manifest, in_weights
from grammardsl.editing.uses import Found, Use, in_rules
from grammardsl.grammars.manifest import MANIFEST

__all__ = ["LEARNED", "Names", "Use"]

LEARNED = ("weights", "log", "cases")
"""The settings that name a file which the tool wrote, and an author seldom reads."""
_READERS = {"use": in_rules, "scans": in_rules, "weights": in_weights, "log": in_log}
_NEVER_READ = ("model", "perceptron", "spacy")


class Names:
    """Built from the grammar's files by absolute path. They need not compile."""

    def __init__(self, texts: Mapping[Path, str]) -> None:
        self.texts = dict(texts)
        self.found: dict[Path, Found] = {}
        self.roles: dict[Path, str] = {}
        """For each file that another names, the word before it, such as "use" or "table"."""
        for path in texts:
            if path.name == MANIFEST:
                self._take(in_manifest(path, texts[path]))
            elif path.suffix.lower() in (".scan", ".defs") and path not in self.found:
                self._take(in_rules(path, texts[path]))

    @classmethod
    def of(cls, location: Path, unsaved: Mapping[Path, str] | None = None) -> Names:
        """For a folder or a lone scan. Whatever is named and is not in `unsaved` is read."""
        texts, tried = dict[Path, str](), set[Path]()
        unsaved, manifest = unsaved or {}, location / MANIFEST
        if not location.is_dir():
            wanted = [location]
        elif manifest in unsaved or manifest.exists():
            wanted = [manifest]
        else:
            new = (path for path in unsaved if path.parent == location and path.suffix == ".scan")
            wanted = sorted({*location.glob("[!.]*.scan"), *new})
        while wanted:
            for path in wanted:
                with suppress(GrammarDslError):
                    texts[path] = unsaved[path] if path in unsaved else read_text(path)
            tried.update(wanted)
            roles = cls(texts).roles
            wanted = [p for p in roles if p not in tried and roles[p] not in _NEVER_READ]
        return cls(texts)

    def _take(self, found: Found) -> None:
        self.found[found.path] = found
        for use, role in found.roles.items():
            if use.kind == "file":
                self.roles.setdefault(path := use.target, role)
                if role in _READERS and path in self.texts and path not in self.found:
                    self._take(_READERS[role](path, self.texts[path]))

    @cached_property
    def labels(self) -> frozenset[str]:
        """Those that a rule builds or an example shows."""
        files = self.found.values()
        built = (u.name for each in files for u in each.uses if u.kind == "label" and u.defines)
        return frozenset(built).union(*(each.shown for each in files))

    def in_file(self, path: Path) -> list[Use]:
        """In the order of the text. Tags are left out."""
        if (found := self.found.get(path)) is None:
            return []
        uses = (use for use in found.uses if use.kind != "label" or use.name in self.labels)
        return [*filter(self._is_meant, uses)]

    def _is_meant(self, use: Use) -> bool:
        """Not a plain value that is spelt like a name, nor a feature spelt like a label."""
        role = self.found[use.path].roles.get(use)
        if role == "field":
            return not any(use.name in found.features for found in self.found.values())
        return role != "value" or use.name in self._word_classes[use.path]

    @cached_property
    def _word_classes(self) -> dict[Path, set[str]]:
        seen: dict[Path, set[str]] = {path: set() for path in self.found}
        for scope in self._scopes:
            uses = (use for path in scope for use in self.found[path].uses)
            names = {use.name for use in uses if use.defines and use.kind == "name"}
            names.difference_update(*(self.found[path].of_items for path in scope))
            for path in scope:
                seen[path] |= names
        return seen

    def at(self, path: Path, row: int, column: int) -> Use | None:
        """What the cursor is on, or has just passed."""
        near = [u for u in self.in_file(path) if u.row == row and u.start <= column <= u.end]
        return near[-1] if near else None

    def definitions(self, use: Use) -> list[Use]:
        """A name's definition, the rules that build a label, or the start of a file."""
        if use.kind == "file":
            known = use.target in self.texts or use.target.is_file()
            return [Use(use.target, 0, 0, 0, use.target.name, "file", True)] if known else []
        seen = {path for scope in self._scopes if use.path in scope for path in scope}
        found = (each for each in self.usages(use) if each.defines)
        return [each for each in found if use.kind == "label" or each.path in seen]

    def usages(self, use: Use) -> list[Use]:
        """Every mention of the same thing, definitions included, in the order of the scans."""
        if use.kind == "file":
            files = (each for path in self.found for each in self._mentions(path, "file"))
            return [each for each in files if each.target == use.target]
        paths = self.reach(use)
        return [u for p in self.found if p in paths for u in self._mentions(p, use.kind, use.name)]

    def reach(self, use: Use) -> set[Path]:
        """The files in which this name or label means what it does here."""
        if use.kind != "name":
            return set(self.found)
        holders = {path for path in self.found if any(self._mentions(path, "name", use.name))}
        reached = {use.path}
        while more := [s for s in self._scopes if s & reached & holders and not s <= reached]:
            reached.update(*more)
        return reached

    def _mentions(self, path: Path, kind: str, name: str | None = None) -> Iterator[Use]:
        uses = (u for u in self.found[path].uses if u.kind == kind and name in (None, u.name))
        return filter(self._is_meant, uses)

    @cached_property
    def _scopes(self) -> list[set[Path]]:
        scopes = []
        for root in self.found:
            files = [root]
            for path in files:
                roles = self.found[path].roles
                used = {use.target for use in roles if roles[use] in ("use", "weights")}
                files += used.intersection(self.found).difference(files)
            scopes.append(set(files))
        return scopes
