async def test_no_pane_or_toast_lets_text_turn_a_line_around(workbench, project):
    (project / "corpus.txt").write_text("[np a\u202eb/NN] שלום/UH\n", "utf-8")
    (project / "nouns.scan").write_text("# c\u2067d\n[np <NN>]\n", "utf-8")
    async with workbench(project, size=(140, 45)) as driver:
        await driver.sees("c�d")
        driver.app.notify("to\u202east", markup=False)
        await driver.sees("toast")
        assert "a�b" in driver.screen and "שלום" in driver.screen
        assert not {"\u202e", "\u2067"} & set(driver.screen)
