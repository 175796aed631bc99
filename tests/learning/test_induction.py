import numpy as np

import grammardsl
from grammardsl.checking.examples import run_tests
from grammardsl.grammars.cascade import Cascade
from grammardsl.learning.rules.induction import Learner
from grammardsl.learning.rules.probes import Effect, probe
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.sampling import held_out
from tests.building import corpus_of, grammar_of

# An invented tag set with awkward characters, nested constructs, and one word that is an exception.
LINES = [
    "[s [n el/D|1 gato/N*] [v come/V] [n pan/N*]]",
    "[s [n la/D|1 gran/A casa/N*] [v cae/V]]",
    "[s [n pan/N*] [v sube/V] [t hoy/N*]]",
    "[s [n el/D|1 buen/A perro/N*] [v ve/V] [n la/D|1 luna/N*]]",
] * 12


def learned(corpus, folder, **options):
    learner = Learner(corpus, folder, **options)
    list(learner.steps())
    return learner.files()


def written(files, folder):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return grammardsl.load(folder)


def test_nested_constructs_and_an_exception_are_learned_in_any_tag_set(tmp_path):
    files = learned(corpus_of(*LINES), tmp_path)
    grammar = written(files, tmp_path)
    unseen = "[s [n la/D|1 mala/A gata/N*] [v bebe/V] [t hoy/N*]]"
    assert str(grammar.parse(unseen)) == unseen
    results = run_tests(grammar)
    assert all(result.passed for result in results)
    assert len(results) == sum(len(scan.rule_statements) for scan in grammar.scans)


def test_learning_twice_gives_the_same_files(tmp_path):
    assert learned(corpus_of(*LINES), tmp_path) == learned(corpus_of(*LINES), tmp_path)


def test_the_limit_on_rules_is_kept(tmp_path):
    grammar = written(learned(corpus_of(*LINES), tmp_path, max_rules=2), tmp_path)
    assert sum(len(scan.rule_statements) for scan in grammar.scans) == 2


def test_a_starting_grammar_keeps_its_comments_and_gets_better(tmp_path):
    start = grammar_of("# Nouns, by me\n[n <D*>? <N*>]  # the plain case\n[v <V>]\n")
    corpus = corpus_of(*(line[3:-1] for line in LINES))
    files = learned(corpus, tmp_path, start=start)
    assert "# Nouns, by me" in files["1.scan"] and "# the plain case" in files["1.scan"]
    assert grammardsl.evaluate(written(files, tmp_path), corpus).overall.f1 == 1


def test_a_probe_gains_what_the_same_rule_would():
    corpus = corpus_of("[np the/DT saved/VBN file/NN]", "[np it/NN] [vg saved/VBN]")
    standing = Standing.reached(
        grammar_of("", "[np <DT>? <JJ>* <NN>]\n[vg <VBN>]"), Cascade(corpus), held_out(corpus)
    )
    # As an adjective, the first "saved" mends three wrong brackets, and the second loses its vg.
    gains = probe(standing, 0, [Effect("JJ", retag=True)], np.array([0, 0]), np.array([2, 6]))
    assert gains.tolist() == [3, -1]


def test_a_real_manual_is_learned_well_enough_to_start_from(data, tmp_path):
    grammar = written(
        learned(grammardsl.read_corpus(data / "manual/train.txt"), tmp_path), tmp_path
    )
    dev = grammardsl.read_corpus(data / "manual/dev.txt")
    assert grammardsl.evaluate(grammar, dev).overall.f1 > 0.89


def test_the_held_out_figure_comes_before_anything_is_learned_from_those_sentences(tmp_path):
    plain, odd = "[n el/D gato/N] [v come/V]", "[n el/D gato/N] [t hoy/V]"
    held = held_out(corpus_of(*[plain] * 50))
    corpus = corpus_of(*(odd if each else plain for each in held))
    learner = Learner(corpus, tmp_path)
    list(learner.steps())
    # Only the held-out sentences have a t, so one of their two constructs is missed.
    assert learner.estimate.counts.f1 == 0.5
    assert learner.estimate.sentences == held.sum()
    assert learner.estimate.interval == (0.5, 0.5)
    assert grammardsl.evaluate(written(learner.files(), tmp_path), corpus).overall.f1 == 1


def test_a_long_class_of_words_gets_a_file_of_its_own(tmp_path):
    words = [f"w{a}{b}" for a in "abcdefghij" for b in "abcdefg"]
    lines = [f"[{'t' if n % 3 == 0 else 'n'} {word}/N] [v ve/V]" for n, word in enumerate(words)]
    corpus = corpus_of(*lines * 5)
    files = learned(corpus, tmp_path)
    assert [text.split() for name, text in files.items() if name.endswith(".txt")] == [words[::3]]
    assert grammardsl.evaluate(written(files, tmp_path), corpus).overall.f1 == 1


def test_words_that_never_recur_are_not_listed(tmp_path):
    words = [f"w{a}{b}" for a in "abcdefghij" for b in "abcdefg"]
    lines = [f"[{'t' if n % 9 == 0 else 'n'} {word}/N] [v ve/V]" for n, word in enumerate(words)]
    files = learned(corpus_of(*lines), tmp_path)
    assert not any('"w' in text for name, text in files.items() if name.endswith(".scan"))


def test_a_shape_carries_over_to_new_words(tmp_path):
    words = [f"w{a}{b}" for a in "abcdefghij" for b in "abcdefg"]
    lines = [f"[n {word}/N] [v ve/V]" for word in words]
    lines[::3] = [f"[t x-{word}/N] [v ve/V]" for word in words[::3]]
    grammar = written(learned(corpus_of(*lines), tmp_path), tmp_path)
    assert str(grammar.parse("so-so/N ve/V")) == "[t so-so/N] [v ve/V]"
