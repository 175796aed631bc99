"""Code actions: quick fixes for "did you mean", and suggested edits with their measured effect."""

from __future__ import annotations

import asyncio
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from grammardsl.base.diagnostics import counted
from grammardsl.editing.fixes import fix_for
from grammardsl.learning.rules.suggestions import Suggestion, ranked
from grammardsl_tui.drawing import proposals
from grammardsl_tui.server.documents import Document
from grammardsl_tui.server.grammars import Grammars, Served
from grammardsl_tui.server.problems import translated

KINDS = [lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.RefactorRewrite]
_PATIENCE = 3.0
"""How many seconds a request waits for a search that it starts, which goes on afterwards."""
_MOST = 9


class Actions:
    def __init__(self, server: LanguageServer, grammars: Grammars) -> None:
        self._server, self._grammars = server, grammars
        self._searches: set[asyncio.Task[None]] = set()
        self._stoppable: dict[str, Served] = {}

    async def at(
        self, document: Document, served: Served, params: lsp.CodeActionParams
    ) -> list[lsp.CodeAction]:
        """A search is costly, so only the author's own asking starts one."""
        only, rows = params.context.only, range(params.range.start.line, params.range.end.line + 1)
        fixing, suggesting = (not only or any(map(kind.startswith, only)) for kind in KINDS)
        await served.scored(_PATIENCE)
        if self._grammars.open.get(document.path) is not document:
            return []  # the author has typed on
        if fixing and (fixes := [*self._fixes(document, served, rows)]):
            return fixes
        run, grammar, suggester = served.run, served.grammar, served.suggester
        if not suggesting or not run or grammar.stale or grammar.evaluating:
            return []
        asked = params.context.trigger_kind != lsp.CodeActionTriggerKind.Automatic
        if asked and run.corpus.has_reference and not (suggester.running or suggester.found):
            suggester.start(None)
            self._searches.add(task := asyncio.create_task(self._report(served)))
            task.add_done_callback(self._searches.discard)
            await served.until(lambda: not suggester.running, _PATIENCE)
        if asked and suggester.running and not suggester.found:
            self._say("Searching for suggestions. Ask again in a moment.")

        def is_elsewhere(each: Suggestion) -> bool:
            here = (change for change in each.edit.changes if change.path == document.path)
            return not any(0 <= rows[0] + 1 - change.line < len(change.old) for change in here)

        best = sorted((row[0] for row in ranked(suggester.found)), key=is_elsewhere)
        return [*filter(None, map(self._suggested, best[:_MOST]))]

    def stop(self, token: object) -> None:
        if served := self._stoppable.get(str(token)):
            served.suggester.stop()

    def edit(self, edits: Mapping[Path, list[lsp.TextEdit]]) -> lsp.WorkspaceEdit | None:
        """It is None if a file must be made, and the editor cannot make one."""
        workspace = self._server.client_capabilities.workspace
        able = (workspace and workspace.workspace_edit) or lsp.WorkspaceEditClientCapabilities()
        documents = [*map(self._grammars.document, edits)]
        new = [each for each in documents if each.version is None and not each.path.exists()]
        if new and lsp.ResourceOperationKind.Create not in (able.resource_operations or ()):
            return None
        if not (able.document_changes or new):
            return lsp.WorkspaceEdit({each.uri: edits[each.path] for each in documents})
        changes = (
            lsp.TextDocumentEdit(
                lsp.OptionalVersionedTextDocumentIdentifier(uri=each.uri, version=each.version),
                edits[each.path],
            )
            for each in documents
        )
        return lsp.WorkspaceEdit(
            document_changes=[*(lsp.CreateFile(each.uri) for each in new), *changes]
        )

    def _fixes(self, document: Document, served: Served, rows: range) -> Iterator[lsp.CodeAction]:
        for problem in served.grammar.problems:
            here = problem.path == document.path and problem.line - 1 in rows
            if here and (fix := fix_for(problem, document.lines)):
                change = document.edit(*fix)
                yield lsp.CodeAction(
                    f"Change {document.lines[fix.row][fix.start : fix.end]} to {fix.text}",
                    kind=lsp.CodeActionKind.QuickFix,
                    diagnostics=[translated(problem, document)],
                    is_preferred=True,
                    edit=self.edit({document.path: [change]}),
                )

    def _suggested(self, suggestion: Suggestion) -> lsp.CodeAction | None:
        texts, first = suggestion.texts, suggestion.edit.changes[0]
        edit = self.edit({p: self._grammars.document(p).edits_to(texts[p]) for p in texts})
        change, fixed, broken = proposals.cells(suggestion)
        title = (
            f"{proposals.change_heading(suggestion)} {change}, {fixed} fixed, {broken} broken: "
            f"{proposals.title(suggestion)} ({first.path.name}:{first.line})"
        )
        kind = lsp.CodeActionKind.RefactorRewrite
        return lsp.CodeAction(title, kind=kind, edit=edit) if edit else None

    async def _report(self, served: Served) -> None:
        """Show the search's progress, and say how it ended if the request could not wait."""
        suggester, progress = served.suggester, self._server.work_done_progress
        window, token = self._server.client_capabilities.window, str(uuid.uuid4())
        late = asyncio.get_running_loop().time() + _PATIENCE
        if window and window.work_done_progress:
            with suppress(JsonRpcException):
                await progress.create_async(token)
                self._stoppable[token] = served
                progress.begin(token, lsp.WorkDoneProgressBegin("Suggestions", cancellable=True))
        while suggester.running:
            if token in self._stoppable:
                found = f"{len(suggester.found):,} found"
                progress.report(token, lsp.WorkDoneProgressReport(message=found))
            await served.news()
        if self._stoppable.pop(token, None):
            progress.end(token, lsp.WorkDoneProgressEnd())
        if suggester.outdated or served.grammar.closed:
            return
        if not suggester.found:
            self._say(suggester.problem or proposals.NOTHING)
        elif asyncio.get_running_loop().time() > late:
            count = counted(len(ranked(suggester.found)[:_MOST]), "suggestion")
            self._say(f"The code actions now hold {count}.")

    def _say(self, message: str) -> None:
        self._server.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Info, message))
