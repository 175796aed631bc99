import re

import pytest

from tests.workspace.project import NARROW, WIDE


async def test_long_labels_leave_a_space_before_each_delta(project, workbench):
    (project / "corpus.txt").write_text("[CONJP a/NN] [CONJP b/JJ] [CONJP c/JJ] [CONJP d/DT]\n")
    async with workbench(project) as user:
        user.workspace.edit(user.workspace.sources.tabs[0], "[CONJP <JJ>]\n[CONJP <NN> <JJ>]\n")
        # Precision 1/2, recall 1/4 and F1 1/3, all from nothing.
        await user.sees("CONJP  F1 33.3 ▲33.3  P 50.0 ▲50.0  R 25.0 ▲25.0")
        await user.pilot.resize_terminal(41, 24)
        await user.press("tab")
        await user.until(lambda: re.search("CONJP +50.0 ▲50 +25.0 ▲25 +33.3 ▲33 ", user.screen))


async def test_the_editor_has_the_width_and_the_table_is_one_key_away(project, workbench):
    rule = "[np <DT|PRP$>? <JJ|JJR|JJS|VBN>* <NN|NNS|NNP|NNPS>+]"
    async with workbench(project) as user:
        assert re.search("Scores +F1 +np [0-9.]+ +vg 100.0", user.screen)
        user.workspace.edit(user.workspace.sources.tabs[0], rule)
        await user.sees("Scores  np  F1")
        assert rule in user.screen and "vg 100.0" not in user.screen
        await user.press("tab")
        await user.until(lambda: re.search("ref +cand +ok", user.screen))
        await user.press("escape")
        await user.sees(rule)
        await user.press("ctrl+l")
        await user.sees("Sentences · ")


async def test_the_interval_is_named_and_the_view_tabs_are_divided(project, workbench):
    async with workbench(project) as user:
        user.workspace.edit(user.workspace.sources.tabs[0], WIDE)
        await user.until(lambda: re.search("95%: .* may be chance", user.screen))
        assert "Output esc│Why ⇧F5│Steps F10" in user.screen
        await user.sees("No errors here. ^B or alt+p pins it as a test")


async def test_a_long_list_of_choices_wraps_between_them(project, workbench):
    words = [f'"word{letter * 3}"' for letter in "abcdefg"]
    (project / "nouns.scan").write_text(f"x = <IN {'|'.join(words)}>\n{NARROW}")
    async with workbench(project) as user:
        await user.press("ctrl+home", "up", "up", "up", "up")
        assert [word for word in words if word not in user.screen] == []


@pytest.mark.parametrize("keys", [(), ("shift+f5",)])
async def test_resizing_keeps_the_cursor_in_view(project, workbench, keys):
    filler = "".join(f"name{n} = {'<NN> ' * 14}\n" for n in range(60))
    (project / "nouns.scan").write_text(f"{filler}{NARROW.strip()} # here\n" + "#\n" * 40)
    async with workbench(project, size=(200, 50)) as user:
        await user.sees("# here")
        await user.press(*keys)
        for size in (80, 24), (50, 20), (140, 45), (120, 24):
            await user.pilot.resize_terminal(*size)
            await user.sees("# here")
