"""What a target is made of: files to overwrite, and for each a way to put it to use."""

import io
import re
import shlex
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from typing import NamedTuple

import typer

from grammardsl_tui.application import application_for

ROOT = Path(__file__).resolve().parents[2]
SENTENCE = "Copy/VB the/DT new/JJ file/NN to/TO a/DT disk/NN ./."
TREES = """\
(S (VP (VB Copy) (NP (DT the) (JJ new) (NN file)) (PP (TO to) (NP (DT a) (NN disk)))) (. .))
(S (NP-SBJ (PRP It)) (VP (VBZ saves) (NP (NP (NNS files)) (PP (IN of) (NP (NN text))))) (. .))
(S (NP-SBJ (DT The) (NN disk)) (VP (VBZ fails)) (. .))
"""


class Subject(NamedTuple):
    """With no `seeds`, the file's own content is the seed. `use` is given the input."""

    path: Path
    use: Callable[[bytes], object]
    seeds: Sequence[str | bytes] = ()
    names_file: bool = True


def seeds_of(subjects):
    return [
        bytes([index]) + (seed.encode() if isinstance(seed, str) else seed)
        for index, subject in enumerate(subjects)
        for seed in subject.seeds or [subject.path.read_bytes()]
    ]


def subject_of(subjects, data):
    return subjects[data[0] % len(subjects)]


def attempt(subjects, data):
    """Put the input in the file that its first byte chooses, use it, and put the file back."""
    path, use, *_ = subject_of(subjects, data)
    before = path.read_bytes() if path.exists() else None
    path.write_bytes(data[1:])
    try:
        use(data[1:])
    finally:
        path.unlink() if before is None else path.write_bytes(before)


@cache
def _program(name):
    return typer.main.get_command(application_for([name]))


def run(line, *more):
    """Run a command line, and let any error out."""
    arguments = [*shlex.split(line), *more]
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        _program(arguments[0]).main(arguments, standalone_mode=False)


def one_of(*lines):
    """A use that runs one of the command lines. The input's length chooses it."""
    return lambda data: run(lines[len(data) % len(lines)])


def written(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def examples(language, pages="*"):
    """The manual's code blocks in that language."""
    texts = [page.read_text() for page in sorted(ROOT.glob(f"docs/**/{pages}.md"))]
    blocks = (re.findall(r"(?ms)^```(\w*)[^\n]*\n(.*?)^```", text) for text in texts)
    return [text for page in blocks for name, text in page if re.fullmatch(language, name)]
