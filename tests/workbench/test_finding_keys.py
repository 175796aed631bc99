import os
import re
from pathlib import Path

import pytest

from grammardsl_tui.workbench import _allow_256_colours
from grammardsl_tui.workbench.app import ACTIONS
from grammardsl_tui.workbench.widgets.keys import as_sent, key_names

PAGE = Path(__file__).parents[2] / "docs" / "start" / "workbench.md"


async def test_a_second_escape_brings_the_output_back(project, workbench):
    async with workbench(project) as user:
        await user.press("f4", "escape")
        assert "Find in the words" in user.screen
        await user.press("escape")
        assert "Find in the words" not in user.screen


async def test_the_smallest_screen_names_the_key_of_every_view(project, workbench):
    async with workbench(project) as user:
        for tab in ["Why ⇧F5", "Steps F10", "Errors F3", "Rules ⇧F3", "Find F4", "History ⇧F9"]:
            assert tab in user.screen


async def test_help_lists_the_keys_that_work_in_one_pane(project, workbench):
    async with workbench(project, size=(100, 240)) as user:
        await user.press("f1")
        await user.sees("In History")
        assert "measure the F1 lost without each" in user.screen


async def test_help_and_palette_open_with_the_keys_of_the_focused_pane(project, workbench):
    async with workbench(project) as user:
        await user.press("f10", "f1")
        assert re.search(r"→ +Next match", user.screen)
        await user.press("f1", "ctrl+p")
        assert re.search(r"Next match +→", user.screen)
        await user.press("enter")
        await user.sees("Step 1 of 2")


async def test_enter_goes_from_the_list_to_the_output_and_on_to_the_rule(project, workbench):
    async with workbench(project) as user:
        await user.press("f7", "f12", "ctrl+l", "enter", "s", "t")
        assert "[np window/NN]" in user.screen
        await user.press("enter")
        assert user.bench.buffer.path.name == "nouns.scan"


async def test_the_next_error_is_brought_into_sight_from_any_scan(project, workbench):
    for name in "abcdefgh":
        (project / f"{name}.scan").write_text("[x <XX>]\n")
    scans = [f"{name}.scan" for name in ["nouns", *"abcdefgh", "verbs"]]
    (project / "grammar.toml").write_text(f'scans = {scans}\ncorpus = "corpus.txt"\n')
    (project / "corpus.txt").write_text("[vg go/VB]\n[np file/NN] open/VB\n" * 2)
    async with workbench(project) as user:
        await user.press("f7", "f6", "ctrl+n")
        await user.sees("┗✗vg┛")
        await user.press("ctrl+l", "enter", "s", "ctrl+n")
        await user.sees("✗[vg open]")


def test_a_shifted_function_key_is_known_by_the_name_that_xterm_gives_it():
    assert as_sent(["shift+f9"]) == ["shift+f9", "f21"]


def test_no_two_actions_share_a_key():
    keys = [key for action in ACTIONS.values() for key in as_sent(action.keys)]
    assert len(keys) == len(set(keys))


def test_the_manual_lists_the_keys_that_are_bound_and_no_others():
    table = PAGE.read_text(encoding="utf-8").split("\n## Keys\n")[1].split("\n#")[0]
    cells = " ".join(re.findall(r"^\| (.*?) \|", table, re.MULTILINE)[2:]).lower()
    listed = {key_names([key]) for key in re.split(r"[ ,]+", cells)}
    assert listed == {key_names([k]) for action in ACTIONS.values() for k in action.keys} - {""}


@pytest.mark.parametrize(
    ("term", "colours"), [("xterm", "256"), ("screen", "256"), ("linux", None)]
)
def test_plain_xterm_and_tmux_are_given_256_colours(monkeypatch, term, colours):
    monkeypatch.setattr(os, "environ", {"TERM": term})
    _allow_256_colours()
    assert os.environ.get("TEXTUAL_COLOR_SYSTEM") == colours


async def test_help_gives_the_language_first_and_a_shared_key_once(project, workbench):
    async with workbench(project, size=(100, 240)) as user:
        await user.press("ctrl+l", "enter", "f1")
        await user.sees("In History")
        page = user.screen
        assert page.count("Move the span's end right") == 1
        places = [page.index(text) for text in ("F12", "Here", "chink [np", "~75%", "Save")]
        assert places == sorted(places)


async def test_a_disabled_key_is_in_neither_the_help_nor_the_palette(project, workbench):
    async with workbench(project) as user:
        await user.press("f8", "f1")
        await user.sees("Accept this edit")
        assert "Open the chosen row" not in user.screen
        await user.press("f1", "ctrl+p")
        await user.sees("Accept this edit")
        assert "Open the chosen row" not in user.screen
