"""Keeps a run in its folder. An input may name files, and a mutated name could lead anywhere."""

import os
import sys
from pathlib import Path

_CHANGES = {"os.mkdir": 1, "os.remove": 1, "os.rmdir": 1, "os.rename": 2, "os.link": 2}
"""Audit events, and how many of their arguments are paths."""
_WRITING = os.O_WRONLY | os.O_RDWR


class Outside(BaseException):
    """The input named a file elsewhere. No handler of the product's catches this."""


def confine_to(folder):
    """From here on, only `folder` can be written, and only it and Python's modules read."""
    own = (f"{folder}{os.sep}",)
    modules = tuple(f"{Path(each).resolve()}{os.sep}" for each in sys.path if each)

    def check(event, arguments):
        if event in ("open", "os.listdir", "os.scandir"):
            writes = event == "open" and arguments[2] & _WRITING
            paths, allowed = arguments[:1], own if writes else own + modules
        elif event in _CHANGES:
            paths, allowed = arguments[: _CHANGES[event]], own
        else:
            return
        for path in paths:
            if isinstance(path, str | bytes | Path):
                name = os.path.abspath(os.fsdecode(path))
                if not f"{name}{os.sep}".startswith(allowed):
                    raise Outside(name)

    sys.dont_write_bytecode = True
    sys.addaudithook(check)
