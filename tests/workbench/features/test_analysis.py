import asyncio
import re

import pytest

from grammardsl.workspace.choice import Chosen
from grammardsl_tui.workbench.app import ACTIONS
from grammardsl_tui.workbench.widgets.browser import ON_THE_CASE
from tests.workspace.project import CORPUS


def test_from_a_group_of_errors_to_its_bracket_and_from_a_rule_to_its_worth(project, workbench):
    async def use():
        async with workbench(project) as user:
            await user.sees("3 hits, 67% right")
            await user.press("f3")
            await user.sees("DT JJ [NN] → [DT JJ NN]")
            await user.press("enter")
            await user.sees("open [a new window]")
            await user.press("enter")
            choice = user.workspace.choice
            assert (choice.position, choice.span) == (1, Chosen(1, 4, "np", "reference"))

            await user.press("escape", "home", "enter")
            await user.until(lambda: re.search(r"2  \[np <DT>\? <NN>\] +3 +67%", user.screen))
            await user.press("shift+f3", "a")
            # F1 is 8/11, and 4/8 without the np rule.
            await user.sees(f"{100 * (8 / 11 - 4 / 8):.3f}")
            await user.press("t")
            await user.sees("2 rules slowest first")
            assert re.search(r"67% +\d+\.\d +22\.727", user.screen)
            await user.press("s")
            await user.press("enter")
            await user.until(lambda: re.search(r"2 ✗ +open a new \[window\]", user.screen))

    asyncio.run(use())


def test_a_search_follows_the_typing_and_is_exported(project, workbench, monkeypatch):
    monkeypatch.chdir(project.parent)

    async def use():
        async with workbench(project) as user:
            await user.press("f4", *"<np")
            await user.sees("no closing")
            await user.press(">")
            await user.sees("(chosen for you)")
            await user.press("up")
            await user.sees("4 matches in 4 sentences")
            await user.press("enter", "x")
            await user.sees("counts.csv")
            await user.press("enter")
            await user.sees("Wrote 4 counts")

    asyncio.run(use())
    assert '1,"a new window"' in (project.parent / "counts.csv").read_text("utf-8-sig")


async def test_a_search_of_raw_text_sees_the_tags_of_the_grammars_tagger(tmp_path, workbench):
    (tmp_path / "grammar.toml").write_text('scans = ["tags.scan"]\ncorpus = "raw.txt"\n')
    (tmp_path / "tags.scan").write_text("match tagger\n")
    (tmp_path / "raw.txt").write_text("Close the window. It has a frame.\n")
    async with workbench(tmp_path) as user:
        await user.press("f4", *"<DT>")
        await user.sees("2 matches in 2 sentences")


@pytest.mark.parametrize(
    ("keys", "position", "scan"),
    [
        (["f3", "end"], 4, "verbs.scan"),
        (["f3", "end", "enter"], 4, "verbs.scan"),
        (["f3", "f3", "end", "enter", "end"], 1, "verbs.scan"),
        (["f7", "f4", *"<NN>", "enter", "enter", "end"], 2, "nouns.scan"),
    ],
)
async def test_f5_follows_the_highlighted_case(project, workbench, keys, position, scan):
    (project / "corpus.txt").write_text(CORPUS + "stop/VB\n")
    async with workbench(project) as user:
        await user.press(*keys, "f5")
        assert (user.workspace.choice.position, user.bench.buffer.path.name) == (position, scan)


async def test_a_rule_with_no_hits_does_not_stand_for_another_sentence(project, workbench):
    (project / "verbs.scan").write_text("[vg <MD>]\n")
    async with workbench(project) as user:
        await user.press("shift+f3", "end", "ctrl+b")
        await user.sees("has no sentence")
        assert not user.workspace.sources.unsaved


def test_the_actions_that_follow_a_case_exist():
    assert ACTIONS.keys() >= ON_THE_CASE
