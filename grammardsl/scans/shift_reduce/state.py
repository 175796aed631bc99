"""The parser's state: a stack and an input list of frames. Applying an action makes a new one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from grammardsl.base.diagnostics import counted
from grammardsl.model.sentence import Origin, Sentence, Span, merge_features
from grammardsl.model.spelling import twin
from grammardsl.scans.shift_reduce.actions import DONE, SHIFT, SHIFT_BACK, Action
from grammardsl.scans.shift_reduce.frames import HEAD, ActionError, Frame, FramePath, Roles

MODIFIER = "MOD"
FUNCTION_TAGS = frozenset(
    "ADV BNF CLF CLR DIR DTV EXT HLN LGS LOC MNR NOM PRD PRP PUT SBJ TMP TPC TTL VOC".split()  # noqa: SIM905
)
"""The roles that are also Penn function tags, and so print as in `NP-SBJ`."""


@dataclass(slots=True, eq=False)
class State:
    """The top of `stack` is its last frame. A state is never changed, so keep it to step back."""

    sentence: Sentence
    stack: tuple[Frame, ...]
    input: tuple[Frame, ...]
    last: Action | None = None
    steps: int = 0

    @staticmethod
    def start(sentence: Sentence, over_words: bool = False) -> State:
        """With `over_words`, the sentence's constructs are only hints, for the `chunk` feature."""
        return State(sentence, (), _frames(sentence, over_words))

    @property
    def done(self) -> bool:
        return self.last is not None and self.last.kind == "DONE"

    def find(self, path: FramePath) -> Frame | None:
        position = path.position
        if not -len(self.stack) <= position <= len(self.input):
            return None
        frame = self.stack[position] if position < 0 else self.input[position - 1]
        for step in path.steps:
            if (index := frame.child_index(step)) is None:
                return None
            frame = frame.children[index]
        return frame

    def obstacle(self, action: Action) -> str:
        """Why the action cannot be done here, or "" if it can."""
        kind, path = action.kind, action.path
        if self.last and self.last.kind == "DONE":
            return "the sentence is finished."
        if kind == "S":
            return "" if self.input else "the input is empty. Reduce, or finish with DONE."
        if kind == "DONE":
            return "there is still input to shift." if self.input else ""
        needed = 1 if kind == "SB" else -action.source if kind == "A" else len(action.roles)
        if len(self.stack) < needed:
            return f"it needs {counted(needed, 'frame')}, and the stack has {len(self.stack)}."
        if path is None:
            return ""
        if (target := self.find(path)) is None:
            return f"there is no frame at {path}."
        if kind == "A":
            if not target.children:
                return f"the frame at {path} is not a phrase. Reduce it first."
            added = self.stack[action.source]
            if added.start != target.end and added.end != target.start:
                return f"other words lie between {action.source} and {path}."
        return ""

    def apply(self, action: Action) -> State:
        """Raises ActionError."""
        if obstacle := self.obstacle(action):
            raise ActionError(f'"{action}" cannot be done: {obstacle}')
        return self.after(action)

    def after(self, action: Action) -> State:
        """The action must have no obstacle."""
        stack, waiting, path = self.stack, self.input, action.path
        if action.kind == "S":
            stack, waiting = (*stack, waiting[0]), waiting[1:]
        elif action.kind == "SB":
            stack, waiting = stack[:-1], (stack[-1], *waiting)
        elif action.kind == "R":
            size = len(action.roles)
            made = _phrase(action.label, stack[-size:], action.roles, action.head_index)
            made.steps = (self.steps,)
            stack = (*stack[:-size], made)
        elif action.kind == "E":
            stack = (*stack, self._empty(action))
        elif action.kind == "A" and path:
            frames = list(stack)
            frames[path.position] = _changed(stack[path.position], path, self._adding(action))
            del frames[action.source]
            stack = tuple(frames)
        elif path:
            frames, size = [*stack, *waiting], len(stack)
            at = size + path.position - (path.position > 0)
            frames[at] = _changed(frames[at], path, lambda frame: _marked(frame, action))
            stack, waiting = tuple(frames[:size]), tuple(frames[size:])
        return State(self.sentence, stack, waiting, action, self.steps + 1)

    def _empty(self, action: Action) -> Frame:
        at = self.stack[-1].end if self.stack else 0
        antecedent = self.find(action.path) if action.path else None
        marks = (("antecedent", str(antecedent.head)),) if antecedent else ()
        word = antecedent.word if antecedent else ""
        return Frame(action.label, at, at, at, word, action.label, marks=marks)

    def _adding(self, action: Action) -> Callable[[Frame], Frame]:
        added = self.stack[action.source]
        before = action.path is not None and action.source < action.path.position

        def add(frame: Frame) -> Frame:
            if before:
                children, roles = (added, *frame.children), action.roles + frame.roles
            else:
                children, roles = (*frame.children, added), frame.roles + action.roles
            made = _phrase(frame.label, children, roles, frame.head_index + before)
            made.marks, made.steps = frame.marks, (*frame.steps, self.steps)
            return made

        return add

    def legal_actions(self, known: Iterable[Action] = ()) -> list[Action]:
        """Those of `known` that can be done here, then the plain actions that can."""
        adding = [
            Action("A", "", ((MODIFIER,),), FramePath(target), source)
            for source, target in ((-1, -2), (-2, -1))
        ]
        every = dict.fromkeys([*known, SHIFT, DONE, *adding, SHIFT_BACK])
        return [action for action in every if not self.obstacle(action)]

    def output(self, origin: Origin | None = None) -> Sentence:
        """The sentence as parsed so far. Roles are the feature `role`, as in `OBJ-PAT`.

        An empty category is no word and no construct: its parent has the feature `empty`.
        """
        sentence, spans = self.sentence, []
        tags, features = list(sentence.tags), list(sentence.features or [()] * len(sentence.words))
        for top in (*self.stack, *self.input):
            for frame, roles in top.descendants():
                if frame.empty:
                    continue
                if frame.children:
                    spans.append(_span(frame, roles, origin))
                    continue
                told = roles not in ((), (HEAD,), (MODIFIER,))
                own = (("role", "-".join(roles)),) if told else ()
                tags[frame.start] = frame.tag
                features[frame.start] = merge_features(frame.marks, own)
        kept = tuple(features) if any(features) else ()
        return replace(sentence, tags=tuple(tags), spans=tuple(spans), features=kept)


