"""The manual's pages, and the fenced blocks in them."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    page: str
    section: str
    kind: str
    file: str
    text: str


def sections():
    for page in PAGES:
        for section in re.split(r"(?m)^## ", page.read_text(encoding="utf-8")):
            title = section.splitlines()[0]
            yield [Block(page.stem, title, *found) for found in FENCED.findall(section)]


BLOCKS = [block for section in sections() for block in section]


def loose(*kinds):
    """The blocks of these kinds that are not files of a transcript, as test parameters."""
    return [
        pytest.param(block, id=f"{block.page}: {block.section}")
        for block in BLOCKS
        if block.kind in kinds and not block.file
    ]


def shell(command):
    if os.name == "nt":
        pytest.skip("the examples are written for a POSIX shell")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        env={**os.environ, "PATH": path, "COLUMNS": "100", "NO_COLOR": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
