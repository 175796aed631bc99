"""The subcommands, one module each.

A module has a function `command`, whose signature and docstring Typer turns into options and
help. `grammardsl --help` imports every one of them, so they import the library inside functions.
"""

GROUPS = {
    "Every day": ("edit", "new", "parse", "extract", "translate", "test", "check"),
    "Understand and improve a grammar": (
        "why",
        "errors",
        "rules",
        "find",
        "suggest",
        "history",
        "report",
    ),
    "Corpora and other systems": ("learn", "import", "convert", "score", "rank", "corpus", "lsp"),
}
"""The commands, as the help lists them."""

COMMANDS = [name for names in GROUPS.values() for name in names]
