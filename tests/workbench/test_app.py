import json
import threading

import pytest
from rich.cells import cell_len
from rich.text import Text

from grammardsl.workspace.evaluator import Evaluator
from grammardsl_tui.workbench.app import ACTIONS
from grammardsl_tui.workbench.bench import Feature, View
from grammardsl_tui.workbench.feature_list import FEATURES
from grammardsl_tui.workbench.widgets.pane import Lines
from tests.workspace.project import CORPUS, NARROW, WIDE


async def widen(user):
    """Turn NARROW into WIDE, as a user would."""
    user.bench.editors.current.move_cursor((0, len("[np <DT>? ")))
    await user.press(*"<JJ>* ")


async def test_typing_moves_the_scores_and_the_output(project, workbench):
    async with workbench(project) as user:
        # 4 correct of 5 candidates and 6 reference constructs, then 5 of 5 and 6.
        await user.sees("F1 72.7")
        await user.sees("┗✗np━┛")
        await user.sees("└○np╌╌╌╌╌╌╌╌┘")
        await widen(user)
        await user.sees("F1 90.9 ▲18.2")
        await user.sees("1 fixed  0 broken  since last save")
        await user.sees("└✓np────────┘")
        await user.press("ctrl+s")
        await user.sees("1 fixed  0 broken  by the last save")
        assert (project / "nouns.scan").read_text() == WIDE


async def test_keystrokes_are_echoed_while_an_evaluation_runs(project, workbench, monkeypatch):
    release, evaluate = threading.Event(), Evaluator.evaluate
    async with workbench(project) as user:
        monkeypatch.setattr(Evaluator, "evaluate", lambda *a: release.wait() and evaluate(*a))
        await user.pilot.press(*"# hello", "enter")
        await user.sees("# hello")
        assert user.workspace.busy
        release.set()


async def test_a_result_that_arrives_while_the_app_closes_is_ignored(project, workbench):
    async with workbench(project) as user:
        close_all = user.app._close_all

        async def closing_late():
            await close_all()
            user.workspace.post(user.workspace.reload)
            user.app.on_wake()

        user.app._close_all = closing_late
    assert not user.app.return_code


async def test_an_error_is_marked_in_place_and_the_results_go_stale(project, workbench):
    async with workbench(project) as user:
        await user.press("down", *"[x nuon]")
        await user.sees("2✗")
        await user.sees('"nuon"')
        assert "stale" in user.screen and "F1 72.7" in user.screen
        await user.press("f7", "ctrl+g")
        assert user.bench.editors.current.cursor_location == (1, 3)


async def test_a_failing_test_line_is_marked(project, workbench):
    (project / "nouns.scan").write_text(NARROW + "test [np it/PRP]\n")
    async with workbench(project) as user:
        await user.sees("2✗")
        assert "stale" not in user.screen


async def test_one_key_goes_to_what_the_edit_broke(project, workbench, monkeypatch):
    async with workbench(project) as user:
        user.bench.editors.current.move_cursor((0, len("[np <DT>?")))
        release, evaluate = threading.Event(), Evaluator.evaluate
        monkeypatch.setattr(Evaluator, "evaluate", lambda *a: release.wait() and evaluate(*a))
        await user.pilot.press("backspace", "f2")  # sooner than the results
        await user.sees("running…")
        release.set()
        await user.sees("Sentence 3 · broken")


async def test_another_editor_updates_the_screen_and_undo_goes_back(project, workbench):
    async with workbench(project) as user:
        (project / "nouns.scan").write_text(WIDE)
        await user.sees("<JJ>*")
        await user.sees("F1 90.9 ▲18.2")
        await user.press("ctrl+z")
        assert user.bench.buffer.text == NARROW


async def test_the_author_settles_a_conflict(project, workbench):
    async with workbench(project) as user:
        await widen(user)
        (project / "nouns.scan").write_text("[np <PRP>]\n")
        await user.sees("disk 1 │ [np <PRP>]")
        await user.press("enter")
        assert user.bench.buffer.text == WIDE
        await user.press("ctrl+s")
        await user.click("Take the version on disk")
        assert user.bench.editors.current.text == "[np <PRP>]\n"
        await user.sees("Your version is set aside")
        assert "nothing to save" not in user.screen


@pytest.mark.parametrize(
    ("answer", "on_disk", "next_time"),
    [("Save and", WIDE, WIDE), ("Quit, and", NARROW, WIDE), ("Discard", NARROW, NARROW)],
)
async def test_quitting_with_unsaved_edits_asks(project, workbench, answer, on_disk, next_time):
    async with workbench(project) as user:
        await widen(user)
        await user.press("ctrl+q")
        await user.click(answer)
    assert (project / "nouns.scan").read_text() == on_disk
    async with workbench(project) as user:
        assert user.bench.editors.current.text == next_time


async def test_scans_are_managed_without_leaving_the_screen(project, workbench):
    async with workbench(project) as user:
        await user.click("+")
        await user.press(*"pron", "enter")
        await user.press(*"[np <PRP>]")
        await user.sees("1 fixed")
        await user.press("shift+f6", "ctrl+o")
        await user.click("Rename")
        await user.press(*"it", "enter")
        await user.sees("1 it ●")
        await user.press("ctrl+o")
        await user.click("Switch")
        await user.sees("1 it (off)")
        await user.sees("F1 72.7")


async def test_the_list_filters_and_builds_only_the_rows_in_sight(project, workbench):
    (project / "corpus.txt").write_text(CORPUS * 12_500)
    async with workbench(project) as user:
        await user.press("ctrl+l", "end")
        await user.sees("Sentence 50,000")
        await user.press("e", "home")
        await user.sees("Sentences · 25,000")
        await user.click("✗1  it")
        await user.sees("Sentence 4 ")


