"""The grammar that `grammardsl new` writes: small, commented, and with errors left to fix."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars import extraction_starter
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.grammars.samples import write_new_files

_FILES = {
    "noun-phrases.scan": """\
# A rule looks like the output that it builds. At each position, the first rule that matches wins.
# <NN> is one item with that tag, <NN*> any tag that starts so, and "to" a word.
noun     = <NN*>
modifier = <JJ*|CD>

# "the two old files"
[np <DT|PRP$>? modifier* noun+]
test save/VB [np the/DT two/CD old/JJ files/NNS]

# "it"
[np <PRP>]
test close/VB [np it/PRP]

# To try: "the selected text" is missed. Add VBN to the modifiers, and see what that breaks.
""",
    "phrases.scan": """\
# This scan reads the output of the one before, so <np> is one item here.

# "in the folder"
[pp <IN|TO> <np>]
test [pp in/IN [np the/DT folder/NN]]

# "can be saved", "to print"
[vg <MD|TO>? <VB*>+]
test [vg can/MD be/VB saved/VBN]
""",
    "examples.txt": """\
# The reference: one sentence a line, bracketed as the grammar should do it. Model-labelled.
[vg Save/VB] [np the/DT file/NN] ./.
[np You/PRP] [vg can/MD print/VB] [np two/CD copies/NNS] ./.
[vg Move/VB] [np the/DT old/JJ files/NNS] [pp to/TO [np a/DT new/JJ folder/NN]] ./.
[np Your/PRP$ changes/NNS] [vg are/VBP stored/VBN] [pp on/IN [np the/DT disk/NN]] ./.
[vg Press/VB] [np the/DT Escape/NNP key/NN] [vg to/TO close/VB] [np it/PRP] ./.
[vg Copy/VB] [np the/DT selected/VBN text/NN] ./.
[np The/DT program/NN] [vg has/VBZ found/VBN] [np errors/NNS] ./.
[np The/DT window/NN] [vg does/VBZ not/RB move/VB] ./.
""",
    "grammar.toml": """\
# The scans run in this order. Paths are relative to this file.
scans = ["noun-phrases.scan", "phrases.scan"]
corpus = "examples.txt"    # used when a command names no corpus
# blind = "held-out.txt"   # scored, never shown

[labels]                   # our label = the reference's label, or a list of them
# np = "NP"

[minimum]                  # `grammardsl test` fails below these
f1 = 0.75
# np.recall = 0.9
""",
}


def write_starter(folder: Path, files: Mapping[str, str] = _FILES) -> None:
    """Nothing in `folder` is overwritten."""
    write_new_files(folder, {Path(name): text.encode() for name, text in files.items()})


def files_for_extraction(
    folder: Path, corpus: Sequence[Path], options: ReadOptions
) -> dict[str, str]:
    """With no corpus, a few notes are among the files."""
    own = extraction_starter
    notes = {} if corpus else {"notes.csv": own.NOTES}
    options = options if corpus else ReadOptions(text_column="text")
    sources = corpus or [folder / name for name in notes]
    files = files_for_corpus(
        folder, own.SCANS, sources, options, own.TEXT_SETTINGS + own.EXTRACT_SECTION
    )
    return files | own.tables() | notes


def files_for_corpus(
    folder: Path,
    scans: Mapping[str, str],
    corpus: Sequence[Path],
    options: ReadOptions,
    after_text: str = "",
) -> dict[str, str]:
    """Those scans, and a manifest that reads the corpus as `options` do."""
    paths = [_path_from(folder, path) for path in corpus]
    text = _settings(
        format=options.format,
        columns=options.columns,
        text_column=options.text_column,
        label_column=options.label_column,
        label_names=options.label_names,
    )
    text += after_text
    manifest = (
        "# The scans run in this order. Paths are relative to this file.\n"
        + _settings(scans=[*scans], corpus=paths if len(paths) > 1 else paths[0])
        + _settings(tags=options.tags, base_chunks=options.base_chunks)
        + '# blind = "held-out.txt"   # scored, never shown\n'
        + (f"\n[text]                     # how the corpus is read\n{text}" if text else "")
        + "\n[minimum]                  # `grammardsl test` fails below these\n# f1 = 0.75\n"
    )
    return {**scans, MANIFEST: manifest}


def _settings(**values: object) -> str:
    """TOML reads these values as JSON spells them."""
    given = ((key, json.dumps(value, ensure_ascii=False)) for key, value in values.items() if value)
    return "".join(f"{key} = {value}\n" for key, value in given)


def _path_from(folder: Path, path: Path) -> str:
    """Relative, so that the two can move together, unless they share only the root."""
    start, whole = Path(os.path.abspath(folder)), Path(os.path.abspath(path))
    is_near = start.parts[:2] == whole.parts[:2]
    return (Path(os.path.relpath(whole, start)) if is_near else whole).as_posix()
