import asyncio

import pytest

from grammardsl.scans.shift_reduce.logs import read_logs


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "np.scan").write_text("[np <DT>? <NN>]\n")
    (tmp_path / "grammar.toml").write_text('scans = ["np.scan"]\ncorpus = "c.txt"\n')
    (tmp_path / "c.txt").write_text("save/VB the/DT file/NN\nopen/VB a/DT box/NN\ngo/VB\n")
    return tmp_path


def logged(path):
    return [[*map(str, log.actions)] for log in read_logs(path.read_text(), path)]


def test_a_new_scan_learns_from_its_first_sentence(folder, workbench):
    (folder / "grammar.toml").unlink()

    async def use():
        async with workbench(folder, [folder / "c.txt"]) as user:
            await user.press("shift+f8")
            await user.sees("Add a scan to teach")
            await user.press("enter", "enter")
            await user.sees("Proposed  S")
            await user.press("enter", *"r 2 to vp as pred obj", "enter")
            await user.sees("it needs 2 frames")
            await user.press("escape", "enter", *"r 2 to vp as p", "tab", *"obj", "enter")
            await user.sees("OBJ [np the file]")
            await user.press("enter")
            await user.sees("sentence 2 of 3 · 1 taught")
            await user.until(lambda: "learning" not in user.screen)
            await user.press("enter", "enter")
            await user.sees("Proposed  R 2 TO vp AS PRED OBJ")
            await user.press("ctrl+z")
            first = ["S", "S", "R 2 TO vp AS PRED OBJ", "DONE"]
            assert logged(folder / "taught.log") == [first, ["S"]]
            assert [path.stem for path in user.workspace.sources.scans] == ["np", "taught"]
            output = user.workspace.results.now.layers[-1].sentence(1)
            assert str(output) == "[vp open/VB [np a/DT box/NN]]"

    asyncio.run(use())


def test_a_half_taught_sentence_resumes_and_a_conflict_leads_to_the_features(folder, workbench):
    (folder / "grammar.toml").write_text('scans = ["t.scan"]\ncorpus = "c.txt"\n')
    (folder / "t.scan").write_text('match shift-reduce\nlog "t.log"\nfeatures "f.txt"\n')
    (folder / "f.txt").write_text("synt of -1\n")
    (folder / "t.log").write_text(
        "sentence stop/VB\nS\nR 1 TO s\nDONE\nsentence go/VB\nS\nR 1 TO vp\n"
    )

    async def use():
        async with workbench(folder, size=(140, 45)) as user:
            await user.press("shift+f8")
            await user.sees("half taught")
            await user.press("enter")
            await user.sees("Carrying on after 2 steps")
            await user.press(*"done", "enter")
            await user.sees("1 conflict")
            await user.press("f3")
            await user.sees("R 1 TO s AS PRED  log line 3")
            await user.sees("R 1 TO vp AS PRED  log line 7")
            await user.press("f2", "f2")
            await user.sees("PRED stop/VB")
            await user.press("f5")
            await user.until(lambda: user.bench.buffer.path.name == "f.txt")

    asyncio.run(use())
