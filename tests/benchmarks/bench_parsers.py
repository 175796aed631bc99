"""`parse` on the treebank, as a process, beside the release, with grammars that it learned."""

import json
import os
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from grammardsl.formats.corpora import read_sentences
from scripts.compare_release import installed
from tests.benchmarks.bench_processes import GRAMMARDSL
from tests.benchmarks.measuring import Figure, speed_up, timed

RELEASE = "8310ba9"
TARGETS = {"analogy": 4, "chart": 2}
ALONE = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def measure(data):
    release, dev = installed(RELEASE, data), data / "treebank" / "dev"
    programs = [(GRAMMARDSL, None), ([release / "bin/grammardsl"], ALONE)]
    references = list(read_sentences([str(dev)]))
    for kind, target in TARGETS.items():
        parse = ["parse", learned(release, kind, data), "--to", "jsonl"]
        for program in programs:  # Numba compiles once after installing, which is not timed
            run(*program, *parse, min(dev.iterdir()))
        with tempfile.TemporaryDirectory() as cache:
            empty = os.environ | {"XDG_CACHE_HOME": cache}
            first, *later = (run(GRAMMARDSL, empty, *parse, dev) for _ in range(3))
        seconds, ours = min(later)
        assert first[1] == ours
        peer, theirs = run(*programs[1], *parse, dev)
        work = f"Parse `treebank/dev` with {kind}"
        if kind == "analogy":
            yield speed_up(f"{work}, first run", first[0], RELEASE, peer, target)
            work += ", once its cases are indexed"
        yield speed_up(work, seconds, RELEASE, peer, target)
        ours, theirs = brackets(ours), brackets(theirs)
        own, other = f1(ours, references), f1(theirs, references)
        same = sum(a == b for a, b in zip(ours, theirs, strict=True))
        yield Figure(
            "Its F1 over all labelled brackets",
            f"{own:.2f}",
            f"{RELEASE} {other:.2f}",
            f"{same} of {len(ours)} trees equal",
            "within 0.2",
            abs(own - other) <= 0.2,
        )


def learned(release, kind, data):
    """The grammar is learned once, and moved into place only when it is whole."""
    folder = release / f"treebank-{kind}"
    if not folder.is_dir():
        with tempfile.TemporaryDirectory(dir=release) as name:
            out = Path(name) / kind
            learn = ["learn", kind, data / "treebank" / "train", "--out", out]
            run([release / "bin/grammardsl"], ALONE, *learn)
            out.rename(folder)
    return folder


def run(program, environment, *arguments):
    options = {"env": environment, "check": True, "capture_output": True, "text": True}
    seconds, done = timed(lambda: subprocess.run([*program, *arguments], **options))
    return seconds, done.stdout


def brackets(output):
    return [
        Counter(tuple(span[:3]) for span in sentence["spans"])
        for sentence in map(json.loads, output.splitlines())
    ]


def f1(found, references):
    wanted = [Counter(span[:3] for span in sentence.spans) for sentence in references]
    right = sum((a & b).total() for a, b in zip(found, wanted, strict=True))
    return 200 * right / sum(each.total() for each in (*found, *wanted))
