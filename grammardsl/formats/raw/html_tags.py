"""What HTML's elements mean for the text, and how a page is told from other markup."""

from __future__ import annotations

from collections.abc import Sequence

from grammardsl.base.lazy import expression


def _tags(names: str) -> set[str]:
    return set(names.split())


STYLES = {
    tag: style
    for style, names in {
        "bold": "b strong",
        "italic": "i em cite dfn var",
        "code": "code kbd samp tt pre",
        "link": "a",
        "heading": "h1 h2 h3 h4 h5 h6",
        "item": "li dt dd",
        "cell": "td th",
        "quote": "blockquote q",
    }.items()
    for tag in names.split()
}
BLOCKS = _tags(
    "address article aside blockquote body button caption center dd details dialog dir div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li main "
    "menu nav ol optgroup option p pre search section select summary table tbody td textarea tfoot "
    "th thead tr ul"
)
HIDDEN = _tags(
    "annotation audio canvas datalist iframe noembed noframes noscript script style svg template "
    "title video xml"
)
VOID = _tags("area base br col embed frame hr img input link meta param source track wbr")
_KNOWN = {*STYLES, *BLOCKS, *HIDDEN, *VOID} - {"annotation", "xml"} | _tags(
    "abbr big colgroup del font head ins label mark path picture small span strike sub sup u"
)
_PAGE = expression(r"(?is)\s*(?:(?><\?.*?>|<!--.*?-->)\s*)*+<(?:!doctype\s+html|html[\s>])")
_TAG = expression(r"</?([A-Za-z][\w:.-]*+)(?:\s[^<>]*+)?/?>")


def is_page(sample: Sequence[str], suffix: str) -> bool:
    text = "\n".join(sample)
    named = suffix in (".html", ".htm", ".xhtml") and "<" in text
    return named or _PAGE.match(text) is not None


def is_fragment(sample: Sequence[str]) -> bool:
    """Whether it starts with a tag, and has none that HTML lacks."""
    text = "\n".join(sample).lstrip()
    tags = [tag.lower() for tag in _TAG.findall(text)]
    opens = _TAG.match(text) or text.startswith("<!--")
    return bool(opens and tags[1:]) and all(tag in _KNOWN or "-" in tag for tag in tags)
