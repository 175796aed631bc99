"""The stages of a translation: each folded into a line, or as trees side by side."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest

from rich.text import Text

from grammardsl.model.sentence import Sentence
from grammardsl.translation.results import Translation
from grammardsl.translation.tree import Phrase
from grammardsl_tui.workbench.widgets.inks import Inks, printable

_DEEPEST = 40
_NARROWEST = 24
_USUAL = {("form", "finite"), ("tense", "present"), ("type", "main"), ("number", "singular")}


def folded_stages(translation: Translation, at: int, inks: Inks, width: int) -> dict[str, Text]:
    """Only the phrases around source word `at` are open."""
    stages = {"parse": _around(*parse_pieces(translation.parse, at, inks), width)}
    for name, tree in _trees(translation).items():
        if tree is None:
            stages[name] = Text("no rule applies", inks.faint)
            continue
        pieces, marks = list[Text](), list[int]()
        for part in tree.parts:
            _fold(part, at, inks, pieces, marks)
        stages[name] = _around(pieces, marks[-1] if marks else 0, width)
    return stages


def stage_trees(translation: Translation, at: int, inks: Inks, width: int) -> list[Text]:
    trees = {name: tree for name, tree in _trees(translation).items() if tree}
    if "rules" not in trees:
        trees = {"roles (no rule applies)": translation.source, "target": translation.target}
    each = (width - 3 * (len(trees) - 1)) // len(trees)
    columns = [
        [
            Text(f"{name} ".ljust(each if each >= _NARROWEST else width, "─"), inks.faint),
            *_rows(tree, at, inks),
        ]
        for name, tree in trees.items()
    ]
    if each < _NARROWEST:
        return [row for column in columns for row in column]
    for row in (row for column in columns for row in column):
        row.truncate(each, overflow="ellipsis", pad=True)
    gap = Text(" │ ", inks.faint)
    rows = zip_longest(*columns, fillvalue=Text(" " * each))
    return [Text().join(piece for cell in row for piece in (gap, cell))[3:] for row in rows]


def parse_pieces(parse: Sentence, at: int, inks: Inks) -> tuple[list[Text], int]:
    """Each word with its brackets, and which of them is to be kept in sight."""
    pieces = [
        Text.assemble(
            *((printable(f"[{span.label} "), inks.label) for span in opening),
            (printable(parse.words[position]), inks.chosen if position == at else inks.plain),
            (printable(f"/{parse.tags[position]}") * (position == at), inks.faint),
            ("]" * len(closing), inks.label),
        )
        for opening, position, closing in parse.walk()
    ]
    return pieces, max(at, 0)


def _trees(translation: Translation) -> dict[str, Phrase | None]:
    source, restructured = translation.source, translation.restructured
    ruled = restructured is not source and any(each.causes for each in restructured.walk())
    return {"roles": source, "rules": restructured if ruled else None, "target": translation.target}


def _head(phrase: Phrase, at: int, inks: Inks, features: bool) -> Text:
    ink = inks.warn if phrase.get("unknown") else inks.plain
    name = phrase.kind if phrase.role in ("", "piece") else phrase.role
    head = Text.assemble((printable(name), inks.label))
    if phrase.word:
        head.append(" ").append(printable(phrase.word), inks.chosen if phrase.at == at else ink)
    for key, value in phrase.features.items() if features else ():
        if (key, value) not in _USUAL:
            head.append(printable(f" {key}" if value == "yes" else f" {key}={value}"), inks.faint)
    return head


def _fold(
    phrase: Phrase, at: int, inks: Inks, pieces: list[Text], marks: list[int], depth: int = 0
) -> None:
    if phrase.at == at:
        marks.append(len(pieces))
    pieces.append(Text.assemble(("[", inks.label), _head(phrase, at, inks, False)))
    if depth < _DEEPEST and any(each.at == at for each in phrase.walk()):
        for part in phrase.parts:
            _fold(part, at, inks, pieces, marks, depth + 1)
    elif phrase.parts:
        pieces[-1].append("…", inks.faint)
    pieces[-1].append("]", inks.label)


def _rows(tree: Phrase, at: int, inks: Inks) -> Iterator[Text]:
    waiting = [(part, 0) for part in reversed(tree.parts)]
    while waiting:
        phrase, depth = waiting.pop()
        yield Text.assemble("  " * depth, _head(phrase, at, inks, True))
        waiting += [(part, depth + 1) for part in reversed(phrase.parts)]


def _around(pieces: list[Text], chosen: int, width: int) -> Text:
    """One line, which starts late enough to show the chosen piece and the next."""
    first, reach = 0, sum(piece.cell_len + 1 for piece in pieces[: chosen + 2])
    while first < chosen and reach + 2 * bool(first) > width:
        reach -= pieces[first].cell_len + 1
        first += 1
    line = Text.assemble("… " * bool(first), Text(" ").join(pieces[first:]))
    line.truncate(width, overflow="ellipsis")
    return line
