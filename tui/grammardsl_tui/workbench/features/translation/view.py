"""The chosen sentence, our translation and the reference, over the stages and a word's causes."""

from __future__ import annotations

from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl.workspace.translation.account import Account
from grammardsl.workspace.translation.cursor import WordCursor
from grammardsl.workspace.translation.edits import headword
from grammardsl_tui.workbench.features.sentences.output import SentenceBox
from grammardsl_tui.workbench.features.translation.scores import word_for
from grammardsl_tui.workbench.features.translation.stages import (
    folded_stages,
    parse_pieces,
    stage_trees,
)
from grammardsl_tui.workbench.widgets.inks import Inks, inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.pane import Lines, Pane

_MARGIN = len("reference ")
_DIFFERENT = Style(underline=True)
_ROOM_FOR_TREES = 12


class TranslationView(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.cursor = WordCursor(workspace.choice, lambda: workspace.tell(Topic.EXPLANATION))

    def compose(self) -> ComposeResult:
        yield SentenceBox(self.workspace)
        yield TranslatedSentence(self.workspace, self.cursor)
        yield WordStrip(self.workspace, self.cursor)


class TranslatedSentence(Lines):
    FOLLOWS = Topic.RESULTS | Topic.SENTENCE | Topic.EXPLANATION
    AFTER_SCORES = True
    DEFAULT_CLASSES = "framed"
    HINTS = (
        ("←→", "sentence"),
        ("[ ]", "word"),
        ("enter", "to entry", "why"),
        ("c", "choose", "choose_word"),
        ("s", "stages"),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "step(1)", "Next sentence"),
        Binding("left", "step(-1)", "Previous sentence"),
        Binding("right_square_bracket", "word(1)", "Next word"),
        Binding("left_square_bracket", "word(-1)", "Previous word"),
        Binding("enter", "app.perform('why')", "Go to the word's entry, or begin one"),
        Binding("c", "app.perform('choose_word')", "Choose another translation of the word"),
        Binding("s", "stages", "Unfold the stages, or fold them"),
    ]

    def __init__(self, workspace: Workspace, cursor: WordCursor) -> None:
        super().__init__(workspace)
        self._cursor = cursor
        self._unfolded: bool | None = None
        self._showing: object = None

    @property
    def unfolded(self) -> bool:
        """Until the author says otherwise, wherever there is room."""
        return self.size.height >= _ROOM_FOR_TREES if self._unfolded is None else self._unfolded

    def action_step(self, distance: int) -> None:
        self.workspace.choice.step(distance)

    def action_word(self, distance: int) -> None:
        self._cursor.step(distance)

    def action_stages(self) -> None:
        self._unfolded = not self.unfolded
        self.redraw()

    def clicked(self, target: str, row: int) -> None:
        if target:
            self._cursor.point(int(target))

    def redraw(self) -> None:
        workspace, choice = self.workspace, self.workspace.choice
        for box in self.query_ancestor(TranslationView).query(SentenceBox):
            box.display = choice.typed is not None or box is self.screen.focused
        self.set_class(workspace.stale, "stale")
        hint = "Press ^T to type a sentence and see it translated." * bool(workspace.results)
        try:
            account = self._cursor.account
        except GrammarDslError as error:
            account, hint = None, printable(str(error))
        if account is None:
            self.caption("Translation")
            self.show_lines(self.folded(Text(hint, "dim")))
            return
        self._draw_border(account)
        lines = self._texts(account)
        top = len(lines)
        lines += self._stages(account)
        for line in lines if workspace.stale else ():
            line.stylize("dim")
        self.show_lines(lines)
        if self._showing != (showing := (choice.typed or choice.position, self.unfolded)):
            self._showing = showing
            cramped = self.unfolded and self.size.height < _ROOM_FOR_TREES
            self.call_after_refresh(self.scroll_to, y=top * cramped, animate=False, force=True)

    def _draw_border(self, account: Account) -> None:
        choice, results, inks = self.workspace.choice, self.workspace.results, inks_of(self)
        facts = ["Typed sentence" if choice.typed else f"Sentence {choice.position + 1:,}"]
        if results and results.translated and not choice.typed:
            row = results.translated.rows[choice.position]
            if account.reference is not None:
                change = inks.delta(row.chrf - results.translated.earlier(row).chrf)
                facts.append(f"chrF {row.chrf * 100:.1f} {change}".rstrip())
            if verdict := results.verdict(choice.position):
                facts.append(word_for(verdict, results))
        facts += ["corrected parse"] * bool(account.uncorrected) + ["stale"] * self.workspace.stale
        legend = (
            Text.assemble(("differs", inks.bad + _DIFFERENT), "  ") if account.faults else Text()
        )
        legend.append("*unknown", inks.warn)
        self.caption(" · ".join(facts), legend)

    def _headed(self, name: str, text: Text) -> list[Text]:
        rows = text.wrap(self.app.console, max(self.columns - _MARGIN, 8)) or [Text()]
        faint = inks_of(self).faint
        return [
            Text.assemble((("" if number else name).ljust(_MARGIN), faint), row)
            for number, row in enumerate(rows)
        ]

    def _texts(self, account: Account) -> list[Text]:
        inks, word = inks_of(self), self._cursor.word
        source = Text(printable(account.source))
        if word is not None and (origin := account.origin(word)):
            source.stylize(inks.accent + inks.strong, origin.start, origin.stop)
        lines = self._headed("source", source)
        lines += self._headed("output", _ours(account, word, inks))
        if account.reference is not None:
            reference = Text(printable(account.reference))
            for _, theirs in account.faults:
                reference.stylize(inks.good + _DIFFERENT, theirs.start, theirs.stop)
            lines += self._headed("reference", reference)
        if account.edits:
            lines += self._headed("last edit", _edits(account, inks))
        if account.uncorrected and account.uncorrected.text != account.text:
            lines += self._headed("as parsed", Text(printable(account.uncorrected.text)))
        return lines

    def _stages(self, account: Account) -> list[Text]:
        translation, inks, word = account.translation, inks_of(self), self._cursor.word
        at = -2 if word is None or (at := translation.words[word].phrase.at) < 0 else at
        if not self.unfolded:
            stages = folded_stages(translation, at, inks, max(self.columns - _MARGIN, 8))
            return [Text.assemble((n.ljust(_MARGIN), inks.faint), s) for n, s in stages.items()]
        parse = Text(" ").join(parse_pieces(translation.parse, at, inks)[0])
        return [*self._headed("parse", parse), *stage_trees(translation, at, inks, self.columns)]


