"""Completing inside the braces of a formula."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from grammardsl.base.lazy import expression
from grammardsl.editing.offers import Offer
from grammardsl.language.formulas import DOCUMENT
from grammardsl.language.functions import FUNCTIONS
from grammardsl.language.tokens import NAME, REGEX, STRING, VALUE

_CLOSED = rf'(?:{STRING}|{REGEX}|[^{{}}"/])*+'
_OPEN = expression(rf"{NAME}=(?:{VALUE}|\{{{_CLOSED}\}})*+\{{({_CLOSED})$")
_TYPED = expression(
    rf"(?:(?P<owner>{NAME}|\))\.|(?P<of>text|earlier|later)\(\s*)?(?P<typed>{NAME})?$"
)
_LABEL = expression(r"\[\s*([\w$'-]+)")
_EXAMPLES = {name: function.example for name, function in FUNCTIONS.items()} | {
    "text": "text(month)",
    "earlier": "earlier(date)",
    "later": "later(year)",
}


def in_formula(
    before: str,
    rule: str,
    definitions: Mapping[str, str],
    labels: Iterable[Offer],
    features: Iterable[str],
    fields: Iterable[str],
) -> tuple[str, list[Offer]] | None:
    """None outside braces. `labels` and `features` are the grammar's, `fields` the documents'."""
    if not (opened := _OPEN.search(before)) or not (found := _TYPED.search(opened[1])):
        return None
    typed = found["typed"] or ""
    if found["owner"] == DOCUMENT:
        return typed, [Offer(name, "a field of the document") for name in fields]
    if found["owner"]:
        return typed, [Offer(name, "a feature") for name in features]
    if found["of"] in ("earlier", "later"):
        return typed, [*labels]
    texts, seen = [rule], set[str]()
    for text in texts:
        used = [n for n in re.findall(NAME, text) if n in definitions and n not in seen]
        seen.update(used)
        texts += map(definitions.__getitem__, used)
    inside = " ".join(texts)
    names = [*_LABEL.findall(inside), *(o.text for o in labels if f"<{o.text}" in inside)]
    offers = [Offer(name, "a part") for name in names]
    if not found["of"]:
        offers += (Offer(name, "a feature") for name in re.findall(rf"({NAME})=", rule))
        offers += (Offer(f"{name}(", example) for name, example in _EXAMPLES.items())
        offers.append(Offer(f"{DOCUMENT}.", "a field of the document"))
    return typed, offers
