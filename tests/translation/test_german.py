"""German entries, forms and order. The expected values are those of any German grammar."""

import random
from dataclasses import replace
from types import SimpleNamespace

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.translation.german import lexicon
from grammardsl.translation.german.verbs import verb
from grammardsl.translation.languages import Token, language
from grammardsl.translation.tree import Phrase

GERMAN = language("german")


def p(kind, word, role="", *parts, **features):
    return Phrase(kind, word, role, features, parts)


def noun(entry, role="", article="der", *parts, **features):
    read = GERMAN.entry(entry, "noun")
    articles = [p("determiner", article, "determiner")] if article else []
    return p("noun", read.word, role, *articles, *parts, *read.parts, **read.features, **features)


def clause(word, *parts, role="", **features):
    return p("clause", word, role, *parts, **features)


def after(preposition, target):
    return p("preposition", preposition, "adjunct", target)


def text(phrase):
    return "".join(" " * word.space_before + word.text for word in GERMAN.generate(phrase))


YOU = p("pronoun", "Sie", "subject")
IT = p("pronoun", "es", "object")
FILE = noun("die Datei, Dateien", "object")
FOLDER = noun("der Ordner, Ordner", "object")
WINDOW = noun("das Fenster, Fenster", "subject")
IF = p("conjunction", "wenn", "marker")
NEW = p("adjective", "neu", "modifier")
ORDER = {"mood": "imperative"}


@pytest.mark.parametrize(
    ("word", "forms"),
    [
        ("aus|wählen", "wählt wählte ausgewählt"),
        ("öffnen", "öffnet öffnete geöffnet"),
        ("ändern", "ändert änderte geändert"),
        ("verwenden", "verwendet verwendete verwendet"),
        ("installieren", "installiert installierte installiert"),
        ("enthalten", "enthält enthielt enthalten"),
        ("bei|behalten", "behält behielt beibehalten"),
        ("gehören", "gehört gehörte gehört"),
        ("bereiten", "bereitet bereitete bereitet"),
        ("beenden", "beendet beendete beendet"),
        ("verwerfen", "verwirft verwarf verworfen"),
        ("überweisen", "überweist überwies überwiesen"),
        ("verschieben", "verschiebt verschob verschoben"),
        ("überschreiben", "überschreibt überschrieb überschrieben"),
        ("benennen", "benennt benannte benannt"),
        ("ein|hängen", "hängt hängte eingehängt"),
    ],
)
def test_verbs_conjugate(word, forms):
    found = verb(word)
    assert f"{found.third} {found.past} {found.participle}" == forms


CLAUSES = {
    "Wählen Sie die Datei aus": clause("aus|wählen", FILE, **ORDER),
    "Löschen Sie die Datei nicht": clause("löschen", FILE, negated="yes", **ORDER),
    "Sie haben keine Datei": clause("haben", YOU, noun("die Datei", "object", "ein"), negated="y"),
    "Können Sie sich anmelden": clause(
        "an|melden", YOU, modal="können", mood="question", reflexive="acc"
    ),
    "Das Fenster sollte geschlossen worden sein": clause(
        "schließen", WINDOW, voice="passive", perfect="yes", modal="sollen", subjunctive="yes"
    ),
    "Wenn das Fenster aufgeht, können Sie es schließen": clause(
        "schließen",
        clause("auf|gehen", IF, WINDOW, role="adjunct", fronted="yes"),
        YOU,
        IT,
        modal="können",
    ),
    "Klicken Sie auf den Ordner, um ihn auszuwählen": clause(
        "klicken",
        after("auf", FOLDER),
        clause("aus|wählen", IT, role="adjunct", form="infinitive"),
        **ORDER,
    ),
    "Wählen Sie den Ordner aus, den Sie öffnen möchten": clause(
        "aus|wählen",
        noun(
            "der Ordner",
            "object",
            "der",
            clause(
                "öffnen",
                IT.having(relative="yes"),
                YOU,
                role="adjunct",
                type="relative",
                modal="mögen",
                subjunctive="yes",
            ),
        ),
        **ORDER,
    ),
    "Sie können die Datei öffnen oder den Ordner löschen": p(
        "list",
        "oder",
        "",
        clause("öffnen", YOU, FILE, role="member", modal="können", form="finite"),
        clause("löschen", FOLDER, role="member", form="bare"),
    ),
    "Öffnen Sie den Ordner oder löschen Sie ihn": p(
        "list",
        "oder",
        "",
        replace(clause("öffnen", role="member", **ORDER), at=0),
        replace(clause("löschen", FOLDER, role="member", **ORDER), at=2),
    ),
    "Sie arbeiten damit": clause("arbeiten", YOU, after("mit", IT)),
    "Das Löschen der Datei hilft": clause(
        "helfen", clause("löschen", FILE, role="subject", form="gerund")
    ),
}
PHRASES = {
    "Im neuen Ordner": after("in", noun("der Ordner", "object", "der", NEW)),
    "Ein neues Fenster": noun("das Fenster", "", "ein", NEW),
    "Mit neuen Ordnern": after(
        "mit", noun("der Ordner, Ordner", "object", "", NEW, number="plural")
    ),
    "Mit einem solchen Ordner": after("mit", noun("der Ordner", "object", "ein solcher")),
    "Eine der Dateien": p("number", "ein", "", after("von", FILE.having(number="plural"))),
    "Die meisten Dateien": noun("die Datei, Dateien", "", "die meisten", number="plural"),
    "Zur Datei": after("zu", FILE),
    "Wegen Ihres Namens": after("wegen", noun("der Name, Namen (weak)", "object", "Ihr")),
    "Der Name des Gerätes": noun("der Name", "", "der", noun("das Gerät", "possessor")),
    "Die Liste von Dateien": noun(
        "die Liste", "", "der", noun("die Datei, Dateien", "possessor", "", number="plural")
    ),
    "Die größte Sicherungsdatei": noun(
        "die Datei",
        "",
        "der",
        p("adjective", "groß", "modifier", degree="superlative"),
        noun("die Sicherung", "compound", ""),
    ),
    "Das ausgewählte USB-Laufwerk": noun(
        "das Laufwerk",
        "",
        "der",
        p("adjective", "aus|wählen", "modifier", participle="past"),
        p("name", "USB", "compound"),
    ),
    "Ein externes Laufwerk": noun("das externe Laufwerk, Laufwerke", "", "ein"),
    "Mit „ls“": after("mit", p("name", "ls", "object", open='"', close='"')),
}


