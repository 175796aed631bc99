"""`python -m tests.benchmarks [NAME…]` prints each figure beside its peer from the same run."""

import argparse
import sys
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).parent
NAMES = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))
LONG = {"batch", "discourse", "parsers", "check", "shift_reduce", "suggest"}  # run only when named


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(NAMES)}")
    parser.add_argument(
        "--data",
        type=Path,
        default=HERE.parents[2] / "shared" / "data",
        help="the folder that holds conll2000/train.txt",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"there is no benchmark {min(unknown)}. Choose from: {', '.join(NAMES)}.")
    if not (arguments.data / "conll2000" / "train.txt").is_file():
        parser.error(f"{arguments.data} has no conll2000/train.txt. Name a folder with --data.")
    print("| Work | grammardsl | Peer | Result | Target |\n| --- | --- | --- | --- | --- |")
    all_met = True
    for name in arguments.names or [name for name in NAMES if name not in LONG]:
        for figure in import_module(f"tests.benchmarks.bench_{name}").measure(arguments.data):
            target = figure.target if figure.met else f"{figure.target}, missed"
            cells = (figure.work, figure.ours, figure.peer, figure.result, target)
            print(f"| {' | '.join(cells)} |", flush=True)
            all_met &= figure.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
