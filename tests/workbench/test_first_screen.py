import threading

import pytest

from grammardsl.workspace.evaluator import Evaluator
from grammardsl.workspace.files.open_files import OpenFiles
from grammardsl.workspace.opening import first_place
from tests.workbench.conftest import Driver
from tests.workspace.project import NARROW

FILLER = "".join(f"name{n} = <NN>\n" for n in range(30))


def cursor(user):
    return user.bench.buffer.path.name, user.bench.editors.current.cursor_location[0] + 1


@pytest.fixture
def verb_at_fault(project):
    (project / "nouns.scan").write_text(FILLER + NARROW)
    (project / "verbs.scan").write_text("# Verbs\n" + "\n" * 20 + "[vg <VB>]\n# Below\n" + "\n" * 9)
    (project / "corpus.txt").write_text("stop/VB [np text/NN]\n[vg go/VB]\n")
    return project


async def test_it_opens_on_the_rule_behind_the_error_shown(verb_at_fault, workbench):
    async with workbench(verb_at_fault) as user:
        await user.sees("22  [vg <VB>]")
        await user.sees("# Below")
        assert cursor(user) == ("verbs.scan", 22)


async def test_the_editor_stays_put_after_a_key(verb_at_fault, workbench, monkeypatch):
    pressed, evaluate, until = threading.Event(), Evaluator.evaluate, Driver.until

    async def after_a_key(user, condition):
        if not pressed.is_set():
            await user.pilot.press("right")
            pressed.set()
        await until(user, condition)

    monkeypatch.setattr(Evaluator, "evaluate", lambda *a: pressed.wait() and evaluate(*a))
    monkeypatch.setattr(Driver, "until", after_a_key)
    async with workbench(verb_at_fault) as user:
        await user.sees("Why vg at")
        assert cursor(user) == ("nouns.scan", 31)


def test_with_no_error_it_opens_on_a_rule_and_not_a_definition(verb_at_fault):
    assert first_place(OpenFiles(verb_at_fault)) == (verb_at_fault / "nouns.scan", 31)


async def test_a_rule_near_the_top_is_shown_from_the_top(project, workbench):
    (project / "nouns.scan").write_text("# The top\n" + "\n" * 5 + NARROW + "\n" * 20)
    async with workbench(project) as user:
        await user.sees("7  [np <DT>? <NN>]")
        assert "# The top" in user.screen


async def test_the_sample_opens_at_the_words_with_a_welcome_that_covers_nothing(workbench):
    async with workbench("manual") as user:
        await user.sees("Why no vg")
        rows = user.screen.split("\n")
        frame = next(at for at, row in enumerate(rows) if "─ Sentence " in row)
        assert rows[frame + 1].split()[1:3] == ["Commands", "that"]
        assert "Change any rule" in rows[0] and not user.bench.query("Toast")
        await user.press("down")
        assert "Change any rule" not in user.screen


@pytest.mark.parametrize("width", [80, 73])
async def test_a_notice_of_any_length_shows_its_last_word(project, workbench, width):
    async with workbench(project, size=(width, 40)) as user:
        lengths = range(width * 7 // 10 - 6, width * 7 // 10)
        for length in lengths:
            user.bench.tell(f" end{length}".rjust(length, "x"), 60)
        await user.until(lambda: len(user.bench.query("Toast")) == len(lengths))
        await user.pilot.pause()
        assert [length for length in lengths if f"end{length}" not in user.screen] == []


async def test_a_special_kind_of_scan_names_its_key_in_any_grammar(tmp_path, workbench):
    (tmp_path / "grammar.toml").write_text('scans = ["mine.scan"]\ncorpus = "gold.txt"\n')
    (tmp_path / "mine.scan").write_text("match chart\nstart s\n[s <NN> <VB>]\n")
    (tmp_path / "gold.txt").write_text("[s it/NN runs/VB]\n")
    async with workbench(tmp_path) as user:
        await user.sees("mine chooses among many parses. ⇧F10 pages through them.")
        await user.press("down")
        assert "chooses among" not in user.screen
        await user.click("⇧F10 parses")
        await user.sees("Parse 1 of 1")
