import asyncio

from grammardsl_tui.workbench.features.suggestions.view import SuggestionsView


async def searched(user):
    await user.until(lambda: user.bench.query(SuggestionsView))
    view = user.bench.query_one(SuggestionsView)
    await user.until(lambda: view.search.found and not view.search.running)
    return view


async def open_errors(user):
    await user.press("f3")
    await user.sees("DT JJ [NN] → [DT JJ NN]")


def test_space_chooses_another_way_and_enter_takes_that_one(project, workbench):
    async def use():
        async with workbench(project) as user:
            await open_errors(user)
            await user.press("f8")
            view = await searched(user)
            first = view.chosen
            await user.press("space")
            second = view.chosen
            assert second.diff != first.diff
            assert second.is_like(first)
            await user.sees(second.edit.title)
            await user.press("enter")
            [(path, text)] = second.texts.items()
            assert user.workspace.sources.buffers[path].text == text

    asyncio.run(use())


def test_accepting_gives_the_promised_score_and_one_undo_takes_it_back(project, workbench):
    async def use():
        async with workbench(project) as user:
            await user.press("f8")
            view = await searched(user)
            chosen = view.chosen
            [(path, text)] = chosen.texts.items()
            await user.press("enter")
            await user.until(lambda: not user.workspace.evaluating)
            buffer, overall = user.workspace.sources.buffers[path], chosen.comparison.overall
            assert buffer.text == text
            assert user.workspace.results.now.evaluation.overall == overall.after
            assert all(s.comparison.overall.before == overall.after for s in view.search.found)
            await user.press("ctrl+z")
            await user.until(lambda: buffer.text == path.read_text())

    asyncio.run(use())


def test_typing_drops_the_proposals_of_an_error_group(project, workbench):
    async def use():
        async with workbench(project) as user:
            await open_errors(user)
            await user.press("f8")
            view = await searched(user)
            assert view.subject.startswith("np ")
            await user.press("escape", "[")
            assert view.search.found == []
            await user.sees("The grammar changed.")

    asyncio.run(use())


def test_the_chosen_bracket_is_the_subject_outside_the_editor(project, workbench):
    async def use():
        async with workbench(project) as user:
            await open_errors(user)
            await user.press("enter", "enter", "f8")
            view = await searched(user)
            assert view.subject == '"a new window"'
            assert all(1 in each.comparison.fixed for each in view.search.found)
            await user.press("enter")
            await user.sees("No error is left here.")

    asyncio.run(use())


def test_one_undo_takes_back_a_rule_and_the_list_that_came_with_it(tmp_path, workbench):
    folder = tmp_path / "ills"
    folder.mkdir()
    (folder / "grammar.toml").write_text('scans = ["a.scan"]\ncorpus = "c.txt"\n')
    (folder / "a.scan").write_text("")
    lines = ["He/X has/X had/X [ill gout/X] ./X", "She/X has/X had/X [ill mumps/X] ./X"] * 5
    (folder / "c.txt").write_text("\n".join(lines))

    async def use():
        async with workbench(folder) as user:
            await user.press("f8")
            await searched(user)
            await user.press("enter")
            await user.until(lambda: user.workspace.results.now.evaluation.overall.f1 == 1)
            unsaved = [buffer.path.name for buffer in user.workspace.sources.unsaved]
            assert unsaved == ["a.scan", "ill-names.txt"]
            await user.press("ctrl+z")
            await user.until(lambda: user.workspace.results.now.evaluation.overall.f1 == 0)
            assert [b.path.name for b in user.workspace.sources.tabs] == ["a.scan", "grammar.toml"]
            assert not user.workspace.sources.unsaved

    asyncio.run(use())


def test_after_judging_the_subject_is_the_whole_grammar(tmp_path, workbench):
    folder = tmp_path / "doses"
    folder.mkdir()
    (folder / "grammar.toml").write_text('scans = ["a.scan"]\ncorpus = "c.txt"\n')
    (folder / "a.scan").write_text('[dose /\\d+/ "g"]\n')
    (folder / "c.txt").write_text("Take 5 g now.\n")

    async def use():
        async with workbench(folder) as user:
            await user.press("shift+f4")
            await user.sees("y right")
            await user.press("y")
            await user.sees("1 of 1 judged right")
            await user.press("f8")
            await user.sees("For the grammar")
            await user.sees("No small edit does better on the judged matches.")

    asyncio.run(use())
