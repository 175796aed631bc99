import json
import subprocess
import sys
from pathlib import Path

import pytest

SAVE, OPEN = "Speichern Sie die Datei.", "Öffnen Sie die Datei."
WORDS = "to save = speichern\nto open = öffnen\nfile = die Datei, Dateien\nthe (det) = der\n"
PARSE = "[clause [vg [verb Save/VB]] [object [np the/DT [ng file/NN]]]] ./."
SCANS = {
    "phrases.scan": "[np <DT>? [ng <NN*>+]]\n[vg [verb <VB>]]\n",
    "roles.scan": "[clause <vg> [object <np>]]\n",
}


@pytest.fixture(autouse=True)
def german(run):
    Path("t").mkdir()
    translation = '[translation]\nlanguage = "german"\ndictionaries = ["words.dict"]\n'
    files = {"grammar.toml": f"scans = {json.dumps([*SCANS])}\n{translation}", "words.dict": WORDS}
    for name, text in (files | SCANS).items():
        Path("t", name).write_text(text, encoding="utf-8")
    rows = (
        f"doc\ten\tde\na\tSave the file. Open the file.\t{SAVE} {OPEN}\nb\tSave the file.\t{SAVE}\n"
    )
    Path("pairs.tsv").write_text(rows, encoding="utf-8")


def test_each_sentence_gets_a_line(run):
    assert run("translate t", "Save the file. Open\nthe file.\n") == (0, f"{SAVE}\n{OPEN}\n", "")
    assert run("translate t pairs.tsv").out == f"{SAVE}\n{OPEN}\n{SAVE}\n"


def test_each_line_gets_a_line_and_keeps_its_bullet(run):
    given = "\nSave the file. Open the file.\n \n- Save the file.\n---\n\n"
    assert run("translate t --lines", given).out == f"\n{SAVE} {OPEN}\n\n- {SAVE}\n---\n\n"
    assert run("translate t pairs.tsv --lines").out == f"{SAVE} {OPEN}\n{SAVE}\n"
    assert run("translate t", "Save the file.\n", typed=True).out == f"{SAVE}\n"


def test_unknown_words_are_copied_and_counted(run):
    _, out, err = run("translate t", "Save the gizmo. Open the gizmo.")
    assert out.lower().count("gizmo") == 2
    assert err == "Copied 2 unknown words: gizmo (2).\n"


def test_only_a_grammar_that_translates_does_so_or_takes_pairs(run):
    status, _, err = run("translate g", "Save it.")
    assert status == 2
    assert "does not translate" in err
    assert "--text-column" in run("test g pairs.tsv").err


def test_a_row_is_scored_as_one(run):
    found = json.loads(run("test t pairs.tsv --json").out)["translation"]
    assert found == {"chrf": 1, "bleu": 1, "rows": 2, "unknown_words": 0}


def test_minimums_hold_for_pairs(run, append):
    append("t/grammar.toml", "[minimum]\nchrf = 0.99\nbleu = 0.1")
    assert run("test t pairs.tsv").status == 0
    append("t/words.dict", "to save = sichern")
    status, out, _ = run("test t pairs.tsv")
    assert status == 1
    assert "is below the minimum 0.99" in out
    assert run("test t g/gold.txt").status == 2


def test_a_baseline_finds_the_rows_that_got_worse(run, append):
    run("test t pairs.tsv --save-baseline b.json")
    assert json.loads(Path("b.json").read_text())["version"] == 4
    assert "Datei" not in Path("b.json").read_text()
    append("pairs.tsv", "c\tOpen it.\tNoch eine Zeile.")
    assert run("test t pairs.tsv --baseline b.json").status == 0
    append("t/words.dict", "to open = schließen")
    status, out, _ = run("test t pairs.tsv --baseline b.json --json")
    changes = json.loads(out)["baseline"]["translation"]
    assert status == 1
    assert [each["line"] for each in changes["worse"]] == [2]
    assert changes["rows"] == {"compared": 2, "added": 1, "removed": 0}
    assert "chrf fell from 1.0000" in run("test t pairs.tsv --baseline b.json").out
    assert "other pairs" in run("test t g/gold.txt --baseline b.json").err


