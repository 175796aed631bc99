from tests.scans.chart.test_chart_measures import ATTACHMENT, LOW


async def test_measures_follow_an_edit_and_parses_can_be_paged(workbench, tmp_path):
    (tmp_path / "grammar.toml").write_text('scans = ["c.scan"]\ncorpus = "gold.txt"\n')
    (tmp_path / "c.scan").write_text(ATTACHMENT)
    (tmp_path / "gold.txt").write_text(LOW + "\n")
    async with workbench(tmp_path, size=(140, 60)) as user:
        await user.sees("parses per word      1.19")  # two parses of four words
        await user.press("shift+f10")
        await user.sees("1≈  2✓")
        await user.press("c")
        await user.sees("p = 0.0625, 33.3% of the total  ✓ consistent")
        await user.press("right", "t")
        await user.sees("┌")
        assert "Parse 2 of 2" in user.screen

        user.workspace.edit(user.bench.buffer, ATTACHMENT.replace("[vp <V> <np> <pp>]\n", ""))
        await user.sees("Parse 1 of 1")
        await user.sees("1.00▼0.19")


async def test_a_small_screen_shows_the_scores_before_the_measures_and_every_tab(workbench):
    async with workbench("manual-chart") as user:
        await user.until(lambda: user.bench.query_one("Scores").measurer.now)
        await user.press("tab")
        assert "ΔF1" in user.screen.split("\n")[3]
        assert "Parses ⇧F10" in user.screen
        assert "History" in user.screen
