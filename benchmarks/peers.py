"""One peer on one file: `peers.py NAME FILE SECONDS` prints its bounds as a last line of JSON.

toulbar2 reads the file itself. The others get the models of `models.py`.
"""

import json
import math
import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

Bounds = tuple[float | None, float | None]


def toulbar2(path: str, seconds: float, vac: bool = False, decompose: bool = False) -> Bounds:
    """Hybrid best-first search; with `decompose`, along a min-fill tree decomposition."""
    model = import_module("pytoulbar2").CFN(verbose=-1, vac=int(vac))
    if decompose:
        model.Option.btdMode = 1
        model.Option.setVarOrder("-3")
    model.Read(path)
    limit, began = math.ceil(seconds), time.process_time()
    found = model.Solve(timeLimit=limit)
    finished = time.process_time() - began < 0.9 * limit  # its limit is on CPU time
    # Its dual bound is stale if preprocessing finished the proof.
    lower = found[1] if found and finished else model.GetDDualBound()
    if found and decompose:  # it may then report a cost that its solution does not have
        problem = import_module("hslub").read(path)
        return lower, problem.evaluate(found[0][: len(problem.domains)])
    return lower, found[1] if found else None


def cpsat(path: str, seconds: float) -> Bounds:
    """On two workers."""
    from models import Parts, program_of

    cp_model, parts = import_module("ortools.sat.python.cp_model"), Parts(path, booleans=True)
    program, model = program_of(parts), cp_model.CpModel()
    bits = [model.new_bool_var("") for _ in range(program.count)]

    def of(literals: Any) -> list[Any]:
        return [bits[k - 1] if k > 0 else ~bits[-k - 1] for k in literals]

    for row in program.exactly_one:
        model.add_exactly_one(of(row))
    for row in program.clauses:
        model.add_bool_or(of(row))
    for literals, weights, bound in parts.rows:
        model.add(cp_model.LinearExpr.weighted_sum(of(literals), weights) >= bound)
    paid, costs = [literal for literal, _ in program.paid], [cost for _, cost in program.paid]
    model.minimize(cp_model.LinearExpr.weighted_sum(of(paid), costs) + parts.constant)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.best_objective_bound, solver.objective_value if solved else None


def highs(path: str, seconds: float) -> Bounds:
    import numpy as np
    from models import Parts, program_of

    mip, parts = import_module("highspy").Highs(), Parts(path, booleans=False)
    program, constant = program_of(parts), parts.constant
    count, costs = program.count, np.zeros(program.count)
    for literal, cost in program.paid:
        costs[abs(literal) - 1] += cost if literal > 0 else -cost
        constant += cost * (literal < 0)
    mip.silent()
    mip.addVars(count, np.zeros(count), np.ones(count))
    mip.changeColsCost(count, np.arange(count), costs)
    mip.changeColsIntegrality(parts.count, np.arange(parts.count), np.ones(parts.count, np.uint8))
    for rows, slack in (program.exactly_one, 0), (program.clauses, math.inf):
        flat = np.array([literal for row in rows for literal in row], int)
        least = np.array([1.0 - sum(literal < 0 for literal in row) for row in rows])
        begins = np.cumsum([0, *map(len, rows)])[:-1]
        matrix = len(flat), begins, np.abs(flat) - 1, np.sign(flat).astype(float)
        mip.addRows(len(rows), least, least + slack, *matrix)
    for literals, weights, bound in parts.rows:
        mip.addRow(bound, math.inf, len(literals), np.array(literals) - 1, np.array(weights, float))
    mip.setOptionValue("mip_rel_gap", 0.0)
    mip.setOptionValue("time_limit", seconds)
    mip.run()
    info = mip.getInfo()
    return info.mip_dual_bound + constant, info.objective_function_value + constant


def scip(path: str, seconds: float) -> Bounds:
    """In floating point, on one thread."""
    from models import Parts, linear_of

    library, linear = import_module("pyscipopt"), linear_of(Parts(path, booleans=True))
    model = library.Model()
    model.hideOutput()
    bits = {column: model.addVar(vtype="B", obj=cost) for column, cost in linear.costs.items()}
    for terms, low, high in linear.rows:
        total = library.quicksum(weight * bits[column] for column, weight in terms.items())
        model.addCons(library.ExprCons(total, lhs=low, rhs=high))
    model.addObjoffset(linear.constant)
    model.setParam("limits/time", seconds)
    model.optimize()
    bounds = model.getDualbound(), model.getPrimalbound()
    lower, upper = (None if model.isInfinity(abs(bound)) else bound for bound in bounds)
    return lower, upper


def exact(path: str, seconds: float) -> Bounds:
    """Cutting planes in exact integers."""
    from models import Parts, linear_of

    linear = linear_of(Parts(path, booleans=True))
    solver = import_module("exact").Exact([("verbosity", "0")])

    def named(terms: dict[int, int]) -> list[tuple[int, str]]:
        return [(weight, f"x{column}") for column, weight in terms.items() if weight]

    for column in linear.costs:
        solver.addVariable(f"x{column}")
    for terms, low, high in linear.rows:
        solver.addConstraint(named(terms), True, low, high is not None, high or 0)
    solver.setObjective(named(linear.costs))
    exhausted = solver.runFull(optimize=True, timeout=seconds) == "UNSAT"
    upper = linear.constant + solver.getBestSoFar() if solver.hasSolution() else None
    return upper if exhausted else linear.constant + solver.getDualBound(), upper


def _formula(path: str, seconds: float) -> tuple[Any, int]:
    """MaxSAT solvers give no bounds before their proof, so an alarm ends them."""
    from models import Parts, maxsat_of
    from pysat.formula import WCNF

    signal.setitimer(signal.ITIMER_REAL, seconds)
    parts, formula = Parts(path, booleans=True), WCNF()
    hard, soft = maxsat_of(parts)
    formula.extend(hard)
    formula.extend([*map(list, soft)], [*soft.values()])
    return formula, parts.constant


def rc2(path: str, seconds: float) -> Bounds:
    from pysat.examples.rc2 import RC2, RC2Stratified

    formula, constant = _formula(path, seconds)
    kind = RC2Stratified if len(set(formula.wght)) > 1 else RC2
    solver = kind(formula, solver="g3", adapt=True, exhaust=True, minz=True)
    optimum = None if solver.compute() is None else solver.cost + constant
    return optimum, optimum


def uwrmaxsat(path: str, seconds: float) -> Bounds:
    formula, constant = _formula(path, seconds)
    solver = import_module("hermax.incremental").UWrMaxSAT(formula=formula)
    optimum = solver.get_cost() + constant if solver.solve() else None
    return optimum, optimum


PEERS: dict[str, Callable[[str, float], Bounds]] = {
    "toulbar2": toulbar2,
    "cpsat": cpsat,
    "toulbar2-vac": partial(toulbar2, vac=True),
    "uwrmaxsat": uwrmaxsat,
    "toulbar2-btd": partial(toulbar2, vac=True, decompose=True),
    "rc2": rc2,
    "highs": highs,
    "scip": scip,
    "exact": exact,
}

if __name__ == "__main__":
    low, high = (
        bound if bound is not None and math.isfinite(bound) else None
        for bound in PEERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]))
    )
    if ".wcsp" in sys.argv[2] or ".wcnf" in sys.argv[2]:
        low, high = low and math.ceil(low - 1e-4), high and round(high)
    print(json.dumps({"lower_bound": low, "upper_bound": high}))
