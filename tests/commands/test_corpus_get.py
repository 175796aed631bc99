"""Every test fetches from a server of its own, on loopback."""

import hashlib
import os
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from grammardsl.formats import public_corpora

FILES = {"conll2000/train.txt": "a DT B-NP\n", "conll2000/test.txt": "b NN B-NP\n"}


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


def pack(path, files):
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return hashlib.sha256(path.read_bytes()).hexdigest()


def cached():
    return [path for path in Path(os.environ["XDG_CACHE_HOME"]).rglob("*") if path.is_file()]


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    served = HTTPServer(("127.0.0.1", 0), partial(Quiet, directory=tmp_path / "site"))
    threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("GRAMMARDSL_CORPUS_URL", f"http://127.0.0.1:{served.server_port}/")
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("NLTK_DATA", raising=False)
    yield served
    served.shutdown()
    served.server_close()


@pytest.fixture
def publish(tmp_path, monkeypatch):
    def publish(files):
        digest = pack(tmp_path / "site/conll2000.zip", files)
        corpus = replace(public_corpora.CORPORA["conll2000"], sha256=digest)
        monkeypatch.setitem(public_corpora.CORPORA, "conll2000", corpus)

    return publish


def test_a_corpus_is_fetched_once_and_its_paths_printed(run, publish):
    publish(FILES)
    first = run("corpus get conll2000")
    assert [Path(line).read_text() for line in first.out.splitlines()] == [*FILES.values()]
    assert "Licence" in first.err
    Path("site/conll2000.zip").unlink()
    assert run("corpus get conll2000").out == first.out


def test_a_cache_that_lost_a_file_is_filled_again(run, publish):
    publish(FILES)
    train = Path(run("corpus get conll2000").out.splitlines()[0])
    train.unlink()
    assert run("corpus get conll2000").status == 0
    assert train.exists()


def test_a_wrong_checksum_keeps_nothing(run):
    pack(Path("site/conll2000.zip"), FILES)
    outcome = run("corpus get conll2000")
    assert (outcome.status, outcome.out, cached()) == (2, "", [])
    assert "SHA-256" in outcome.err


def test_an_archive_cannot_write_outside_its_folder(run, publish):
    publish(FILES | {"../../stray.txt": "x"})
    assert "outside its folder" in run("corpus get conll2000").err
    assert cached() == []


def test_failures_say_how_to_work_offline(run, server):
    assert "404" in run("corpus get treebank").err
    server.shutdown()
    server.server_close()
    outcome = run("corpus get treebank")
    assert outcome.status == 2
    assert "DIR/corpora/treebank.zip" in outcome.err


@pytest.mark.parametrize("zipped", [True, False])
def test_a_copy_under_nltk_data_comes_first(run, monkeypatch, zipped):
    archive = Path("mine/corpora/treebank.zip")
    pack(archive, {"treebank/combined/wsj_0001.mrg": "(S (NN x))\n"})
    if not zipped:
        with zipfile.ZipFile(archive) as opened:
            opened.extractall(archive.parent)
        archive.unlink()
    monkeypatch.setenv("NLTK_DATA", f"absent{os.pathsep}mine")
    outcome = run("corpus get treebank")
    assert (Path(outcome.out.strip()) / "wsj_0001.mrg").is_file()
    assert ("SHA-256 is not" in outcome.err) == zipped
