"""Compare this checkout's output with a release's: every sample, on every dev corpus.

    python scripts/compare_release.py [--release COMMIT] [--data FOLDER] [WORD...]

Only the command lines that hold every WORD are run. The release is installed once, in the cache
folder, and its outputs are kept there. It also learns a grammar of each kind, which both sides run.
These are counted, and are no difference: keys added to JSON, CoNLL-U that keeps more of its input,
and typeset sentences, which now parse as their ASCII twins do. The exit status is 1 for any other.
"""

from __future__ import annotations

import argparse
import difflib
import hashlib
import json
import re
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from pathlib import Path

import platformdirs

from grammardsl.model.spelling import twin

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "8310ba9"
CORPORA = (
    "conll2000/dev.txt",
    "manual/dev.txt",
    "manual-ud/dev.conllu",
    "manual-clauses/dev.txt",
    "treebank/dev",
    "howto/dev",
    "howto-ud/dev",
    "howto-clauses/dev",
)
LEARNED = {"analogy": ["--discourse"], "chart": [], "shift-reduce": [], "tagger": []}
FORMATS = ("brackets", "conll", "conllu", "ptb", "prolog", "terms", "jsonl")
LINES_SHOWN = 8


def python_of(release: Path) -> list[str]:
    """It is isolated, since a PYTHONPATH that names this checkout would make all outputs agree."""
    return [str(release / "bin/python"), "-I"]


def installed(commit: str, data: Path) -> Path:
    """A folder that holds the release, an environment for it, and the grammars that it learned."""
    folder = platformdirs.user_cache_path("grammardsl", False) / "releases" / commit
    if not (folder / "outputs").is_dir():
        print(f"Installing {commit} into {folder}, once.", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run(["git", "clone", "-q", ROOT, folder / "source"], check=True)
        subprocess.run(["git", "checkout", "-q", commit], cwd=folder / "source", check=True)
        pip = [*python_of(folder), "-m", "pip", "install", "-qq", "./source[chart,shift-reduce]"]
        subprocess.run(pip, cwd=folder, check=True)
        for kind, flags in LEARNED.items():
            learn = ["learn", kind, data / "howto/train", "--out", folder / kind, *flags]
            command = [*python_of(folder), "-m", "grammardsl_tui", *learn]
            subprocess.run(command, check=True, capture_output=True)
        (folder / "outputs").mkdir()
    return folder


def command_lines(release: Path) -> Iterator[list[str]]:
    """They are run in the data folder. A sample may improve, so both run the release's copy."""
    for sample in sorted(map(str, (release / "source/sample_grammars").iterdir())):
        for corpus in CORPORA:
            yield ["parse", sample, corpus, "--to", "jsonl"]
        yield ["parse", sample, "manual/dev.txt", "--retag"]
        yield ["test", sample, "manual/dev.txt", "--json"]
    for kind in LEARNED:
        yield ["parse", str(release / kind), "howto/dev", "--to", "jsonl"]
    for format in FORMATS:
        for corpus in ("conll2000/dev.txt", "manual-ud/dev.conllu", "treebank/dev"):
            yield ["convert", corpus, "--to", format]
            yield ["parse", "manual", corpus, "--to", format]


def output_of(python: list[str], line: list[str], data: Path) -> str:
    command = [*python, "-m", "grammardsl_tui", *line]
    done = subprocess.run(command, cwd=data, capture_output=True, stdin=subprocess.DEVNULL)
    return f"{done.stdout.decode()}{done.returncode}\n"


def values_in(text: str) -> list[object]:
    """A run of JSON values. Raises ValueError for anything else."""
    values, at, decoder = [], 0, json.JSONDecoder()
    while at < len(text):
        value, end = decoder.raw_decode(text, at)
        values.append(value)
        at = end + 1
    return values


def only_adds_keys(old: object, new: object) -> bool:
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and only_adds_keys(value, new[key]) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(only_adds_keys, old, new))
    return old == new


def is_typeset(row: object) -> bool:
    return isinstance(row, dict) and any(twin(word) != word for word in row.get("words", ()))


def only_keeps_more(old: str, new: str, lists_constructs: bool) -> bool:
    """Whether two CoNLL-U texts have the same words, tags, features and listed constructs."""

    def rows(text: str) -> list[list[str]]:
        cells = (line.split("\t") for line in re.findall(r"(?m)^\d+\t.*", text))
        listed = re.compile(r"Constructs=(?!none$)[^|]*" if lists_constructs else "(?!)")
        return [[*row[:6], *listed.findall(row[9])] for row in cells]

    return rows(old) == rows(new) != []


def compare(line: list[str], release: Path, data: Path) -> str:
    kept = release / "outputs" / hashlib.sha256(shlex.join(line).encode()).hexdigest()
    if not kept.exists():
        kept.write_bytes(output_of(python_of(release), line, data).encode())
    old = kept.read_bytes().decode()
    new = output_of([sys.executable, "-P"], line, data)
    if old == new:
        return "the same"
    if line[-1] == "conllu" and only_keeps_more(old, new, line[0] == "parse"):
        return "the same, with more of the CoNLL-U kept"
    with suppress(ValueError):
        pairs = zip(values_in(old), values_in(new), strict=True)
        unlike = [pair for pair in pairs if not only_adds_keys(*pair)]
        if not unlike:
            return "the same, with more JSON keys"
        if not (unlike := [pair for pair in unlike if not is_typeset(pair[0])]):
            return "the same, but for typeset sentences"
        old, new = ("\n".join(map(json.dumps, side)) for side in zip(*unlike, strict=True))
    changes = difflib.unified_diff(old.split("\n"), new.split("\n"), lineterm="", n=0)
    shown = (f"    {each[:200]}" for each in islice(changes, 2, 2 + LINES_SHOWN))
    print(f"differs: grammardsl {shlex.join(line)}", *shown, sep="\n", flush=True)
    return "different"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--release", default=RELEASE, metavar="COMMIT")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data", metavar="FOLDER")
    arguments = parser.parse_args()
    data = arguments.data.resolve()
    if missing := [name for name in CORPORA if not (data / name).exists()]:
        parser.error(f"{data} has no {missing[0]}. Name a folder with --data.")
    release = installed(arguments.release, data)
    lines = [
        line
        for line in command_lines(release)
        if set(arguments.words) <= {*line, *(Path(word).name for word in line)}
    ]
    with ThreadPoolExecutor(2) as pool:
        verdicts = Counter(pool.map(lambda line: compare(line, release, data), lines))
    print("; ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))
    return int("different" in verdicts)


if __name__ == "__main__":
    sys.exit(main())
