"""The pure functions that a formula may call. Every value is text, and None is no value."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal, DecimalException
from inspect import Parameter, signature
from typing import NamedTuple

import regex

from grammardsl.base.limits import REGEX_SECONDS
from grammardsl.language import calendar
from grammardsl.model.spelling import fold, twin

_LONGEST_NUMBER = 60
_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBERS = {
    **{word: value for value, word in enumerate(_SMALL.split())},
    **{word: 10 * value for value, word in enumerate(_TENS.split(), 2)},
}
_SCALES = {"dozen": 12, "hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_ORDINALS = {"first": "one", "second": "two", "third": "three", "fifth": "five"}
_ORDINALS |= {"eighth": "eight", "ninth": "nine", "twelfth": "twelve"}
_DIGITS = re.compile(r"([-+]?(?:(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?|\.\d+))(?:st|nd|rd|th)?")


def number(text: str) -> str | None:
    """A number in digits or English words, such as "1,200", "5th" or "twenty-five", in digits."""
    total = group = Decimal(0)
    words = re.split(r"\s+|(?<=[a-z])-", fold(text).strip())
    counted = False
    for word in words if len(text) <= _LONGEST_NUMBER else ():
        plain = _ORDINALS.get(word) or re.sub("th$", "", re.sub("ieth$", "y", word))
        if plain in _SCALES:
            group = (group if counted else Decimal(1)) * _SCALES[plain]
            total, group = (total + group, Decimal(0)) if _SCALES[plain] > 100 else (total, group)
        elif plain in _NUMBERS:
            if group % (10 if _NUMBERS[plain] < 10 else 100):
                return None  # "one two" is two numbers
            group += _NUMBERS[plain]
        elif not counted and (digits := _DIGITS.fullmatch(word)):
            group = Decimal(digits[1].replace(",", ""))
        elif word != ("and" if counted else "a"):
            return None
        counted = counted or word != "a"
    return _spelled(total + group) if counted else None


def _spelled(value: Decimal) -> str:
    return f"{value.normalize() + 0:f}"


def _arithmetic(operation: Callable[[Decimal, Decimal], Decimal]) -> Callable[..., str | None]:
    def apply(one: str, other: str) -> str | None:
        left, right = number(one), number(other)
        try:
            return left and right and _spelled(operation(Decimal(left), Decimal(right)))
        except DecimalException:
            return None

    return apply


def pad(text: str, width: str) -> str | None:
    return text.zfill(int(width)) if width.isdecimal() and len(width) < 3 else None


def find(text: str, expression: regex.Pattern[str]) -> str | None:
    """The first match, or its first group if it has one."""
    found = expression.search(text, timeout=REGEX_SECONDS)
    found = found or expression.search(twin(text), timeout=REGEX_SECONDS)
    return found[min(expression.groups, 1)] if found else None


def replace(text: str, expression: regex.Pattern[str], new: str) -> str:
    return expression.sub(lambda _: new, text, count=1000, timeout=REGEX_SECONDS)


class Function(NamedTuple):
    """`takes_expression` says that its second argument is a regular expression."""

    call: Callable[..., str | None]
    example: str
    takes_expression: bool = False

    @property
    def arguments(self) -> int:
        given = signature(self.call).parameters.values()
        return sum(each.default is Parameter.empty for each in given)


FUNCTIONS = {
    "lower": Function(lambda text: text.lower(), "lower(unit)"),
    "upper": Function(lambda text: text.upper(), "upper(code)"),
    "pad": Function(pad, "pad(day, 2)"),
    "number": Function(number, "number(amount)"),
    "add": Function(_arithmetic(Decimal.__add__), "add(year, 1900)"),
    "multiply": Function(_arithmetic(Decimal.__mul__), "multiply(amount, 1000)"),
    "find": Function(find, r"find(code, /\d+/)", True),
    "replace": Function(replace, r'replace(phone, /\D/, "")', True),
    "when": Function(lambda _, text: text, 'when(minus, "-")'),
    "near": Function(calendar.near, "near(date, document.date, 365)"),
    "shift": Function(calendar.shift, 'shift(document.date, -1, "day")'),
    "nearest": Function(calendar.nearest, 'nearest(document.date, "12-24")'),
    "last": Function(calendar.last, 'last(document.date, "Monday")'),
    "next": Function(calendar.following, 'next(document.date, "03")'),
}
