import pytest

from grammardsl.workspace.state import Workspace
from tests.workspace.project import shorten_pauses, write_project


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path / "project")


@pytest.fixture
def opened(monkeypatch):
    shorten_pauses(monkeypatch)
    workspaces = []

    def open_workspace(*arguments):
        workspaces.append(workspace := Workspace(*arguments))
        workspace.start()
        workspace.settle()
        return workspace

    yield open_workspace
    for workspace in workspaces:
        workspace.close()
