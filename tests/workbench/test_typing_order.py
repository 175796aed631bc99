from textual.events import Key


async def test_keys_that_arrive_together_keep_their_order(project, workbench):
    async with workbench(project) as user:
        user.bench.editors.current.move_cursor((0, 0))
        for key in ["#", "x", "backspace", "b", "left", "a", "enter"]:
            user.app.post_message(Key(key, key if len(key) == 1 else None))
        await user.until(lambda: user.bench.editors.current.cursor_location[0] == 1)
        assert user.bench.editors.current.text.startswith("#a\nb")
