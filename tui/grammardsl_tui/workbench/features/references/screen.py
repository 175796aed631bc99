"""The reference editor: a sentence whose words and brackets are chosen by key or by mouse."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.screen import ModalScreen

from grammardsl.analysis.misfits import described
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.completion import tag_notes
from grammardsl.model import edits
from grammardsl.model.sentence import Span
from grammardsl.model.tagsets import meaning
from grammardsl.workspace.outputs import Marked
from grammardsl.workspace.references.session import ReferenceSession
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.widgets.brackets import word_pieces, wrap_pieces
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable, short_path
from grammardsl_tui.workbench.widgets.pane import Lines

# The key as shown, what it does, and the key that a click on it stands for.
_LEGEND = (
    ("←→", "word", "right"),
    ("⇧←→", "select", "shift+right"),
    ("↑↓", "bracket", "up"),
    ("b", "add", "b"),
    ("x", "remove", "x"),
    ("r", "relabel", "r"),
    ("t", "tag", "t"),
    (",", "start←", ","),
    (".", "start→", "."),
    ("<", "end←", "<"),
    (">", "end→", ">"),
    ("u", "undo", "u"),
    ("o", "copy output", "o"),
    ("enter", "save+next", "enter"),
    ("a", "accept output+next", "a"),
    ("n", "next", "n"),
    ("p", "previous", "p"),
    ("^N", "next without one", "ctrl+n"),
    ("esc", "save+close", "escape"),
)
_MARKS = "✓ in both  ✗ only in the output  ○ only in the reference"


class _ReferencePanel(Lines, can_focus=False):
    ALLOW_SELECT = False


class ReferenceEditor(ModalScreen[None]):
    """`_bracket` is the bracket chosen outright. Without one, edits go to the innermost."""

    def __init__(self, workspace: Workspace, session: ReferenceSession) -> None:
        super().__init__()
        self.workspace, self.session = workspace, session
        self._order: list[int] = workspace.choice.rows.tolist()
        self._draft, self._built, self._legend = (_ReferencePanel(workspace) for _ in range(3))
        self._cursor = self._anchor = 0
        self._bracket: int | None = None
        self._prompt: tuple[str, list[str], Callable[[str], None]] | None = None
        self._typed = self._message = self._new_tag = ""
        self._failed = self._stuck = self._dragging = False
        self._mention_unsaved()

    def compose(self) -> ComposeResult:
        self._draft.id, self._built.id, self._legend.id = "draft", "built", "legend"
        yield self._draft.add_class("framed")
        yield self._built.add_class("framed")
        yield self._legend

    def on_resize(self) -> None:
        self.call_after_refresh(self._draw)

    def on_key(self, event: events.Key) -> None:
        event.stop()
        event.prevent_default()
        self._press(event.character if event.is_printable and event.character else event.key)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        kind, _, value = event.style.meta.get("target", "").partition(" ")
        if kind == "key":
            self._press(value)
        elif kind == "option":
            self._typed = value
            self._press("enter")
        elif kind:
            self._prompt, self._dragging = None, kind == "word"
            if kind == "bracket":
                self._move(self.session.draft.spans[int(value)].start)
                self._bracket = int(value)
            else:
                self._move(int(value), extend=event.shift)
            self._press("t" if kind == "tag" else "")

    def on_mouse_move(self, event: events.MouseMove) -> None:
        kind, _, value = event.style.meta.get("target", "").partition(" ")
        if self._dragging and event.button and kind in ("word", "tag"):
            self._move(int(value), extend=True)
            self._draw()

    def on_mouse_up(self) -> None:
        self._dragging = False

    def _press(self, key: str) -> None:
        stuck, self._message, self._failed = self._stuck, "", False
        self._stuck = False
        try:
            if self._prompt:
                self._answer(key, *self._prompt[1:])
            elif key in ("escape", "ctrl+r", "ctrl+q"):
                self._close(unsaved=stuck)
            elif command := self._commands().get(key):
                command()
        except GrammarDslError as error:
            self._failed = True
            self._message = str(error) + " Esc again closes, and keeps the edit." * self._stuck
        self.workspace.keep_corrections(self.session.unsaved)
        self._draw()

    def _commands(self) -> dict[str, Callable[[], None]]:
        at, session = self._cursor, self.session
        commands: dict[str, Callable[[], None]] = {
            "left": partial(self._move, at - 1),
            "right": partial(self._move, at + 1),
            "home": partial(self._move, 0),
            "end": partial(self._move, len(session.draft.words)),
            "shift+left": partial(self._move, at - 1, True),
            "shift+right": partial(self._move, at + 1, True),
            "space": partial(self._move, at + 1, True),
            "up": partial(self._climb, 1),
            "down": partial(self._climb, -1),
            "b [": partial(self._ask, "Label", session.labels, self._add),
            "r": lambda: self._ask(
                "New label", session.labels, partial(self._relabel, self._held())
            ),
            "t": lambda: self._ask("Tag", session.tags, self._retag),
            "x delete backspace": self._remove,
            ",": partial(self._resize, -1, 0),
            ".": partial(self._resize, 1, 0),
            "<": partial(self._resize, 0, -1),
            ">": partial(self._resize, 0, 1),
            "u ctrl+z": self._undo,
            "o": self._copy_output,
            "a": self._accept,
            "enter": partial(self._turn, 1, True),
            "ctrl+s": partial(self._turn, 0, True),
            "n pagedown ctrl+down": partial(self._turn, 1),
            "p pageup ctrl+up": partial(self._turn, -1),
            "ctrl+n": partial(self._turn, 1, unchecked=True),
            "f1": self._explain,
        }
        for digit, label in enumerate(session.labels[:9], 1):
            use = self._add if self._bracket is None else partial(self._relabel, self._bracket)
            commands[str(digit)] = partial(use, label)
        keyed = {key: command for keys, command in commands.items() for key in keys.split()}
        return keyed | {" ": keyed["space"]}

    def _move(self, position: int, extend: bool = False) -> None:
        self._cursor = max(0, min(position, len(self.session.draft.words) - 1))
        self._anchor, self._bracket = self._anchor if extend else self._cursor, None

    def _around(self) -> list[int]:
        """The brackets around the cursor, innermost first."""
        spans = enumerate(self.session.draft.spans)
        return [index for index, span in spans if span.start <= self._cursor < span.end][::-1]

    def _held(self) -> int:
        if self._bracket is None and not self._around():
            raise GrammarDslError("There is no bracket here.")
        return self._around()[0] if self._bracket is None else self._bracket

    def _climb(self, step: int) -> None:
        levels = [None, *self._around()]
        level = levels.index(self._bracket) + step
        self._anchor, self._bracket = self._cursor, levels[max(0, min(level, len(levels) - 1))]

    def _add(self, label: str) -> None:
        first, last = sorted((self._anchor, self._cursor))
        span = Span(label, first, last + 1)
        if self._bracket is not None:
            span = Span(label, *self.session.draft.spans[self._bracket][1:3])
        self.session.change(edits.add(self.session.draft, span))
        self._move(self._cursor)

    def _relabel(self, index: int, label: str) -> None:
        self.session.change(edits.relabel(self.session.draft, index, label))

    def _retag(self, tag: str) -> None:
        session, before = self.session, self.session.output.brackets
        if tag not in session.tags and tag != self._new_tag:
            self._ask("Tag", session.tags, self._retag)
            self._typed = self._new_tag = tag
            return
        session.change(edits.retag(session.draft, self._cursor, tag))
        if session.output.brackets not in (before, session.draft.brackets):
            self._message = "The output changed with the tag. o copies it."

    def _explain(self) -> None:
        self._message = (
            "Make the upper brackets right, and press enter. If a tag is wrong, start with t: "
            "the output follows, and o copies it. Every key is listed below."
        )

    def _remove(self) -> None:
        self.session.change(edits.remove(self.session.draft, self._held()))
        self._move(self._cursor)

    def _resize(self, left: int, right: int) -> None:
        label, start, end = self.session.draft.brackets[index := self._held()]
        start, end = start + left, end + right
        self.session.change(edits.resize(self.session.draft, index, start, end))
        self._move(max(start, min(self._cursor, end - 1)))
        self._bracket = self.session.draft.brackets.index((label, start, end))

    def _undo(self) -> None:
        self.session.undo()
        self._move(self._cursor)

    def _copy_output(self) -> None:
        self.session.change(self.session.output)
        self._move(self._cursor)

    def _accept(self) -> None:
        self._copy_output()
        self._turn(1, True)

    def _turn(self, step: int, save: bool = False, unchecked: bool = False) -> None:
        """Go on through the sentence list as it was filtered when the editor opened."""
        session, here = self.session, self.session.position
        if save or session.edited:
            meant = session.target
            session.save()
            self._message = f"Saved sentence {here + 1:,}. "
            if session.target != meant:
                self._message += (
                    f"{meant.name} is read-only, so it is in {short_path(session.target)}. "
                )
        ahead = [at for at in self._order[:: step or 1] if (at - here) * step > 0]
        if unchecked:
            ahead = [
                at for at in (*ahead, *self._order) if at != here and not session.annotated[at]
            ]
        if ahead:
            session.go(ahead[0])
            self._mention_unsaved(strays=False)
        elif unchecked:
            self._message += "Every other sentence in the list has a reference."
        elif step:
            self._message += "The list ends here."
        self._move(0)

    def _mention_unsaved(self, strays: bool = True) -> None:
        session = self.session
        if session.resumed:
            self._message += "Your unsaved edit is back: enter saves it, u drops it. "
            if session.resumed.base != str(session.saved):
                self._message += "The reference on disk has changed since."
        elif session.reworded:
            self._message += "This draft is the reference of its old wording. Enter saves it."
        elif strays and session.strays:
            self._message += f"Kept, but not in this corpus: {session.strays[0].text[:100]}"

    def _close(self, unsaved: bool) -> None:
        if self.session.edited and not unsaved:
            self._stuck = True
            self.session.save()
        if self.is_active:
            self.dismiss()

    def _ask(self, title: str, options: list[str], then: Callable[[str], None]) -> None:
        self._prompt, self._typed, self._new_tag = (title, options, then), "", ""

    def _matching(self, options: list[str]) -> list[str]:
        found = [each for each in options if each.casefold().startswith(self._typed.casefold())]
        return sorted(found, key=lambda each: each.casefold() != self._typed.casefold())

    def _answer(self, key: str, options: list[str], then: Callable[[str], None]) -> None:
        if key in ("enter", "escape"):
            self._prompt = None
            if key == "enter" and self._typed:
                alike = [each for each in options if each.casefold() == self._typed.casefold()]
                then(alike[0] if alike and self._typed not in options else self._typed)
        elif key == "tab":
            self._typed = next(iter(self._matching(options)), self._typed)
        elif key == "backspace":
            self._typed = self._typed[:-1]
        elif len(key) == 1:
            self._typed += key

    def _draw(self) -> None:
        session, inks = self.session, inks_of(self)
        state = "edited" if session.edited else "saved" if session.saved.annotated else "none yet"
        total = len(session.annotated)
        self._draft.caption(
            f"Reference of sentence {session.position + 1:,} · {state}",
            Text(
                f"{session.annotated.sum():,} of {total:,} have one · "
                + printable(short_path(session.target))[-44:]
            ),
        )
        pieces = self._pieces()
        lines = wrap_pieces(pieces, self._draft.columns)
        for span in session.draft.misfits:
            words = printable(f"{described(span)}, and is kept as it is").split()
            lines += wrap_pieces([Text(word, inks.warn) for word in words], self._draft.columns)
        # The output stays close under the reference, with a spare row for a new bracket.
        height = min(max(len(lines) + 3, 6), max(self.size.height // 2 - 1, 3))
        self._draft.styles.height = height
        self._draft.show_lines(lines)
        row = len(wrap_pieces(pieces[: self._cursor + 1], self._draft.columns)) - 1
        self._draft.scroll_to(y=row - row % (height - 2), animate=False)
        marks = session.marks
        same = "spurious" not in marks.output and "missed" not in marks.reference
        self._built.caption("Output · " + ("the same" if same else "differs"), _MARKS)
        output = Marked(session.output, marks.output, [True] * len(marks.output))
        self._built.show_lines(wrap_pieces(word_pieces(output, inks), self._built.columns))
        lines = self._legend_lines(max(self.size.width - 2, 20))
        self._legend.styles.height = len(lines)
        self._legend.show_lines(lines)

    def _pieces(self) -> list[Text]:
        draft, inks, verdicts = self.session.draft, inks_of(self), self.session.marks.reference
        first, last = sorted((self._anchor, self._cursor))
        numbers, stack, pieces = iter(range(len(draft.spans))), [], []
        for opening, position, closing in draft.walk():
            piece = Text()
            for span in opening:
                index = next(numbers)
                missed = verdicts[index] == "missed"
                ink = (inks.warn if missed else inks.label) + on_click(f"bracket {index}")
                stack.append(ink + inks.chosen if index == self._bracket else ink)
                piece.append(f"{'○' * missed}[{printable(span.label)} ", stack[-1])
            chosen = self._bracket is None and first <= position <= last
            ink = inks.chosen if chosen else inks.strong
            piece.append(printable(draft.words[position]), ink + on_click(f"word {position}"))
            if tag := printable(draft.tags[position]):
                piece.append(f"/{tag}", inks.faint + on_click(f"tag {position}"))
            for _ in closing:
                piece.append("]", stack.pop())
            pieces.append(piece)
        return pieces

    def _legend_lines(self, width: int) -> list[Text]:
        inks, session = inks_of(self), self.session

        def button(key: str, word: str, target: str) -> Text:
            return inks.button(key, f"{printable(word)} ", target)

        notes = tag_notes(session.run.corpus)

        def described(tag: str) -> str:
            return notes.get(tag) or meaning(tag) or ""

        if self._prompt:
            options = self._matching(self._prompt[1])[:30]
            top = Text.assemble(f"{self._prompt[0]}: {self._typed}", (" ", inks.chosen))
            hint = described(options[0]) if options and self._typed else ""
            if self._typed and self._typed == self._new_tag:
                hint = "That is a new tag. Enter again uses it."
            top.append(f"  {printable(hint) or 'tab completes, enter sets'}", inks.faint)
            buttons = [button("", option, f"option {option}") for option in options]
        else:
            tag = session.draft.tags[self._cursor]
            top = Text(printable(f"{tag}: {described(tag)}" if described(tag) else ""), inks.faint)
            if self._message:
                top = Text(printable(self._message), inks.bad if self._failed else inks.good)
            labels = enumerate(session.labels[:9], 1)
            buttons = [button(str(digit), label, f"key {digit}") for digit, label in labels]
        keys = [button(key, word, f"key {press}") for key, word, press in _LEGEND]
        said = list(top.wrap(self.app.console, width))
        return [*said, *(wrap_pieces(buttons, width)[:1] or [Text()]), *wrap_pieces(keys, width)]
