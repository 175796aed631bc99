"""Targets for corpus files: as they are read, corrected and scored."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from grammardsl import formats
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats import companions
from grammardsl.grammars import samples
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Span
from grammardsl.workspace.references.store import ReferenceStore
from tests.fuzzing.subjects import ROOT, TREES, Subject, examples, one_of, written

UNWRITTEN = {
    "text": 'Dr. Lee can\'t open "a.txt" (e.g. v1.2).\n\nIt costs $3.50... Why?\n',
    "pos": "=====\n[ The/DT file/NN ]\nis/VBZ \n[ a/DT 1\\/2/CD copy/NN|VB ]\n./. ''/''\n",
    "lancaster": "[N a_AT1 call_NN1 N] [V ends_VVZ\n[ [_( now_RT ] V] ._.\n",
    "ptb": "( (S (NP-SBJ-1 (-NONE- *)) (VP (VB Go) (-LRB- -LRB-)) (. .)) )\n",
}
COMPANION = f"{companions.HEADER}\n[vg Go/VB] ./.\n# occurrence 2\n[s [vg Go/VB] ./.]\n"
COLUMNS = "The DT B-NP B-NP\nfile NN I-NP E-NP\n\n-X- -X- O O\nGo VB S-VP I-VP\n. . O O\n"
PARAMS = "# evalb\nMAX_ERROR 10\nCUTOFF_LEN 5\nLABELED 1\nDELETE_LABEL .\nQUOTE_LABEL NN\n"
PARAMS += "DELETE_LABEL_FOR_LENGTH DT\nEQ_LABEL NP VP\nEQ_WORD a the\n"


def _texts(wanted):
    """Short corpora in one format, or with None in all."""
    texts = [*UNWRITTEN.items(), ("markdown", (ROOT / "README.md").read_text()[:1500])]
    texts.append(("conllu", (samples.CORPORA / "universal.conllu").read_text()[:1500]))
    for path in sorted(samples.CORPORA.glob("*.[tc]*")):
        sentences = list(formats.read_sentences([path]))[:2]
        for format in formats.WRITABLE:
            parts = formats.write_sentences(sentences, format, mark_documents=True)
            texts.append((format, "".join(parts)))
    return [text for format, text in texts if wanted in (format, None)]


def reader(format):
    def read(data):
        skip = (lambda problem: None) if len(data) % 2 else None
        options = formats.ReadOptions(format, on_malformed=skip, base_chunks=len(data) % 3 == 0)
        Corpus.from_sentences(formats.read_sentences([path], options))

    path = Path("corpus")
    return [Subject(path, read, _texts(format) + examples("text|json"))]


def references():
    def correct(path, data):
        Corpus.from_sentences(formats.read_sentences([path]))
        store = ReferenceStore(path)
        if store.sentences:
            number = len(data) % len(store.sentences)
            old = store.sentences[number]
            kept = old.spans[1:] if len(data) % 2 else ()
            with suppress(GrammarDslError):  # a refusal is about the edit, and need name no file
                store.save(number, replace(old, spans=(Span("x", 0, len(old.words)), *kept))).undo()

    corpus, notes = Path("corpus"), written("notes.txt", "Go.\n\nStop it.\n\nGo.\n")
    yield Subject(corpus, partial(correct, corpus), [*_texts(None), TREES])
    yield Subject(companions.places_for(notes)[0], partial(correct, notes), [COMPANION])


def scores():
    written("gold.mrg", TREES)
    written("gold.conll", "The DT B-NP\nfile NN I-NP\n\nGo VB B-VP\n. . O\n")
    params = written("evalb.prm", PARAMS)
    output = written("output.mrg", TREES.replace("NP-SBJ", "VP"))
    evalb = "score output.mrg gold.mrg --params evalb.prm"
    as_evalb = [evalb, f"{evalb} --layout evalb", f"{evalb} --count-root --json"]
    ways = ["--json", "--match strict --layout conlleval", "--match overlap --skip-malformed"]
    yield Subject(params, one_of(*as_evalb))
    yield Subject(
        output, one_of(*as_evalb, "score output.mrg gold.mrg", "score gold.mrg output.mrg")
    )
    yield Subject(Path("both"), one_of(*(f"score both {way}" for way in ways)), [COLUMNS])
    seeds = [Path("gold.conll").read_text(), "[NP The/DT file/NN]\n[VP Go/VB] ./.\n"]
    yield Subject(Path("ours"), one_of(*(f"score ours gold.conll {way}" for way in ways)), seeds)


TARGETS = {
    "detect": partial(reader, None),
    **{format: partial(reader, format) for format in formats.READABLE},
    "references": references,
    "score": scores,
}
