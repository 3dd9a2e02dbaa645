"""The order of a table's entries, which two popular libraries get differently.

In the format a table's last variable changes fastest. In a Bayesian network that is the child;
pgmpy has the first variable fastest, and pyAgrum the child but then the first parent. In a Markov
network pyAgrum lists a scope in any order, and gives the true one in a comment.
"""

import re
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Order = Literal["standard", "pgmpy", "pyagrum"]

_SLACK = 0.011  # in a row's sum, whose entries may be rounded
_PYAGRUM_SCOPE = re.compile(rb"^\d+(?: \d+)+   # ", re.MULTILINE)
_COMMENTED_SCOPE = re.compile(rb"^ *\d+(?: +\d+)+ *#", re.MULTILINE)
_PYAGRUM_FACTOR = re.compile(rb"^\d+ # \{(\d{1,9}(?:, \d{1,9})*)\}", re.MULTILINE)
_PGMPY = re.compile(rb"BAYES\n\d+\n[\d ]+\n\d+\n(?:[\d ]+\n)++(?:\n\d+\n[^\n]+)++\Z")


def in_standard_order(entries: NDArray[Any], shape: tuple[int, ...], order: Order) -> NDArray[Any]:
    if order == "standard" or not (sizes := tuple(size for size in shape[:-1] if size > 1)):
        return entries
    if order == "pgmpy":
        return entries.reshape(shape[-1], *sizes[::-1]).transpose().ravel()
    table = entries.reshape(*sizes[::-1], shape[-1])
    return table.transpose(*range(len(sizes))[::-1], len(sizes)).ravel()


def commented_scopes(text: bytes, scopes: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """A Markov network's scopes in the order of its entries."""
    comments = _PYAGRUM_FACTOR.findall(text) if b"#" in text else []
    stated = [tuple(map(int, comment.split(b",")))[::-1] for comment in comments]
    return stated if [*map(sorted, stated)] == [*map(sorted, scopes)] else scopes


def guess_order(
    text: bytes, tables: Sequence[tuple[NDArray[np.float64], tuple[int, ...]]]
) -> tuple[Order, str | None]:
    """From the probabilities and the file's layout; and a warning, wherever the order matters."""

    def sums_to_one(order: Order) -> bool:
        rows = (in_standard_order(p, s, order).reshape(-1, s[-1]) for p, s in tables if s)
        with np.errstate(over="ignore"):
            return all((np.abs(each.sum(axis=1) - 1) < _SLACK).all() for each in rows)

    def matters(order: Order) -> bool:
        return any((in_standard_order(p, s, order) != p).any() for p, s in tables if s)

    standard = "--format uai-standard reads it in the format's own order"
    if sums_to_one("pgmpy") and matters("pgmpy"):
        if not sums_to_one("standard"):
            cause = "its rows sum to 1 only with the first variable changing fastest"
            return "pgmpy", f"{cause}, as pgmpy writes them, so it is read that way; {standard}"
        if _PGMPY.match(text):
            cause = "it is laid out as pgmpy writes it, so the first variable is read as changing"
            return "pgmpy", f"{cause} fastest; {standard}"
    if b"#" in text and len(_COMMENTED_SCOPE.findall(text)) >= len(tables) and matters("pyagrum"):
        if len(_PYAGRUM_SCOPE.findall(text)) == len(tables):
            cause = "it is laid out as pyAgrum writes it, so the first parent is read as changing"
            return "pyagrum", f"{cause} fastest; {standard}"
        cause = "it is read in the format's own order, with the last parent changing fastest"
        return "standard", f"{cause}; if pyAgrum wrote it, use --format uai-pyagrum"
    return "standard", None
