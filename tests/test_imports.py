"""No module is part of a cycle. `lint-imports` holds the layers between packages."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def modules():
    for base, package in ((ROOT, "grammardsl"), (ROOT / "tui", "grammardsl_tui")):
        for path in (base / package).rglob("*.py"):
            name = ".".join(path.relative_to(base).with_suffix("").parts)
            yield name.removesuffix(".__init__"), path


@pytest.fixture(scope="module")
def imports():
    """What each module imports anywhere in it: in a function, or for types alone, too."""
    paths = dict(modules())
    found = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                found[name] |= {each if each in paths else node.module for each in inner}
    return found


def test_no_module_imports_itself_through_others(imports):
    assert set(imports) <= set(TopologicalSorter(imports).static_order())
