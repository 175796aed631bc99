import pytest

from tests.server.client import Client

FILES = {
    "grammar.toml": 'scans = ["np.scan", "pp.scan"]\ncorpus = "corpus.txt"\n',
    "common.defs": "noun = <NN>\n",
    "np.scan": 'use "common.defs"\n[np <DT> noun]\n[np words("names.txt")]\n',
    "pp.scan": "# Prepositions\n[pp <IN> <np>]\n",
    "names.txt": "zed\n",
    # Of the reference's five brackets the grammar finds three, and it builds one more.
    "corpus.txt": """\
[np the/DT file/NN] is/VBZ [pp in/IN [np a/DT ```/NN]]
[np the/DT big/JJ file/NN] ends/VBZ
[np the/DT menu/NN bar/NN] ends/VBZ
""",
}


@pytest.fixture
def grammar(tmp_path):
    (folder := tmp_path / "my grammar é").mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def running():
    client = Client()
    yield client
    assert client.end() == 0


@pytest.fixture
def client(running):
    """One server serves a whole module, as starting it takes longer than any test."""
    yield running
    for path in [*running.texts]:
        running.close(path)
