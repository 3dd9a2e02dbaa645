"""Cores and merged terms mean what they claim, on every assignment."""

from types import SimpleNamespace

import numpy as np
from hypothesis import assume, given, settings

from hslub.hs.cores import disjoint_cores
from hslub.hs.paper import hs_lb
from hslub.network.cores import Core, Merge, Sum
from hslub.network.levels import BITS, RANK
from hslub.network.objective import summed_steps, totals
from hslub.network.presolve.clusters import cluster_sums
from hslub.oracles import Outcome
from hslub.oracles.sat.merging import smaller_core
from hslub.techniques.merging import merge_by_cores
from tests.support.effort import cases
from tests.support.engine import assignments, network_of, problems, run_loop


def ranks_by_assignment(replica):
    """For each allowed assignment, its cost and every term's rank."""
    steps = dict(replica.levels.steps)
    for fact in replica.structure:
        if isinstance(fact, Sum):
            steps[fact.term] = summed_steps(steps[fact.left], steps[fact.right])
    for values in map(np.array, assignments(replica.network.domains)):
        if (cost := replica.network.cost(values)) is None:
            continue
        costs = dict(enumerate(replica.network.costs(values).tolist()))
        ranks = {term: totals(own).index(costs[term]) for term, own in replica.levels.steps.items()}
        for fact in replica.structure:
            if isinstance(fact, Sum):
                costs[fact.term] = costs[fact.left] + costs[fact.right]
                ranks[fact.term] = totals(steps[fact.term]).index(costs[fact.term])
            elif isinstance(fact, Merge):
                ranks[fact.term] = reached(ranks, fact.levels)
        yield cost, ranks


def reached(ranks, levels):
    return sum(ranks[level >> BITS] >= level & RANK for level in levels)


@settings(max_examples=cases(80))
@given(problems(variables=6))
def test_the_papers_cores_are_cores_and_maximal(problem):
    network = network_of(problem)
    assume(network)
    sums = list(cluster_sums(network, 1, lambda: None))[::-1][len(problem.functions) // 2 :][::-1]
    replica = run_loop(network, hs_lb, sums)
    cores = [fact.levels for fact in replica.structure if isinstance(fact, Core)]
    assume(cores)
    allowed = [ranks for _, ranks in ranks_by_assignment(replica)]
    for core in cores if allowed else []:
        assert all(reached(ranks, core) for ranks in allowed)
        for level in core:
            raised = [other + (other == level) for other in core]
            assert any(not reached(ranks, raised) for ranks in allowed)


@settings(max_examples=cases(80))
@given(problems(variables=6))
def test_merging_keeps_the_cost_of_every_better_solution(problem):
    network = network_of(problem)
    assume(network)
    replica = run_loop(network, merge_by_cores)
    assume(replica.structure)
    objective = replica.objective(replica.best_chain)
    assert objective.bound == replica.chain_bound
    for cost, ranks in ranks_by_assignment(replica):
        floors = [(reached(ranks, merge.levels), merge.floor) for merge in replica.structure]
        if all(count >= floor for count, floor in floors):
            paid = sum(sum(own[: ranks[term]]) for term, own in objective.weights.items())
            assert objective.bound + paid == cost
        else:
            assert cost >= replica.cutoff


class Listed:
    """An oracle whose cores are listed, and which blames every level that it is given."""

    def __init__(self, *cores):
        self.cores, self.calls = cores, 0

    def check(self, levels, conflicts=None, always_look=False):
        self.calls += 1
        return list(levels) if any(core <= {*levels} for core in self.cores) else Outcome.SOLVED


def test_shrinking_leaves_a_minimal_core_of_heavy_levels_in_few_calls():
    oracle = Listed({3, 500}, {200, 700, 900})
    assert sorted(smaller_core(oracle, SimpleNamespace(weight=int), [*range(1000)], 1)) == [
        200,
        700,
        900,
    ]
    assert oracle.calls < 150


def test_shrinking_spends_less_on_each_try_that_follows_an_undecided_one():
    budgets = []

    def undecided(levels, conflicts):
        budgets.append(conflicts)
        return Outcome.UNDECIDED

    oracle, objective = SimpleNamespace(check=undecided), SimpleNamespace(weight=int)
    assert sorted(smaller_core(oracle, objective, [*range(5)], 500)) == [*range(5)]
    assert budgets == [500, 125, 31, 20, 20]


def test_a_hard_question_after_a_vectors_first_core_ends_the_round():
    def check(levels, conflicts=None, always_look=False):
        if len(levels) == 2:
            return levels[:1]
        assert conflicts is not None
        return Outcome.UNDECIDED

    objective = SimpleNamespace(cost=int, above=lambda level: 0)
    limits = [1 << BITS | 1, 2 << BITS | 1]
    assert [*disjoint_cores(SimpleNamespace(check=check), objective, limits)] == [
        Core((limits[0],))
    ]
