"""`check` on long scans, as a process, beside the first release. The warnings must agree."""

import os
import subprocess
import tempfile
from pathlib import Path

from scripts.compare_release import installed
from tests.benchmarks.bench_processes import GRAMMARDSL
from tests.benchmarks.many_rules import KINDS, scan
from tests.benchmarks.measuring import Figure, duration, speed_up, timed

RELEASE = "8310ba9"


def measure(data):
    released = [installed(RELEASE, data) / "bin/grammardsl"]
    apart = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with tempfile.TemporaryDirectory() as folder:
        for kind in KINDS:
            short, long = Path(folder, "short.scan"), Path(folder, "long.scan")
            short.write_text(scan(kind, 1000))
            long.write_text(scan(kind, 2000))
            peer, expected = check(released, short, apart)
            runs = [(check(GRAMMARDSL, short), check(GRAMMARDSL, long)) for _ in range(3)]
            (ours, warnings), (doubled, _) = map(min, zip(*runs, strict=True))
            assert warnings == expected, f"the warnings differ on rules of {kind.__name__}"
            yield speed_up(f"`check` 1,000 rules of {kind.__name__}", ours, RELEASE, peer, 20)
            yield Figure(
                f"`check` 2,000 rules of {kind.__name__}",
                duration(doubled),
                f"1,000 rules {duration(ours)}",
                f"{doubled / ours:.1f}× the time",
                "at most 2.5×",
                doubled / ours <= 2.5,
            )


def check(program, path, environment=None):
    """The seconds taken, and all that is printed."""
    options = {"env": environment, "capture_output": True, "text": True, "check": True}
    seconds, done = timed(lambda: subprocess.run([*program, "check", path], **options))
    return seconds, done.stdout + done.stderr
