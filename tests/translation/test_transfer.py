"""The dictionary: reading it, matching it, and what an edit of it touches."""

import pickle
import random
import subprocess
import sys

import pytest

import grammardsl
from grammardsl.base.diagnostics import GrammarError
from grammardsl.grammars.samples import GRAMMARS, copy_sample

SAMPLE = GRAMMARS / "german"
OWN, GLOSSARY = SAMPLE / "own.dict", SAMPLE / "terms.csv"
WORDS = """
the (det) = der
a (det) = ein
you (pron) = Sie
we (pron) = wir
and (conj) = und
in (prep) = in ETWAS_DAT_1
on (prep) = auf ETWAS_DAT_1
to (prep) = zu ETWAS_DAT_1
can (modal) = können
to be = sein
to open = öffnen
to save = speichern
to get = erhalten
to turn = drehen
to turn on = ein|schalten
to make = machen
to make a decision = eine Entscheidung treffen
to click SOMETHING_1 = auf ETWAS_ACC_1 klicken
to comment on SOMETHING_1 = sich zu ETWAS_DAT_1 äußern
to replace SOMETHING_1 with SOMETHING_2 = ETWAS_ACC_1 durch ETWAS_ACC_2 ersetzen
file = die Datei, Dateien
folder = der Ordner, Ordner
image = das Bild, Bilder
table = die Tabelle, Tabellen
decision = die Entscheidung, Entscheidungen
background = der Hintergrund, Hintergründe
interest rate = der Zinssatz, Zinssätze
access to SOMETHING_1 = der Zugriff auf ETWAS_ACC_1
top = der Anfang, Anfänge
at (prep) = an ETWAS_DAT_1
of (prep) = von ETWAS_DAT_1
quick (adj) = schnell
in the background (adv) = nebenher
"""


def grammar(words=WORDS, glossary=""):
    scans = (SAMPLE / "grammar.toml").read_text().partition("\n[")[0]
    section = '\n[translation]\nlanguage = "german"\ndictionaries = ["terms.csv", "own.dict"]\n'
    overlay = {SAMPLE / "grammar.toml": scans + section, OWN: words, GLOSSARY: glossary}
    return grammardsl.load("german", overlay)


PAIRS = [
    ("Click the folder.", "Klicken Sie auf den Ordner."),
    ("Click the file and the folder.", "Klicken Sie auf die Datei und den Ordner."),
    ("The folder is clicked.", "Auf den Ordner wird geklickt."),
    ("We comment on the files.", "Wir äußern uns zu den Dateien."),
    ("You can comment on the file.", "Sie können sich zur Datei äußern."),
    ("Turn on the image.", "Schalten Sie das Bild ein."),
    ("Turn the image on.", "Schalten Sie das Bild ein."),
    ("Replace the file with a folder.", "Ersetzen Sie die Datei durch einen Ordner."),
    ("The file is replaced with a folder.", "Die Datei wird durch einen Ordner ersetzt."),
    ("Open the file that you click.", "Öffnen Sie die Datei, auf die Sie klicken."),
    ("Save the interest rates.", "Speichern Sie die Zinssätze."),
    ("Open the interest rate table.", "Öffnen Sie die Zinssatztabelle."),
    ("You get access to the folder.", "Sie erhalten Zugriff auf den Ordner."),
    ("Make a decision.", "Treffen Sie eine Entscheidung."),
    ("Make a quick decision.", "Treffen Sie eine schnelle Entscheidung."),
    ("The decision is made.", "Die Entscheidung wird getroffen."),
    ("Save the file in the background.", "Speichern Sie die Datei nebenher."),
    ("Save the file in the background image.", "Speichern Sie die Datei im Hintergrundbild."),
    ("Save the file at the top of the image.", "Speichern Sie die Datei am Anfang vom Bild."),
    ("Open the saved file.", "Öffnen Sie die gespeicherte Datei."),
    ("Save the file quickly.", "Speichern Sie die Datei schnell."),
    ("Open the image-folder.", "Öffnen Sie den Bildordner."),
]


@pytest.mark.parametrize(("english", "german"), PAIRS)
def test_one_entry_serves_every_form(english, german):
    assert grammar().translate(english) == german


def test_the_sample_translates_and_keeps_the_space_between_sentences():
    translated = grammardsl.load("german").translate("Save the file.\n\nSave the file.\n")
    assert translated == "Speichern Sie die Datei.\n\nSpeichern Sie die Datei.\n"


def test_an_unknown_word_is_copied_and_counted():
    own = grammar()
    translation = own.translator.translate(own.parse("Save the gizmos."))
    assert [phrase.word for phrase in translation.unknown] == ["gizmos"]
    assert "gizmos" in translation.text


def test_a_particle_does_not_swallow_an_expression_that_ends_in_it():
    own = grammar(WORDS + "to turn off = aus|schalten\non and off (adv) = ein und aus\n")
    assert "ein und aus" in own.translate("Turn the image on and off.")


