import pytest
from textual.events import Key
from textual.widgets import Input


async def test_keys_that_arrive_together_keep_their_order(project, workbench):
    async with workbench(project) as user:
        user.bench.editors.current.move_cursor((0, 0))
        for key in ["#", "x", "backspace", "b", "left", "a", "enter"]:
            user.app.post_message(Key(key, key if len(key) == 1 else None))
        await user.until(lambda: user.bench.editors.current.cursor_location[0] == 1)
        assert user.bench.editors.current.text.startswith("#a\nb")


@pytest.mark.parametrize("opener", ["f4", "ctrl+t"])
async def test_letters_right_behind_a_key_reach_the_box_that_it_opens(project, workbench, opener):
    async with workbench(project) as user:
        before = user.bench.editors.current.text
        for key in [opener, "a", "b"]:
            user.app.post_message(Key(key, key if len(key) == 1 else None))
        await user.until(lambda: isinstance(user.app.focused, Input))
        await user.press()
        assert (user.app.focused.value, user.bench.editors.current.text) == ("ab", before)


async def test_a_save_does_not_overtake_the_letters_before_it(project, workbench):
    async with workbench(project) as user:
        editor = user.bench.editors.current
        editor.move_cursor((0, 0))
        for key in [*"#abc", "enter", "ctrl+s"]:
            user.app.post_message(Key(key, key if len(key) == 1 else None))
        await user.until(lambda: editor.cursor_location[0] == 1)
        await user.press()
        assert editor.buffer.path.read_text().startswith("#abc\n")


async def test_a_stage_name_typed_at_once_is_not_taken_for_the_historys_keys(project, workbench):
    async with workbench(project) as user:
        await user.press("shift+f9")
        await user.sees("Over time")
        for key in "nfirm":
            user.app.post_message(Key(key, key))
        await user.until(lambda: getattr(user.app.focused, "value", "") == "firm")
        assert "Restored" not in user.screen
