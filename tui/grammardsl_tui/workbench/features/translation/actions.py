"""From a translated word to its entry and rules, and correcting a choice of word."""

from __future__ import annotations

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.state import Workspace
from grammardsl.workspace.translation.account import Account
from grammardsl.workspace.translation.cursor import WordCursor
from grammardsl.workspace.translation.edits import Edit, choice_corrected, entry_begun, pinned
from grammardsl_tui.workbench.bench import Bench, BenchAction, Feature, View
from grammardsl_tui.workbench.features.translation.errors import DifferencesView
from grammardsl_tui.workbench.features.translation.view import TranslatedSentence, TranslationView
from grammardsl_tui.workbench.widgets.dialogs import Choose
from grammardsl_tui.workbench.widgets.inks import printable
from grammardsl_tui.workbench.widgets.keys import described

_ENTRIES = {
    "file = die Datei": "A noun. Its plural may follow, after a comma",
    "to add = hinzu|fügen": "A verb, here a separable one",
    "new (adj) = neu": "Other classes are adv, prep, conj, det, pron, modal, num and name",
    "a = b; c": "Several translations: the first, unless the choices say otherwise",
    "SOMETHING_1": "A slot, which ETWAS_ACC_1 or ETWAS_DAT_1 places",
}


def cursor_in_front(bench: Bench) -> WordCursor | None:
    """The translated word, if that is what the keys for a chosen bracket should act on."""
    about_words = bench.front in ("translation", "differences") and bench.workspace.translates
    return bench.query_one(TranslationView).cursor if about_words else None


async def _chosen(bench: Bench) -> tuple[Account, int]:
    await bench.fresh_results()
    cursor = bench.query_one(TranslationView).cursor
    if cursor.account is None or (word := cursor.word) is None:
        raise GrammarDslError("There is no sentence. Open a corpus, or type one with ^T.")
    cursor.point(word)  # so that it stays chosen through the edit that follows
    return cursor.account, word


def _make(bench: Bench, edit: Edit) -> None:
    bench.go_to(edit.path)  # its editor must exist before the edit, to be able to undo it
    bench.workspace.edit(bench.workspace.sources.open(edit.path), edit.text)
    bench.go_to(edit.path, edit.line, len(edit.text.split("\n")[edit.line - 1]) + 1)


async def go_to_entry(bench: Bench) -> None:
    """From the entry, go on to each rule."""
    account, word = await _chosen(bench)
    workspace, chosen = bench.workspace, account.translation.words[word]
    if word in account.unknown and workspace.results and workspace.results.translated:
        dictionary = workspace.results.translated.now.translator.dictionary
        phrase = account.source_of(word) or chosen.phrase
        _make(bench, entry_begun(workspace.sources, dictionary, phrase))
        return
    if not (places := [(cause.path, cause.line) for cause in account.causes(word)]):
        bench.tell(f'No entry or rule made "{printable(chosen.text)}".')
        return
    editor = bench.editors.current
    here = (editor.buffer.path, editor.cursor_location[0] + 1) if editor else None
    again = here in places and bench.editors.has_focus_within
    bench.go_to(*places[(places.index(here) + 1) % len(places) if here and again else 0])


async def choose_word(bench: Bench) -> None:
    account, word = await _chosen(bench)
    chosen = account.translation.words[word]
    if (choice := chosen.phrase.choice) is None or len(choice.options) < 2:
        bench.tell(
            f'"{printable(chosen.text)}" has no rival. F5 goes to its entry: add one after a ";".'
        )
        return
    options = {
        str(number): f"{'●' if number == choice.chosen else ' '} {printable(option)}"
        for number, option in enumerate(choice.options)
    }
    if answer := await bench.ask(
        Choose(printable(f'Translate "{choice.source}" here as'), options)
    ):
        option = choice.options[int(answer)]
        _make(bench, choice_corrected(bench.workspace.sources, account.translation, choice, option))
        bench.tell("That is now an example. ^Z takes it back.", 3)


async def pin_translation(bench: Bench) -> None:
    account, _ = await _chosen(bench)
    workspace, here = bench.workspace, bench.buffer.path if bench.buffer else None
    if workspace.results and workspace.results.translated:
        language = workspace.results.translated.now.translator.language
        _make(bench, pinned(workspace.sources, language, account, here))


def _translates(workspace: Workspace) -> bool:
    return workspace.translates


FEATURE = Feature(
    "Translation",
    [
        BenchAction(
            "choose_word",
            "Choose another translation of this word…",
            choose_word,
        )
    ],
    [
        View("translation", "Translation", TranslationView, opened_by="esc", relevant=_translates),
        View("differences", "Errors", DifferencesView, opened_by="F3", relevant=_translates),
    ],
    {"Translation": described(TranslatedSentence), "a dictionary": _ENTRIES},
    relevant=_translates,
)
