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

_Arguments = dict[str, ast.expr]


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
    calls = _parser_calls(nodes)
    uses = [u for u in calls if "grammar" in u and name in (None, getattr(u["grammar"], "id", 0))]
    likely = [key for key, node in strings.items() if {*"<{:"} <= {*str(node.value)}]
    is_traced = bool(uses)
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
    if loop is None and not is_traced and (hidden := _untraced_loop(nodes, calls, strings)):
        cause = "this may set the grammar's loop, but only running the program would tell."
        raise refuse(f"{cause} Give it with --loop.", hidden.lineno)
    if loop is None and "loop" in uses[0]:
        loop = cast(int, constant(uses[0]["loop"], int, "Give it with --loop.").value)
    value = str(string.value)
    one_line = value.count("\n") != (string.end_lineno or 0) - string.lineno
    return NltkGrammar(value, path, string.lineno, 1 if loop is None else loop, one_line)


def _parser_calls(nodes: list[ast.AST]) -> list[_Arguments]:
    """The arguments of each call of RegexpParser, under whatever name."""
    aliases: dict[str, _Arguments] = {"RegexpParser": {}}

    def preset(node: ast.expr | None) -> _Arguments | None:
        """The arguments that an expression has already been given, if it is the class."""
        if isinstance(node, ast.Call) and _name(node.func) == "partial" and node.args:
            earlier = preset(node.args[0])
            return None if earlier is None else _arguments(earlier, node.args[1:], node.keywords)
        return aliases.get(_name(node))

    bindings: list[tuple[str, ast.expr | None]] = []
    for node in nodes:
        if isinstance(node, ast.alias) and node.asname:
            bindings.append((node.asname, ast.Name(node.name)))
        elif isinstance(node, ast.Assign):
            bindings += [(_name(target), node.value) for target in node.targets]
        elif isinstance(node, ast.AnnAssign | ast.NamedExpr):
            bindings.append((_name(node.target), node.value))
        elif isinstance(node, ast.ClassDef) and not any(map(_is_constructor, node.body)):
            bindings += [(node.name, base) for base in node.bases]
    while found := {
        name: given
        for name, value in bindings
        if name and name not in aliases and (given := preset(value)) is not None
    }:
        aliases |= found
    calls = [
        _arguments(given, node.args, node.keywords)
        for node in nodes
        if isinstance(node, ast.Call) and (given := preset(node.func)) is not None
    ]
    subclasses = (n for n in nodes if isinstance(n, ast.ClassDef))
    for subclass in (n for n in subclasses if any(preset(base) is not None for base in n.bases)):
        for node in ast.walk(subclass):
            if isinstance(node, ast.Call) and _name(node.func) == "__init__":
                takes_self = not isinstance(getattr(node.func, "value", None), ast.Call)
                given = _arguments({}, node.args[takes_self:], node.keywords)
                calls += [{"loop": given["loop"]}] if "loop" in given else []
    return calls


def _is_constructor(node: ast.stmt) -> bool:
    return isinstance(node, ast.FunctionDef) and node.name == "__init__"


def _name(node: ast.expr | None) -> str:
    return str(getattr(node, "attr", getattr(node, "id", "")))


def _arguments(
    earlier: _Arguments, positional: list[ast.expr], keywords: list[ast.keyword]
) -> _Arguments:
    """By name. What is unpacked with stars may hold the loop, so it stands for that."""
    free = [name for name in ("grammar", "root_label", "loop") if name not in earlier]
    stars: list[ast.expr] = [each for each in positional if isinstance(each, ast.Starred)]
    stars += [ast.copy_location(ast.Starred(k.value), k.value) for k in keywords if not k.arg]
    return (
        earlier
        | dict(zip(free, positional, strict=False))
        | ({"loop": stars[0]} if stars else {})
        | {keyword.arg: keyword.value for keyword in keywords if keyword.arg}
    )


def _untraced_loop(
    nodes: list[ast.AST], calls: list[_Arguments], strings: dict[str, ast.Constant]
) -> ast.expr | None:
    """A `loop` in a call whose grammar is unknown, or in one that a grammar is handed to."""
    for call in calls:
        grammar = call.get("grammar")
        is_known = isinstance(grammar, ast.Constant) or _name(grammar) in strings
        if "loop" in call and not is_known:
            return call["loop"]
    known = [call.get("loop") for call in calls]
    loops = (n.value for n in nodes if isinstance(n, ast.keyword) and n.arg == "loop")
    return next((each for each in loops if each not in known), None)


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
