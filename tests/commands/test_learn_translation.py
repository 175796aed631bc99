from pathlib import Path

import pytest

from grammardsl import load

pytest.importorskip("HanTa")

WORDS = """\
to open = öffnen
to close = schließen
to remove = beseitigen
to see = sehen
the (det) = der
you (pron) = Sie
file = die Datei, Dateien
window = das Fenster, Fenster
folder = der Ordner, Ordner
test Remove the file. = Beseitigen Sie die Datei.
"""
PAIRS = [
    ("Open the file.", "Öffnen Sie die Datei."),
    ("Open the printer.", "Öffnen Sie den Drucker."),
    ("Close the printer.", "Schließen Sie den Drucker."),
    ("Remove the folder.", "Entfernen Sie den Ordner."),
    ("Remove the window.", "Entfernen Sie das Fenster."),
    ("Remove the printer.", "Entfernen Sie den Drucker."),
    ("Wait for the printer.", "Warten Sie auf den Drucker."),
    ("Select the file.", "Wählen Sie die Datei aus."),
    ("Select the folder.", "Wählen Sie den Ordner aus."),
    ("Wait for the file.", "Warten Sie auf die Datei."),
    ("Wait for the window.", "Warten Sie auf das Fenster."),
    ("Close the folder.", "Verriegeln Sie den Ordner."),
    ("Open the Gadget.", "Öffnen Sie das Werkzeug."),
]


@pytest.fixture
def learn(run):
    Path("start").mkdir()
    Path("start/np.scan").write_text("[np <DT>? <NN*>+]\n")
    Path("start/words.dict").write_text(WORDS)
    Path("start/grammar.toml").write_text(
        'scans = ["np.scan"]\n[translation]\nlanguage = "german"\ndictionaries = ["words.dict"]\n'
    )

    def learn(pairs, start="start", out="out"):
        rows = [f"d{number}\t{english}\t{german}" for number, (english, german) in enumerate(pairs)]
        Path("pairs.tsv").write_text("\n".join(["document\ten\tde", *rows, ""]))
        return run(f"learn translation pairs.tsv --out {out} --start {start}")

    return learn


def test_learned_entries_translate_new_sentences(learn, run):
    outcome = learn(PAIRS)
    assert outcome.status == 0
    assert "held-out" in outcome.err
    translate = load("out").translate
    assert translate("Select the printer.") == "Wählen Sie den Drucker aus."
    assert translate("Wait for the folder.") == "Warten Sie auf den Ordner."
    assert "printer = der Drucker, Drucker  # seen 4" in Path("out/learned.dict").read_text()
    assert run("check out").status == 0


def test_an_entry_is_overridden_by_several_documents_but_not_by_one(learn, run):
    assert "changed 1 test line" in learn(PAIRS).err
    translate = load("out").translate
    assert translate("Remove the file.") == "Entfernen Sie die Datei."
    assert translate("Close the file.") == "Schließen Sie die Datei."
    assert "# before learning: Beseitigen Sie" in Path("out/words.dict").read_text()
    assert Path("start/words.dict").read_text() == WORDS
    assert run("test out pairs.tsv").status == 0


def test_a_word_choice_is_learned_from_its_contexts(learn):
    usual = [("Close the window.", "Schließen Sie das Fenster.")] * 6
    learn([*usual, *[("Close the folder.", "Verlassen Sie den Ordner.")] * 4])
    assert 'when word of object of -1 = "folder"' in Path("out/choices.txt").read_text()
    translate = load("out").translate
    assert translate("You close the folders.") == "Sie verlassen die Ordner."
    assert translate("Close the file.") == "Schließen Sie die Datei."


def test_names_are_translated_by_their_words_if_the_pairs_do_so(learn):
    learn([("Open the file Folders.", "Öffnen Sie die Datei Ordner.")] * 6)
    sentence = "Open the folder Files."
    assert load("start").translate(sentence) == "Öffnen Sie den Ordner Files."
    assert load("out").translate(sentence) == "Öffnen Sie den Ordner Dateien."
    assert "Dateien > Fenster" in load("out").translate("Open Files > Window.")


def test_no_sentence_is_stored_and_a_learned_grammar_can_learn_again(learn):
    learn(PAIRS)
    assert learn(PAIRS, "out", "more").status == 0
    assert Path("more/learned.dict").read_text() == Path("out/learned.dict").read_text()
    stored = "".join(path.read_text() for path in Path("more").iterdir())
    assert not [text for pair in PAIRS for text in pair if text[:-1] in stored]


@pytest.mark.parametrize("pair", [("...", "!"), ("Open = #1; (x).", "Öffnen; = #1 (x)"), ("a", "")])
def test_odd_pairs_give_a_grammar_or_a_message(learn, pair):
    outcome = learn([pair])
    if pair[1]:
        assert load("out").translate("Open the file.") == "Öffnen Sie die Datei."
    else:
        assert "no pairs to learn from" in outcome.err


def test_the_start_must_translate(learn):
    assert "does not translate" in learn(PAIRS, "g").err
