import random
from dataclasses import replace

import pytest

from grammardsl import ReadOptions, read_corpus
from grammardsl.formats import stretches
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.unmatched_references import unmatched_warnings
from grammardsl.formats.words import Splitting
from grammardsl.model.sentence import Span
from grammardsl.workspace.references.store import ReferenceStore


def cut(unit="sentence", *split):
    return ReadOptions("text", splitting=Splitting(unit, split))


@pytest.fixture
def notes(tmp_path):
    def made(text, *entries):
        (tmp_path / "n.txt").write_text(text)
        (tmp_path / "n.txt.reference").write_text("\n".join([*entries, ""]))
        return tmp_path / "n.txt"

    return made


def scored(path, options):
    return [str(each) for each in read_corpus(path, options=options) if each.annotated]


def test_recut_words_keep_their_brackets_and_lose_their_tags(notes):
    path = notes("New text. Take 5mg now.", "Take/VB [dose 5mg/NN] now/RB ./.")
    assert scored(path, cut("sentence", r"\d+")) == ["Take/VB [dose 5 mg] now/RB ./."]
    assert not unmatched_warnings(read_corpus(path, options=cut("sentence", r"\d+")))


def test_a_bracket_that_cuts_a_word_outlives_a_save(notes):
    path = notes("Take 5mg now.", "Take/VB [n 5/CD] mg/NN now/RB ./.")
    ReferenceStore(path, cut()).save(0, parse_brackets("[v Take/VB] 5mg/NN now/RB ./."))
    (misfit,) = read_corpus(path, options=cut())[0].misfits
    assert (misfit[:3], misfit.origin) == (("n", 1, 2), ("cuts a word", 0, "5"))
    assert scored(path, cut("sentence", r"\d+")) == ["[v Take/VB] [n 5/CD] mg/NN now/RB ./."]


def test_a_partly_covered_unit_is_not_scored_and_saving_it_replaces_its_entries(notes):
    path = notes("Stop. Go.\n\nStop.\n", "[a Stop/VB] ./.")
    corpus = read_corpus(path, options=cut("paragraph"))
    assert not corpus.has_reference
    assert "did not score all of 1 reference" in corpus.notices[0].message
    store = ReferenceStore(path, cut("paragraph"))
    draft = store.begun(0, parse_brackets("[x Stop/X] ./. [b Go/VB] ./."))
    assert str(draft) == "[a Stop/VB] ./. [b Go/VB] ./."
    store.save(0, draft)
    assert path.with_suffix(".txt.reference").read_text() == f"# unit paragraph\n{draft}\n"
    assert scored(path, cut()) == ["[a Stop/VB] ./.", "[b Go/VB] ./."]


def test_an_entry_over_two_sentences_still_serves_the_one_that_was_not_saved(notes):
    path = notes("Stop it. Go on.", "Stop/VB [a it/PRP ./. Go/VB] [b on/RP] ./.")
    ReferenceStore(path, cut()).save(0, parse_brackets("[c Stop/VB] it/PRP ./."))
    assert scored(path, cut()) == ["[c Stop/VB] it/PRP ./.", "Go/VB [b on/RP] ./."]
    (misfit,) = read_corpus(path, options=cut())[0].misfits
    assert misfit.origin.scan == "crosses a sentence end"


def test_the_words_of_an_entry_inside_another_sentence_change_nothing(notes):
    path = notes("Now we\nsave it.\n\nsave it.\n", "Now we save it .", "[v save] it .")
    assert scored(path, cut()) == ["Now we save it .", "[v save] it ."]
    assert not read_corpus(path, options=cut()).notices


@pytest.mark.parametrize("seed", range(6))
def test_every_saved_word_keeps_its_bracket_under_any_unit_and_block_size(notes, monkeypatch, seed):
    chance = random.Random(seed)
    pieces = ["Stop.", "Go on.", "Take 5mg now.", "Save the\nfile."]
    path = notes("".join(chance.choice(pieces) + chance.choice([" ", "\n\n"]) for _ in range(30)))
    units = ["sentence", "line", "paragraph"]
    store = ReferenceStore(path, cut(units[seed % 3]))
    expected = []
    for number, sentence in enumerate(store.sentences):
        store.save(number, replace(sentence, spans=(Span(f"x{number}", 0, 1),)))
        expected.append((f"x{number}", sentence.offsets[0][0]))
    monkeypatch.setattr(stretches, "BLOCK_CHARACTERS", 20)
    for unit in units:
        corpus = read_corpus(path, options=cut(unit, r"\d+"))
        assert corpus.annotated.all()
        assert [
            (s.label, each.offsets[s.start][0]) for each in corpus for s in each.spans
        ] == expected
