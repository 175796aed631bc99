"""Parsing treebank/dev as a process beside the release, with a grammar that the release learned."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from scripts.compare_release import ROOT, installed
from tests.benchmarks.measuring import Figure, speed_up, timed

RELEASE, RUNS = "8310ba9", 3
OURS = [sys.executable, "-c", "from grammardsl_tui.main import main; main()"]


def output_of(command, *paths, **variables):
    """It runs outside the project, and imports from `paths` first."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))} | variables
    folder = tempfile.gettempdir()
    return subprocess.run(
        command, env=environment, cwd=folder, check=True, stdout=subprocess.PIPE
    ).stdout


def learned(release, data):
    """It is learned once. The folder takes its name only when it is whole."""
    grammar = release / "treebank-shift-reduce"
    if not grammar.is_dir():
        with tempfile.TemporaryDirectory(dir=release) as folder:
            out = Path(folder) / "grammar"
            learn = ["learn", "shift-reduce", data / "treebank/train", "--out", out]
            output_of([release / "bin/grammardsl", *learn])
            out.rename(grammar)
    return grammar


def measure(data):
    data = data.resolve()
    release = installed(RELEASE, data)
    parse = ["parse", learned(release, data), data / "treebank/dev", "--to", "jsonl"]
    firsts, laters, peers = [], [], []
    for _ in range(RUNS):
        with tempfile.TemporaryDirectory() as cache:
            run = partial(output_of, [*OURS, *parse], ROOT, ROOT / "tui", XDG_CACHE_HOME=cache)
            firsts.append(timed(run))
            laters.append(timed(run))
        peers.append(timed(lambda: output_of([release / "bin/grammardsl", *parse])))
    (our_time, found), (peer_time, wanted) = min(laters), min(peers)
    assert all(output == found for _, output in firsts)
    work = "Parse treebank/dev by shift-reduce, as a process"
    yield speed_up(f"{work}: a model's first run", min(firsts)[0], RELEASE, peer_time, 5)
    yield speed_up(f"{work}: later runs", our_time, RELEASE, peer_time, 5)
    found, wanted = ([*map(json.loads, text.splitlines())] for text in (found, wanted))
    same = sum(old.items() <= new.items() for old, new in zip(wanted, found, strict=True))
    result = f"{same} of {len(wanted)} equal"
    yield Figure("Their parses", "", "", result, "all", same == len(wanted))
