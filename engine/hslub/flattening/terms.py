"""Expression trees over integers and Booleans. A term is an int, a bool, a `Leaf` or a `Node`.

A Boolean may stand wherever an integer may, as 0 or 1. Division rounds towards zero. A node has
no value for a divisor of 0 or an index outside its array, so whoever builds it rules those out.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from hslub.problem.comparators import COMPARISONS

LOGICAL = frozenset({"and", "or", "not", "->", *COMPARISONS})
FUNCTIONS = frozenset({"mul", "div", "mod", "pow", "abs", "min", "max", "element", "nvalue"})


class Leaf:
    """A variable. Its name is its identity."""

    __slots__ = ("boolean", "high", "low", "name")

    def __init__(self, name: str, low: int, high: int, *, boolean: bool = False) -> None:
        self.name, self.low, self.high, self.boolean = name, low, high, boolean


class Node:
    """`sum` has its weights as `data`, and `pow` its exponent. `element` has an array and an index
    for each of its axes. A name that is neither these nor `LOGICAL` is a global constraint's."""

    __slots__ = ("args", "bounds", "data", "expand", "name")

    def __init__(
        self, name: str, args: Sequence[Any], data: Any = None, expand: "Expand | None" = None
    ) -> None:
        self.name, self.args, self.data, self.expand = name, args, data, expand
        self.bounds: tuple[int, int] | None = None


Term = int | Leaf | Node
Expand = Callable[[bool], tuple[list[Term], list[Term]]]
"""A global constraint's parts, and constraints that define any new leaves. It is given True if
the parts need only imply the constraint."""


def is_boolean(term: Term) -> bool:
    if isinstance(term, Node):
        return term.name != "sum" and term.name not in FUNCTIONS
    return term.boolean if isinstance(term, Leaf) else isinstance(term, bool)


def summands(term: Term) -> list[tuple[int, Term]] | None:
    """Its weights and terms, if it is a sum."""
    if isinstance(term, Node) and term.name == "sum":
        return [*zip(term.data, term.args, strict=True)]
    return None


def are_numbers(items: Sequence[Any]) -> bool:
    """Quick for a long table, and for a list that begins with something else."""
    return not items or (isinstance(items[0], int) and {*map(type, items)} <= {int, bool})


def leaves_of(item: Any) -> list[Leaf]:
    """Of a term or of nested lists of terms, each once, from the left."""
    found, waiting = dict[Leaf, None](), [item]
    while waiting:
        if isinstance(item := waiting.pop(), Leaf):
            found[item] = None
        elif isinstance(item, Node):
            waiting += item.args[::-1]
        elif isinstance(item, list | tuple):
            waiting += () if are_numbers(item) else item[::-1]
        elif isinstance(item, np.ndarray) and item.dtype == object:
            waiting += item.ravel()[::-1].tolist()
    return [*found]


def bounds_of(term: Term) -> tuple[int, int]:
    if isinstance(term, Leaf):
        return term.low, term.high
    if not isinstance(term, Node):
        return int(term), int(term)
    if term.bounds is None:
        term.bounds = (0, 1) if is_boolean(term) else _bounds_of_function(term)
    return term.bounds


def _bounds_of_function(node: Node) -> tuple[int, int]:
    if node.name == "nvalue":
        return min(len(node.args), 1), len(node.args)
    if node.name == "element" and (array := node.args[0]).dtype != object:
        return int(array.min()), int(array.max())
    own = [*map(bounds_of, node.args[0].flat if node.name == "element" else node.args)]
    return range_of(node.name, own, node.data)


def range_of(name: str, own: Sequence[tuple[Any, Any]], data: Any) -> tuple[Any, Any]:
    """Of a sum or a function, from those of its arguments or entries. They may be infinite."""
    lows, highs = [low for low, _ in own], [high for _, high in own]
    if name == "sum":
        pairs = [
            (w, *(ends if w > 0 else ends[::-1])) for w, ends in zip(data, own, strict=True) if w
        ]
        return sum(w * low for w, low, _ in pairs), sum(w * high for w, _, high in pairs)
    if name in ("min", "max", "element"):
        return (max if name == "max" else min)(lows), (min if name == "min" else max)(highs)
    if name == "mul":
        corners = [a * b if a and b else 0 for a in own[0] for b in own[1]]
        return min(corners), max(corners)
    (low, high), size = own[0], max(-lows[0], highs[0])
    if name == "abs":
        return max(low, -high, 0), size
    if name == "pow":
        return (low**data, high**data) if data % 2 else (max(low, -high, 0) ** data, size**data)
    if name == "mod":
        most = max(-lows[1], highs[1], 1) - 1
        return max(min(low, 0), -most), min(max(high, 0), most)
    if low >= 0 and lows[1] >= 0 and math.inf not in highs:
        return low // max(highs[1], 1), high // max(lows[1], 1)
    return -size, size


def array_of(terms: Iterable[Term]) -> Any:
    """For `element`."""
    own = [*terms]
    plain = all(isinstance(each, int) and abs(each) < 2**62 for each in own)
    return np.array(own, np.int64 if plain else object)
