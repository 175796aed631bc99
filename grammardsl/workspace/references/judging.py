"""Writing judgements to companions. Each is on disk before the next is asked for."""

from __future__ import annotations

from pathlib import Path

from grammardsl.base.decoding import STANDARD_INPUT, is_absent
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.formats.judgements import Anchor, Anchoring, Judgement, judgements_in
from grammardsl.model.spelling import squeezed
from grammardsl.workspace.references.store import Write, open_companion


def put(
    anchoring: Anchoring, source: Path | None, anchor: Anchor, judgement: Judgement | None
) -> Judgement | None:
    """Make that the judgement of the anchor's span, or with None leave it unjudged.

    Returns the one that it replaces. The file is read afresh, so all its other lines are kept.
    """
    if source is None or source == STANDARD_INPUT:
        raise GrammarDslError("Judgements are kept beside a file, and this text has none.")
    if is_absent(source):
        raise GrammarDslError(Diagnostic("was deleted or renamed.", source))
    path, content, text = open_companion(source)
    file, replaced = anchoring.corpus.tables.paths.number(source), None
    place = anchoring.place(anchor, file)
    for line, old in reversed(judgements_in(text.clean_lines(), path).items()):
        alike = squeezed(old.anchor.text) == squeezed(anchor.text)
        if alike and anchoring.place(old.anchor, file) == place:
            replaced = replaced or old
            text = text.spliced(line - 1, line, [""] * (line == len(text.lines)))
    if judgement:
        last = len(text.lines) - 1
        text = text.spliced(last, last + 1, [*filter(None, text.lines[last:]), str(judgement), ""])
    if judgement or replaced:
        Write(path, content, text.content(path)).apply()
    return replaced
