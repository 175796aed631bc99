"""Finding an NLTK chunk grammar in a file. Python is parsed, and never run."""

from __future__ import annotations

import ast
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from grammardsl.base.decoding import read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarError


@dataclass(frozen=True)
class NltkGrammar:
    """`text` starts on `line` of `path`. A string with its newlines escaped is all on that line."""

    text: str
    path: Path
    line: int = 1
    loop: int = 1
    one_line: bool = False


def find_grammar(path: Path, name: str | None = None, loop: int | None = None) -> NltkGrammar:
    """The whole of a text file, or in Python the string `name` or that given to RegexpParser."""
    text = read_text(path)
    if path.suffix.lower() != ".py":
        return NltkGrammar(text, path, loop=loop or 1)

    def refuse(message: str, line: int = 0) -> GrammarError:
        return GrammarError(Diagnostic(message, path, line))

    try:
        with warnings.catch_warnings(action="ignore"):  # such as for "\$" outside a raw string
            nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError, RecursionError) as error:
        cause = getattr(error, "msg", error)
        raise refuse(f"this is not Python 3: {cause}.", getattr(error, "lineno", 0) or 0) from None
    constants = _constants(nodes)
    strings = {key: node for key, node in constants.items() if isinstance(node.value, str)}
    uses = [
        dict(zip(("grammar", "root_label", "loop"), node.args, strict=False))
        | {str(keyword.arg): keyword.value for keyword in node.keywords}
        for node in nodes
        if isinstance(node, ast.Call)
        and getattr(node.func, "attr", getattr(node.func, "id", "")) == "RegexpParser"
    ]
    uses = [u for u in uses if "grammar" in u and name in (None, getattr(u["grammar"], "id", 0))]
    likely = [key for key, node in strings.items() if {*"<{:"} <= {*str(node.value)}]
    if not uses:
        uses = [{"grammar": strings[key]} for key in strings if key in ([name] if name else likely)]
    if len(uses) != 1:
        advice = (
            f"Choose with --variable: {', '.join(likely)}." if likely else "Put one in a text file."
        )
        raise refuse(f"has {'several chunk grammars' if uses else 'no such grammar'}. {advice}")

    def constant(node: ast.expr, kind: type, advice: str) -> ast.Constant:
        found = constants.get(node.id) if isinstance(node, ast.Name) else node
        if isinstance(found, ast.Constant) and isinstance(found.value, kind):
            return found
        raise refuse(f"this value is known only when the program runs. {advice}", node.lineno)

    string = constant(uses[0]["grammar"], str, "Print the grammar to a text file, and import that.")
    if loop is None and "loop" in uses[0]:
        loop = cast(int, constant(uses[0]["loop"], int, "Give it with --loop.").value)
    value = str(string.value)
    one_line = value.count("\n") != (string.end_lineno or 0) - string.lineno
    return NltkGrammar(value, path, string.lineno, 1 if loop is None else loop, one_line)


def _constants(nodes: list[ast.AST]) -> dict[str, ast.Constant]:
    """The names that are bound just once, to a literal."""
    bound = Counter(n.id for n in nodes if isinstance(n, ast.Name) and type(n.ctx) is ast.Store)
    bound.update(node.arg for node in nodes if isinstance(node, ast.arg))
    return {
        target.id: node.value
        for node in nodes
        if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(node.value, ast.Constant)
        for target in (node.targets if isinstance(node, ast.Assign) else [node.target])
        if isinstance(target, ast.Name) and bound[target.id] == 1
    }
