"""Small grammars and corpora written inline, for the tests."""

from pathlib import Path

from grammardsl.corpus import Corpus
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammar import load

FOLDER = Path(__file__).parent.resolve()


def grammar_of(*scans, files=None):
    """A grammar with those texts as `1.scan`, `2.scan`…, and nothing on disk."""
    overlay = {FOLDER / f"{number}.scan": text for number, text in enumerate(scans, 1)}
    overlay |= {FOLDER / name: text for name, text in (files or {}).items()}
    return load(FOLDER, overlay)


def corpus_of(*lines):
    return Corpus.from_sentences(parse_brackets(line) for line in lines)


def parsed(scans, sentence, files=None):
    """The output in brackets, after checking that both engines give it."""
    grammar = grammar_of(*([scans] if isinstance(scans, str) else scans), files=files)
    output = grammar.parse(sentence)
    assert grammar.run(corpus_of(sentence)).sentence(0) == output
    return str(output)
