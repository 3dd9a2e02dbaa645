"""The learning kernel's propagators against enumeration: each must keep exactly the solutions."""

from itertools import permutations, product
from random import Random

import numpy as np
import pytest

from hslub.kernels.learning.circuits import Circuit
from hslub.kernels.learning.resources import Resource
from hslub.kernels.learning.solver import Solver
from tests.support.effort import cases


def solutions(solver, high):
    """All that it finds, when each is forbidden in turn."""
    found = []
    while solver.search(10**12):
        found.append(values := tuple(solver.values().tolist()))
        below = [(-column, value) for column, value in enumerate(values, 1) if value]
        above = [(at + 1, value + 1) for at, value in enumerate(values) if value < high[at]]
        literals, bounds = np.array(below + above, np.int64).reshape(-1, 2).T
        solver.add_clauses(literals.astype(np.int32), np.array([len(bounds)]), bounds.copy())
    return sorted(found)


@pytest.mark.parametrize("on_bounds", [False, True])
@pytest.mark.parametrize("capacity", [1, 4])
def test_a_resource_keeps_the_schedules_that_fit(capacity, on_bounds):
    fitting = 0
    for seed in range(cases(200)):
        rng, tasks = Random(seed), range(4)
        low = np.array([rng.randint(0, 4) for _ in tasks])
        high = low + [rng.randint(2, 4) for _ in tasks]
        offsets, durations, demands = (
            np.array([rng.randint(*span) for _ in tasks])
            for span in ((0, 2), (1, 4), (1, min(capacity, 3)))
        )
        solver = Solver(low, high)
        solver.branches_on_bounds = on_bounds
        Resource(solver, np.arange(4), offsets, durations, demands, capacity)
        starts = np.array([*product(*map(range, low, high + 1))])
        since = np.arange(16)[:, None, None] - starts - offsets
        loads = (((since >= 0) & (since < durations)) * demands).sum(axis=2)
        expected = [*map(tuple, starts[loads.max(axis=0) <= capacity].tolist())]
        assert solutions(solver, high) == expected, seed
        fitting += len(expected)
    assert fitting


@pytest.mark.parametrize("seed", range(cases(30)))
def test_a_circuit_keeps_the_tours_of_its_arcs(seed):
    rng, nodes = Random(seed), range(6)
    arcs = [arc for arc in permutations(nodes, 2) if rng.random() < 0.8]
    tails, heads = np.array(arcs).T.copy()
    solver = Solver(np.zeros(len(arcs), np.int64), high := np.ones(len(arcs), np.int64))
    for ends, node in product((tails, heads), nodes):
        own = (np.flatnonzero(ends == node) + 1).tolist()
        for clause in [own, *([-a, -b] for a, b in permutations(own, 2))]:
            solver.add(clause)
    Circuit(solver, len(nodes), tails, heads, np.arange(len(arcs)) + 1)
    tours = ({*zip((0, *rest), (*rest, 0), strict=True)} for rest in permutations(nodes[1:]))
    expected = sorted(tuple(int(arc in tour) for arc in arcs) for tour in tours if tour <= {*arcs})
    assert solutions(solver, high) == expected
