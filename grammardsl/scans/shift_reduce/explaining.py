"""Why the parser built a construct or did not, and its steps one by one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from grammardsl.model.sentence import Origin, Span
from grammardsl.scans.common.explanation import Explanation, Move, Part, quoted
from grammardsl.scans.shift_reduce.frames import Frame
from grammardsl.scans.shift_reduce.parser import ActionParse
from grammardsl.scans.shift_reduce.state import State

if TYPE_CHECKING:
    from grammardsl.scans.shift_reduce.model import Model

_SHOWN = 3


def _frame_text(state: State, frame: Frame) -> str:
    words = "" if frame.empty else f" {quoted(state.sentence, frame.start, frame.end)}"
    return f"{frame.label}{words}"


def _notes(model: Model, parse: ActionParse, states: list[State], step: int) -> list[str]:
    state, action = states[step], parse.actions[step]
    stack = " · ".join(_frame_text(state, frame) for frame in state.stack[-_SHOWN:])
    ahead = _frame_text(state, state.input[0]) if state.input else "the end"
    notes = [f"Step {step + 1}: {action}, with {stack or 'nothing'} on the stack and {ahead} next."]
    if step in parse.forced:
        notes.append("  The learned decisions looped here, so it took a step that advances.")
    elif (liked := model.best(state)) != action:
        notes.append(f"  The first choice was {liked}, but this led to a likelier parse.")
    reasons = model.propose(state, action).reasons
    if not reasons:
        notes.append("  No learned test argues for it.")
    for reason in reasons:
        if reason.weight is None:
            notes += [f"  {test}" for test in reason.tests]
        else:
            notes.append(f"  {reason}")
    return notes


def why(model: Model, parse: ActionParse, states: list[State], span: Span) -> Explanation:
    frames = (frame for top in parse.state.stack for frame, _ in top.descendants())
    frame = next((f for f in frames if f.children and (f.label, f.start, f.end) == span[:3]), None)
    words = quoted(parse.state.sentence, span.start, span.end)
    if frame is None or not frame.steps:
        return Explanation("built", f"{span.label} on {words} came with the input.", *span[:3])
    actions = ", then ".join(str(parse.actions[step]) for step in frame.steps)
    parts = tuple(
        Part(" ".join(roles), child.start, child.end)
        for child, roles in zip(frame.children, frame.roles, strict=True)
        if not child.empty
    )
    notes = tuple(note for step in frame.steps for note in _notes(model, parse, states, step))
    message = f"{span.label} on {words} was built by {actions}."
    return Explanation("built", message, *span[:3], parts=parts, notes=notes)


def why_not(model: Model, parse: ActionParse, states: list[State], span: Span) -> Explanation:
    """It names the step that joined some of the words to others, or else the last chance."""
    start, end = span[1:3]
    words = quoted(parse.state.sentence, start, end)
    step, cause = len(parse.actions) - 1, "never joined them"
    for number, state in enumerate(states[1:]):
        frame = _touched(state)
        if frame is None or frame.end <= start or end <= frame.start:
            continue
        if (frame.start, frame.end) == (start, end) and frame.children:
            step, cause = number, f"made them {frame.label}"
        elif frame.start < start or end < frame.end:
            if not cause.startswith("made"):
                step, cause = number, f"built {_frame_text(state, frame)}"
            break
    message = f"There is no {span.label} on {words}: {parse.actions[step]} {cause}."
    notes = tuple(_notes(model, parse, states, step))
    return Explanation("not-chosen", message, *span[:3], notes=notes)


def _touched(state: State) -> Frame | None:
    """The outermost frame that the last action moved, built or changed."""
    action = state.last
    if action is None or action.kind == "DONE":
        return None
    if action.kind == "SB":
        return state.input[0]
    if action.kind == "A" and action.path:
        return state.stack[max(action.source, action.path.position)]
    return state.find(action.path) if action.kind == "M" and action.path else state.stack[-1]


def moves(model: Model, parse: ActionParse, states: list[State], origin: Origin) -> list[Move]:
    found = []
    for step, (action, after) in enumerate(zip(parse.actions, states[1:], strict=True)):
        frame = _touched(after)
        start, end = (frame.start, frame.end) if frame else (0, len(after.sentence.words))
        reasons = model.propose(states[step], action).reasons
        reason = "to break a loop" if step in parse.forced else reasons[0] if reasons else ""
        message = f"{action}: {reason}" if reason else str(action)
        found.append(Move(after.output(origin), start, end, message))
    return found
