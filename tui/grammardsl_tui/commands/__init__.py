"""The subcommands, one module each.

A module has a function `command`, whose signature and docstring Typer turns into options and
help. `grammardsl --help` imports every one of them, so they import the library inside functions.
"""

COMMANDS = {
    "edit": "edit",
    "new": "new",
    "parse": "parse",
    "test": "test",
    "check": "check",
    "why": "why",
    "errors": "errors",
    "rules": "rules",
    "find": "find",
    "suggest": "suggest",
    "history": "history",
    "report": "report",
    "score": "score",
    "convert": "convert",
    "import": "importing",
    "learn": "learn",
    "corpus": "corpus",
}
"""Each command and its module, in the order in which the help lists them."""
