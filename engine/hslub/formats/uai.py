"""Markov and Bayesian networks (.uai, and .LG with logarithms), with their evidence.

The value of an assignment is its energy: minus the natural logarithm of the product.
"""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hslub.formats.evidence import observations
from hslub.formats.reals import Reals
from hslub.formats.source import Source
from hslub.formats.text import without_comments
from hslub.formats.uai_orders import Order, commented_scopes, guess_order, in_standard_order
from hslub.problem import signed, tables
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.problem.units import Units

DECIMALS = 7
_LARGEST_LOGARITHM = 1e11  # from minus this down, an entry is a zero probability
_STRIDE = 1024  # tables between two reports of progress
_ORDERS: dict[str, Order] = {"uai-pgmpy": "pgmpy", "uai-pyagrum": "pyagrum"}
_TOKEN = re.compile(rb"[^ \n]+")


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    written, text = text, without_comments(text)
    kind = _TOKEN.search(text)
    if kind is None or kind[0].upper() not in (b"MARKOV", b"BAYES"):
        line = text.count(b"\n", 0, kind.start()) + 1 if kind else 1
        found = quoted(kind[0].decode()) if kind else "only comments"
        raise InputError(f"expected MARKOV or BAYES, found {found}", source.label, line)
    text = text[: kind.start()] + text[kind.end() :]
    tokens = Reals(text, source.label, lambda done: on_progress(done / 2))
    domains = tokens.domains(tokens.variable_count())
    scopes = [
        tokens.scope(tokens.count("the size of a scope"), len(domains))
        for _ in range(tokens.count("the number of factors"))
    ]
    costs, faults = _costs(tokens, logarithms=source.format == "lg")
    bayesian, warnings, listed_scopes = kind[0].upper() == b"BAYES", [], scopes
    if not bayesian and source.format in ("uai", "uai-pyagrum"):
        scopes = commented_scopes(written, scopes)
    if scopes != listed_scopes:
        warnings.append("its entries are read in the order that pyAgrum's comments give")
    shapes = [tuple([domains[variable] for variable in scope]) for scope in scopes]
    spans = _spans(tokens, shapes, faults, source.format == "lg")
    if tokens.left:
        line = tokens.line(tokens.position)
        warnings.append(
            f"line {line}: what follows the last of its {len(scopes)} tables is ignored"
        )
    order = _ORDERS.get(source.format, "standard") if bayesian else "standard"
    if bayesian and source.format == "uai" and source.reading >= 2:
        listed = [(tokens.reals[span], shape) for span, shape in zip(spans, shapes, strict=True)]
        order, doubt = guess_order(written, listed)
        warnings += [doubt] if doubt else []
    functions, shifts = list[Function](), {}
    for index, (scope, shape, span) in enumerate(zip(scopes, shapes, spans, strict=True)):
        entries = in_standard_order(costs[span], shape, order)
        body, shifts[index] = signed.shifted(tables.full(shape, entries))
        functions.append(tables.function(scope, body))
        if not index % _STRIDE:
            on_progress((1 + index / len(scopes)) / 2)
    return Problem(
        source.stem,
        domains,
        (*functions, *observations(source, domains)),
        units=Units(DECIMALS, sum(shifts.values())),
        shifts=shifts,
        warnings=tuple(warnings),
        variant="commented" if scopes != listed_scopes else order.removeprefix("standard"),
    )


def _spans(
    tokens: Reals, shapes: list[tuple[int, ...]], faults: NDArray[np.bool_] | None, logarithms: bool
) -> list[slice]:
    """Where each table's entries are."""
    spans = []
    for index, shape in enumerate(shapes):
        tokens.context = f"table {index + 1} of {len(shapes)}"
        size, start = tokens.count("the number of entries"), tokens.position
        if fault := tables.size_fault(shape, size):
            raise tokens.error(fault)
        if size > tokens.left:
            raise tokens.unexpected("an entry", len(tokens.values))
        tokens.position += size
        if faults is not None and faults[start : start + size].any():
            what = "a logarithm below 1e11" if logarithms else "a number of 0 or more"
            raise tokens.unexpected(what, start + int(faults[start:].argmax()))
        spans.append(slice(start, start + size))
    tokens.context = ""
    return spans


def _costs(
    tokens: Reals, *, logarithms: bool
) -> tuple[NDArray[np.int64], NDArray[np.bool_] | None]:
    """Every token as if it were an entry, and, if there are any, those that cannot be one."""
    with np.errstate(all="ignore"):
        logs = tokens.reals if logarithms else tokens.logarithms()
        faults = ~(logs < _LARGEST_LOGARITHM)
        costs = np.rint(logs * -(10**DECIMALS)).astype(np.int64)
    costs[logs <= -_LARGEST_LOGARITHM] = signed.INFINITE
    return costs, faults if faults.any() else None
