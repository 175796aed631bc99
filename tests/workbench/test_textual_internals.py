"""What the workbench needs of Textual's private names. Run this first when moving the pin."""

import ast
import inspect
import re
import tomllib
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name

import pytest
from textual.app import App
from textual.widgets import Input, Static, TextArea

ROOT = Path(__file__).parents[2]
TUI = ROOT / "tui" / "grammardsl_tui"

PARAMETERS = {
    "textual._compositor:LayoutUpdate": ["strips", "region"],
    "textual._compositor:Compositor.render_strips": ["self", "size"],
    "textual.app:App._display": ["self", "screen", "renderable"],
    "textual.app:App._check_bindings": ["self", "key", "priority"],
    "textual.app:App._close_all": ["self"],  # only test_app.py uses this one
}


def changed(name):
    return f"{name} has changed in Textual {version('textual')}. Adapt textual_internals.py."


def find(name):
    try:
        return resolve_name(name)
    except (ImportError, AttributeError):
        pytest.fail(changed(name), pytrace=False)


@pytest.fixture
def internals():
    """Imported late, so that the tests that name what is missing still run."""
    return resolve_name("grammardsl_tui.workbench.textual_internals")


class Showing(App):
    def __init__(self, widget):
        super().__init__()
        self.widget = widget

    def compose(self):
        yield self.widget


def test_the_pin_admits_only_the_version_under_test():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"textual=={version('textual')}" in project["dependencies"]


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_private_function_keeps_its_parameters(name):
    assert list(inspect.signature(find(name)).parameters) == PARAMETERS[name], changed(name)


async def test_a_widget_can_be_painted_ahead_of_the_frame(internals, monkeypatch):
    app, sent = Showing(Static("word")), []
    async with app.run_test(size=(8, 2)):
        assert hasattr(app.screen, "_compositor"), changed("Screen._compositor")
        assert internals.shown_rows(app.widget)[0] == "word    ", changed("render_strips")
        with monkeypatch.context() as patch:
            patch.setattr(app, "_display", lambda _, update: sent.append(update))
            internals.paint_now(app.widget, app.widget.region)
    assert "word" in sent[0].render_segments(app.console), changed("LayoutUpdate")


async def test_a_bound_key_can_be_found_and_obeyed_at_once(internals):
    app = Showing(box := Input())
    async with app.run_test():
        assert hasattr(box, "_bindings"), changed("Widget._bindings")
        actions = [binding.action for binding in internals.bindings_for(box, "home")]
        assert actions == ["home"], changed("Widget._bindings")
        box.insert_text_at_cursor("ab")
        obeyed = [await internals.run_binding(box, key) for key in ("home", "f20")]
        assert (obeyed, box.cursor_position) == ([True, False], 0), changed("App._check_bindings")


async def test_a_text_area_wraps_between_the_pieces_that_it_is_given(internals, monkeypatch):
    monkeypatch.setattr("textual._wrap.re_chunk", find("textual._wrap:re_chunk"))
    internals.wrap_between(re.compile(r"[^|]+\|?"))
    app = Showing(area := TextArea("aaaaaa|bbbbbb"))
    async with app.run_test():
        area.wrapped_document.wrap(10)
        assert area.wrapped_document.get_sections(0) == ["aaaaaa|", "bbbbbb"], changed("re_chunk")


def private_names(tree):
    """Those that a module takes from elsewhere, and those that it defines."""
    used, defined = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom | ast.Import):
            for name in (getattr(node, "module", ""), *(alias.name for alias in node.names)):
                used.update(name.split("."))
        elif isinstance(node, ast.Attribute):
            own = isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
            (defined if own else used).add(node.attr)
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            defined.add(node.name)
    return [{name for name in names if re.match("_[a-z]", name)} for names in (used, defined)]


def test_no_other_module_uses_or_overrides_a_private_name():
    paths = (path for path in TUI.rglob("*.py") if path.name != "textual_internals.py")
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in paths}
    ours = {"_replace", "_asdict"}.union(*(private_names(tree)[1] for tree in trees.values()))
    for path, tree in trees.items():
        assert not private_names(tree)[0] - ours, path
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                module = ".".join(path.relative_to(TUI.parent).with_suffix("").parts)
                bases = resolve_name(f"{module}:{node.name}").__mro__
                theirs = (vars(b) for b in bases if b.__module__.startswith(("textual", "rich")))
                _, defined = private_names(node)
                assert not defined & set().union(*theirs), (path, node.name)
