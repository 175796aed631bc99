"""Dates for formulas. A date is ISO 8601: a year, perhaps with a month or week, and a day.

A year before Christ is written as in TimeML: BC0480.
"""

from __future__ import annotations

import re
from calendar import monthrange
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta

from grammardsl.base.lazy import expression

_DATE = expression(r"(\d{4})(?!\d)(?:-(\d\d)(?:-(\d\d))?|-W(\d\d))?")
_PART = expression(r"(\d\d?)(?:-(\d\d?))?")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_YEAR, _MONTH, _DAY = 4, 7, 10  # how much of a full date each one spells
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_BC = expression(r"BC(\d{4})")
_CYCLES = (
    8000  # years. The calendar repeats every 400, so a date BC can be worked on this much later
)


def _moved(text: str) -> str:
    found = _BC.match(text)
    return f"{_CYCLES + 1 - int(found[1]):04}{text[found.end() :]}" if found else text


def _in_either_era(start: str, work: Callable[[str], str | None]) -> str | None:
    result = work(_moved(start))
    if result is None or not _BC.match(start):
        return result
    year = int(result[:_YEAR]) - _CYCLES
    return (f"{year:04}" if year > 0 else f"BC{1 - year:04}") + result[_YEAR:]


def _read(text: str) -> tuple[date, int] | None:
    """The day that stands for a date, and how precise the date is."""
    if found := _DATE.match(text):
        year, month, day, week = (each and int(each) for each in found.groups())
        with suppress(ValueError):
            if week:
                return date.fromisocalendar(int(year), int(week), 4), _DAY
            middle = date(int(year), int(month or 7), int(day or (15 if month else 1)))
            return middle, _DAY if day else _MONTH if month else _YEAR
    return None


def near(one: str, other: str, days: str) -> str | None:
    """`one`, if it is at most so many days from `other`. A year or month counts from its middle."""
    first, second = _read(_moved(one)), _read(_moved(other))
    if not (first and second and re.fullmatch(r"\d{1,9}", days)):
        return None
    eras = bool(_BC.match(one)) - bool(_BC.match(other))
    apart = (first[0] - second[0]).days - eras * date(_CYCLES, 12, 31).toordinal()
    return one if abs(apart) <= int(days) else None


def shift(start: str, count: str, unit: str) -> str | None:
    """So many days, weeks, months, quarters or years on, and cut to that unit.

    A unit with "keep" after it stays as precise as `start` is.
    """
    return _in_either_era(start, lambda moved: _shifted(moved, count, unit))


def _shifted(start: str, count: str, unit: str) -> str | None:
    read, (unit, _, keep) = _read(start), unit.lower().partition(" ")
    if read is None or not re.fullmatch(r"[-+]?\d{1,6}", count) or keep not in ("", "keep"):
        return None
    (day, precision), steps, unit = read, int(count), unit.removesuffix("s")
    with suppress(ValueError, OverflowError):
        if unit == "day" and precision == _DAY:
            return (day + timedelta(steps)).isoformat()
        if unit == "week" and precision == _DAY:
            day += timedelta(weeks=steps)
            return day.isoformat() if keep else "{:04}-W{:02}".format(*day.isocalendar())
        if unit == "year" or (unit in _MONTHS_IN and precision >= _MONTH):
            year, month = divmod(12 * day.year + day.month - 1 + steps * _MONTHS_IN[unit], 12)
            day = date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
            if unit == "quarter" and not keep:
                return f"{year:04}-Q{month // 3 + 1}"
            return day.isoformat()[: precision if keep else _YEAR if unit == "year" else _MONTH]
    return None


def _around(start: str, part: str) -> tuple[list[date], date, int] | None:
    """The dates near `start` that fit a month, a month and day, or the name of a weekday."""
    if (read := _read(start)) is None:
        return None
    (day, precision), fitting = read, []
    if found := _PART.fullmatch(part):
        for year in range(day.year - 4, day.year + 5) if precision > _YEAR else [day.year]:
            with suppress(ValueError):
                fitting.append(date(year, int(found[1]), int(found[2] or 15)))
        return fitting, day if found[2] else day.replace(day=15), _DAY if found[2] else _MONTH
    names = [
        n
        for n, name in enumerate(_WEEKDAYS)
        if len(part) > 2 and name.startswith(part.lower().rstrip("."))
    ]
    if len(names) != 1 or precision != _DAY or not date.min.year < day.year < date.max.year:
        return None
    return [day + timedelta(names[0] - day.weekday() + 7 * week) for week in (-1, 0, 1)], day, _DAY


def _chosen(start: str, part: str, side: int) -> str | None:
    if (around := _around(start, part)) is None:
        return None
    fitting, day, precision = around
    allowed = [each for each in fitting if not side or (each - day).days * side > 0]
    return (
        min(allowed, key=lambda each: abs(each - day)).isoformat()[:precision] if allowed else None
    )


def nearest(start: str, part: str) -> str | None:
    return _in_either_era(start, lambda moved: _chosen(moved, part, 0))


def last(start: str, part: str) -> str | None:
    return _in_either_era(start, lambda moved: _chosen(moved, part, -1))


def following(start: str, part: str) -> str | None:
    return _in_either_era(start, lambda moved: _chosen(moved, part, 1))
