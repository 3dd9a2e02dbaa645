"""Each exhaustive search against enumeration: whole, and cut into open nodes again and again."""

import functools
import itertools
import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hslub import Problem
from hslub.kernels.search.soft_arcs import SoftArcs
from hslub.network.clausal import ClausalForm
from hslub.network.levels import Levels
from hslub.network.program import constraints
from hslub.problem.functions import FORBIDDEN, Table
from hslub.techniques import cycles, lookahead, pairs, simplex
from tests.support.effort import cases
from tests.support.engine import COSTS, Linear, network_of, optimum, problems


def check(problem, make):
    """Two searches share the nodes, as threads do. No bound may ever leave out the optimum."""
    network, best = network_of(problem), optimum(problem)
    assume(network and make(network, 0))
    best = network.top if best is None else best
    for work in (10**9, 1):
        rng, cutoff, searches = random.Random(work), network.top, [make(network, s) for s in (1, 2)]
        frontier = [(np.zeros(0, np.int64), network.constant)]
        while frontier:
            assert min(cutoff, *(bound for _, bound in frontier)) <= best
            decisions, _ = frontier.pop(rng.randrange(len(frontier)))
            search = rng.choice(searches)
            search.enter(decisions, cutoff, max(best - 1, 0))  # a target, which must leave no trace
            search.advance(cutoff, 200)
            search.enter(decisions, cutoff)
            while not search.exhausted and (work > 1 or search.depth < 2):
                if (values := search.advance(cutoff, work)) is not None:
                    cost = network.cost(values)
                    cutoff = cutoff if cost is None else min(cutoff, cost)
            path, nodes, closed = search.open_nodes()
            assert closed + sum(part for *_, part in nodes) == pytest.approx(1)
            for index, (depth, bound, _) in enumerate(nodes, 1):
                more = path[:depth] ^ (np.arange(depth) == depth - 1) * (index < len(nodes))
                frontier.append((np.append(decisions, more), bound))
        assert cutoff == best


def pairwise(seed, costs, size=9, density=0.5):
    rng = random.Random(seed)
    hardness = rng.choice([0, 0, 0.05])

    def table(*scope):
        entries = [FORBIDDEN if rng.random() < hardness else COSTS[costs](rng) for _ in range(4)]
        if rng.random() < 0.5:
            entries = (
                [0, entries[0], entries[0], 0]
                if rng.random() < 0.3
                else [entries[0], 0, 0, entries[0]]
            )
        return Table(scope, np.array(entries[: 2 * len(scope)]).reshape([2] * len(scope)))

    edges = [pair for pair in itertools.combinations(range(size), 2) if rng.random() < density]
    return Problem("pairs", (2,) * size, (table(0), table(1), *(table(*edge) for edge in edges)))


PAIRWISE = st.builds(pairwise, st.integers(0, 10**6), st.sampled_from(sorted(COSTS)))


@settings(max_examples=cases(400))
@given(problems() | problems(binary=True) | PAIRWISE)
def test_soft_arcs(problem):
    check(problem, lambda network, seed: SoftArcs(network, network.top, seed))


def under_knapsacks(seed, costs):
    """Tables on pairs, under rows that their cheapest values are likely to break."""
    rng, domains = random.Random(seed), (2,) * 6 + (3,) * 2
    functions = []
    for scope in rng.sample([*itertools.combinations(range(8), 2)], 14):
        table = np.full([domains[x] for x in scope], COSTS[costs](rng))
        table[1, 1], table[0, 0] = 0, COSTS[costs](rng)
        functions.append(Table(scope, table))
    for _ in range(rng.randint(1, 3)):
        scale = rng.choice([1, 30, 10**15])
        terms = {(x, 1): -rng.randint(1, scale) for x in rng.sample(range(8), 6)}
        bound = sum(terms.values()) // 2
        functions.append(Linear(terms | {(7, 2): rng.randint(-scale, scale)}, bound, [FORBIDDEN]))
    return Problem("knapsacks", domains, tuple(functions))


@settings(max_examples=cases(80))
@given(st.builds(under_knapsacks, st.integers(0, 10**6), st.sampled_from(sorted(COSTS))))
def test_soft_arcs_with_priced_rows(problem):
    check(problem, lambda network, seed: SoftArcs(network, network.top, seed))


def test_a_price_shows_the_root_what_a_row_costs():
    """Each of ten items costs 100 to leave out, and only four fit."""
    items = [Table((x,), np.array([100, 0])) for x in range(10)]
    row = Linear({(x, 1): -1 for x in range(10)}, -4, [FORBIDDEN])
    network = network_of(Problem("four", (2,) * 10, (*items, row)))
    search = SoftArcs(network, network.top)
    search.enter(np.zeros(0, np.int64), network.top)
    assert 590 <= search.bound <= 600


@settings(max_examples=cases(300))
@given(problems() | PAIRWISE)
def test_branch_and_cut(problem):
    def make(network, seed):
        form = ClausalForm(network, Levels(network))
        rows = constraints(form, lambda: None)
        return simplex.has_room(network) and simplex.search_for(form, rows, network.top, seed)

    check(problem, make)