def test_test_lines_run_in_test_junit_and_pytest(run, append):
    append("t/words.dict", f"test Save the file. = {SAVE}")
    append("t/grammar.toml", 'rules = ["a.transfer"]')
    append("t/a.transfer", f"test Open the file. = {SAVE}")
    status, out, _ = run("test t --junit j.xml")
    assert status == 1
    assert f"a.transfer:1: test failed\n    source   Open the file.\n    expected {SAVE}" in out
    assert 'tests="2" failures="1"' in Path("j.xml").read_text(encoding="utf-8")
    done = subprocess.run([sys.executable, "-m", "pytest", "t"], capture_output=True, check=False)
    assert b"1 failed, 1 passed" in done.stdout


def test_check_reports_on_the_dictionary(run, append):
    append("t/words.dict", "to save = speichern")
    assert "words.dict:1:1: warning" in run("check t").out
    append("t/words.dict", "to close")
    assert run("check t").status == 2


def test_errors_ranks_unknown_words_and_differences(run, append):
    append("t/words.dict", "to save = sichern")
    append("pairs.tsv", "c\tOpen the gizmo.\tÖffnen Sie das Ding.")
    groups = json.loads(run("errors t pairs.tsv --json").out)["groups"]
    found = [(each["count"], each["kind"], each["output"], each["reference"]) for each in groups]
    assert found[:2] == [(2, "replaced", "Sichern", "Speichern"), (1, "unknown", "gizmo", "")]
    assert "Open the gizmo." in run("errors t pairs.tsv --kind unknown").out


def test_why_names_what_made_each_word(run):
    found = json.loads(run("why t pairs.tsv --sentence 3 --span 2:3 --json").out)["translation"]
    [word] = found["words"]
    assert (word["text"], word["source"], word["causes"][0]["line"]) == ("Datei", "file", 3)
    assert "accusative" in word["inflection"]
    assert "to save = speichern" in run("why t pairs.tsv --sentence 3").out


def test_a_corrected_parse_shows_what_the_parser_costs(run):
    Path("t/phrases.scan").write_text("[np [ng <VB> <DT> <NN>]]\n")
    Path("pairs.tsv.reference").write_text(f"# occurrence 2\n{PARSE}\n")
    cost = json.loads(run("test t pairs.tsv --json").out)["translation"]["corrected_parses"]
    assert cost["rows"] == cost["corrected"]["chrf"] == 1 > cost["parsed"]["chrf"]
    assert run("translate t pairs.tsv --lines").out.endswith(f"\n{SAVE}\n")
    assert run("translate t", PARSE).out == run("translate t --lines", PARSE).out == f"{SAVE}\n"
    assert run("translate t --retag", PARSE).out != f"{SAVE}\n"


def test_the_history_records_chrf_and_bleu(run, append):
    run("history t pairs.tsv --record")
    append("t/words.dict", "to save = sichern")
    run("history t pairs.tsv --record")
    first, second = json.loads(run("history t --json").out)["entries"]
    assert first["translation"] == {"chrf": 1, "bleu": 1}
    assert second["translation"]["chrf"] < 1
    assert "ΔchrF" in run("history t").out
    assert "2 translations changed" in run("history t pairs.tsv --compare 1").out


def test_a_line_too_long_to_parse_is_copied(run):
    long = "file " * 10_000 + "file"
    _, out, err = run("translate t --lines", f"{long}\nSave the file.\n")
    assert out == f"{long}\n{SAVE}\n"
    assert "too long to parse" in err


def test_a_report_has_the_scores_and_the_translations(run, append):
    assert json.loads(run("report t pairs.tsv --json").out)["translation"]["chrf"] == 1
    append("pairs.tsv", "c\tOpen the file.\t<b>Öffnen</b>")
    page = run("report t pairs.tsv").out
    assert "<dt>chrF</dt>" in page
    assert f"<dd>{OPEN}</dd><dt>reference</dt><dd>&lt;b&gt;" in page


def test_control_characters_do_not_stop_the_lines(run):
    assert run("translate t --lines", "Save \x07the file.\n\n?!\n").out == f"{SAVE}\n\n?!\n"


def test_a_markdown_page_keeps_its_markup(run):
    page = {
        "# Save the file": "# Speichern Sie die Datei",
        "": "",
        "1. Click **Save As**.": "1. Klicken Sie auf **Save As**.",
        "2. Run `make install`.": "2. Führen Sie `make install` aus.",
        "- Delete [the old": "- Löschen Sie [den",
        "  folder](a_(b).md).": "  alten Ordner](a_(b).md).",
        "```": "```",
        "open the file": "open the file",
    }
    out = run("translate german --lines --from markdown", "\n".join(page) + "\n").out
    assert out.splitlines() == [*page.values()]
