"""The index of a large file of cases, kept in the user's cache so that it is filed only once.

An index is named after the digest of the cases. Its first line has the format's version and a
checksum, and the rest is JSON. One that is missing, damaged or of another version is made again.
"""

from __future__ import annotations

import json
import os
import tempfile
from contextlib import suppress
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any
from zlib import crc32

from grammardsl.base.collector import collector_paused
from grammardsl.base.user_folders import cache_folder
from grammardsl.scans.analogy.case_file import read_case, read_cases
from grammardsl.scans.analogy.cases import CaseBase

_VERSION = 1
"""Raise it whenever the same cases would be filed differently."""
_SMALLEST = 100_000
"""Characters in a file that is worth an index."""
_KEPT = 8


class IndexedCases:
    """Cases with no index are checked at once, and filed when a sentence first needs them."""

    @collector_paused()
    def __init__(self, text: str, path: Path, broad: bool = False) -> None:
        self._text, self._path, self._broad = text, path, broad
        self._place = _place(text, broad) if len(text) >= _SMALLEST else None
        self._index = _read(self._place) if self._place else None
        self._sentences = [] if self._index else read_cases(text, path)
        labels = (span.label for case in self._sentences for span in case.spans)
        self.labels: frozenset[str] = frozenset(self._index["labels"] if self._index else labels)

    @cached_property
    def base(self) -> CaseBase:
        with collector_paused():
            if self._index:
                lines, path = self._text.split("\n"), self._path
                return CaseBase.from_json(
                    self._index, lambda n: read_case(lines[n - 1], path, n), self._broad
                )
            base = CaseBase.of({case.place.line: case for case in self._sentences}, self._broad)
            if self._place:
                with suppress(OSError):
                    _write(self._place, {"labels": sorted(self.labels), **base.to_json()})
            return base


def _place(text: str, broad: bool) -> Path:
    digest = sha256(text.encode(errors="surrogatepass")).hexdigest()
    return cache_folder() / "analogy" / f"{digest[:32]}{'-broad' if broad else ''}.index"


def _header(body: bytes) -> bytes:
    return b"# grammardsl analogy index, version %d, checksum %08x" % (_VERSION, crc32(body))


def _read(place: Path) -> dict[str, Any] | None:
    try:
        header, _, body = place.read_bytes().partition(b"\n")
    except OSError:
        return None
    return json.loads(body) if header == _header(body) else None


def _write(place: Path, index: dict[str, Any]) -> None:
    body = json.dumps(index, separators=(",", ":"), check_circular=False).encode() + b"\n"
    place.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=place.parent) as folder:
        draft = Path(folder) / place.name
        draft.write_bytes(b"%s\n%s" % (_header(body), body))
        draft.replace(place)
    for old in sorted(place.parent.glob("*.index"), key=os.path.getmtime)[:-_KEPT]:
        old.unlink()
