"""Which function answers which request.

Everything here runs on the event loop, and waits for whatever is slow, so that a request can be
cancelled and never holds up another.
"""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Awaitable, Callable
from importlib import metadata
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.dispatch import Topic
from grammardsl_tui.server import figures, navigation, typing_aids
from grammardsl_tui.server.actions import KINDS, Actions
from grammardsl_tui.server.documents import Document
from grammardsl_tui.server.grammars import Grammars, Served
from grammardsl_tui.server.problems import Publisher

_Answer = TypeVar("_Answer", bound=Callable[[Document, Served, Any], Awaitable[object]])


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, as pygls would take a form feed for a line end when it applies a change.
        sync = lsp.TextDocumentSyncKind.Full
        super().__init__("grammardsl", metadata.version("grammardsl"), sync)
        self.grammars = Grammars(self._changed)
        self.actions = Actions(self, self.grammars)
        self.was_shut_down = False
        self.publisher = Publisher(self.grammars, self.text_document_publish_diagnostics)

    def answer(self, method: str, options: object = None) -> Callable[[_Answer], _Answer]:
        """For a request about an open file. One that is part of no grammar gets no result."""

        def register(function: _Answer) -> _Answer:
            async def handle(params: Any) -> object:
                found = self.grammars.find(params.text_document.uri)
                try:
                    return await function(*found, params) if found else None
                except GrammarDslError as error:
                    raise _Refusal(str(error), lsp.LSPErrorCodes.RequestFailed) from None

            self.feature(method, options)(handle)
            return function

        return register

    def report_server_error(self, error: Exception, source: Any) -> None:
        if not isinstance(error, _Refusal):
            super().report_server_error(error, source)

    def _changed(self, served: Served, change: Topic) -> None:
        while served.grammar.notices:
            notice = served.grammar.notices.popleft()
            self.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, notice))
        if Topic.PROBLEMS in change:
            self.publisher.follow(served, change)
        if Topic.RESULTS in change:
            self.grammars.regroup()
            workspace = self.client_capabilities.workspace
            if workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support:
                self.workspace_inlay_hint_refresh(None)


class _Refusal(JsonRpcException):
    """An answer for the author, such as why a name will not do. It is no fault of the server."""


def serve() -> int:
    """Serve until the editor says to stop, or goes away. Return the exit status."""
    # Whatever else writes to standard output, such as a plugin, now reaches the editor's log.
    protocol = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    log = logging.StreamHandler()
    log.addFilter(lambda record: not (record.exc_info and record.exc_info[0] is _Refusal))
    logging.basicConfig(level=logging.ERROR, handlers=[log])
    server = Server()
    for add in (_add_lifecycle, _add_aids, _add_navigation):
        add(server)
    try:
        server.start_io(sys.stdin.buffer, protocol)
    finally:
        server.grammars.close()
    return 0 if server.was_shut_down else 1


def _add_lifecycle(server: Server) -> None:
    grammars = server.grammars

    @server.feature(lsp.INITIALIZE)
    def initialize(_: lsp.InitializeParams) -> None:
        grammars.encoding = lsp.PositionEncodingKind(server.workspace.position_encoding).value

    @server.feature(lsp.SHUTDOWN)
    def shutdown(_: None) -> None:
        server.was_shut_down = True
        grammars.close()

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        grammars.put(item.uri, item.text, item.version)
        if found := grammars.find(item.uri):  # an editor may forget what it heard of a closed file
            server.publisher.publish(found[0])

    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: lsp.DidChangeTextDocumentParams) -> None:
        item = params.text_document
        grammars.put(item.uri, server.workspace.get_text_document(item.uri).source, item.version)

    @server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: lsp.DidSaveTextDocumentParams) -> None:
        grammars.saved(params.text_document.uri)

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: lsp.DidCloseTextDocumentParams) -> None:
        grammars.drop(params.text_document.uri)

    @server.feature(lsp.WINDOW_WORK_DONE_PROGRESS_CANCEL)
    def stopped(params: lsp.WorkDoneProgressCancelParams) -> None:
        server.actions.stop(params.token)


def _add_aids(server: Server) -> None:
    @server.answer(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(typing_aids.TRIGGERS))
    async def complete(document: Document, served: Served, params: lsp.CompletionParams) -> object:
        return typing_aids.completions(document, served, params)

    @server.answer(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, typing_aids.LEGEND)
    async def colour(document: Document, _served: Served, _params: object) -> object:
        return typing_aids.semantic_tokens(document)

    @server.answer(lsp.TEXT_DOCUMENT_INLAY_HINT)
    async def hint(document: Document, served: Served, params: lsp.InlayHintParams) -> object:
        return await figures.inlay_hints(document, served, params.range)

    @server.answer(lsp.TEXT_DOCUMENT_HOVER)
    async def hover(document: Document, served: Served, params: lsp.HoverParams) -> object:
        able = server.client_capabilities.text_document
        formats = (able and able.hover and able.hover.content_format) or ()
        markdown = lsp.MarkupKind.Markdown in formats
        return await figures.hover_at(document, served, params.position, markdown)

    server.answer(lsp.TEXT_DOCUMENT_CODE_ACTION, lsp.CodeActionOptions(KINDS))(server.actions.at)


def _add_navigation(server: Server) -> None:
    grammars = server.grammars

    @server.answer(lsp.TEXT_DOCUMENT_DEFINITION)
    async def define(document: Document, served: Served, params: lsp.DefinitionParams) -> object:
        names, use = await navigation.use_at(document, served, params.position)
        return use and navigation.locations(grammars, names.definitions(use))

    @server.answer(lsp.TEXT_DOCUMENT_REFERENCES)
    async def refer(document: Document, served: Served, params: lsp.ReferenceParams) -> object:
        names, use = await navigation.use_at(document, served, params.position)
        everything, uses = params.context.include_declaration, names.usages(use) if use else []
        return navigation.locations(grammars, (u for u in uses if everything or not u.defines))

    @server.answer(lsp.TEXT_DOCUMENT_PREPARE_RENAME)
    async def prepare(
        document: Document, served: Served, params: lsp.PrepareRenameParams
    ) -> object:
        _, use = await navigation.use_at(document, served, params.position)
        return document.range(use.row, use.start, use.end) if use and use.kind != "file" else None

    @server.answer(lsp.TEXT_DOCUMENT_RENAME)
    async def rename(document: Document, served: Served, params: lsp.RenameParams) -> object:
        await served.scored()  # a label's new name must be mapped to the one that the corpus has
        names, use = await navigation.use_at(document, served, params.position)
        if use is None:
            raise GrammarDslError("Put the cursor on a name or a label.")
        edits = navigation.rename_edits(grammars, served, names, use, params.new_name)
        return server.actions.edit(edits)

    @server.answer(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    async def outline(document: Document, served: Served, _params: object) -> object:
        return await navigation.document_symbols(grammars, document, served)

    @server.feature(lsp.WORKSPACE_SYMBOL)
    async def search(params: lsp.WorkspaceSymbolParams) -> object:
        return await navigation.workspace_symbols(grammars, params.query)