def replay(sentence: Sentence, actions: Iterable[Action], over_words: bool = False) -> list[State]:
    """The state before each action, and then the last state. Raises ActionError."""
    states = [State.start(sentence, over_words)]
    for action in actions:
        states.append(states[-1].apply(action))
    return states


def _phrase(label: str, children: tuple[Frame, ...], roles: tuple[Roles, ...], at: int) -> Frame:
    head, start, end = children[at], children[0].start, children[-1].end
    if head.empty:
        head = next((child for child in reversed(children) if not child.empty), head)
    return Frame(label, start, end, head.head, head.word, head.tag, children, roles, at)


def _changed(top: Frame, path: FramePath, change: Callable[[Frame], Frame]) -> Frame:
    above = []
    for step in path.steps:
        index = top.child_index(step) or 0
        above.append((top, index))
        top = top.children[index]
    frame = change(top)
    for parent, index in reversed(above):
        children = (*parent.children[:index], frame, *parent.children[index + 1 :])
        frame = _phrase(parent.label, children, parent.roles, parent.head_index)
        frame.marks, frame.steps, frame.given = parent.marks, parent.steps, parent.given
    return frame


def _marked(frame: Frame, action: Action) -> Frame:
    if action.label == "synt":
        return replace(frame, label=action.value, tag=frame.tag if frame.children else action.value)
    return replace(frame, marks=merge_features(frame.marks, ((action.label, action.value),)))


def _span(frame: Frame, roles: Roles, origin: Origin | None) -> Span:
    features = dict(frame.marks)
    if roles:
        features["role"] = "-".join(roles)
    if function := "-".join(role for role in roles if role in FUNCTION_TAGS):
        features.setdefault("function", function)
    empties = [
        ":".join([child.label, "-".join(its), *(v for n, v in child.marks if n == "antecedent")])
        for child, its in zip(frame.children, frame.roles, strict=True)
        if child.empty
    ]
    if empties:
        features["empty"] = ",".join(empties)
    origin = frame.given.origin if frame.given else origin
    details = tuple(sorted(features.items()))
    return Span(frame.label, frame.start, frame.end, frame.head, details, origin)


def _frames(sentence: Sentence, over_words: bool) -> tuple[Frame, ...]:
    levels: list[list[Frame]] = [[]]
    around: list[Span] = []
    for opening, at, closing in sentence.walk():
        around += opening
        word, tag = twin(sentence.words[at]).lower(), sentence.tags[at]
        frame = Frame(tag, at, at + 1, at, word, tag, chunk=_chunk_tag(around, at))
        frame.marks = sentence.features[at] if sentence.features else ()
        del around[len(around) - len(closing) :]
        if not over_words:
            levels += [[] for _ in opening]
        levels[-1].append(frame)
        for span in () if over_words else closing:
            children = tuple(levels.pop())
            head = sum(child.end <= span.head_position for child in children[:-1])
            roles = tuple((HEAD if n == head else MODIFIER,) for n in range(len(children)))
            made = _phrase(span.label, children, roles, head)
            made.marks, made.given = span.features, span
            levels[-1].append(made)
    return tuple(levels[0])


def _chunk_tag(around: list[Span], at: int) -> str:
    """Whether the word begins, is inside, ends or is the whole of its outermost construct."""
    if not around:
        return "O"
    label, start, end = around[0][:3]
    return f"{'IBES'[(at == start) + 2 * (at == end - 1)]}-{label}"


def last_resort(state: State, worst: float) -> tuple[Action, float]:
    """An action that can always be done, too far behind the `worst` to be kept beside another."""
    return SHIFT if state.input else DONE, worst - 10
