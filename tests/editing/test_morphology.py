import pytest

from grammardsl import load, read_corpus
from grammardsl.editing.completion import complete
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import Run
from grammardsl.language.tokens import highlights
from grammardsl.scoring.evaluation import score_layer


@pytest.fixture(scope="module")
def run():
    grammar = load("spanish")
    corpus = read_corpus(*grammar.manifest.corpus)
    layers = Cascade(corpus).run(grammar.scans)
    return Run(grammar, corpus, layers, score_layer(layers[-1], grammar.manifest.labels))


@pytest.mark.parametrize(
    ("text", "offers"),
    [
        ("[x <NOUN g", ["Gender="]),
        ("[x <NOUN Verb", []),
        ("[x <VERB !Verb", ["VerbForm="]),
        ("[x <Gen", ["Gender="]),
        ("[x <np Gen", ["Gender="]),
        ("[x <NOUN Gender=F", ["Fem"]),
        ("[x <NOUN Gender=Fem|", ["Masc"]),
        ("[x <VERB lemma=ab", ["abrir"]),
        ("[x <ADJ lemma=ab", ["abierto"]),
        ('[x <VERB lemma="ab', ['abrir"']),
        ('moving = "ir"\n[x <VERB lemma=mo', ["moving"]),
        ("[x <DET Gender=?", ["?g"]),
        ("[x <DET Gender=?a Number=?b>\n  <NOUN Number=?", ["?b", "?a"]),
        ("[y <DET Gender=?a>]\n[x <DET Gender=?", ["?g"]),
        ("det = <DET Gender=?a>\n[x det <NOUN Gender=?", ["?a"]),
        ("[x Gen", ["Gender="]),
        ("[x Gender=F", ["Fem"]),
        ("test la/DET[Gen", ["Gender="]),
        ("test [np[Gender=Fem|Number=P", ["Plur"]),
        ("test la/DET [n", ["np"]),
    ],
)
def test_what_is_offered(run, text, offers):
    lines = text.split("\n")
    found = complete(lines, len(lines) - 1, len(lines[-1]), run.grammar.scans[1].path, run)
    assert [offer.text for offer in found.suggestions] == offers


def test_the_parts_of_a_test_are_highlighted():
    line = '[np Case=?c <NN|JJ Case=?c Number=Sing|Plur lemma="a">]'
    painted = [(kind, line[start:end]) for kind, start, end in highlights(line)]
    assert [text for kind, text in painted if kind == "variable"] == ["?c", "?c"]
    assert {("feature", "Number=Sing"), ("feature", "Plur"), ("string", '"a"')} <= {*painted}
    assert ("feature", "JJ") not in painted
