"""What `grammardsl why` adds for a grammar that translates."""

from __future__ import annotations

import shutil
from collections.abc import Iterator

from rich.text import Text

from grammardsl.analysis.translation_why import Account, outline
from grammardsl.base.diagnostics import shown_path
from grammardsl.translation.results import TargetWord
from grammardsl_tui.drawing.text import styled

_HEADING = 14


def account_lines(account: Account) -> Iterator[Text]:
    width, earlier = shutil.get_terminal_size().columns - _HEADING, None
    yield Text()
    for name, tree in account.stages.items():
        lines = ["unchanged"] if tree == earlier else outline(tree, width)
        for number, line in enumerate(lines):
            yield _headed("" if number else name.capitalize(), line)
        earlier = tree
    yield _headed("Translation", account.translation.text)
    if account.corrected:
        yield _headed("If corrected", account.corrected.text)
    if reference := account.row.reference:
        yield _headed(
            "Reference", reference + " (of the whole row)" * bool(account.row.indexes[1:])
        )
    yield Text()
    room = min(max((len(word.text) for word in account.words), default=0), 24) + 2
    for word in account.words:
        for number, reason in enumerate(_reasons(word, account.source_of(word))):
            lead = styled(f"{'' if number else word.text} ".ljust(room), "bold")
            yield Text.assemble(lead, reason)


def _headed(heading: str, text: str) -> Text:
    return Text.assemble((heading.ljust(_HEADING), "bold"), styled(text))


def _reasons(word: TargetWord, source: str) -> Iterator[Text]:
    phrase = word.phrase
    if phrase.get("unknown"):
        yield styled(f'copied: the dictionary has no entry for "{source or phrase.word}"', "yellow")
    elif not (phrase.causes or word.inflection):
        yield Text("passed through" if source else "added by the generator", "dim")
    for kind, path, line, text in phrase.causes:
        place = styled(
            f"{shown_path(path) if len(shown_path(path)) < 40 else path.name}:{line}", "cyan"
        )
        yield Text.assemble((f"{kind:<7}", "dim"), styled(" ".join(text.split())), "  ", place)
    if choice := phrase.choice:
        reason = f"{choice.options[choice.chosen]}: {choice.reason or 'it stands first'}"
        yield Text.assemble(("choice ", "dim"), styled(reason))
    if word.inflection:
        yield Text.assemble(("form   ", "dim"), styled(word.inflection))
