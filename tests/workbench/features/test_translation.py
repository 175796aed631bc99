import pytest

from tests.workspace.translating import WORDS, write_translator


@pytest.fixture
def translator(tmp_path):
    return write_translator(tmp_path / "translator")


async def test_an_unknown_word_leads_from_the_errors_to_an_entry_and_a_gain(workbench, translator):
    async with workbench(*translator) as driver:
        await driver.sees("reference Speichern Sie die Datei.")
        await driver.press("f3")
        await driver.sees("1 unknown  folder")
        await driver.press("f5", *"der Ordner")
        assert driver.bench.buffer.text == WORDS + "folder = der Ordner\n"
        await driver.sees("1 better  0 worse")
        await driver.press("f2")
        await driver.sees("output    Öffnen Sie den Ordner.")
        await driver.sees("words.dict:8 folder = der Ordner")


async def test_a_corrected_choice_is_an_example_that_can_be_undone(workbench, translator):
    async with workbench(*translator) as driver:
        await driver.press("ctrl+down", "ctrl+down")
        await driver.click("wissen die")
        await driver.press("c", "down", "enter")
        await driver.sees("output    Sie kennen die Antwort.")
        assert "to know = kennen\n  example " in driver.bench.buffer.text
        await driver.press("ctrl+z")
        await driver.sees("output    Sie wissen die Antwort.")


async def test_a_typed_sentence_is_translated_with_no_corpus(workbench, translator):
    async with workbench(translator[0]) as driver:
        await driver.press("ctrl+t", *"Open the answer.")
        await driver.sees("output    Öffnen Sie die Antwort.")
        await driver.press("enter", "enter")
        assert driver.bench.editors.current.cursor_location[0] == 3
        await driver.press("ctrl+b")
        assert driver.bench.buffer.text.endswith(
            "test Open the answer. = Öffnen Sie die Antwort.\n"
        )


async def test_another_grammar_is_not_told_of_translation(workbench, project):
    async with workbench(project) as driver:
        assert "Translation" not in driver.screen
        await driver.press("ctrl+p", *"translat")
        assert "View: Translation" not in driver.screen
