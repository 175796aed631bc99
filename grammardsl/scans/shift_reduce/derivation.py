"""From a reference tree to the actions that build it.

A construct grows from its head. One reduction joins the head to its nearest neighbour, on the left
if it has one there, and the other children are added one at a time. So few actions are needed,
and each is chosen when both of its frames are complete.
"""

from __future__ import annotations

from dataclasses import replace

from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.tree import Node
from grammardsl.scans.common.treebank import forest
from grammardsl.scans.shift_reduce.actions import DONE, SHIFT, Action
from grammardsl.scans.shift_reduce.frames import HEAD, FramePath, Roles
from grammardsl.scans.shift_reduce.logs import Log
from grammardsl.scans.shift_reduce.state import FUNCTION_TAGS, MODIFIER, State

_TOP, _UNDER = FramePath(-1), FramePath(-2)


def derive(reference: Sentence, given: Sentence | None = None, over_words: bool = False) -> Log:
    """`given` is the scan's input. Its items stay whole, unless the scan runs `over_words`.

    A reference construct that lies inside an item, or crosses one, is then left out.
    """
    given = given or reference.bare()
    items = State.start(given, over_words).input
    starts, ends = {item.start for item in items}, {item.end for item in items}
    built = {item.start: item for item in items if item.children}

    def wanted(span: Span) -> bool:
        item = built.get(span.start)
        made = item and span[:3] in {(f.label, f.start, f.end) for f, _ in item.descendants()}
        return span.start in starts and span.end in ends and not made

    spans = [*filter(wanted, reference.spans)]
    spans += [Span(item.label, item.start, item.end) for item in built.values()]
    whole = {id(span) for span in spans[len(spans) - len(built) :]}
    spans.sort(key=lambda span: (span.start, -span.end))
    actions: list[Action] = []
    waiting: list[Node | Action] = [DONE]
    for top in reversed(forest(replace(reference, spans=tuple(spans)))):
        waiting += [*_marks(top, False), top]
    while waiting:
        step = waiting.pop()
        if isinstance(step, Action):
            actions.append(step)
        elif not step.children or id(step.given) in whole:
            actions.append(SHIFT)
        else:
            waiting += reversed(_steps(step))
    return Log(given, tuple(actions))


def _steps(node: Node) -> list[Node | Action]:
    children = node.children
    at = next(n for n, child in enumerate(children) if child.start <= node.head < child.end)
    roles = [_roles(child, node, n - at) for n, child in enumerate(children)]
    first = max(at - 1, 0)
    steps: list[Node | Action] = []
    for child in children[: first + 2]:
        steps += [child, *_marks(child, True)]
    steps.append(Action("R", node.label, tuple(roles[first : first + 2])))
    steps += [Action("A", "", (roles[n],), _TOP, -2) for n in reversed(range(first))]
    for child, its in zip(children[first + 2 :], roles[first + 2 :], strict=True):
        steps += [child, *_marks(child, True), Action("A", "", (its,), _UNDER, -1)]
    return steps


def _roles(child: Node, parent: Node, offset: int) -> Roles:
    tags = tuple(tag for tag in child.function.split("-") if tag in FUNCTION_TAGS)
    if offset == 0:
        return (HEAD, *tags)
    is_object = offset > 0 and child.label == "NP" and parent.label in ("VP", "PP")
    return tags or ("OBJ" if is_object else MODIFIER,)


def _marks(node: Node, has_parent: bool) -> list[Action]:
    """A function that no role can carry is marked on the frame."""
    if not node.function or (has_parent and FUNCTION_TAGS.issuperset(node.function.split("-"))):
        return []
    return [Action("M", "function", (), _TOP, 0, node.function)]
