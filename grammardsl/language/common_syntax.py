"""A quick way to read the commonest patterns. The grammar in `syntax` is the authority.

It gives up on whatever is rare or wrong, so every error message comes from that grammar.
"""

from __future__ import annotations

from collections.abc import Callable

from grammardsl.base.expressions import regex_fault
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_COUNT
from grammardsl.language import patterns as p
from grammardsl.language import tokens
from grammardsl.model.tag_patterns import tag_patterns

# Outside quotes only ASCII is read here, as `re` and the grammar differ on what else is a letter.
_NAME = r"[A-Za-z_][A-Za-z0-9_-]*+"
_TAG = r"[A-Za-z0-9_$*.,:-]++"
_WORD = r'"[^"\\\s][^"\\\n]*+"'
_SPACE = r"[ \t\n]*+"
_FEATURE = rf"{_NAME}=[A-Za-z0-9_+:.,'-]++[ \t\n]++"
_TOKEN = expression(
    rf"(?:(?P<item><(?P<tags>{_TAG}(?:\|{_TAG})*+)(?: (?P<heads>{_WORD}(?:\|{_WORD})*+))?>)"
    rf"|(?P<test>{tokens.ITEM_TEST})|(?P<word>{_WORD})|(?P<name>{_NAME})"
    rf"|(?P<regex>{tokens.REGEX})"
    rf"|(?P<bracket>\[(?P<label>/?[A-Za-z0-9_$'-]++)[ \t\n]++(?P<features>(?:{_FEATURE})*+))"
    r"|(?P<count>(?:[?*+]|\{(?P<least>[0-9]{1,4})(?P<most>,[0-9]{0,4})?\})\??)"
    rf"|(?P<sign>[\]()|&!@.^$])|(?P<end>\Z)){_SPACE}"
)
_HEAD = expression(_WORD)
_DEFINES = expression(rf"({_NAME}){_SPACE}=(?!>){_SPACE}")
_SPECIAL = frozenset((*tokens.KEYWORDS, "words", "table"))
_COUNTS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_DEEPEST = 8


class UncommonError(Exception):
    """The statement is left to the grammar."""


def read_common(
    text: str, item_test: Callable[[str, int], p.OneItem]
) -> tuple[p.Name | None, p.Pattern]:
    """The name that a statement defines, if any, and its pattern.

    `item_test` reads angle brackets that hold more than tags and words, given their text and place.
    """
    defines = _DEFINES.match(text)
    reader = _Reader(text, defines.end() if defines else 0, item_test)
    return p.Name(defines[1], 0) if defines else None, reader.choice("", 0)


class _Reader:
    def __init__(self, text: str, at: int, item_test: Callable[[str, int], p.OneItem]) -> None:
        self.text, self.item_test = text, item_test
        self.go_to(at)

    def go_to(self, at: int) -> None:
        if (token := _TOKEN.match(self.text, at)) is None:
            raise UncommonError
        self.token = token
        self.sign = "" if token.lastgroup == "end" else token["sign"]

    def choice(self, closer: str, depth: int) -> p.Pattern:
        options = []
        while True:
            terms = [self.term(depth)]
            while self.sign not in ("|", closer):
                terms.append(self.term(depth))
            options.append(terms[0] if len(terms) == 1 else p.Series(tuple(terms)))
            last = self.sign == closer
            self.go_to(self.token.end())
            if last:
                return options[0] if len(options) == 1 else p.Choice(tuple(options))

    def term(self, depth: int) -> p.Pattern:
        if depth > _DEEPEST:
            raise UncommonError
        sign, at = self.sign, self.token.start()
        if sign in ("&", "!", "@"):
            self.go_to(self.token.end())
            body = self.term(depth + 1)
            text = " ".join(self.text[at : self.token.start()].split())
            return p.Head(body) if sign == "@" else p.Ahead(body, sign == "!", text)
        pattern = self.primary(depth)
        if (token := self.token).lastgroup != "count":
            return pattern
        self.go_to(token.end())
        count = token["count"]
        if count[0] == "{":
            least, limit = int(token["least"]), (token["most"] or f",{token['least']}")[1:]
            most = int(limit) if limit else None
            if not least <= (least if most is None else most) <= MAX_COUNT:
                raise UncommonError
        else:
            least, most = _COUNTS[count[0]]
        return p.Repeat(pattern, least, most, len(count) > 1 and count[-1] == "?")

    def primary(self, depth: int) -> p.Pattern:
        token, sign = self.token, self.sign
        kind, at = token.lastgroup, token.start()
        self.go_to(token.end())
        if kind == "item":
            conditions: tuple[p.Condition, ...] = ()
            if token["heads"]:
                found = _HEAD.finditer(self.text, *token.span("heads"))
                heads = tuple(p.Words(each[0][1:-1], each[0], each.start()) for each in found)
                conditions = (p.Condition(heads, False),)
            return p.OneItem(tag_patterns(token["tags"]), False, conditions, token["item"], at)
        if kind == "word":
            return p.Words(token["word"][1:-1], token["word"], at)
        if kind == "name" and token["name"] not in _SPECIAL:
            return p.Name(token["name"], at)
        if kind == "bracket":
            label, retag = token["label"], token["label"][0] == "/"
            features = dict(each.split("=") for each in token["features"].split())
            if not (retag and features):
                body = self.choice("]", depth + 1)
                pairs = tuple(sorted(features.items()))
                return p.Bracket(label[retag:], retag, pairs, None, body, at)
        if kind == "test" and token["test"].isascii():
            return self.item_test(token["test"], at)
        if kind == "regex" and not regex_fault(source := token["regex"][1:-1]):
            return p.Regex(source, token["regex"], at)
        if sign == "(":
            return self.choice(")", depth + 1)
        if sign == ".":
            return p.OneItem((), False, (), ".", at)
        if sign in ("^", "$"):
            return p.Edge(sign)
        raise UncommonError
