"""Fuzzes what reads a file, with Atheris: `python -m tests.fuzzing TARGET --seconds N`."""

import argparse
import os
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import atheris

from tests.fuzzing.confinement import Outside, confine_to


def targets():
    from tests.fuzzing import corpora, grammars, models, records

    return grammars.TARGETS | models.TARGETS | corpora.TARGETS | records.TARGETS


parser = argparse.ArgumentParser(prog="python -m tests.fuzzing", description=__doc__)
parser.add_argument("--seconds", type=int, default=60)
parser.add_argument("--folder", type=Path, help="keeps inputs and findings between runs")
parser.add_argument("--replay", type=Path, help="runs one input, and shows its traceback")
os.environ["NUMBA_DISABLE_JIT"] = "1"  # so that a bad index raises, and nothing is cached
import_module("numba")  # it reads system files, which a confined run cannot

# The product imports lazily, so the seeds run in here too.
with atheris.instrument_imports(include=["grammardsl"]):
    from grammardsl.base.diagnostics import GrammarDslError
    from tests.fuzzing.running import fuzz
    from tests.fuzzing.subjects import attempt, seeds_of

    parser.add_argument("target", choices=targets())
    arguments = parser.parse_args()
    replayed = arguments.replay and arguments.replay.read_bytes()
    folder = (arguments.folder or Path(tempfile.mkdtemp(prefix="fuzzing-"))).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(dir=folder))
    os.chdir(scratch)
    for kind in ("STATE", "CACHE", "DATA", "CONFIG"):
        os.environ[f"XDG_{kind}_HOME"] = str(scratch / kind.lower())
    subjects = [*targets()[arguments.target]()]
    confine_to(folder)
    if replayed:
        sys.exit(attempt(subjects, replayed))
    for seed in seeds_of(subjects):
        with suppress(GrammarDslError, Outside):
            attempt(subjects, seed)

fuzz(arguments.target, subjects, arguments.seconds, folder)
