"""A grammar as plain data, for a process that cannot see the grammar's files."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.manifest import Manifest
from grammardsl.language.sources import Sources
from grammardsl.scans.loading import load_scan


@dataclass(frozen=True)
class PortableGrammar:
    manifest: Manifest
    scans: tuple[tuple[str, Path], ...]
    texts: Mapping[Path, str]

    @staticmethod
    def of(grammar: Grammar) -> PortableGrammar:
        scans = tuple((scan.name, scan.path) for scan in grammar.scans)
        return PortableGrammar(grammar.manifest, scans, dict(grammar.texts))

    def load(self) -> Grammar:
        """Quick after the first time in each process, as built scans are remembered."""
        sources = Sources(self.texts)
        scans = tuple(load_scan(name, path, sources) for name, path in self.scans)
        return Grammar(self.manifest, scans, self.texts)
