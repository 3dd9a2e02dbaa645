"""Why a problem has no solution."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from hslub.kernels.arrays import Rows, lengths, some_rows, starts, sums
from hslub.network.clausal import ClausalForm
from hslub.network.levels import BITS, Levels
from hslub.network.network import Network
from hslub.network.program import constraints
from hslub.oracles.learning.conflict import conflict_among_groups
from hslub.oracles.sat.encoding import encode
from hslub.oracles.sat.engine import Engine
from hslub.oracles.shortage import Shortage
from hslub.oracles.shrinking import shrunk
from hslub.problem.bulk import bulk_of, clauses_of, packed_clauses, packed_rows
from hslub.problem.functions import FORBIDDEN, Clause, ClauseLists, Decomposition, Table
from hslub.problem.integers import integer_variables
from hslub.problem.problem import Problem
from hslub.problem.units import Value

_CONFLICTS = 300_000  # to find a conflict, and as many again for all the tries at shrinking it
_SLICES = 1000  # of work, for one linear program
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
    if integer_variables(problem, tick, small=False).any() or not (
        found := _violations(problem, tick)
    ):
        return conflict_among_groups(problem, tick)
    if len(found[0].network.rows.bounds) and (counted := _by_counting(*found, tick)):
        part = _violations(
            replace(problem, functions=[problem.functions[i] for i in counted]), tick
        )
        assert part
        return [counted[index] for index in _by_sat(*part, tick, known=True) or ()]
    return _by_sat(*found, tick, known=False)


def _by_sat(
    form: ClausalForm, owners: list[int], tick: Callable[[], None], *, known: bool
) -> list[int] | None:
    """If the functions are `known` to conflict, it only shrinks them."""
    parts, count = encode(form, tick)
    engine = Engine("minisat22", tick)
    for part in parts:
        engine.load(part.lists())
    for term, owner in enumerate(owners, form.network.size):
        engine.add([-(count + 1 + owner), -form.literal_of[term << BITS | 1]])
    core = [count + 1 + owner for owner in sorted(set(owners))]
    if not known:
        if (answer := engine.solve(core, _CONFLICTS)) is None:
            raise TimeoutError
        if answer:
            return None
        core = sorted(engine.failed())

    def refute(selectors: list[int]) -> list[int] | None:
        return engine.failed() if engine.solve(selectors, _CONFLICTS // _TRIES) is False else None

    return sorted(selector - count - 1 for selector in shrunk(core[::-1], refute, _TRIES))


def _by_counting(form: ClausalForm, owners: list[int], tick: Callable[[], None]) -> list[int]:
    """Functions that conflict even in fractions, or none. `owners` has the one behind each term."""
    shortage, first = Shortage(form, constraints(form, tick), tick), form.network.size
    literals = np.array([form.literal_of[(first + at) << BITS | 1] for at in range(len(owners))])
    functions = np.array(owners)

    def refute(some: list[int]) -> list[int] | None:
        if not shortage.refutes(literals[kept := np.isin(functions, some)], _SLICES, lambda: False):
            return None
        return sorted({*functions[kept & shortage.blamed(literals)].tolist()}, reverse=True)

    core = refute(owners)
    return sorted(shrunk(core, refute, _TRIES)) if core else []


def _violations(problem: Problem, tick: Callable[[], None]) -> tuple[ClausalForm, list[int]] | None:
    """A network that charges 1 for whatever is forbidden, and the function behind each term.

    None if that would take integers or natives.
    """
    parts = Decomposition(problem.domains, tick)
    tables, clauses = list[tuple[int, Table]](), list[tuple[int, Clause]]()
    stated = list[int]()  # by row, its function
    for index, function in enumerate(problem.functions):
        tick()
        parts.tables, parts.clauses = [], ClauseLists()
        function.decompose(parts)
        if parts.integers or parts.natives:
            return None
        for table in parts.tables:
            if (hard := table.costs == FORBIDDEN).any() and table.scope:
                tables.append((index, Table(table.scope, hard.astype(np.int64))))
            elif hard.any():
                clauses.append((index, Clause((), 1)))
        for clause in clauses_of(packed_clauses(parts.clauses)):
            if clause.weight == FORBIDDEN:
                clauses.append((index, Clause(clause.literals, 1)))
        stated += [index] * (len(parts.rows.sizes) - len(stated))
    domains = np.array([*parts.domains, 2])  # one variable more, so that there is at least one
    bulk = bulk_of([function for _, function in (*tables, *clauses)], parts.domains)
    rows = packed_rows(parts.rows)
    allowed = sums(rows.costs != FORBIDDEN, rows.offsets)
    hard, ones = allowed < lengths(rows.offsets), np.ones_like(allowed)
    rows = some_rows(Rows(*rows[:4], rows.bounds - allowed, starts(ones), ones), hard)
    network = Network(domains, np.zeros(domains.sum(), np.int64), *bulk[:2], rows, 0, 2)
    owners = [*(index for index, _ in (*tables, *clauses)), *compress(stated, hard)]
    return ClausalForm(network, Levels(network)), owners
