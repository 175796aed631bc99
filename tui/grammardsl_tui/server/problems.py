"""Errors and warnings, sent to the editor file by file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from lsprotocol import types as lsp

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.workspace.dispatch import Topic
from grammardsl_tui.server.documents import Document
from grammardsl_tui.server.grammars import Grammars, Served

_SEVERITIES = {
    "error": lsp.DiagnosticSeverity.Error,
    "warning": lsp.DiagnosticSeverity.Warning,
    "note": lsp.DiagnosticSeverity.Information,
}


class Publisher:
    def __init__(
        self, grammars: Grammars, send: Callable[[lsp.PublishDiagnosticsParams], None]
    ) -> None:
        self._grammars, self._send = grammars, send
        self._shown: dict[Served, list[Diagnostic]] = {}
        self._broken: set[Served] = set()

    def follow(self, served: Served, change: Topic) -> None:
        grammar, was_broken = served.grammar, served in self._broken
        self._broken = self._broken | {served} if grammar.stale else self._broken - {served}
        # New scores come with the warnings of the old text, whose lines may have moved.
        if Topic.RESULTS in change and not (grammar.stale or was_broken):
            return
        before = self._shown.pop(served, [])
        if grammar.closed:
            self._broken.discard(served)
        else:
            self._shown[served] = [self._placed(each, served) for each in grammar.problems]
        own = (path for path in self._grammars.open if grammar.reads(path))
        paths = (each.path for each in (*before, *self._shown.get(served, ())))
        for path in dict.fromkeys(filter(None, (*own, *paths))):
            self.publish(self._grammars.document(path))

    def publish(self, document: Document) -> None:
        problems = (each for shown in self._shown.values() for each in shown)
        here = dict.fromkeys(each for each in problems if each.path == document.path)
        found = [translated(each, document) for each in here]
        self._send(lsp.PublishDiagnosticsParams(document.uri, found, document.version))

    def _placed(self, problem: Diagnostic, served: Served) -> Diagnostic:
        """What is wrong with the corpus, or the whole grammar, is shown in the grammar's files."""
        manifest, location, path = served.grammar.manifest, served.grammar.location, problem.path
        corpus = manifest.corpus if manifest else ()
        in_corpus = bool(path and any(map(path.is_relative_to, corpus)))
        if path and not in_corpus and (path in self._grammars.open or path.is_file()):
            return problem
        home: Path = location / MANIFEST
        if manifest and manifest.path is None:
            home = manifest.scans[0]
        lines = self._grammars.document(home).lines
        keys = (n for n, line in enumerate(lines, 1) if in_corpus and line.startswith("corpus"))
        about = replace(problem, severity="error", path=None if path == location else path)
        return Diagnostic(str(about), home, next(keys, 1), severity=problem.severity)


def translated(problem: Diagnostic, document: Document) -> lsp.Diagnostic:
    row, start = min(max(problem.line, 1), len(document.lines)) - 1, max(problem.column - 1, 0)
    end = start + problem.length if problem.column else len(document.lines[row])
    return lsp.Diagnostic(
        document.range(row, start, end),
        problem.message,
        severity=_SEVERITIES[problem.severity],
        source="grammardsl",
    )
