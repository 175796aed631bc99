"""Definitions, references, symbols and renaming."""

from __future__ import annotations

import asyncio
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from lsprotocol import types as lsp

from grammardsl.editing.names import Names, Use
from grammardsl.editing.renaming import renamed
from grammardsl_tui.server.documents import Document
from grammardsl_tui.server.grammars import Grammars, Served

_KINDS = {"name": lsp.SymbolKind.Variable, "label": lsp.SymbolKind.Class}


async def names_of(served: Served) -> Names:
    return await asyncio.to_thread(Names.of, served.grammar.location, served.grammar.live_texts())


async def use_at(
    document: Document, served: Served, position: lsp.Position
) -> tuple[Names, Use | None]:
    names = await _names_with(document, served)
    return names, names.at(document.path, *document.place(position))


async def _names_with(document: Document, served: Served) -> Names:
    """A file of definitions that no scan uses yet has names all the same."""
    names = await names_of(served)
    if document.has_rules and document.path not in names.found:
        return Names({**names.texts, document.path: document.text})
    return names


def locations(grammars: Grammars, uses: Iterable[Use]) -> list[lsp.Location]:
    document = cache(grammars.document)
    return [
        lsp.Location(document(use.path).uri, document(use.path).range(use.row, use.start, use.end))
        for use in uses
    ]


def symbols(grammars: Grammars, uses: Iterable[Use]) -> list[lsp.SymbolInformation]:
    """Definitions, and the brackets that build a label."""
    defining = [use for use in uses if use.defines and use.kind in _KINDS]
    return [
        lsp.SymbolInformation(location=location, name=use.name, kind=_KINDS[use.kind])
        for use, location in zip(defining, locations(grammars, defining), strict=True)
    ]


async def document_symbols(
    grammars: Grammars, document: Document, served: Served
) -> list[lsp.SymbolInformation]:
    return symbols(grammars, (await _names_with(document, served)).in_file(document.path))


async def workspace_symbols(grammars: Grammars, query: str) -> list[lsp.SymbolInformation]:
    every = [await names_of(served) for served in [*grammars.served.values()]]
    uses = (use for names in every for path in names.found for use in names.in_file(path))
    return symbols(
        grammars, dict.fromkeys(u for u in uses if query.casefold() in u.name.casefold())
    )


def rename_edits(
    grammars: Grammars, served: Served, names: Names, use: Use, new_name: str
) -> dict[Path, list[lsp.TextEdit]]:
    """Raises GrammarDslError for a bad name or a clash."""
    corpus, document = served.run.corpus if served.run else None, cache(grammars.document)
    reference = [corpus.tables.symbols.values[n] for n in corpus.reference_labels] if corpus else []
    edits: dict[Path, list[lsp.TextEdit]] = {}
    for each, text in renamed(names, use, new_name, reference):
        change = document(each.path).edit(each.row, each.start, each.end, text)
        edits.setdefault(each.path, []).append(change)
    return edits
