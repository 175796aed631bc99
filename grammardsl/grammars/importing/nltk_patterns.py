"""NLTK's tag patterns, written as ours.

NLTK runs a regular expression over the text "<DT><NN>". Whatever could match part of a tag, or run
from one tag into the next, has no meaning item by item, so it is refused.
"""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass

from grammardsl.base.lazy import expression
from grammardsl.language.finite_regex import spelled_out
from grammardsl.model.tag_patterns import TagPattern, escape_tag, tag_patterns

_TOKEN = expression(r"<[^<>{}]+>|\((?:\?:)?|[)|^$]|(?:[?*+]|\{(?:\d+,?|\d*,\d+)\})\??")
_ATOM = expression(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?[:=!]|[*+?]+|.")
_GLOB = expression(r"(?:\.\*|\\\W|[^\\.^$*+?()\[\]|])+")
_MOST_SPELLED = 12


class PatternError(Exception):
    """Why a pattern has no exact equivalent."""


@dataclass(frozen=True)
class Pattern:
    """`first` are the tags that a match can start with, and `later` those that can follow them."""

    text: str = ""
    nullable: bool = True
    first: tuple[TagPattern, ...] = ()
    later: tuple[TagPattern, ...] = ()
    is_choice: bool = False

    @property
    def grouped(self) -> str:
        return f"({self.text})" if self.is_choice else self.text


def read_pattern(source: str, notes: list[str]) -> Pattern:
    """Raises PatternError. `notes` gains a line for each part that NLTK can never match."""
    source = re.sub(r"\s", "", source)
    tokens, position = [], 0
    while position < len(source):
        if not (found := _TOKEN.match(source, position)):
            raise PatternError(
                f'"{source[position:]}" is not a tag in angle brackets, a group or a repetition.'
            )
        tokens.append(found[0])
        position = found.end()
    if not tokens:
        return Pattern()
    if tokens.count("(") + tokens.count("(?:") > 200:
        raise PatternError("this pattern has too many groups.")
    tokens.reverse()
    pattern = _choice(tokens, notes)
    if tokens:
        raise PatternError('this pattern has a ")" too many.')
    return pattern


def _choice(tokens: list[str], notes: list[str]) -> Pattern:
    options = [_series(tokens, notes)]
    while tokens and tokens[-1] == "|":
        tokens.pop()
        options.append(_series(tokens, notes))
    return Pattern(
        " | ".join(each.text for each in options),
        any(each.nullable for each in options),
        tuple(tag for each in options for tag in each.first),
        tuple(tag for each in options for tag in each.later),
        len(options) > 1,
    )


def _series(tokens: list[str], notes: list[str]) -> Pattern:
    whole = Pattern()
    while tokens and tokens[-1] not in "|)":
        part = _term(tokens, notes)
        whole = Pattern(
            f"{whole.text} {part.text}".strip(),
            whole.nullable and part.nullable,
            whole.first + (part.first if whole.nullable else ()),
            whole.later + part.later + (part.first if whole.first else ()),
        )
    if not whole.text:
        raise PatternError('a group or a choice is empty. For an optional part, write "?".')
    return whole


def _term(tokens: list[str], notes: list[str]) -> Pattern:
    token = tokens.pop()
    if token in "^$":
        return Pattern(token)
    if token[0] == "<":
        choices = _tag_choices(token[1:-1], notes)
        text = "." if "*" in choices else f"<{'|'.join(choices) or '!*'}>"
        part = Pattern(text, False, tag_patterns("|".join(choices)))
    elif token[0] == "(":
        inner = _choice(tokens, notes)
        if not tokens:
            raise PatternError('a "(" is never closed.')
        tokens.pop()
        part = Pattern(f"({inner.text})", inner.nullable, inner.first, inner.later)
    else:
        raise PatternError(f'"{token}" has nothing to repeat, or is a form that scans lack.')
    if not tokens or tokens[-1][0] not in "?*+{":
        return part
    count = tokens.pop().replace("{,", "{0,")
    return Pattern(
        part.text + count,
        part.nullable or re.match(r"[?*]|\{0+\b", count) is not None,
        part.first,
        part.later + (() if count[0] == "?" else part.first),
    )


def _tag_choices(source: str, notes: list[str]) -> list[str]:
    """The regular expression between NLTK's angle brackets, as choices between ours."""
    options: list[list[str]] = [[]]
    depth = 0
    for atom in _ATOM.findall(source):
        depth += (atom[0] == "(") - (atom == ")")
        if depth < 0:
            break
        if atom == "|" and not depth:
            options.append([])
        else:
            options[-1].append(atom)
    if depth:
        raise PatternError(
            f'the round brackets in <{source}> do not pair. For the tag, write "\\(".'
        )
    choices: list[str] = []
    for atoms in filter(None, options):
        text = "".join(atoms)
        if atoms[-1] == "$":
            notes.append(f'NLTK never matches {text}, because its "$" has no backslash.')
            continue
        with warnings.catch_warnings(action="ignore"):  # `re` frowns at sets such as [[(]
            _check_stays_in_tag(atoms, source)
        words = spelled_out(text)
        if _GLOB.fullmatch(text):
            pieces = [""]
            for piece in re.findall(r"\.\*|\\.|.", text):
                pieces[-1:] = [pieces[-1], ""] if piece == ".*" else [pieces[-1] + piece[-1]]
            # Our ".*" is a star too, so a full stop before a star needs its backslash.
            choices.append("*".join(re.sub(r"\.$", r"\\.", escape_tag(p)) for p in pieces))
        elif text == ".+":
            choices.append("*")
        elif words is not None and len(words) <= _MOST_SPELLED:
            choices += map(escape_tag, sorted(words - {""}))
        else:
            escaped = re.sub(r"\\.|/", lambda found: found[0].rjust(2, "\\"), text)
            choices.append(f"/{escaped}/")
    return list(dict.fromkeys(choices))


def _check_stays_in_tag(atoms: list[str], source: str) -> None:
    if any(atom in "^$" or re.fullmatch(r"\\[^\WdDwWsS]", atom) for atom in atoms):
        raise PatternError(f"<{source}> has an anchor or an escape that looks outside the tag.")
    for atom, following in zip(atoms, [*atoms[1:], ""], strict=True):
        if atom[0] == "[" and "." in re.sub(r"\\.", "", atom):
            raise PatternError(f'NLTK garbles a full stop inside [ ]. In <{source}>, write "\\.".')
        if atom == "(" and following.startswith("?"):
            raise PatternError(f"<{source}> has a kind of group that cannot be converted.")
    try:
        re.compile("".join(atoms))
    except (re.error, RecursionError) as error:
        raise PatternError(f"<{source}> is not a regular expression: {error}.") from None
    # To get into the next tag takes two characters, ">" and "<". One alone is harmless.
    leaky = [
        index
        for index, atom in enumerate(atoms)
        if len(atom) > 1 and atom[0] in "[\\" and re.search(atom, "<>{}")
    ]
    if leaky:
        repeats = [index for index, atom in enumerate(atoms) if atom[0] in "*+"]
        looped = any(at == leaky[0] + 1 or atoms[at - 1] == ")" for at in repeats)
        if len(leaky) > 1 or looped or "(?=" in atoms or "(?!" in atoms:
            raise PatternError(
                f"in NLTK, {atoms[leaky[0]]} in <{source}> can run on into the next tag. "
                'List the characters that you mean, or use ".".'
            )


def may_share_a_tag(ones: tuple[TagPattern, ...], others: tuple[TagPattern, ...]) -> bool:
    """False only if it is certain that no tag fits both."""

    def opening(pattern: TagPattern) -> str:
        if not pattern.is_regex:
            return pattern.pieces[0]
        found = re.match(r"\w+(?![?*])", pattern.pieces[0])
        return found[0] if found else ""

    def overlap(one: TagPattern, other: TagPattern) -> bool:
        for literal, pattern in (one, other), (other, one):
            if len(literal.pieces) == 1 and not literal.is_regex:
                return pattern.matches(literal.pieces[0])
        return opening(one).startswith(opening(other)) or opening(other).startswith(opening(one))

    return any(overlap(one, other) for one in ones for other in others)