def test_a_word_knows_its_entry_and_its_choice():
    own = grammar("to know = wissen; kennen\n")
    [verb] = [
        p for p in own.translator.translate(own.parse("We know it.")).target.walk() if p.choice
    ]
    assert (verb.causes[0].path, verb.causes[0].line) == (OWN, 1)
    assert verb.choice.options == ("wissen", "kennen")


def test_every_error_is_placed_in_one_run():
    with pytest.raises(GrammarError) as raised:
        grammar("file Datei\nnew (adjj) = neu\n\nto see SOMETHING = sehen\nto go = Gang\n")
    places = [(each.line, each.column) for each in raised.value.diagnostics]
    assert places == [(1, 1), (2, 5), (4, 8), (5, 9)]


def test_test_lines_are_told_from_entries_for_the_word_test():
    words = "test = der Test\ntest page = die Testseite\ntest Save it. = Speichern Sie es.\n"
    dictionary = grammar(words).translator.dictionary
    assert len(dictionary) == 2
    assert [example[:2] for example in dictionary.examples] == [("Save it.", "Speichern Sie es.")]


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("file = die Datei\nfile = die Akte", "line 2 has the same entry"),
        ("to see SOMETHING_1 = sehen", "no place for slot 1"),
        ("to see = ETWAS_ACC_2 sehen", "the English side lacks"),
        ("open SOMETHING_1 = das Öffnen ETWAS_GEN_1", "can never match"),
    ],
)
def test_a_doubtful_entry_is_warned_of(words, warning):
    [found] = grammar(words).translator.warnings()
    assert found.line == 1
    assert warning in found.message


@pytest.mark.parametrize(
    "glossary",
    [
        "folder,das Verzeichnis\n",
        "Folder\tVerzeichnis\n",
        "Folders,Verzeichnisse\n",
        '\ufeff"English";"German"\r\n"folder";"Verzeichnis"\r\n;\r\n',
        "Our terms,,\nNote,Deutsch,English\nagreed,Verzeichnis,folder\n",
    ],
)
def test_a_glossary_overrides_the_dictionary(glossary):
    assert grammar(WORDS, glossary).translate("Open the folder.") == "Öffnen Sie das Verzeichnis."


def test_a_glossary_translates_verbs_and_the_names_of_controls():
    own = grammar(WORDS, "save,sichern\nSave As,Speichern unter\n")
    assert own.translate("Save the file.") == "Sichern Sie die Datei."
    assert own.translate("Click Save As.") == "Klicken Sie auf Speichern unter."


def test_a_glossary_row_with_a_stray_comma_is_refused():
    with pytest.raises(GrammarError, match=r"terms.csv:2:16: this row has too many cells"):
        grammar(WORDS, "file,Datei\ncut, copy it,  Kopieren\n")


@pytest.mark.parametrize(
    ("glossary", "cause"), [("Menü,menu\n", "does not look English"), ("menu\n", "two columns")]
)
def test_a_table_that_would_be_misread_is_refused(glossary, cause):
    with pytest.raises(GrammarError, match=cause):
        grammar(WORDS, glossary)


def test_an_edit_touches_every_sentence_that_it_changes_and_few_others():
    before, lines = grammar(), WORDS.splitlines()
    translations = [before.translator.translate(before.parse(english)) for english, _ in PAIRS]
    added = ["image folder = das Album", "to save SOMETHING_1 in SOMETHING_2 = ETWAS_ACC_1 sichern"]
    added += ["quickly (adv) = rasch", "saved (adj) = fest", "access = der Zugang"]
    edits = [[*lines[:at], *lines[at + 1 :]] for at in random.Random(1).sample(range(31), 20)]
    touched = 0
    for edit in [*edits, *([line, *lines] for line in added)]:
        after = grammar("\n".join(edit)).translator
        for old in translations:
            if after.touches(before.translator, old):
                touched += 1
            else:
                assert after.translate(old.parse).text == old.text
    assert 0 < touched < 25 * len(PAIRS) / 4


def test_a_grammar_that_translates_survives_pickling_and_copying(tmp_path):
    assert pickle.loads(pickle.dumps(grammar())).translate(PAIRS[0][0]) == PAIRS[0][1]
    copy_sample("german", tmp_path)
    copy = grammardsl.load(tmp_path)
    assert tmp_path / "verbs.dict" in copy.texts
    assert copy.translate("Save the file.") == "Speichern Sie die Datei."


def test_a_grammar_that_does_not_translate_says_so_and_imports_none_of_it():
    with pytest.raises(GrammarError, match=r"no \[translation\] section"):
        grammardsl.load("dates").translate("Today.")
    code = "import grammardsl, sys; grammardsl.load('dates'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"grammardsl.translation" not in modules


def test_an_entry_with_of_wins_over_the_genitive(tmp_path):
    copy_sample("german", tmp_path)
    with (tmp_path / "phrases.dict").open("a", encoding="utf-8") as entries:
        entries.write("name of SOMETHING_1 = die Bezeichnung für ETWAS_ACC_1\n")
    german = grammardsl.load(tmp_path).translate("Change the name of the folder.")
    assert german == "Ändern Sie die Bezeichnung für den Ordner."
