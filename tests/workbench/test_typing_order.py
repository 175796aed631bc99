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
