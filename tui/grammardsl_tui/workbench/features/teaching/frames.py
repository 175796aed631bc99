"""A shift-reduce parser's state as lines of text, with each frame's roles."""

from __future__ import annotations

from rich.text import Text

from grammardsl.scans.shift_reduce.frames import Frame, Roles
from grammardsl.scans.shift_reduce.state import State
from grammardsl.workspace.teaching.conflicts import Conflict
from grammardsl_tui.workbench.widgets.brackets import wrap_pieces
from grammardsl_tui.workbench.widgets.inks import Inks, printable

_MARGIN = 4
_DEEPEST = 12


def stack_lines(state: State, inks: Inks, width: int, height: int) -> list[Text]:
    """An outline of each frame, numbered as actions name it, and as deep as the height allows."""
    for levels in (_DEEPEST, 4, 3, 2, 1):
        if len(lines := _outline(state, inks, width, levels)) <= height:
            break
    return lines


def _outline(state: State, inks: Inks, width: int, levels: int) -> list[Text]:
    lines = []
    for position, top in enumerate(state.stack, -len(state.stack)):
        waiting: list[tuple[Frame, Roles, int]] = [(top, (), 0)]
        while waiting:
            frame, roles, depth = waiting.pop()
            indent = _MARGIN + 2 * depth
            lead = Text(" " * indent if depth else f"{position:>3} ", inks.strong)
            pieces = [Text.assemble((printable(" ".join(roles)), inks.accent))] if roles else []
            if frame.children and frame.steps and depth < levels:
                pieces.append(Text.assemble((printable(frame.label), inks.label + inks.strong)))
                below = zip(frame.children[::-1], frame.roles[::-1], strict=True)
                waiting += ((child, its, depth + 1) for child, its in below)
            else:
                pieces += _pieces(frame, state, inks)
            given = frame.given.features if frame.given else ()
            marks = [f"{name}={value}" for name, value in frame.marks if (name, value) not in given]
            pieces += (Text.assemble((printable(mark), inks.faint)) for mark in marks)
            for row in wrap_pieces(pieces, max(width - indent, 8)):
                lines.append(Text.assemble(lead, row))
                lead = Text(" " * indent)
    return lines or [Text("empty", inks.faint)]


def input_lines(state: State, inks: Inks, width: int) -> list[Text]:
    pieces = [piece for frame in state.input for piece in _pieces(frame, state, inks)]
    return wrap_pieces(pieces, width) or [Text("empty", inks.faint)]


def conflict_lines(conflict: Conflict, inks: Inks, width: int) -> list[Text]:
    lines = [Text("Every feature is the same in both. Add one that tells them apart.", inks.faint)]
    for step in conflict:
        state = step.state
        pieces = [piece for frame in state.stack for piece in _pieces(frame, state, inks)]
        pieces.append(Text.assemble(("◆", inks.warn)))
        pieces += (piece for frame in state.input for piece in _pieces(frame, state, inks))
        lines += [Text(), *wrap_pieces(pieces, width)]
        action = (printable(str(step.action)), inks.warn + inks.strong)
        lines.append(Text.assemble("→ ", action, (f"  log line {step.line}", inks.faint)))
    return lines


def _pieces(frame: Frame, state: State, inks: Inks) -> list[Text]:
    """A frame's words inside its own bracket, one piece for each."""
    label = printable(frame.label)
    if frame.empty:
        antecedent = f" = {printable(frame.word)}" if frame.word else ""
        return [Text.assemble((f"∅ {label}{antecedent}", inks.soft))]
    pieces = [Text(printable(word)) for word in state.sentence.words[frame.start : frame.end]]
    if not frame.children:
        return [pieces[0].append(f"/{label}" * bool(label), inks.faint)]
    pieces[0] = Text.assemble((f"[{label} ", inks.label), pieces[0])
    pieces[-1].append("]", inks.label)
    return pieces
