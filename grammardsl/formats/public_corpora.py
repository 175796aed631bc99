"""Public corpora from NLTK's archives: found on this machine, or fetched, checked and cached."""

from __future__ import annotations

import hashlib
import io
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

from grammardsl.base.atomic import move
from grammardsl.base.diagnostics import GrammarDslError, did_you_mean
from grammardsl.base.interrupts import uninterrupted
from grammardsl.base.user_folders import cache_folder

URL_VARIABLE = "GRAMMARDSL_CORPUS_URL"
DEFAULT_URL = "https://raw.githubusercontent.com/nltk/nltk_data/gh-pages/packages/corpora"
MAX_ARCHIVE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
_CACHE_VERSION = "v1"
_TIMEOUT_SECONDS = 30


@dataclass(frozen=True, slots=True)
class PublicCorpus:
    """`parts` are the files and folders to use, inside the archive's folder `name`."""

    name: str
    title: str
    licence: str
    sha256: str
    parts: tuple[str, ...]


CORPORA = {
    "conll2000": PublicCorpus(
        "conll2000",
        "The CoNLL-2000 chunking corpus (Tjong Kim Sang and Buchholz)",
        "NLTK states none. The text is Wall Street Journal material from the Penn Treebank, so "
        "treat it as for non-commercial use only.",
        "01e65164f268366e7caa0db92332a1955d081908c87016e2c7640c3c5279b7cd",
        ("train.txt", "test.txt"),
    ),
    "treebank": PublicCorpus(
        "treebank",
        "The Penn Treebank sample (Marcus et al.)",
        "© 1995 LDC and the University of Pennsylvania. NLTK offers this fragment under fair use, "
        "to illustrate its tools. It is for non-commercial use only.",
        "9da92d76c3666cfb6cddeaed0f7e86b344cce0f0928a286d439e555f19c37399",
        ("combined",),
    ),
}


def get_corpus(name: str, tell: Callable[[str], object] = lambda message: None) -> list[Path]:
    """The paths of a corpus. `tell` hears its licence, and where it came from."""
    if name not in CORPORA:
        advice = did_you_mean(name, CORPORA) or f" Choose from {', '.join(CORPORA)}."
        raise GrammarDslError(f'"{name}" is not a corpus that can be fetched.{advice}')
    corpus = CORPORA[name]
    tell(f"{corpus.title}\nLicence: {corpus.licence}")
    try:
        folder = _from_nltk_data(corpus, tell) or _from_cache_or_server(corpus, tell)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise GrammarDslError(f"{error.filename or cache_folder()}: {cause}.") from None
    return [folder.absolute() / part for part in corpus.parts]


def _from_nltk_data(corpus: PublicCorpus, tell: Callable[[str], object]) -> Path | None:
    for root in filter(None, os.environ.get("NLTK_DATA", "").split(os.pathsep)):
        folder = Path(os.path.expanduser(root)) / "corpora" / corpus.name
        if _is_whole(corpus, folder):
            tell(f"Using the copy in {folder}.")
            return folder
        if (archive := folder.with_suffix(".zip")).is_file():
            tell(f"Using the copy in {archive}.")
            with archive.open("rb") as stream:
                content = stream.read(MAX_ARCHIVE_BYTES)
            digest = hashlib.sha256(content).hexdigest()
            if digest != corpus.sha256:
                tell("Its SHA-256 is not that of the published archive, so scores may differ.")
            return _unpacked(corpus, content, _cached(corpus, digest), str(archive))
    return None


def _from_cache_or_server(corpus: PublicCorpus, tell: Callable[[str], object]) -> Path:
    folder = _cached(corpus, corpus.sha256)
    if _is_whole(corpus, folder):
        tell("Using the cached copy.")
        return folder
    url = f"{(os.environ.get(URL_VARIABLE) or DEFAULT_URL).rstrip('/')}/{corpus.name}.zip"
    tell(f"Fetching {url}")
    content = _download(url, corpus.name)
    if (digest := hashlib.sha256(content).hexdigest()) != corpus.sha256:
        raise GrammarDslError(
            f"The download has the SHA-256 {digest}, not {corpus.sha256}. It is damaged or is "
            "another file, so nothing was kept. Try again."
        )
    tell("The SHA-256 is right.")
    return _unpacked(corpus, content, folder, url)


def _download(url: str, name: str) -> bytes:
    if not url.lower().startswith(("http://", "https://")):
        raise GrammarDslError(f"{URL_VARIABLE} should start with https:// or http://.")
    try:
        with urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            content: bytes = response.read(MAX_ARCHIVE_BYTES)
            return content
    except HTTPError as error:
        error.close()
        cause = f"the server answered {error.code} {error.reason}"
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        cause = str(getattr(reason, "strerror", None) or reason)
    raise GrammarDslError(
        f"{name}.zip cannot be fetched: {cause}. Check the connection, or set {URL_VARIABLE} to a "
        f"mirror. Offline, put the archive at DIR/corpora/{name}.zip and set NLTK_DATA to DIR."
    )


def _cached(corpus: PublicCorpus, digest: str) -> Path:
    return cache_folder() / "corpora" / _CACHE_VERSION / f"{corpus.name}-{digest[:12]}"


def _is_whole(corpus: PublicCorpus, folder: Path) -> bool:
    paths = (folder / part for part in corpus.parts)
    return all(path.is_file() or (path.is_dir() and any(path.iterdir())) for path in paths)


@uninterrupted()
def _unpacked(corpus: PublicCorpus, content: bytes, folder: Path, origin: str) -> Path:
    """Unpack beside `folder` and then rename, so that it is either whole or absent."""
    if _is_whole(corpus, folder):
        return folder
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder.parent) as scratch:
        draft = Path(scratch, "new", corpus.name)
        try:
            _extract(content, draft.parent)
            if not _is_whole(corpus, draft):
                raise zipfile.BadZipFile(f"it lacks {' or '.join(corpus.parts)}")
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            raise GrammarDslError(f"{origin} cannot be used: {error}. Replace it.") from None
        try:
            if folder.exists() and not _is_whole(corpus, folder):
                move(folder, Path(scratch, "old"))
            move(draft, folder)
        except OSError:
            if not _is_whole(corpus, folder):  # otherwise another run got there first
                raise
    return folder


def _extract(content: bytes, target: Path) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise zipfile.BadZipFile(f"it unpacks to more than {MAX_UNPACKED_BYTES:,} bytes")
        for name in archive.namelist():
            if name.startswith("/") or ".." in name.replace("\\", "/").split("/"):
                raise zipfile.BadZipFile(f"{name!r} lies outside its folder")
        archive.extractall(target)  # this makes no links, and sets no permissions
