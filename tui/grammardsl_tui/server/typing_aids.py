"""Completion and colours."""

from __future__ import annotations

from itertools import groupby

from lsprotocol import types as lsp

from grammardsl.editing.completion import complete
from grammardsl.language.tokens import continued, highlights
from grammardsl_tui.server.documents import Document
from grammardsl_tui.server.grammars import Served

TRIGGERS = [*'<[|="/{']
_TYPES = {
    "comment": "comment",
    "keyword": "keyword",
    "test": "type",
    "string": "string",
    "regex": "regexp",
    "label": "function",
    "bracket": "function",
    "name": "variable",
    "feature": "property",
    "features": "property",
    "variable": "parameter",
    "operator": "operator",
}
_LEGEND = [*dict.fromkeys(_TYPES.values())]
LEGEND = lsp.SemanticTokensLegend(_LEGEND, [])


def completions(
    document: Document, served: Served, params: lsp.CompletionParams
) -> lsp.CompletionList | None:
    if not document.has_rules:
        return None
    row, column = document.place(params.position)
    kind = params.context and params.context.trigger_kind
    asked = kind != lsp.CompletionTriggerKind.TriggerCharacter
    found = complete(document.lines, row, column, document.path, served.run, asked)
    typed = document.range(row, column - len(found.typed), column)
    items = [
        lsp.CompletionItem(
            offer.text,
            kind=lsp.CompletionItemKind.Value,
            detail=offer.note or None,
            sort_text=f"{rank:05}",
            text_edit=lsp.TextEdit(typed, offer.text),
        )
        for rank, offer in enumerate(found.suggestions)
    ]
    return lsp.CompletionList(is_incomplete=False, items=items)


def semantic_tokens(document: Document) -> lsp.SemanticTokens:
    """The library's tokens nest, and an editor's may not, so each line is painted flat first."""
    data: list[int] = []
    last = lsp.Position(0, 0)
    for row, line in enumerate(document.lines if document.has_rules else ()):
        painted: list[str | None] = [None] * len(line)
        for kind, start, end in highlights(line, *continued(document.lines, row)):
            painted[start:end] = [_TYPES.get(kind)] * (end - start)
        column = 0
        for name, stretch in groupby(painted):
            start, column = column, column + len([*stretch])
            if name:
                at, to = document.position(row, start), document.position(row, column)
                gap = at.character - last.character * (row == last.line)
                data += row - last.line, gap, to.character - at.character, _LEGEND.index(name), 0
                last = at
    return lsp.SemanticTokens(data)
