"""The fuzzing loop. It goes on after a finding, and keeps the shortest input for each place.

A finding is any exception but a GrammarDslError, a GrammarDslError that names no file, a
numerical warning or a hang. A crash ends the run, and libFuzzer keeps that input.
"""

import os
import shutil
import signal
import sys
import time
import traceback
import warnings
from pathlib import Path

import atheris

from grammardsl.base.diagnostics import GrammarDslError
from tests.fuzzing.confinement import Outside
from tests.fuzzing.mutation import mutate
from tests.fuzzing.subjects import attempt, seeds_of, subject_of

PATIENCE = 10
"""Seconds of processor time for one input, so that a busy machine makes no hang."""


class Hang(BaseException):
    pass


def _hang(*_):
    raise Hang


def fault_in(subjects, data):
    """The exception that makes this input a finding, or that confined it."""
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        attempt(subjects, data)
    except GrammarDslError as error:
        subject = subject_of(subjects, data)
        named = subject.path.name in str(error) or any(each.path for each in error.diagnostics)
        return error if subject.names_file and not named else None
    except (Exception, Hang, Outside) as error:
        return error
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return None


def _place(error):
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if "grammardsl" in Path(frame.filename).parts]
    last = (ours or frames)[-1]
    return f"{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"


def fuzz(name, subjects, seconds, folder):
    """The working folder is the scratch one, and is removed at the end."""
    inputs, scratch = folder / name, Path.cwd()
    inputs.mkdir(exist_ok=True)
    for number, seed in enumerate(seeds_of(subjects)):
        (inputs / f"seed-{number}").write_bytes(seed)
    found, runs, skipped, start = {}, 0, 0, time.monotonic()

    def try_one(data):
        nonlocal runs, skipped
        runs += 1
        error = data and fault_in(subjects, data)
        if isinstance(error, Outside):
            skipped += 1
        elif error:
            kept = folder / f"{name}-{_place(error)}"
            if kept not in found:
                print(f"finding: {kept}: {error!r:.200}", flush=True)
            found[kept] = min(found.get(kept, data), data, key=len)
            kept.write_bytes(found[kept])
        # libFuzzer would leave without running any clean-up of ours.
        if time.monotonic() - start > seconds:
            tally = f"{runs:,} inputs in {seconds} s, {skipped:,} confined, {len(found)} findings"
            print(f"{name}: {tally}", flush=True)
            shutil.rmtree(scratch)
            os._exit(bool(found))

    for shown_to_users in (RuntimeWarning, FutureWarning, SyntaxWarning, UserWarning):
        warnings.simplefilter("error", shown_to_users)
    signal.signal(signal.SIGPROF, _hang)
    flags = ["-max_len=8000", "-timeout=90", "-verbosity=0", f"-artifact_prefix={folder}/{name}-"]
    atheris.Setup([sys.argv[0], str(inputs), *flags], try_one, custom_mutator=mutate)
    atheris.Fuzz()
