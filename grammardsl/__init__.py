"""Layered grammars that people can read: load one, parse with it, score it.

>>> import grammardsl
>>> grammar = grammardsl.load("manual")
>>> print(grammar.parse([("save", "VB"), ("the", "DT"), ("file", "NN")]))
[vg save/VB] [np the/DT [ng file/NN]]

`grammar.parse_text(text)` parses raw text, and `evaluate(grammar, "dev.txt").overall.f1` scores a
corpus. `from grammardsl.nltk import to_tree` turns a sentence into an `nltk.Tree`, and the command
`grammardsl import nltk chunker.py --out mine` converts a `RegexpParser` grammar.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from grammardsl.base.diagnostics import CorpusError, GrammarDslError, GrammarError
    from grammardsl.formats.corpora import read_corpus
    from grammardsl.formats.reading import ReadOptions
    from grammardsl.grammars.evaluating import evaluate
    from grammardsl.grammars.grammar import Grammar, load
    from grammardsl.model.corpus import Corpus
    from grammardsl.model.sentence import Construct, Sentence, Span, Word
    from grammardsl.scans.common.explanation import Explanation, Question
    from grammardsl.scans.common.protocol import Scan
    from grammardsl.scans.common.scan_file import ScanFile
    from grammardsl.scoring.evaluation import Evaluation

__all__ = [
    "Construct",
    "Corpus",
    "CorpusError",
    "Evaluation",
    "Explanation",
    "Grammar",
    "GrammarDslError",
    "GrammarError",
    "Question",
    "ReadOptions",
    "Scan",
    "ScanFile",
    "Sentence",
    "Span",
    "Word",
    "evaluate",
    "load",
    "read_corpus",
]

# Names are imported on first use, so that `grammardsl --help` does not wait for NumPy.
_MODULES = {
    "base.diagnostics": ("CorpusError", "GrammarDslError", "GrammarError"),
    "formats.reading": ("ReadOptions",),
    "formats.corpora": ("read_corpus",),
    "grammars.evaluating": ("evaluate",),
    "grammars.grammar": ("Grammar", "load"),
    "model.corpus": ("Corpus",),
    "model.sentence": ("Construct", "Sentence", "Span", "Word"),
    "scans.common.explanation": ("Explanation", "Question"),
    "scans.common.protocol": ("Scan",),
    "scans.common.scan_file": ("ScanFile",),
    "scoring.evaluation": ("Evaluation",),
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                value = globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return value
        if name == "nltk":  # it imports NLTK itself only when a tree is asked for
            return import_module(f"{__name__}.nltk")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
