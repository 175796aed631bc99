import asyncio
import shutil

import pytest


@pytest.fixture
def plain(tmp_path):
    (tmp_path / "g").mkdir()
    (tmp_path / "g" / "np.scan").write_text("noun = <NN*>\n[np <DT>? noun]\n")
    (tmp_path / "c.txt").write_text("save/VB the/DT file/NN\nthe/DT old/VB file/NN\nfiles/NNS\n")
    return tmp_path / "g", [tmp_path / "c.txt"]


def test_accepting_correcting_undoing_and_pinning(plain, workbench):
    async def use():
        async with workbench(*plain) as user:
            await user.press("ctrl+r")
            await user.sees("Reference of sentence 1")
            await user.press("a", "right", "t", "j", "backspace", "J", "J", "enter")
            await user.click("file/NN")
            await user.press("comma", "comma", "enter", "a", "u", "escape")
            assert plain[1][0].read_text().split("\n")[1:4] == [
                "save/VB [np the/DT file/NN]",
                "[np the/DT old/JJ file/NN]",
                "files/NNS",
            ]
            await user.until(lambda: user.workspace.results.now.corpus.annotated.sum() == 2)
            assert user.workspace.results.now.evaluation.overall.candidate == 2
            await user.press("ctrl+up", "ctrl+b")
            await user.sees("test failed")
            assert user.bench.buffer.text.endswith("\n\ntest [np the/DT old/JJ file/NN]\n")
            await user.press("ctrl+z")
            assert not user.bench.buffer.edited

    asyncio.run(use())


def test_a_tag_is_matched_in_any_case_and_a_new_one_is_confirmed(plain, workbench):
    async def use():
        async with workbench(*plain) as user:
            await user.press("ctrl+r")
            await user.sees("Reference of sentence 1")
            await user.press("t", *"nnp", "enter")
            await user.sees("save/NNP")
            await user.sees("The output changed")
            await user.press("t", "Q", "enter")
            await user.sees("That is a new tag")
            assert "save/NNP" in user.screen
            await user.press("enter")
            await user.sees("save/Q")

    asyncio.run(use())


def test_the_next_sentence_without_a_reference_is_one_key_away(plain, workbench):
    async def use():
        async with workbench(*plain) as user:
            await user.press("ctrl+r")
            await user.sees("Reference of sentence 1")
            await user.press("n", "a", "p", "p", "ctrl+n")
            await user.sees("Reference of sentence 3")
            await user.press("ctrl+n")
            await user.sees("Reference of sentence 1")

    asyncio.run(use())


def test_completion_takes_enter_only_inside_the_list(plain, workbench):
    async def use():
        async with workbench(*plain) as user:
            await user.press("down", "down", *"[x <N")
            await user.sees("plural noun · 1× · files")
            await user.press("down", "down", "enter", *"> no")
            await user.sees("= <NN*>")
            await user.press("enter", *" no")
            await user.sees("tab takes")
            await user.press("tab")
            assert user.bench.buffer.text.endswith("[x <NNS> no\n noun")
            await user.press("up")
            await user.sees("NNS: plural noun")

    asyncio.run(use())


def test_an_edit_that_cannot_be_saved_is_kept_for_the_next_workbench(project, workbench):
    corpus = project / "corpus.txt"

    async def use():
        async with workbench(project) as user:
            await user.press("ctrl+r")
            await user.sees("Reference of sentence 2")
            await user.press("x")
            away = corpus.rename(project / "away")
            await user.press("escape", "escape")
            await user.sees("it is kept")
        away.rename(corpus)
        async with workbench(project) as user:
            await user.press("ctrl+r")
            await user.sees("Your unsaved edit is back")
            await user.press("enter")
            assert not user.workspace.corrections
        assert corpus.read_text().split("\n")[1] == "open/VB [np a/DT new/JJ window/NN]"

    asyncio.run(use())


def test_a_copy_can_be_saved_after_the_working_folder_is_deleted(project, workbench, monkeypatch):
    async def use():
        async with workbench(project) as user:
            monkeypatch.chdir(project)
            shutil.rmtree(project)
            user.app.action_perform("save_copy")
            await user.sees("A new folder")
            await user.press("enter")
        assert (project.parent / "my-project" / "verbs.scan").read_text() == "[vg <VB>]\n"

    asyncio.run(use())
