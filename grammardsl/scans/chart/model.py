"""What a chart scan compiles to, and what its parser gives back. Plain data: no NumPy, no Numba.

    weights = read_weights(path)                  # grammardsl.chart.weights; Weights() if untrained
    parser = Parser(grammar, weights)             # grammardsl.chart.parser
    parser.best(tokens)                           # Parse: a full one, else the best pieces
    forest = parser.forest(tokens)                # or forest(tokens, Constraint(...))
    forest.count(), forest.best(), forest.k_best(5), forest.held()

Positions count the scan's input items, as a Python slice does.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Symbol:
    """A category with all its features given, or a kind of input item."""

    name: str
    label: str | None = None
    """The label of the construct that it builds. Without one, its children join its parent."""
    mnemonic: str = ""
    """The class whose probabilities it shares. By default it is a class of its own."""

    @property
    def group(self) -> str:
        return self.mnemonic or self.name


@dataclass(frozen=True)
class Production:
    """A rule over symbols, by their index. It has one child or more.

    Unary productions may form a cycle, but a parse stacks at most `ChartGrammar.unary_limit`.
    """

    parent: int
    children: tuple[int, ...]
    key: str
    """Names its weight, on one line. Productions that share one have parents of one mnemonic."""
    head: int = -1
    weight: float = 1.0
    """Its share, among the keys of its parent's mnemonic, before any training."""


@dataclass(frozen=True)
class ChartGrammar:
    symbols: tuple[Symbol, ...]
    productions: tuple[Production, ...]
    starts: tuple[int, ...]
    classes: int = 1
    """The most hidden sub-classes that training may give a symbol."""
    unary_limit: int = 4


@dataclass(frozen=True)
class ChartToken:
    """An input item: the symbols that it may be, and its (head) word."""

    symbols: tuple[int, ...]
    word: str = ""


@dataclass(frozen=True)
class Derivation:
    """A symbol over some items. An input item has no production and no children."""

    symbol: int
    start: int
    end: int
    production: int | None = None
    children: tuple[Derivation, ...] = ()

    def walk(self) -> Iterator[Derivation]:
        """This node and all below it, outer before inner."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting.extend(reversed(node.children))


@dataclass(frozen=True)
class Parse:
    """One tree if `complete`, else pieces in order. An item with no symbol is in no piece."""

    pieces: tuple[Derivation, ...]
    log_probability: float
    """The natural logarithm."""
    complete: bool = True


@dataclass(frozen=True)
class Constraint:
    """A reference's brackets as (label, start, end). No labelled node may cross one.

    With `labelled`, a labelled node over a bracket's span must have one of that span's labels.
    With `exact` too, a labelled node over any other span is ruled out, and so is a parse that
    leaves a bracket of two items or more without a node. Brackets come outer before inner.
    """

    brackets: tuple[tuple[str, int, int], ...]
    labelled: bool = False
    labels: Mapping[int, frozenset[str]] = field(default_factory=dict)
    """The reference labels that a symbol may stand for. The default is its own label."""
    exact: bool = False