def test_rank_inequalities_close_what_the_plain_relaxation_leaves_open():
    """Of seven items no three go together, and the relaxation takes two thirds of each."""
    three = np.zeros((2, 2, 2), np.int64)
    three[1, 1, 1] = FORBIDDEN
    tables = [Table(scope, three) for scope in itertools.combinations(range(7), 3)]
    tables += [Table((item,), np.array([3, 0])) for item in range(7)]
    network = network_of(Problem("triples", (2,) * 7, tuple(tables)))
    form = ClausalForm(network, Levels(network))
    search = simplex.search_for(form, constraints(form, lambda: None), 16, 0)
    search.enter(np.zeros(0, np.int64), 16)
    while not search.depth and search.advance(16, 1) is None:
        pass
    assert search.bound == 15


@settings(max_examples=cases(30))
@given(st.integers(0, 10**6))
def test_rank_inequalities_cut_off_no_solution(seed):
    rng, domains = random.Random(seed), (2,) * 6 + (3,) * 3
    tables = [
        Table((x,), np.array([rng.randint(1, 9)] + [0] * (n - 1))) for x, n in enumerate(domains)
    ]
    for arity in rng.choices([2, 3, 3], k=45):
        scope = tuple(rng.sample(range(9), arity))
        tables.append(Table(scope, np.zeros([domains[x] for x in scope], np.int64)))
        tables[-1].costs[tuple(rng.randrange(rng.random() < 0.9, domains[x]) for x in scope)] = (
            FORBIDDEN
        )

    def make(network, seed):
        form = ClausalForm(network, Levels(network))
        return simplex.search_for(form, constraints(form, lambda: None), network.top, seed)

    check(Problem("conflicts", domains, tuple(tables)), make)


@settings(max_examples=cases(150))
@given(PAIRWISE)
def test_cycles(problem):
    check(
        problem,
        lambda network, seed: (
            cycles.suits(network) and cycles.search_for(network, network.top, seed)
        ),
    )


@settings(max_examples=cases(300))
@given(problems(boolean=True, rows=False, variables=10) | PAIRWISE)
def test_lookahead(problem):
    check(
        problem,
        lambda network, _: lookahead.suits(network) and lookahead.search_for(network, network.top),
    )


@pytest.mark.parametrize("lightest, heaviest", [(1, 1), (0, 9), (10**15, 10**15 + 3)])
@settings(max_examples=cases(40))
@given(st.integers(0, 10**6))
def test_packing(lightest, heaviest, seed):
    rng = random.Random(seed)
    free, functions = [rng.randrange(2) for _ in range(10)], []
    for one, other in itertools.combinations(range(10), 2):
        if rng.random() < 0.4 or other == one + 1:
            functions.append(Table((one, other), np.zeros((2, 2), np.int64)))
            functions[-1].costs[free[one], free[other]] = FORBIDDEN
    for variable, value in enumerate(free):
        costs = np.roll([0, rng.randint(lightest, heaviest)], value)
        functions.append(Table((variable,), costs))
    problem = Problem("graph", (2,) * 10, tuple(functions))
    assert pairs.suits(network_of(problem))
    check(problem, lambda network, _: pairs.search_for(network))


def heaviest_independent_set(weights, neighbours):
    @functools.cache
    def within(vertices):
        if not vertices:
            return 0
        vertex = max(vertices, key=lambda each: len(neighbours[each] & vertices))
        rest = vertices - {vertex}
        if not neighbours[vertex] & rest:
            return sum(weights[each] for each in vertices)
        return max(within(rest), weights[vertex] + within(rest - neighbours[vertex]))

    return within(frozenset(range(len(weights))))


@pytest.mark.parametrize("size, density", [(26, 0.15), (34, 0.3), (66, 0.36)])
@pytest.mark.parametrize("heaviest", [1, 3, 50])
@pytest.mark.parametrize("seed", range(cases(15)))
def test_packing_absorbs_no_vertex_of_the_optimum(size, density, heaviest, seed):
    """Conflicts among cliques need more vertices than enumeration can reach."""
    rng, neighbours = random.Random(seed), [set() for _ in range(size)]
    weights = [rng.randint(1, heaviest) for _ in range(size)]
    functions = [Table((x,), np.array([weight, 0])) for x, weight in enumerate(weights)]
    for one, other in itertools.combinations(range(size), 2):
        if rng.random() < density or other == one + 1:
            functions.append(Table((one, other), np.array([[0, 0], [0, FORBIDDEN]])))
            neighbours[one].add(other)
            neighbours[other].add(one)
    network = network_of(Problem("graph", (2,) * size, tuple(functions)))
    best = sum(weights) - heaviest_independent_set(weights, neighbours)
    search = pairs.search_for(network)
    search.enter(np.zeros(0, np.int64), best + 1)
    assert network.cost(search.advance(best + 1, 10**9)) == best
    assert search.advance(best, 10**9) is None and search.exhausted