@pytest.mark.parametrize("expected", [*CLAUSES, *PHRASES])
def test_trees_become_german(expected):
    assert text({**CLAUSES, **PHRASES}[expected]) == expected


def test_a_word_says_why_it_has_its_form():
    words = GERMAN.generate(PHRASES["Mit neuen Ordnern"])
    assert words[-1].inflection == "dative plural, after mit"


def test_an_entry_holds_its_slots_with_their_cases():
    assert str(GERMAN.entry("sich zu ETWAS_DAT_1 äußern", "clause")) == (
        '[clause "äußern" reflexive=acc [adjunct:preposition "zu" [object:slot "1" case=dat]]]'
    )


@pytest.mark.parametrize(
    ("entry", "kind", "cause"),
    [
        ("", "noun", "is empty"),
        ("klickt", "clause", "not an infinitive"),
        ("auf ETWAS_AKK_1 klicken", "clause", "not a slot"),
        ("die Daten (plurl)", "noun", "means nothing"),
        ("die Datei, Dateien, Akte", "noun", "semicolons"),
    ],
)
def test_a_bad_entry_is_refused_with_its_cause(entry, kind, cause):
    with pytest.raises(GrammarDslError, match=cause):
        GERMAN.entry(entry, kind)


def test_no_odd_tree_loses_a_name():
    chance = random.Random(1)
    kinds = ["clause", "noun", "list", "preposition", "adjective", "pronoun", "determiner", "text"]
    roles = [
        "subject",
        "object",
        "member",
        "marker",
        "compound",
        "modifier",
        "possessor",
        "adjunct",
    ]
    features = [{}, ORDER, {"form": "gerund"}, {"relative": "yes"}, {"negated": "yes"}]

    def tree(depth):
        if not depth or chance.random() < 0.3:
            return p("name", f"N{chance.randrange(10**9)}", chance.choice(roles))
        parts = [tree(depth - 1) for _ in range(chance.randrange(4))]
        word = chance.choice(["", "und", "laden", "mit", "es", "der"])
        given = {"gender": "m", "plural": "X", **chance.choice(features)}
        return p(chance.choice(kinds), word, chance.choice(roles), *parts, **given)

    for _ in range(1000):
        root = tree(3)
        written = text(root)
        assert all(part.word in written for part in root.walk() if part.kind == "name"), str(root)


def test_without_the_lexicon_the_ending_decides(monkeypatch):
    monkeypatch.setattr(lexicon, "_rows", dict)
    monkeypatch.setattr(lexicon, "find_spec", lambda name: None)
    monkeypatch.setattr(lexicon, "sys", SimpleNamespace(version_info=(3, 13)))
    assert GERMAN.doubt(GERMAN.entry("Quuxung", "noun")).endswith("Give its article.")
    monkeypatch.setattr(lexicon, "sys", SimpleNamespace(version_info=(3, 12)))
    assert text(noun("Quuxung", "", "der", number="plural")) == "Die Quuxungen"
    assert "grammardsl[german]" in GERMAN.doubt(GERMAN.entry("Quuxung", "noun"))


def test_the_lexicon_gives_what_an_entry_leaves_out():
    pytest.importorskip("german_nouns")
    assert text(after("mit", noun("Zinssatz", "object", number="plural"))) == "Mit den Zinssätzen"
    assert GERMAN.citations([Token("Druckerhandbücher", "Druckerhandbuch", "noun")], "noun") == [
        "das Druckerhandbuch, Druckerhandbücher"
    ]


def test_lemmas_rejoin_a_separable_verb():
    pytest.importorskip("HanTa")
    found = GERMAN.lemmas(["Wählen", "Sie", "die", "Dateien", "aus", "."])
    assert (found[0], found[3]) == (("aus|wählen", "clause"), ("Datei", "noun"))
