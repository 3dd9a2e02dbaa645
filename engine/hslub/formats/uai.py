"""Markov and Bayesian networks (.uai, and .LG with logarithms), with their evidence.

The value of an assignment is its energy: minus the natural logarithm of the product.
"""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hslub.formats.compression import decompress
from hslub.formats.reals import Reals
from hslub.formats.source import Source
from hslub.formats.text import normalise, without_comments
from hslub.formats.tokens import Tokens
from hslub.problem import signed, tables
from hslub.problem.errors import InputError
from hslub.problem.functions import Clause, Function
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.problem.units import Units

DECIMALS = 7
_LARGEST_LOGARITHM = 1e11  # from minus this down, an entry is a zero probability
_TOKEN = re.compile(rb"[^ \n]+")


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    text = without_comments(text)
    kind = _TOKEN.search(text)
    if kind is None or kind[0].upper() not in (b"MARKOV", b"BAYES"):
        line = text.count(b"\n", 0, kind.start()) + 1 if kind else 1
        found = quoted(kind[0].decode()) if kind else "only comments"
        raise InputError(f"expected MARKOV or BAYES, found {found}", source.label, line)
    text = text[: kind.start()] + text[kind.end() :]
    tokens = Reals(text, source.label, on_progress)
    domains = tokens.domains(tokens.variable_count())
    scopes = [
        tokens.scope(tokens.count("the size of a scope"), len(domains))
        for _ in range(tokens.count("the number of factors"))
    ]
    costs, faults = _costs(tokens, logarithms=source.format == "lg")
    functions, offset = [], 0
    for index, scope in enumerate(scopes):
        tokens.context = f"table {index + 1} of {len(scopes)}"
        shape = tuple([domains[variable] for variable in scope])
        size, start = tokens.count("the number of entries"), tokens.position
        if fault := tables.size_fault(shape, size):
            raise tokens.error(fault)
        if size > tokens.left:
            raise tokens.unexpected("an entry", len(tokens.values))
        tokens.position += size
        if faults is not None and faults[start : start + size].any():
            what = "a logarithm below 1e11" if source.format == "lg" else "a number of 0 or more"
            raise tokens.unexpected(what, start + int(faults[start:].argmax()))
        body, shift = signed.shifted(tables.full(shape, costs[start : start + size]))
        functions.append(tables.function(scope, body))
        offset += shift
    tokens.context = ""
    if tokens.left:
        cause = f"the header announces {len(scopes)} factors, but more follows their tables"
        raise tokens.error(cause, tokens.position)
    functions += _evidence(source, domains)
    return Problem(source.stem, domains, tuple(functions), units=Units(DECIMALS, offset))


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


def _evidence(source: Source, domains: tuple[int, ...]) -> list[Function]:
    """`k (variable value)`, after a count of samples if the number of tokens is even."""
    name = f"the evidence of {source.label}"
    if not source.evidence or not (data := decompress(source.evidence, name)).strip():
        return []
    tokens = Tokens(without_comments(normalise(data, name)), name)
    if not tokens.left:
        return []
    if tokens.left % 2 == 0 and tokens.count("the number of samples") != 1:
        cause = "expected a count and that many (variable, value) pairs, for one sample only"
        raise tokens.error(cause)
    if 2 * (count := tokens.count("the number of observations")) != tokens.left:
        raise tokens.error(f"it announces {count} observations, but has {tokens.left // 2}")
    clauses: list[Function] = []
    for _ in range(count):
        (variable,) = tokens.scope(1, len(domains))
        value = tokens.value(variable, domains[variable])
        clauses.append(Clause(((variable, value, True),), name="evidence"))
    return clauses
