"""Where the editor is when a workspace opens: at a rule, and if possible one that needs work."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from grammardsl.analysis.findings import Finding
from grammardsl.base.lazy import expression
from grammardsl.language.statements import Statement, split_statements
from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.files.open_files import OpenFiles

Place = tuple[Path, int]
"""A file and a line from 1, or 0 for its top."""

_NO_RULE = expression(r"\s*(?:[\w-]+\s*=|test\b)")


def first_place(sources: OpenFiles) -> Place | None:
    """The first rule of the file in which work was left off, or else of its own longest scan."""
    if not sources.tabs:
        return None
    best = max(
        sources.tabs,
        key=lambda b: (
            b.unsaved,
            b.path.suffix == ".dict" and sources.owns(b.path),
            b.path in sources.scans,
            sources.owns(b.path),
            -len(b.path.parts),  # a copied sample keeps what it borrows in a subfolder
            len(b.text),
        ),
    )
    return best.path, _first_rule(best) if best.path in sources.scans else 0


def place_of_cause(sources: OpenFiles, findings: Sequence[Finding]) -> Place | None:
    """The rule behind the error on show. Unsaved work comes before it, and so do own scans."""
    if not findings or sources.unsaved:
        return None
    root = findings[0].explanation.root
    if root.path and root.line and root.path in sources.scans and sources.owns(root.path):
        return root.path, root.line
    return None


def _first_rule(scan: Buffer) -> int:
    statements = [s for s in split_statements(scan.text, scan.path) if isinstance(s, Statement)]
    bracketed = [statement for statement in statements if "[" in statement.text]
    rules = [statement for statement in bracketed if not _NO_RULE.match(statement.text)]
    return next((statement.line for statement in rules or bracketed), 0)
