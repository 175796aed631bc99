"""Gender and plural for entries that leave them out, from the optional `german-nouns` package."""

from __future__ import annotations

import csv
import sys
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

INSTALL = 'pip install "grammardsl[german]"'
_SHORTEST_HEAD = 4


class Listed(NamedTuple):
    gender: str
    plural: str
    genitive: str
    weak: bool


@cache
def _rows() -> dict[bytes, bytes]:
    """Each lemma's row, unparsed. The package's own reader takes seconds to parse them all."""
    spec = find_spec("german_nouns")
    folders = spec.submodule_search_locations if spec else None
    if not folders or not (path := Path(folders[0], "nouns.csv")).is_file():
        return {}
    rows: dict[bytes, bytes] = {}
    with path.open("rb") as lines:
        for line in lines:
            lemma, _, rest = line.partition(b",")
            if not rows or rest.startswith((b"Substantiv,", b'"Substantiv,adj')):
                rows.setdefault(lemma, line)
    return rows


def can_be_added() -> bool:
    """Whether installing the extra would bring the lexicon. It has none for Python 3.13."""
    return sys.version_info < (3, 13) and find_spec("german_nouns") is None


@lru_cache(maxsize=4096)
def look_up(noun: str) -> Listed | None:
    """A compound that is not listed declines like its longest listed end."""
    rows = _rows()
    for cut in range(max(1, len(noun) - _SHORTEST_HEAD + 1)):
        start, head = noun[:cut], noun[cut:]
        if cut not in (1, 2) and (line := rows.get((head[:1].upper() + head[1:]).encode())):
            return _listed(start, head, line)
    start, hyphen, head = noun.rpartition("-")
    return _listed(start + hyphen, head, line) if (line := rows.get(head.encode())) else None


def _listed(start: str, head: str, line: bytes) -> Listed:
    row = dict(zip(*csv.reader([_rows()[b"lemma"].decode(), line.decode()]), strict=False))

    def first(column: str) -> str:
        return row.get(column) or row.get(f"{column} 1") or ""

    def form(column: str) -> str:
        found = first(column)
        return found and start + (found if head[:1].isupper() else found.lower())

    gender = first("genus")
    weak = gender == "m" and first("akkusativ singular") in (
        first("lemma") + e for e in ("n", "en")
    )
    return Listed(gender, form("nominativ plural"), form("genitiv singular"), weak)
