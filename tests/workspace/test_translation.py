import random

import pytest

from grammardsl.grammars.translating import TranslationRun
from grammardsl.workspace.results import Filter
from grammardsl.workspace.translation.account import account_of
from tests.workspace.translating import WORDS, write_translator


@pytest.fixture
def workspace(opened, tmp_path):
    return opened(*write_translator(tmp_path / "translator"))


def edit(workspace, name, text):
    workspace.edit(workspace.sources.open(workspace.sources.folder / name), text)
    workspace.settle()
    assert not workspace.stale, workspace.problems
    return workspace.results


def test_an_entry_reruns_only_its_sentences_and_each_is_judged(workspace):
    before = workspace.results.translated.now.rows
    results = edit(workspace, "words.dict", WORDS.replace("Akte, Akten", "Datei, Dateien"))
    kept = [new is old for new, old in zip(results.translated.now.rows, before, strict=True)]
    assert kept == [False, True, True, False]
    assert results.sentences(Filter.FIXED).tolist() == [0]
    assert results.sentences(Filter.BROKEN).tolist() == [4]


def test_a_kept_sentence_names_the_line_to_which_its_entry_moved(workspace):
    account = account_of(edit(workspace, "words.dict", "# Two\n# lines\n" + WORDS), 0)
    assert [cause.line for cause in account.causes(0)] == [5]


def test_a_failing_test_line_is_a_problem_at_its_line(workspace):
    edit(workspace, "words.dict", "test Save the file. = Speichern Sie die Datei.\n" + WORDS)
    found = [(p.line, p.message) for p in workspace.problems if p.path.name == "words.dict"]
    assert found == [(1, "test failed: got Speichern Sie die Akte.")]


def test_a_corrected_parse_is_what_gets_translated(workspace):
    assert workspace.results.translated.rows[0].text == "Speichern Sie die Akte."
    other = workspace.results.translated.rows[1]
    reference = "[np [ng Save/NN]] [np the/DT [ng file/NN]] ./.\n"
    (workspace.sources.folder / "pairs.tsv.reference").write_text(reference)
    workspace.reload()
    workspace.settle()
    assert workspace.results.translated.rows[1] is other
    account = account_of(workspace.results, 0)
    assert account.text == account.translation.text
    assert "Sie" not in account.text  # two noun phrases make no imperative
    assert account.uncorrected.text == "Speichern Sie die Akte."


def test_after_any_edits_the_results_equal_a_full_run(opened):
    workspace, chance = (
        opened("german"),
        random.Random(23),
    )
    grammar = workspace.results.now.grammar
    used = {
        (cause.path, cause.line)
        for row in workspace.results.translated.now.rows
        for phrase in row.translations[0].target.walk()
        for cause in phrase.causes
        if cause.kind == "entry"
    }
    scan = next(scan.path for scan in grammar.scans if scan.name == "prep-phrases")
    edits = [(scan, "")]
    for path, line in chance.sample(sorted(used), 3):
        lines = grammar.texts[path].split("\n")
        edits += [(path, "\n".join(lines[: line - 1] + lines[line:]))]
    for path, text in [*edits[::-1], (scan, grammar.texts[scan])]:
        results = edit(workspace, path, text)
        full = TranslationRun.of(results.now.grammar.translator, results.now.layers[-1])
        kept = results.translated.now
        assert [row.text for row in kept.rows] == [row.text for row in full.rows]
        assert kept.scores == full.scores
    assert len(results.sentences(Filter.CHANGED))
