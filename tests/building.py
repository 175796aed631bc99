"""Small grammars and corpora written inline, for the tests."""

from pathlib import Path

from grammardsl.engine import plain
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.grammar import load
from grammardsl.model.corpus import Corpus
from grammardsl.scans.rules.scan import RuleScan

FOLDER = Path(__file__).parent.resolve()


def grammar_of(*scans, files=None):
    """A grammar with those texts as `1.scan`, `2.scan`…, and nothing on disk."""
    overlay = {FOLDER / f"{number}.scan": text for number, text in enumerate(scans, 1)}
    overlay |= {FOLDER / name: text for name, text in (files or {}).items()}
    return load(FOLDER, overlay)


def corpus_of(*lines):
    return Corpus.from_sentences(parse_brackets(line) for line in lines)


def parsed_plainly(grammar, line):
    """The output of the backtracking matcher, which defines what a grammar means."""
    sentence = parse_brackets(line).bare()
    for scan in grammar.scans:
        rules = type(scan) is RuleScan
        sentence = plain.run_on_sentence(scan.program, sentence) if rules else scan.apply(sentence)
    return sentence


def parsed(scans, sentence, files=None):
    """The output in brackets, after checking that both engines give it."""
    grammar = grammar_of(*([scans] if isinstance(scans, str) else scans), files=files)
    output = grammar.parse(sentence)
    assert grammar.run(corpus_of(sentence)).sentence(0) == output
    assert not any(parse_brackets(sentence).tags) or parsed_plainly(grammar, sentence) == output
    return str(output)
