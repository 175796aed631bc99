"""From a treebank to the files of a shift-reduce grammar."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import grammardsl
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.language.sources import Sources
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.shift_reduce.derivation import derive
from grammardsl.scans.shift_reduce.logs import logs_text
from grammardsl.scans.shift_reduce.setup import DEFAULT_BEAM, Setup, default_text

SCAN, MODEL = "parser.scan", "model.txt"
_CHUNKER = "conll2000"
_NOTE = "Derived by program from a treebank's trees, with roles from their function tags."
_SCAN_TEXT = """\
# Parses by shifting and reducing, as the logged actions teach it.
match shift-reduce
log "actions.log"
features "features.txt"
concepts "concepts.txt"
frames "frames.txt"
model "model.txt"    # after changing the files above: grammardsl learn shift-reduce parser.scan
structure {structure}
beam {beam}
"""
_OVER = {
    "none": "",
    "hints": "over words           # the chunks are hints, and the parser builds every construct\n",
    "items": "over items           # the chunks stay, and the parser builds above them\n",
}


def grammar_files(
    sentences: Iterable[Sentence], structure: str = "vote", chunks: str | None = None
) -> dict[str, str]:
    """Each file's name and text, all but the model."""
    references = [sentence for sentence in sentences if sentence.spans]
    if not references:
        raise GrammarDslError("there are no trees to learn from. Give a corpus with brackets.")
    if not all(all(sentence.tags) for sentence in references):
        raise GrammarDslError("some of these trees have untagged words. Give a tagged treebank.")
    if chunks is None:
        is_penn = {"S", "NP", "VP"} <= {s.label for each in references for s in each.spans}
        chunks = "hints" if is_penn else "none"
    files, scans, inputs = {}, [], [sentence.bare() for sentence in references]
    features = default_text("features")
    if chunks != "none":
        chunker = grammardsl.load(_CHUNKER)
        inputs = [*chunker.run(Corpus.from_sentences(references)).sentences()]
        files = {f"chunks/{p.name}": t for p, t in chunker.texts.items() if p.name != MANIFEST}
        scans = [f"chunks/{scan.path.name}" for scan in chunker.scans]
    if chunks == "hints":
        inputs = [replace(s, spans=tuple(Span(*b) for b in s.brackets)) for s in inputs]
        features += default_text("chunk-features")
    logs = (derive(*pair, chunks == "hints") for pair in zip(references, inputs, strict=True))
    beam = DEFAULT_BEAM if structure == "vote" else 1
    return files | {
        SCAN: _SCAN_TEXT.format(structure=structure, beam=beam) + _OVER[chunks],
        "actions.log": logs_text(logs, _NOTE),
        "features.txt": features,
        "concepts.txt": default_text("concepts"),
        "frames.txt": default_text("frames"),
        MANIFEST: f"scans = {json.dumps([*scans, SCAN], indent=4 if scans else None)}\n",
    }


def setup_of(files: Mapping[str, str]) -> Setup:
    """The files exist only in the overlay, so the folder is never touched."""
    folder = Path(tempfile.gettempdir())
    overlay = {folder / name: text for name, text in {MODEL: "", **files}.items()}
    return Setup(ScanFile(Path(SCAN).stem, folder / SCAN, Sources(overlay)))
