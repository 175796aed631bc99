import pytest
from textual.events import Key, Paste
from textual.widgets import Input

from tests.scans.chart.test_chart_measures import ATTACHMENT, LOW


async def test_keys_that_arrive_together_keep_their_order(project, workbench):
    async with workbench(project) as user:
        user.bench.editors.current.move_cursor((0, 0))
        await user.burst("#", "x", "backspace", "b", "left", "a", "enter")
        await user.until(lambda: user.bench.editors.current.cursor_location[0] == 1)
        assert user.bench.editors.current.text.startswith("#a\nb")


@pytest.mark.parametrize("opener", ["f4", "ctrl+t"])
async def test_letters_right_behind_a_key_reach_the_box_that_it_opens(project, workbench, opener):
    async with workbench(project) as user:
        before = user.bench.editors.current.text
        await user.burst(opener, "a", "b")
        await user.until(lambda: isinstance(user.app.focused, Input))
        await user.press()
        assert (user.app.focused.value, user.bench.editors.current.text) == ("ab", before)


async def test_a_save_does_not_overtake_the_letters_before_it(project, workbench):
    async with workbench(project) as user:
        editor = user.bench.editors.current
        editor.move_cursor((0, 0))
        await user.burst(*"#abc", "enter", "ctrl+s")
        await user.until(lambda: editor.cursor_location[0] == 1)
        await user.press()
        assert editor.buffer.path.read_text().startswith("#abc\n")


async def test_a_stage_name_typed_at_once_is_not_taken_for_the_historys_keys(project, workbench):
    async with workbench(project) as user:
        await user.press("shift+f9")
        await user.sees("Over time")
        await user.burst(*"nfirm")
        await user.until(lambda: getattr(user.app.focused, "value", "") == "firm")
        assert "Restored" not in user.screen


async def test_keys_right_behind_a_view_act_on_what_it_will_show(project, workbench):
    async with workbench(project) as user:
        choice = user.workspace.choice
        await user.burst("f10", "right", "right", "left")
        assert "Step 1 of 2" in user.screen
        await user.burst("f4", *"<PRP>", "enter", "enter", "enter")
        assert choice.position == 3
        await user.burst("f3", "enter", "enter")  # the first group is the missed adjective
        assert choice.position == 1
        await user.burst("shift+f3", "end", "e")
        assert user.bench.buffer.path.name == "verbs.scan"


async def test_keys_right_behind_the_parses_page_through_them(workbench, tmp_path):
    (tmp_path / "grammar.toml").write_text('scans = ["c.scan"]\ncorpus = "gold.txt"\n')
    (tmp_path / "c.scan").write_text(ATTACHMENT)
    (tmp_path / "gold.txt").write_text(LOW + "\n")
    async with workbench(tmp_path) as user:
        await user.burst("shift+f10", "end")
        assert "Parse 2 of 2" in user.screen


async def test_keys_follow_a_chain_of_dialogs_into_the_editor(project, workbench):
    async with workbench(project) as user:
        before = user.bench.buffer.text
        await user.burst("ctrl+p", *"add rename", "enter", "enter", *"extra", "enter", *"#x")
        assert user.bench.buffer.path.name == "extra.scan"
        assert user.bench.editors.current.text.endswith("#x")
        assert user.workspace.sources.open(project / "nouns.scan").text == before


async def test_pasted_text_waits_its_turn(project, workbench):
    async with workbench(project) as user:
        user.app.post_message(Key("f4", None))
        user.app.post_message(Paste("<DT>"))
        await user.burst()
        assert user.app.focused.value == "<DT>"
