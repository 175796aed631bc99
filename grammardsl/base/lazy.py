"""Regular expressions that are compiled when first used, as all at once would slow start-up."""

from __future__ import annotations

import re
from typing import cast


class _Lazy:
    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> object:
        found = getattr(re.compile(self.pattern, self._flags), name)
        setattr(self, name, found)
        return found

    def __reduce__(self) -> tuple[object, ...]:
        return expression, (self.pattern, self._flags)


def expression(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """Call its methods, or pass on its `pattern`: the functions of `re` do not take it."""
    return cast("re.Pattern[str]", _Lazy(pattern, flags))
