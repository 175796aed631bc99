"""What keeps an item from passing a test, where its word and tag alone do not show it."""

from __future__ import annotations

from collections.abc import Iterable

from grammardsl.language import item_tests as t
from grammardsl.model.layout import COMPUTED
from grammardsl.model.spelling import fold


def hidden_causes(tests: Iterable[t.ItemTest], item: t.FlatItem) -> str:
    """The end of a message, such as ", which has space=yes", or "" if there is nothing to add."""
    causes = dict.fromkeys(cause for test in tests for cause in _causes(test, item) or ())
    return f", which {' and '.join(causes)}" if causes else ""


def _causes(test: t.ItemTest, item: t.FlatItem) -> list[str] | None:
    """None if it fails for a reason that is plain to see."""
    if test.passes(item):
        return []
    match test:
        case t.AllOf():
            parts = [_causes(part, item) for part in test.tests]
            return None if None in parts else [cause for part in parts for cause in part or ()]
        case t.AnyOf():
            return next(filter(None, (_causes(part, item) for part in test.tests)), None)
        case t.HeadIs() if fold(item.word) in map(fold, test.words):
            return ["is in another letter case"]
        case t.HasFeature(name) | t.Not(t.HasFeature(name)) if name in COMPUTED:
            values = "|".join(value for own, value in item.features if own == name)
            return [f"has {name}={values}" if values else f"has no {name}"]
        case t.HasFeature(name) if name.endswith("]") and name.startswith(("[", "==[")):
            case = ", in this letter case" * name.startswith("=")
            return [f"is no mention of any {name.lstrip('=')[1:-1]} in this document{case}"]
    return None