async def test_a_typed_sentence_goes_through_the_scans(project, workbench):
    async with workbench(project) as user:
        await user.press("ctrl+t", *"go/VB")
        await user.sees("output    └vg┘")
        await user.press("ctrl+t")
        await user.sees("Sentence 2")


async def test_a_corpus_with_no_reference_shows_what_changed(project, workbench):
    (project / "corpus.txt").write_text("a/DT new/JJ window/NN\nit/PRP\n")
    async with workbench(project) as user:
        await widen(user)
        await user.sees("1 changed")
        await user.sees("└+np────────┘")
        await user.sees("└−np╌┘")


async def test_long_and_wide_sentences_wrap_in_step(project, workbench):
    words = " ".join(f"[np 大きい/JJ 窓{n}/NN]" for n in range(8))
    (project / "corpus.txt").write_text(f"{words} \\[@click=app.quit\\]/X {'長' * 40}/X\n")
    async with workbench(project, size=(80, 70)) as user:
        await user.press("ctrl+l", "enter", "s")
        await user.sees("窓7")
        rows = [line.split(" │ ") for line in user.screen.split("\n")[36:] if " │ " in line]
        rows = [row for row in rows if len(row) == 2]
        assert len(rows) > 6 and len({cell_len(left) for left, _ in rows}) == 1
        for left, right in rows:
            assert [c for c in left if c.isdigit()] == [c for c in right if c.isdigit()]
        assert "[@click=app.quit]" in user.screen


async def test_an_empty_folder_offers_a_first_scan(tmp_path, workbench):
    async with workbench(tmp_path) as user:
        await user.press("ctrl+o")
        await user.press("enter")
        await user.press(*"np", "enter")
        await user.sees("There is no corpus")


async def test_every_action_runs_on_a_tiny_screen_when_nothing_compiles(project, workbench):
    (project / "nouns.scan").write_text("[[[")
    async with workbench(project, size=(20, 6)) as user:
        for name in sorted(ACTIONS.keys() - {"quit"}):
            user.app.action_perform(name)
            await user.press()
            if user.app.screen is not user.bench:
                await user.press("escape")
        assert user.app.screen is user.bench


async def test_warnings_about_other_scans_take_one_line(project, workbench):
    (project / "verbs.scan").write_text("[vg <XYZ>]\n")
    async with workbench(project) as user:
        await user.press("f6")  # it opens on the rule at fault
        await user.click("in other scans")
        await user.sees("XYZ")
        assert user.bench.buffer.path.name == "verbs.scan"


async def test_the_mouse_reaches_tabs_counts_and_keys(project, workbench):
    async with workbench(project, size=(140, 45)) as user:
        await widen(user)
        await user.click("1 fixed")
        await user.sees("Sentences · 1 ")
        await user.click("2 verbs")
        await user.sees("[vg <VB>]")
        await user.click("since last save")
        await user.click("bookmark it")
        await user.sees("no change since the bookmark")
        await user.click("^S save")
        assert (project / "nouns.scan").read_text() == WIDE


async def test_words_that_look_like_markup_stay_text(project, workbench, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    record = {"words": ["[/]", "[@click=app.quit]", "\x1b[2J"], "tags": ["NN", "NN", "[/]"]}
    (project / "corpus.txt").write_text(json.dumps(record | {"spans": [["np", 0, 2]]}))
    async with workbench(project, size=(140, 45)) as user:
        await user.sees("[/]   [@click=app.quit] �[2J")
        await user.press("ctrl+l", "enter", "s")
        await user.sees("✗[np [/]] ✗[np [@click=app.quit]] �[2J")
        await user.click("[@click=app.quit]")
        assert user.app.is_running and "\x1b" not in user.screen


async def test_a_feature_adds_a_view_with_its_key(project, workbench, monkeypatch):
    class Labels(Lines):
        def redraw(self):
            if results := self.workspace.results:
                self.show_lines([Text("+".join(results.now.evaluation.constructs))])

    feature = Feature("Labels", views=[View("labels", "Labels", Labels, ("f3",), "labels")])
    monkeypatch.setattr("grammardsl_tui.workbench.app.FEATURES", [*FEATURES[:4], feature])
    monkeypatch.setitem(ACTIONS, "view_labels", feature.all_actions()[0])
    async with workbench(project) as user:
        await user.click("F3 labels")
        await user.sees("np+vg")
        await user.click("Output")
        await user.sees("Sentence 2")


async def test_the_palette_runs_an_action_and_the_theme_is_remembered(project, workbench):
    async with workbench(project) as user:
        await user.press("ctrl+p", *"light or")
        await user.sees("Light or dark theme")
        await user.press("enter")
        await user.until(lambda: not user.app.current_theme.dark)
    async with workbench(project) as user:
        assert not user.app.current_theme.dark


def test_no_two_actions_share_a_name_or_a_key():
    actions = [action for feature in FEATURES for action in feature.all_actions()]
    names = [name for action in actions for name in (action.name, *action.keys)]
    assert len(names) == len(set(names))


async def test_it_opens_on_the_grammars_own_scan_before_a_borrowed_one(project, workbench):
    (project.parent / "long.scan").write_text("# Longer than any other.\n[pp <IN>]\n")
    (project / "grammar.toml").write_text('scans = ["../long.scan", "nouns.scan"]\n')
    async with workbench(project) as user:
        assert user.bench.buffer.path.name == "nouns.scan"
