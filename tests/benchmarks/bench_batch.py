"""`parse` on 40 million words: time and peak memory, beside the same for 2 million."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.benchmarks.measuring import Figure, duration

COMMAND = [sys.executable, "-c", "from grammardsl_tui.main import main; main()", "parse", "manual"]


def measure(data, words=40_000_000):
    text = (data / "conll2000" / "train.txt").read_text().rstrip("\n") + "\n\n"
    yield parse_copies(text, 2_000_000, 1, None)[0]
    figure, peak = parse_copies(text, 2_000_000, 2, None)
    yield figure
    yield parse_copies(text, words, 2, peak)[0]


def parse_copies(text, at_least, jobs, small_peak):
    """A figure, and the peak of the memory that all the processes hold together."""
    words = sum(map(bool, text.split("\n")))
    copies = -(-at_least // words)
    with tempfile.TemporaryDirectory() as folder:
        corpus, output = Path(folder, "corpus.txt"), Path(folder, "output.txt")
        with corpus.open("w") as file:
            file.writelines([text] * copies)
        with output.open("w") as file:
            start, peak = time.perf_counter(), 0
            process = subprocess.Popen([*COMMAND, corpus, "--jobs", str(jobs)], stdout=file)
            while process.poll() is None:
                peak = max(peak, resident(process.pid))
                time.sleep(0.05)
            seconds = time.perf_counter() - start
        assert process.returncode == 0
        with output.open() as file:
            first = "".join(file.readline() for _ in range(text.count("\n\n")))
            assert all(file.read(len(first)) == first for _ in range(copies - 1))
            assert first.endswith("\n")
            assert not file.read()
    return Figure(
        f"`parse manual --jobs {jobs}`, {words * copies:,} words",
        f"{duration(seconds)}, {peak / 1e6:.0f} MB",
        f"none; load {os.getloadavg()[0]:.1f}",
        f"{words * copies / seconds:,.0f} words a second",
        "at most 1.25× the memory for 2 million" if small_peak else "none",
        not small_peak or peak <= 1.25 * small_peak,
    ), peak


def resident(pid):
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        return sum(each.memory_info().rss for each in [parent, *parent.children(recursive=True)])
    return 0
