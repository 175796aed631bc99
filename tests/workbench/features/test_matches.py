from tests.workspace.test_matches import write_doses


async def test_an_edit_shows_in_the_table_and_a_row_leads_to_its_sentence_and_rule(
    workbench, tmp_path
):
    async with workbench(write_doses(tmp_path)) as user:
        await user.sees("Take [10 mg] (or 9 g).")
        assert "F1 " not in user.screen.split("\n")[0]
        await user.press("ctrl+end", *'[dose "2 ml"]')
        await user.sees("4 rows +1")
        await user.press("f2")
        await user.sees("1 shown")
        await user.press("shift+f4", "enter")
        await user.sees("Or [2 ml].")
        await user.press("escape", "ctrl+home", "escape")
        await user.sees("1 shown")
        await user.press("shift+f4", "e")
        assert user.bench.editors.current.cursor_location == (1, 0)


async def test_other_grammars_have_the_view_but_no_tab_for_it(workbench, project):
    async with workbench(project) as user:
        assert "Matches" not in user.screen
        await user.press("shift+f4")
        await user.sees("all · edited")


async def test_judgements_are_saved_at_once_scored_and_undone(workbench, tmp_path):
    def verdicts():
        (companion,) = tmp_path.rglob("*.reference")
        return [line.split()[1] for line in companion.read_text().splitlines()[1:]]

    async with workbench(write_doses(tmp_path)) as user:
        await user.sees("Take [10 mg] (or 9 g).")
        await user.press("shift+f4", "y")
        await user.sees("To judge")
        await user.press("n")
        assert verdicts() == ["accepted", "rejected"]
        await user.sees("1 of 2 judged right")
        await user.press("u")
        await user.sees("1 of 1 judged right")
        await user.press("y", "y")
        await user.sees("Likely misses")
        await user.sees("3 of 3 judged right")
        assert verdicts() == ["accepted"] * 3
        assert "F1 " not in user.screen.split("\n")[0]
