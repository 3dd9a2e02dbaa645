"""Each technique alone against enumeration, since in a whole solve the quickest hides the rest."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hslub import Problem, ProblemBuilder, tuning
from hslub.hs.paper import hs_lb, hs_ub
from hslub.network import blocks
from hslub.network.translate import translate
from hslub.parallel.channel import Halt
from hslub.parallel.facts import Solution
from hslub.problem.functions import FORBIDDEN, Clause, Table
from hslub.techniques import (
    annealing,
    ascent,
    lns_learning,
    merging,
    pairs,
    parts,
    seeded,
    tree,
)
from hslub.techniques.common.oracles import suits_programs
from tests.support.effort import cases
from tests.support.engine import (
    COSTS,
    Linear,
    assignments,
    network_of,
    optimum,
    problems,
    run_loop,
    wanted_costs,
)


def proves(problem, loop, facts=()):
    network, best = network_of(problem), optimum(problem)
    assume(network)
    replica, best = (
        run_loop(network, loop, facts, until=lambda replica: not replica.open),
        network.top if best is None else best,
    )
    assert replica.lower == best == replica.cutoff


@settings(max_examples=cases(150))
@given(problems())
def test_merging(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hslub.oracles.sat.merging._LARGE_CORE", 1)
        proves(problem, merging.merge_by_cores)


def test_a_large_core_raises_the_bound_before_it_is_shrunk():
    prices = [Table((x,), np.array([0, 5 + x % 2])) for x in range(300)]
    some = Clause(tuple((x, 1, True) for x in range(300)))
    network = network_of(Problem("cover", (2,) * 300, (*prices, some)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hslub.oracles.sat.merging.shrunk", halt)
        replica = run_loop(network, merging.merge_by_cores)
    assert (replica.lower, replica.structure) == (5, [])


def halt(*_):
    raise Halt


@settings(max_examples=cases(100))
@given(problems())
def test_the_seeded_program_finds_any_optimum_unless_numbers_are_rounded(problem):
    network = network_of(problem)
    assume(network)
    replica, best = run_loop(network, seeded.seek_solutions), optimum(problem)
    assert replica.lower == min(network.constant, replica.cutoff)
    if network.top < 10**5 and np.all(np.abs(network.rows.coefficients) < 100):
        assert replica.cutoff == (network.top if best is None else best)


@pytest.mark.parametrize("loop", [hs_lb, hs_ub])
@settings(max_examples=cases(60))
@given(problems())
def test_the_papers_loops(loop, problem):
    proves(problem, loop)


@settings(max_examples=cases(150))
@given(problems())
def test_branch_and_bound(problem):
    proves(problem, tree.branch_and_bound)


@pytest.mark.parametrize("loop", [pairs.hit_pairs, merging.merge_by_cores])
@settings(max_examples=cases(25))
@given(st.integers(0, 10**6), st.sampled_from([1, 9]))
def test_independent_sets(loop, seed, heaviest):
    rng, conflict = random.Random(seed), np.array([[0, 0], [0, FORBIDDEN]])
    edges = [pair for pair in itertools.combinations(range(9), 2) if rng.random() < 0.5]
    functions = [Table((v,), np.array([rng.randint(1, heaviest), 0])) for v in range(9)]
    proves(Problem("graph", (2,) * 9, (*functions, *(Table(e, conflict) for e in edges))), loop)


@pytest.mark.parametrize(
    "loop",
    [
        annealing.local_search,
        lns_learning.search_neighbourhoods,
    ],
)
def test_searches_improve_a_bad_solution_and_prove_nothing(loop):
    rng = np.random.default_rng(1)
    tables = (Table(s, rng.integers(50, size=(5, 5))) for s in itertools.combinations(range(5), 2))
    network = network_of(Problem("dense", (5,) * 5, tuple(tables)))
    worst = max(map(np.array, assignments(network.domains)), key=network.cost)
    enough = (network.cost(worst) + network.constant) // 2
    start = [Solution(network.cost(worst), worst)]
    replica = run_loop(network, loop, start, until=lambda replica: replica.cutoff < enough)
    assert network.cost(replica.incumbent) == replica.cutoff < enough
    assert replica.lower == network.constant and not replica.structure


def chained(seed, costs):
    """Small dense blocks with rows and clauses of their own, some of which share a variable."""
    rng, functions, size = random.Random(seed), [], 0
    for _ in range(3):
        block = range(max(size - rng.randint(0, 2), 0), size := size + 3)
        for scope in itertools.combinations(block, 2):
            entries = [FORBIDDEN if rng.random() < 0.1 else COSTS[costs](rng) for _ in range(4)]
            functions.append(Table(scope, np.array(entries).reshape(2, 2)))
        functions.append(Linear({(x, 1): rng.randint(1, 3) for x in block}, 3, [1, 2, FORBIDDEN]))
    return Problem("chained", (2,) * size, tuple(functions))


@settings(max_examples=cases(150))
@given(st.integers(0, 10**6), st.sampled_from(["small", "varied", "close"]))
def test_blocks(seed, costs):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "_SMALLEST_BLOCK", 1)
        patch.setattr(tuning.Parts, "MOSTLY", 2)
        patch.setattr(tuning.Parts, "HEAD_START", 1)
        proves(chained(seed, costs), parts.solve_by_parts)


@settings(max_examples=cases(150))
@given(problems(variables=6), st.integers(0, 10**6))
def test_regions_grow_until_they_explain_every_cost(problem, seed):
    network = network_of(problem)
    assume(network and network.fits_int64)
    solutions = [*itertools.compress(assignments(network.domains), wanted_costs(network))]
    assume(solutions)
    incumbent = np.array(random.Random(seed).choice(solutions))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning.Parts, "MOSTLY", 0)
        patch.setattr(tuning.Parts, "LARGEST_REGION", 1)
        proves(problem, parts.solve_by_parts, [Solution(network.cost(incumbent), incumbent)])


def test_rounding_the_ascent_opens_the_right_facility():
    """Facility 0 serves all for least, but no single change gets there from the cheapest values."""
    opening = [Table((f,), np.array([0, cost])) for f, cost in enumerate([30, 25, 25, 25])]
    serving, linking = [], []
    for customer in range(4, 13):
        serving.append(Table((customer,), np.where(np.arange(4) == 1 + customer % 3, 0, 20)))
        serving[-1].costs[0] = 2
        for facility in range(4):
            linking.append(Table((facility, customer), np.zeros((2, 4), np.int64)))
            linking[-1].costs[0, facility] = FORBIDDEN
    network = network_of(Problem("depots", (2,) * 4 + (4,) * 9, (*opening, *serving, *linking)))
    replica = run_loop(network, ascent.ascend)
    assert replica.lower == replica.cutoff == 30 + 9 * 2


def test_a_circuit_is_freed_around_one_stop():
    """Thirty stops on a line, visited in their order."""
    model, stops = ProblemBuilder(), range(30)
    for stop in stops:
        after = model.add_variable(f"after{stop}", 30)
        model.add_table([after], [abs(stop - other) ** 3 for other in stops])
    model.add_circuit(stops)
    network, incumbent = network_of(model.build()), np.roll(stops, -1)
    for seed in range(20):
        marked = network.natives["circuit"].neighbourhood(
            network, incumbent, 0.1, np.random.default_rng(seed)
        )
        free = set(np.flatnonzero(marked))
        assert 5 <= len(free) <= 7
        assert sum((stop - 1) % 30 not in free for stop in free) == 1  # they are consecutive


def test_a_network_without_variables_suits_programs():
    assert suits_programs(translate(ProblemBuilder().build(), None, lambda: None).network) == 1