def _ours(account: Account, chosen: int | None, inks: Inks) -> Text:
    text = Text(printable(account.text))
    for ours, _ in account.faults:
        text.stylize(inks.bad + _DIFFERENT, ours.start, ours.stop)
    for number, extent in enumerate(account.extents):
        ink = inks.strong + on_click(str(number))
        ink += inks.warn if number in account.unknown else inks.plain
        text.stylize(ink + inks.chosen if number == chosen else ink, extent.start, extent.stop)
    for start in (account.extents[number].start for number in reversed(account.unknown)):
        text = Text.assemble(text[:start], ("*", inks.warn), text[start:])
    return text


def _edits(account: Account, inks: Inks) -> Text:
    pieces = []
    for ours, theirs in account.edits:
        gone = printable(account.earlier[theirs.start : theirs.stop])
        new = printable(account.text[ours.start : ours.stop])
        both = [Text(f"−{gone}" * bool(gone), inks.faint), Text(f"+{new}" * bool(new), inks.accent)]
        pieces.append(Text(" ").join(filter(None, both)))
    return Text("   ").join(pieces)


class WordStrip(Lines, can_focus=False):
    """What made the chosen word."""

    FOLLOWS = TranslatedSentence.FOLLOWS
    AFTER_SCORES = True

    def __init__(self, workspace: Workspace, cursor: WordCursor) -> None:
        super().__init__(workspace)
        self._cursor = cursor

    def clicked(self, target: str, row: int) -> None:
        self.action_perform(target or "why")

    def redraw(self) -> None:
        try:
            account, word = self._cursor.account, self._cursor.word
        except GrammarDslError:  # the pane above shows it
            account = word = None
        lines = [] if account is None or word is None else self._reasons(account, word)
        room = max(self.size.height, 1)
        if len(lines) > room:
            lines[room - 1 :] = [Text(" · ").join(lines[room - 1 :])]
        if len(folded := self.folded(*lines)) <= room:
            lines = folded
        for line in lines:
            line.truncate(self.columns, overflow="ellipsis")
        self.show_lines(lines)

    def _reasons(self, account: Account, number: int) -> list[Text]:
        inks, word = inks_of(self), account.translation.words[number]
        first, lines = Text.assemble((printable(word.text), inks.strong), ": "), []
        if number in account.unknown:
            name = headword(account.source_of(number) or word.phrase)
            first.append(printable(f'no entry for "{name}", so it is copied. '), inks.warn)
            first.append_text(inks.button("F5", "begins one", "why"))
        else:
            first.append(printable(word.inflection or "not inflected"))
        for cause in account.causes(number):
            place = printable(f"{cause.path.name}:{cause.line} ")
            lines.append(
                Text.assemble((place, inks.label), printable(" ".join(cause.text.split())))
            )
        if (choice := word.phrase.choice) and len(choice.options) > 1:
            reason = printable(f"Chosen from {len(choice.options)}: {choice.reason}")
            lines.append(Text.assemble((reason, inks.faint + on_click("choose_word"))))
        if not lines and number not in account.unknown:
            how = "passes through as written" if word.phrase.at >= 0 else "the generator put it in"
            lines.append(Text(f"No entry: {how}.", inks.faint))
        return [first, *lines]
