"""The kernels that build, evaluate and shrink a network, against enumeration."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hslub.kernels import evaluation, incidence
from hslub.kernels.arrays import as_rows, both_rows, lengths, runs
from hslub.kernels.presolve.buckets import Buckets
from hslub.kernels.presolve.consistency import Propagation
from hslub.kernels.presolve.diffusion import LARGEST_GAP, Diffusion
from hslub.kernels.presolve.ordering import MinFill
from hslub.network.nogoods import with_pairs_tabulated
from hslub.network.postsolve import back
from hslub.network.presolve.diffusion import reparametrised
from hslub.network.presolve.elimination import movable, without_eliminated
from hslub.network.rebuild import restrict
from hslub.network.translate import translate
from tests.support.effort import cases
from tests.support.engine import assignments, network_of, problems, total, wanted_costs

RANDOMS = st.randoms(use_true_random=True)


def translated(problem):
    model = translate(problem, problem.top, lambda: None)
    assume(model.network.size > 0 and np.prod(model.network.domains) < 2000)
    return model


def scopes_of(network):
    return [
        set(scope)
        for scope in runs(network.tables.variables.tolist(), lengths(network.tables.starts))
    ]


@given(st.lists(st.sampled_from([0, 1, -1, 2**63 - 1, -(2**63)])))
def test_totals_never_overflow(costs):
    assert evaluation.total(np.array(costs, np.int64)) == sum(costs)


@pytest.mark.parametrize("values", [(), (3, -1, 2**63 - 1), [1, True], [1, np.int8(2)], range(3)])
def test_packed(values):
    packed = evaluation.packed(values)
    assert (packed.dtype, packed.tolist()) == (np.int64, [*map(int, values)])
    with pytest.raises(OverflowError):
        evaluation.packed([*values, 2**63])


@settings(max_examples=cases(300))
@given(problems(variables=5))
def test_a_network_costs_what_its_problem_does(problem):
    model = translated(problem)
    network, least = model.network, {}
    for values, cost in zip(assignments(network.domains), wanted_costs(network), strict=True):
        own = tuple(back(model.steps, np.array(values)).tolist()[: len(problem.domains)])
        least[own] = min((c for c in (cost, least.get(own)) if c is not None), default=None)
    for values, cost in least.items():
        assert cost == total(problem, values) == problem.cost(values)
    assert wanted_costs(with_pairs_tabulated(network, 10**6)) == wanted_costs(network)


@settings(max_examples=cases(200))
@given(problems(variables=6), RANDOMS)
def test_a_restriction_keeps_the_totals_of_what_it_keeps(problem, rng):
    network = translated(problem).network
    alive = np.array([rng.random() < 0.6 for _ in network.unary])
    alive[network.first + [rng.randrange(size) for size in network.domains]] = True
    smaller, step = restrict(network, alive)
    before = dict(zip(assignments(network.domains), wanted_costs(network), strict=True))
    kept = [tuple(step.back(np.array(values, np.int64))) for values in assignments(smaller.domains)]
    assert kept == [values for values in before if alive[network.first + values].all()]
    assert wanted_costs(smaller) == [before[values] for values in kept]


@settings(max_examples=cases(150))
@given(problems(variables=5))
def test_propagation_is_arc_consistency(problem):
    network = translated(problem).network
    assume(not network.hopeless)
    every = [
        (network.first + v, network.costs(np.array(v)) < network.top)
        for v in assignments(network.domains)
    ]
    expected, (edges, variables) = network.unary < network.top, network.scopes
    for _, function in itertools.product(
        range(len(expected)), range(network.size, network.functions)
    ):
        scope = variables[edges[function] : edges[function + 1]]
        fine = [
            cells[scope]
            for cells, allowed in every
            if allowed[function] and expected[cells[scope]].all()
        ]
        expected &= np.isin(np.arange(len(expected)), fine) | ~np.isin(network.owner, scope)
    rows = type(network)(
        *(network.domains, network.unary, network.tables, network.clauses),
        both_rows(as_rows(network.clauses), network.rows),
        0,
        network.top,
    ).hard_rows()
    propagation = Propagation(
        network.domains,
        network.unary < network.top,
        network.tables,
        network.tables.costs < network.top,
        rows,
    )
    while not propagation.run(1):
        pass
    assert propagation.wiped_out == (not np.logical_or.reduceat(expected, network.first).all())
    assert propagation.wiped_out or (propagation.alive == expected).all()


@settings(max_examples=cases(150))
@given(problems(variables=9, rows=False), st.integers(1, 4), st.sampled_from([8, 30, 10**6]))
def test_an_order_goes_as_far_as_its_limits_allow(problem, most, largest):
    network = network_of(problem)
    assume(network)
    free = movable(network)
    ordering = MinFill(network.tables, network.domains, free, most, largest)
    while not ordering.run(1):
        pass
    around = {
        v: set().union(*(s for s in scopes_of(network) if v in s)) - {v}
        for v in range(network.size)
    }

    def entries(variable):
        return network.domains[[variable, *around[variable]]].prod()

    for variable, size in zip(ordering.order.tolist(), ordering.entries.tolist(), strict=True):
        assert (
            free[variable]
            and len(around[variable]) <= most
            and size == entries(variable) <= largest
        )
        for other in (clique := around.pop(variable)):
            around[other] = (around[other] | clique) - {other, variable}
    assert not any(free[v] and len(around[v]) <= most and entries(v) <= largest for v in around)


@settings(max_examples=cases(200))
@given(problems(variables=7), RANDOMS)
def test_buckets_leave_the_least_total_over_their_variables(problem, rng):
    network = translated(problem).network
    free = np.flatnonzero(movable(network)).tolist()
    assume(network.fits_int64 and not network.hopeless and free)
    order = np.array(rng.sample(free, rng.randint(1, len(free))))
    buckets = Buckets(network, order)
    while not buckets.run(1):
        pass
    assert buckets.done == buckets.total
    smaller, *steps = without_eliminated(network, order, buckets)
    least, rest = {}, np.setdiff1d(np.arange(network.size), order)
    for values, cost in zip(assignments(network.domains), wanted_costs(network), strict=True):
        least.setdefault(tuple(np.array(values)[rest]), []).extend([cost] * (cost is not None))
    for values, cost in zip(assignments(smaller.domains), wanted_costs(smaller), strict=True):
        assert cost == min(least[values], default=None)
        assert cost is None or network.cost(back(steps, np.array(values, np.int64))) == cost


@settings(max_examples=cases(200))
@given(problems(variables=6), RANDOMS)
def test_diffusion_changes_no_total_that_is_wanted(problem, rng):
    network = translated(problem).network
    assume(network.fits_int64 and 0 < network.top - network.constant <= LARGEST_GAP)
    before = wanted_costs(network)
    top = rng.choice([network.top, *(cost + 1 for cost in before if cost is not None)])
    before = [cost if cost is not None and cost < top else None for cost in before]
    diffusion = Diffusion(network, network.top)
    for _ in range(5):
        while not diffusion.sweep(top, 1):
            pass
        assert all(cost is None or cost >= diffusion.bound for cost in before)
    assert diffusion.bound >= top or (diffusion.assignment() < network.domains).all()
    assert wanted_costs(reparametrised(network, diffusion, top)) == before


@given(problems(variables=9))
def test_incidence(problem):
    network = network_of(problem)
    assume(network)
    edges, variables = network.scopes
    starts, order = incidence.by_key(variables, network.size)
    assert order.tolist() == sorted(range(len(variables)), key=variables.__getitem__)
    assert lengths(starts).tolist() == np.bincount(variables).tolist()
    labels = list(range(network.size))
    for _, scope in itertools.product(labels, runs(variables.tolist(), lengths(edges))):
        for variable in scope:
            labels[variable] = min(labels[other] for other in scope)
    assert incidence.components(edges, variables, network.size).tolist() == labels
    shapes = (network.domains[sorted(scope)] for scope in scopes_of(network))
    expected = [stride for shape in shapes for stride in np.empty(shape, bool).strides]
    assert incidence.strides(network.tables, network.domains).tolist() == expected
