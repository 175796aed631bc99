import pytest

from grammardsl.base.diagnostics import CorpusError
from grammardsl.formats.corpora import read_sentences
from grammardsl.formats.reading import ReadOptions


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """The sentences of a file with that content, whose name gives nothing away."""
    path = tmp_path_factory.mktemp("formats") / "corpus"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_sentences([path], ReadOptions(**options)))

    return read


@pytest.fixture(scope="session")
def shown(read):
    """The same, in bracket notation."""
    return lambda content, **options: [str(sentence) for sentence in read(content, **options)]


@pytest.fixture(scope="session")
def fault(read):
    """The one diagnostic that reading that content raises."""

    def fault(content, **options):
        with pytest.raises(CorpusError) as raised:
            read(content, **options)
        [diagnostic] = raised.value.diagnostics
        return diagnostic

    return fault
