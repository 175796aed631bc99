from tests.workspace.project import MANIFEST, NARROW, WIDE


async def test_a_save_is_weighed_named_compared_restored_and_reported(project, workbench):
    (project / "unseen.txt").write_text("[np a/DT big/JJ secret/NN]\n" * 9)
    (project / "grammar.toml").write_text(MANIFEST + 'blind = "unseen.txt"\n')
    async with workbench(project, size=(120, 40)) as user:
        nouns = user.workspace.sources.tabs[0]
        user.workspace.edit(nouns, WIDE)
        await user.press("ctrl+s", "shift+f9")
        await user.sees("└ +100.0 to +100.0 real gain")
        await user.sees("may be chance")
        await user.press("down", "n")
        await user.sees("Name entry 1")
        await user.press(*"zero", "enter")
        await user.sees("zero")
        await user.press("enter")
        await user.sees("From zero to now")
        await user.press("r")
        await user.sees("Restored zero")
        assert (nouns.text, nouns.path.read_text()) == (NARROW, WIDE)
        await user.press("ctrl+z")
        assert nouns.text == WIDE
        user.app.action_perform("report")
        await user.sees("Write a report")
        await user.press("enter")
        await user.until((project / "report.html").exists)
        page = (project / "report.html").read_text(encoding="utf-8")
        assert "blind corpus" in page and "secret" not in page
