from grammardsl.workspace.choice import Chosen


async def test_a_wrong_bracket_leads_to_its_line_in_one_key(workbench, project):
    (project / "nouns.scan").write_text("# Things\n\n[np <DT>? <NN>]\n")
    async with workbench(project, size=(140, 45)) as user:
        choice, editors = user.workspace.choice, user.bench.editors
        await user.sees('Why no np at "a new window"? Line 3 of nouns matched "a", then wanted')
        await user.press("f7", "f5")
        await user.until(lambda: user.bench.buffer.path.name == "nouns.scan")
        assert editors.current.cursor_location == (2, 0)

        await user.press("alt+right")
        await user.sees('✗ Why np at "window"? Line 3 of nouns built np on "window".')
        await user.click("└✓vg")
        await user.sees('✓ Why vg at "open"? Line 1 of verbs')
        await user.click("JJ  NN")
        await user.click("open  a")
        assert choice.span == Chosen(0, 3)
        await user.press("full_stop", "shift+right", "shift+f5")
        await user.sees("missed, words 1:4")
        await user.sees('The output has np on "window".')

        await user.press("f10")
        await user.sees("Step 0 of 2")
        await user.press("right")
        await user.sees('nouns.scan:3 Line 3 built np on "window".')
        await user.press("right_square_bracket", "enter")
        assert "Step 2 of 2" in user.screen
        assert user.bench.buffer.path.name == "verbs.scan"


async def test_the_same_key_leads_on_to_a_definition_in_another_file(workbench, project):
    (project / "common.defs").write_text("# Shared\nnoun = <NN>\n")
    (project / "nouns.scan").write_text('use "common.defs"\n[np <DT>? noun]\n')
    async with workbench(project, size=(160, 45)) as user:
        await user.sees("wanted noun (<NN>) and met")
        await user.sees("F5 goes to the rule, again to noun")
        for name in "nouns.scan", "common.defs", "nouns.scan":
            await user.press("f5")
            editor = user.bench.editors.current
            assert (editor.buffer.path.name, editor.cursor_location) == (name, (1, 0))
        await user.press("shift+f5")
        await user.click("common.defs:2: noun wanted <NN>")
        assert user.bench.buffer.path.name == "common.defs"
