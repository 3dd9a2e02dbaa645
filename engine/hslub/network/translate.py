"""From a problem as read to a network. The problem's variables come first in it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from hslub.network.network import Block, Ints, Network, assemble
from hslub.problem.functions import FORBIDDEN, Clause, Decomposition, Literal, Table
from hslub.problem.problem import Problem

_TABULATED_ENTRIES = 16  # a clause this small becomes a table, which presolve can work on


def translate(problem: Problem, below: int | None, tick: Callable[[], None]) -> Network:
    """The network of all solutions that cost less than `below`."""
    parts = Decomposition(problem.domains)
    for count, function in enumerate(problem.functions):
        function.decompose(parts)
        if not count % 64:
            tick()
    return network_of(parts, below, tick)


def network_of(parts: Decomposition, below: int | None, tick: Callable[[], None]) -> Network:
    blocks, clauses = split_clauses(parts.clauses, parts.domains, tick)
    blocks += _stacked(parts.tables)
    tick()
    dearest = sum(max(clause.weight, 0) for clause in clauses)
    for block in blocks:
        peaks = block.costs.reshape(len(block.costs), -1).max(axis=1)
        dearest += sum(np.maximum(peaks, 0).tolist())
    top = dearest + 1 if below is None else max(0, min(below, dearest + 1))
    functions = len(parts.tables) + len(parts.clauses) + len(parts.domains)
    dtype = np.int64 if top * (functions + 16) < 2**62 else object
    unary = np.zeros(sum(parts.domains), dtype)
    capped = [cap(block, top, dtype) for block in blocks]
    return assemble(np.array(parts.domains, np.int64), unary, capped, clauses, 0, top)


def cap(block: Block, top: int, dtype: object) -> Block:
    """Write `top` for FORBIDDEN and for everything dearer."""
    costs = block.costs.astype(dtype)  # type: ignore[call-overload]
    costs[(costs == FORBIDDEN) | (costs > top)] = top
    return Block(block.scopes, costs)


def split_clauses(
    clauses: Iterable[Clause], domains: Sequence[int], tick: Callable[[], None]
) -> tuple[list[Block], list[Clause]]:
    """The small clauses as tables, still to be capped, and the others. Tautologies are dropped."""
    small: dict[tuple[tuple[int, int, bool], ...], list[Clause]] = {}
    wide = []
    for count, clause in enumerate(clauses):
        if not count % 4096:
            tick()
        if len(clause.scope) < len(clause.literals) or any(
            not 0 <= value < domains[variable] for variable, value, _ in clause.literals
        ):
            literals = _tidied(clause.literals, domains)
            if literals is None:
                continue
            clause = Clause(literals, clause.weight)
        pattern = tuple([(domains[v], value, equal) for v, value, equal in clause.literals])
        entries = math.prod([size for size, _, _ in pattern[:6]])
        fits = len(pattern) == len(clause.scope) and 0 < len(pattern) < 6 and clause.weight < 2**63
        if fits and (entries <= _TABULATED_ENTRIES or len(pattern) == 1):
            small.setdefault(pattern, []).append(clause)
        else:
            wide.append(clause)
    blocks = []
    for pattern, group in small.items():
        broken: Ints = np.ones((), np.int64)
        for size, value, equal in pattern:
            broken = np.multiply.outer(broken, (np.arange(size) == value) != equal)
        weights = np.array([clause.weight for clause in group], np.int64)
        scopes = np.array([clause.scope for clause in group], np.int64)
        blocks.append(Block(scopes, np.multiply.outer(weights, broken)))
    return blocks, wide


def _tidied(literals: Sequence[Literal], domains: Sequence[int]) -> tuple[Literal, ...] | None:
    """Without repeats or literals that imply another; None if the clause always holds."""
    refused: dict[int, int] = {}
    for variable, value, equal in literals:
        if not equal and not (
            0 <= value < domains[variable] and refused.setdefault(variable, value) == value
        ):
            return None
    kept = {(variable, value, False): None for variable, value in refused.items()}
    for variable, value, equal in literals:
        if equal and refused.get(variable) == value:
            return None
        if equal and variable not in refused and 0 <= value < domains[variable]:
            kept[variable, value, True] = None
    return tuple(kept)


def _stacked(tables: Iterable[Table]) -> Iterator[Block]:
    by_shape: dict[tuple[int, ...], list[Table]] = {}
    for table in tables:
        by_shape.setdefault(table.costs.shape, []).append(table)
    for group in by_shape.values():
        scopes = np.array([table.scope for table in group], np.int64)
        yield Block(scopes, np.array([table.costs for table in group]))
