import random

import pytest

from grammardsl.scoring import translation

WORDS = "die Datei Sie öffnen a 3.5 1,000 2-3 . , ( ) „x“ &amp; &quot; e.g. z.B. - / it's"


def text(chance):
    gaps = [" ", " ", " ", "", "\u00a0", "\n"]
    return "".join(
        chance.choice(WORDS.split()) + chance.choice(gaps) for _ in range(chance.randrange(9))
    )


def test_scores_are_those_of_sacrebleu():
    sacrebleu = pytest.importorskip("sacrebleu")
    chance, chrf, bleu = random.Random(1), sacrebleu.CHRF(), sacrebleu.BLEU()
    for _ in range(200):
        ours = [text(chance) for _ in range(chance.randint(1, 4))]
        theirs = [chance.choice([each, ""]) + text(chance) for each in ours]
        found = translation.scores(map(translation.statistics, ours, theirs))
        assert found.chrf * 100 == pytest.approx(chrf.corpus_score(ours, [theirs]).score)
        assert found.bleu * 100 == pytest.approx(bleu.corpus_score(ours, [theirs]).score)


def test_a_copy_scores_one_and_no_rows_score_nothing():
    row = translation.statistics("Speichern Sie die Datei.", "Speichern Sie die Datei.")
    assert translation.scores([row]) == (1, 1)
    assert translation.scores([]) == (0, 0)
