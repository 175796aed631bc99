"""Fuzzes a parser with Atheris: `python -m tests.fuzzing TARGET --seconds N`.

Any exception but a GrammarDslError is a finding. The run goes on, and keeps the shortest input
for each place that raised. A crash or a hang ends it, and libFuzzer keeps that input.
"""

import argparse
import os
import re
import shutil
import sys
import tempfile
import time
import traceback
from pathlib import Path
from pkgutil import resolve_name

import atheris

with atheris.instrument_imports(include=["grammardsl"]):
    from grammardsl import formats, samples
    from grammardsl.corpus import Corpus
    from grammardsl.diagnostics import GrammarDslError
    from grammardsl.grammar import load
    from grammardsl.manifest import read_manifest
    from grammardsl.scans.kinds import BUILT_IN

    for place in BUILT_IN.values():
        resolve_name(place)

ROOT = Path(__file__).parents[2]
SENTENCE = "Copy/VB the/DT new/JJ file/NN to/TO a/DT disk/NN ./."
KINDS = {"rules": {None}, "chart": {"chart"}, "settings": set(BUILT_IN) - {"chart"}}
# A scan names files, and a mutated name must stay in the scratch folder.
OUTSIDE = re.compile(rb"""["'][/~]|\.\./+\.\.""")
PIECES = [*"\0\r\f\x85\u2028\ufeff²٣İß\u0301", "9" * 5000, "(" * 400, "[" * 400, "\\ud800"]
PIECES += ["1e999", "nan", "-1", "0", '""', "null", "true", "[]", "{}", "{0}", "{99999}", "x" * 300]
PIECES += ["9" * 10, "9" * 30, "a." * 1500 + "a"]
UNWRITTEN = {
    "pos": "=====\n[ The/DT file/NN ]\nis/VBZ \n[ a/DT 1\\/2/CD copy/NN|VB ]\n./. ''/''\n",
    "lancaster": "[N a_AT1 call_NN1 N] [V ends_VVZ\n[ [_( now_RT ] V] ._.\n",
    "ptb": "( (S (NP-SBJ-1 (-NONE- *)) (VP (VB Go) (-LRB- -LRB-)) (. .)) )\n",
}


def examples(language=r"\w*"):
    pages = [page.read_text() for page in sorted(ROOT.glob("docs/*.md"))]
    blocks = (re.findall(r"(?ms)^```(\w*)[^\n]*\n(.*?)^```", page) for page in pages)
    return [text for page in blocks for name, text in page if re.fullmatch(language, name)]


def kind_of(text):
    return next((kind for kind in BUILT_IN if re.search(rf"(?m)^match {kind}\b", text)), None)


def grammar_target(name, scratch):
    """The first byte of an input chooses the sample whose files lie beside it."""
    shutil.copytree(samples.CORPORA, scratch / "corpora")
    copy = shutil.copytree(samples.GRAMMARS, scratch / "sample_grammars")
    folders = [copy / sample for sample in samples.sample_names()]
    pattern, language = ("grammar.toml", "toml") if name == "manifest" else ("*.scan", "scan|")
    texts = [(i, p.read_text()) for i, each in enumerate(folders) for p in each.glob(pattern)]
    texts += [(0, text) for text in examples(language)]
    seeds = [
        bytes([index]) + re.sub(r"(?m)^#.*\n", "", text).encode()
        for index, text in texts
        if name == "manifest" or kind_of(text) in KINDS[name]
    ]

    def run(data):
        if not data or OUTSIDE.search(data):
            return
        folder, text = folders[data[0] % len(folders)], data[1:].decode(errors="ignore")
        if name == "manifest":
            read_manifest(folder, {folder / "grammar.toml": text})
        else:
            path = folder / "fuzzed.scan"
            path.write_text(text)
            load(path).parse(SENTENCE)

    return seeds, run


def reader_target(name, scratch):
    """A format by name, or "detect" for whichever the content suggests."""
    texts = {"markdown": [(ROOT / "README.md").read_text()[:1500]]}
    texts["text"] = ['Dr. Lee can\'t open "a.txt" (e.g. v1.2).\n\nIt costs $3.50... Why?\n']
    for path in sorted(samples.CORPORA.glob("*.[tc]*")):
        sentences = list(formats.read_sentences([path]))[:2]
        for format in formats.WRITABLE:
            written = formats.write_sentences(sentences, format, mark_documents=True)
            texts.setdefault(format, []).append("".join(written))
    texts["conllu"].append((samples.CORPORA / "universal.conllu").read_text()[:1500])
    for format, text in UNWRITTEN.items():
        texts.setdefault(format, []).append(text)
    chosen = texts.get(name) or [text for each in texts.values() for text in each]
    path, format = scratch / "corpus", None if name == "detect" else name

    def run(data):
        path.write_bytes(data)
        skip = (lambda problem: None) if len(data) % 2 else None
        options = formats.ReadOptions(format, on_malformed=skip, base_chunks=len(data) % 3 == 0)
        Corpus.from_sentences(formats.read_sentences([path], options))

    return [text.encode() for text in chosen + examples("text|json")], run


def fuzz(name, seconds, folder):
    scratch = Path(tempfile.mkdtemp(dir=folder))
    target = grammar_target if name in (*KINDS, "manifest") else reader_target
    seeds, run = target(name, scratch)
    inputs = folder / name
    inputs.mkdir(exist_ok=True)
    for number, seed in enumerate(seeds):
        (inputs / f"seed-{number}").write_bytes(seed)
    # Long pieces do not fit in a libFuzzer dictionary, so they go in by mutation.
    pieces = [piece.encode() for piece in PIECES]
    found, runs, start = {}, 0, time.monotonic()

    def mutate(data, size, seed):
        if seed % 5:
            return atheris.Mutate(data, size)
        tokens = re.findall(rb"(?s)\w+|.", data) or [b""]
        tokens[seed // 5 % len(tokens)] = pieces[seed // 4099 % len(pieces)]
        return b"".join(tokens)[:size]

    def attempt(data):
        nonlocal runs
        runs += 1
        try:
            run(data)
        except GrammarDslError as error:
            str(error)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "grammardsl" in Path(frame.filename).parts]
            last = (ours or frames)[-1]
            key = f"{name}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            if key not in found:
                print(f"finding: {folder / key}: {error!r:.200}", flush=True)
            found[key] = min(found.get(key, data), data, key=len)
            (folder / key).write_bytes(found[key])
        # libFuzzer would leave without running any clean-up of ours.
        if time.monotonic() - start > seconds:
            print(f"{name}: {runs:,} inputs in {seconds} s, {len(found)} findings", flush=True)
            shutil.rmtree(scratch)
            os._exit(bool(found))

    flags = ["-max_len=8000", "-timeout=10", "-verbosity=0", f"-artifact_prefix={folder}/{name}-"]
    atheris.Setup([sys.argv[0], str(inputs), *flags], attempt, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.fuzzing", description=__doc__)
    parser.add_argument("target", choices=[*KINDS, "manifest", "detect", *formats.READABLE])
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--folder", type=Path, help="keeps inputs and findings between runs")
    arguments = parser.parse_args()
    folder = arguments.folder or Path(tempfile.mkdtemp(prefix="fuzzing-"))
    folder.mkdir(parents=True, exist_ok=True)
    fuzz(arguments.target, arguments.seconds, folder.resolve())
