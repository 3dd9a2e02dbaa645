"""One peer on one file: `peers.py NAME FILE SECONDS` prints its bounds as a last line of JSON.

toulbar2 reads the file itself. The others get the usual direct model of a .wcsp of tables.
"""

import json
import math
import signal
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from itertools import accumulate, pairwise
from typing import Any

Bounds = tuple[float | None, float | None]


def toulbar2(path: str, seconds: float, decompose: bool = False) -> Bounds:
    """Hybrid best-first search; with `decompose`, VAC and a min-fill tree decomposition too."""
    model = import_module("pytoulbar2").CFN(verbose=-1, vac=int(decompose))
    if decompose:
        model.Option.btdMode = 1
        model.Option.setVarOrder("-3")
    model.Read(path)
    found = model.Solve(timeLimit=math.ceil(seconds))
    lower, upper = model.GetDDualBound(), found[1] if found else None
    if decompose and found and upper != lower:  # cut short, it reports a subproblem's cost
        problem = import_module("hslub").read(path)
        upper = problem.evaluate(found[0][: len(problem.domains)])
    return lower, upper


def _network(path: str) -> Any:
    """The file's tables, summed by scope. No presolve."""
    import hslub
    from hslub.network.translate import translate

    problem = hslub.read(path)
    network = translate(problem, problem.top, lambda: None)
    if network.clauses or problem.units != type(problem.units)():
        sys.exit("only toulbar2 is raced on files that are not plain tables")
    return network


def _tables(network: Any) -> Iterator[tuple[list[int], Any]]:
    for variable, first in enumerate(network.first):
        yield [variable], network.unary[first : first + network.domains[variable]]
    for block in network.blocks:
        yield from zip(block.scopes.tolist(), block.costs, strict=True)


@dataclass
class _Program:
    """A Boolean per value, and one per tuple of each soft table. Literal -k is k's opposite."""

    costs: list[int]
    exactly_one: list[list[int]] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)


def _program(network: Any, takes: list[list[int]]) -> _Program:
    import numpy as np

    program = _Program([0] * max(map(max, takes)), [own for own in takes if own[0] > 0])
    for scope, table in _tables(network):
        allowed = table < network.top
        if table[allowed].any():
            tuples, first = np.argwhere(allowed), len(program.costs) + 1
            if len(scope) == 1 and takes[scope[0]][0] > 0:
                for literal, cost in zip(takes[scope[0]], (table * allowed).tolist(), strict=True):
                    program.costs[literal - 1] += cost
            else:
                program.costs += table[allowed].tolist()
                program.exactly_one += [
                    [*(first + np.flatnonzero(tuples[:, column] == value)).tolist(), -literal]
                    for column, variable in enumerate(scope)
                    for value, literal in enumerate(takes[variable])
                ]
                continue
        program.clauses += [_against(takes, scope, row) for row in np.argwhere(~allowed).tolist()]
    return program


def _value_literals(network: Any, booleans: bool) -> list[list[int]]:
    """With `booleans`, a two-valued variable is one literal and its opposite."""
    edges = pairwise(accumulate(network.domains.tolist(), initial=1))
    return [[-a, a] if booleans and b - a == 2 else list(range(a, b)) for a, b in edges]


def _against(takes: list[list[int]], scope: list[int], values: list[int]) -> list[int]:
    return [-takes[variable][value] for variable, value in zip(scope, values, strict=True)]


def cpsat(path: str, seconds: float) -> Bounds:
    """On two workers."""
    cp_model, network = import_module("ortools.sat.python.cp_model"), _network(path)
    program, model = _program(network, _value_literals(network, True)), cp_model.CpModel()
    bits = [model.new_bool_var("") for _ in program.costs]
    for add, rows in (
        (model.add_exactly_one, program.exactly_one),
        (model.add_bool_or, program.clauses),
    ):
        for row in rows:
            add([bits[k - 1] if k > 0 else ~bits[-k - 1] for k in row])
    model.minimize(cp_model.LinearExpr.weighted_sum(bits, program.costs) + network.constant)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.best_objective_bound, solver.objective_value if solved else None


def highs(path: str, seconds: float) -> Bounds:
    import numpy as np

    mip, network = import_module("highspy").Highs(), _network(path)
    program = _program(network, _value_literals(network, False))
    count, values = len(program.costs), len(network.unary)
    mip.silent()
    mip.addVars(count, np.zeros(count), np.ones(count))
    mip.changeColsCost(count, np.arange(count), np.array(program.costs, float))
    mip.changeColsIntegrality(values, np.arange(values), np.ones(values, np.uint8))
    for rows, slack in (program.exactly_one, 0), (program.clauses, math.inf):
        flat = np.array([literal for row in rows for literal in row], int)
        least = np.array([1.0 - sum(literal < 0 for literal in row) for row in rows])
        begins = np.cumsum([0, *map(len, rows)])[:-1]
        matrix = len(flat), begins, np.abs(flat) - 1, np.sign(flat).astype(float)
        mip.addRows(len(rows), least, least + slack, *matrix)
    mip.setOptionValue("mip_rel_gap", 0.0)
    mip.setOptionValue("time_limit", seconds)
    mip.run()
    info = mip.getInfo()
    return info.mip_dual_bound + network.constant, info.objective_function_value + network.constant


def rc2(path: str, seconds: float) -> Bounds:
    """One soft clause per cost level. It gives no bounds before its proof."""
    import numpy as np
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    signal.alarm(math.ceil(seconds))
    network, formula = _network(path), WCNF()
    takes, fresh = _value_literals(network, True), len(network.unary) + 1
    formula.extend([own for own in takes if own[0] > 0])
    for scope, table in _tables(network):
        rows = np.argwhere(table > 0).tolist()
        levels = np.unique(table[(table > 0) & (table < network.top)]).tolist()
        if len(rows) == len(levels) == 1:
            formula.append(_against(takes, scope, rows[0]), weight=levels[0])
            continue
        reached = {cost: [fresh + rank] for rank, cost in enumerate(levels)}
        for row, cost in zip(rows, table[table > 0].tolist(), strict=True):
            formula.append(_against(takes, scope, row) + reached.get(cost, []))
        for below, cost in pairwise([0, *levels]):
            formula.append([-fresh], weight=cost - below)
            if below:
                formula.append([-fresh, fresh - 1])
            fresh += 1
    kind = RC2Stratified if len(set(formula.wght)) > 1 else RC2
    solver = kind(formula, solver="g3", adapt=True, exhaust=True, minz=True)
    optimum = None if solver.compute() is None else solver.cost + network.constant
    return optimum, optimum


PEERS: dict[str, Callable[[str, float], Bounds]] = {
    "toulbar2": toulbar2,
    "toulbar2-btd": lambda path, seconds: toulbar2(path, seconds, decompose=True),
    "cpsat": cpsat,
    "highs": highs,
    "rc2": rc2,
}

if __name__ == "__main__":
    low, high = (
        bound if bound is not None and math.isfinite(bound) else None
        for bound in PEERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]))
    )
    if ".wcsp" in sys.argv[2]:
        low, high = low and math.ceil(low - 1e-4), high and round(high)
    print(json.dumps({"lower_bound": low, "upper_bound": high}))
