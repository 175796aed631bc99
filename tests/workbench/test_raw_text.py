import pytest


@pytest.fixture
def raw(tmp_path):
    (tmp_path / "g").mkdir()
    (tmp_path / "g" / "1.scan").write_text('match tagger\nlexicon "words.txt"\n')
    (tmp_path / "g" / "words.txt").write_text("frob JJ\nblip NN\n")
    (tmp_path / "g" / "2.scan").write_text("[np <DT> <NN>]\n")
    (tmp_path / "a.md").write_text("Open the frob now.\n\nClose the old door now.\n")
    (tmp_path / "a.md.reference").write_text("Open/VB [np the/DT frob/NN] now/RB ./.\n")
    return tmp_path / "g", [tmp_path / "a.md"]


async def test_the_palette_brings_the_taggers_errors_into_the_scores(raw, workbench):
    async with workbench(*raw, size=(140, 45)) as user:
        await user.sees("1 of 2 sentences scored")
        assert "F1 100.0" in user.screen and "✓   Open the frob" in user.screen
        await user.press("ctrl+p", *"retag", "enter")
        await user.sees("F1 0.0")
        assert "Scores · retagged" in user.screen
        assert list(user.workspace.f1_trail) == [0]


async def test_the_palette_opens_a_word_list_by_its_name(raw, workbench):
    async with workbench(*raw) as user:
        await user.press("ctrl+p", *"words.t", "enter")
        await user.until(lambda: user.bench.buffer.path.name == "words.txt")
        await user.press("ctrl+end", "x")
        await user.until(lambda: user.bench.buffer.text == "frob JJ\nblip NN\nx")


async def test_a_reworded_sentence_is_reported_and_starts_from_its_old_reference(raw, workbench):
    raw[1][0].write_text("Open the new frob now.\n")
    async with workbench(*raw, size=(140, 45)) as user:
        await user.until(
            lambda: any("not scored" in str(toast.render()) for toast in user.bench.query("Toast"))
        )
        await user.press("ctrl+r")
        await user.sees("[np the/DT new/JJ frob/NN]")
