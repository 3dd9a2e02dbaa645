"""Why a problem has no solution."""

from collections.abc import Callable

import numpy as np

from hslub.network.clausal import ClausalForm
from hslub.network.levels import BITS, Levels
from hslub.network.network import Block, Ints, Network
from hslub.oracles.sat.encoding import encode
from hslub.oracles.sat.engine import Engine
from hslub.problem.functions import FORBIDDEN, Clause, Decomposition
from hslub.problem.problem import Problem
from hslub.problem.units import Value

_CONFLICTS = 300_000  # to find a conflict, and as many again for all the tries at shrinking it
_TRIES = 300
_NAMED = 12


def explain(problem: Problem, ub: Value | float | None, tick: Callable[[], None]) -> str:
    try:
        functions = conflicting_functions(problem, tick)
    except TimeoutError:
        return "the constraints and the bound leave no solution; no small cause was found"
    if functions is None:
        direction = "above" if problem.units.maximize else "below"
        if ub is not None and (problem.top is None or problem.units.cutoff(ub) < problem.top):
            bound = f"the ub given, {ub}"
        else:
            side = "lower" if problem.units.maximize else "upper"
            bound = f"the file's {side} bound, {problem.units.value(problem.top or 0)}"
        return f"the constraints can all be met, but not with a total {direction} {bound}"
    names = ", ".join(problem.function_name(index) for index in functions[:_NAMED])
    if len(functions) == 1:
        return f"{names} allows no assignment"
    more = f" and {len(functions) - _NAMED:,} more" if len(functions) > _NAMED else ""
    return f"these {len(functions):,} functions cannot all be satisfied: {names}{more}"


def conflicting_functions(problem: Problem, tick: Callable[[], None]) -> list[int] | None:
    """Functions that between them forbid everything, none of them needlessly unless that was
    too hard to tell. None if some assignment is forbidden by no function."""
    network, owners = _violations(problem, tick)
    form = ClausalForm(network, Levels(network))
    parts, count = encode(form)
    engine = Engine("minisat22", tick)
    for part in parts:
        engine.load(part.lists())
    for term, owner in enumerate(owners, network.size):
        engine.add([-(count + 1 + owner), -form.literal_of[term << BITS | 1]])
    answer = engine.solve([count + 1 + owner for owner in sorted(set(owners))], _CONFLICTS)
    if answer is None:
        raise TimeoutError
    if answer:
        return None
    core = sorted(engine.failed())
    for selector in core[:_TRIES]:
        if selector in core:
            rest = [other for other in core if other != selector]
            if engine.solve(rest, _CONFLICTS // _TRIES) is False:
                core = sorted(engine.failed())
    return [selector - count - 1 for selector in core]


def _violations(problem: Problem, tick: Callable[[], None]) -> tuple[Network, list[int]]:
    """A network that charges 1 for whatever is forbidden, and the function behind each term."""
    parts = Decomposition(problem.domains)
    tables: dict[tuple[int, ...], list[tuple[int, tuple[int, ...], Ints]]] = {}
    clauses: list[tuple[int, Clause]] = []
    for index, function in enumerate(problem.functions):
        tick()
        function.decompose(parts)
        for table in parts.tables:
            if (hard := table.costs == FORBIDDEN).any() and table.scope:
                tables.setdefault(hard.shape, []).append(
                    (index, table.scope, hard.astype(np.int64))
                )
            elif hard.any():
                clauses.append((index, Clause((), 1)))
        for clause in parts.clauses:
            inside = [x for x in clause.literals if 0 <= x[1] < parts.domains[x[0]]]
            if clause.weight == FORBIDDEN and all(x[2] for x in {*clause.literals} - {*inside}):
                clauses.append((index, Clause(tuple(inside), 1)))
        parts.tables.clear()
        parts.clauses.clear()
    blocks = [
        Block(np.array([scope for _, scope, _ in group]), np.array([hard for *_, hard in group]))
        for group in tables.values()
    ]
    domains = np.array([*parts.domains, 2])  # one variable more, so that there is at least one
    unary = np.zeros(domains.sum(), np.int64)
    owners = [index for group in tables.values() for index, *_ in group]
    network = Network(domains, unary, blocks, [clause for _, clause in clauses], 0, 2)
    return network, owners + [index for index, _ in clauses]
