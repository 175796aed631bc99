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
    async with workbench(project, size=(100, 150)) as user:
        await user.press("f1")
        await user.sees("Name as a stage; restore")
        assert "Measure the F1 lost without each" in user.screen
