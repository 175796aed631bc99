import re

from tests.workspace.project import NARROW, WIDE


async def test_long_labels_leave_a_space_before_each_delta(project, workbench):
    (project / "corpus.txt").write_text("[CONJP a/NN] [CONJP b/JJ] [CONJP c/JJ] [CONJP d/DT]\n")
    async with workbench(project) as user:
        user.workspace.edit(user.workspace.sources.tabs[0], "[CONJP <JJ>]\n[CONJP <NN> <JJ>]\n")
        # Precision 1/2, recall 1/4 and F1 1/3, all from nothing.
        await user.until(lambda: re.search("CONJP +50.0 ▲50 +25.0 ▲25 +33.3 ▲33 ", user.screen))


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
