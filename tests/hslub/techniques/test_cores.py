"""Cores and merged terms mean what they claim, on every assignment."""

import numpy as np
from hypothesis import assume, given, settings

from hslub.network.cores import Core, Merge, Sum
from hslub.network.levels import BITS, RANK
from hslub.network.objective import summed_steps, totals
from hslub.network.presolve.clusters import cluster_sums
from hslub.techniques.hs_lb import optimal_vectors
from hslub.techniques.merging import merge_by_cores
from tests.support.effort import cases
from tests.support.engine import assignments, network_of, problems, run_loop


def ranks_by_assignment(view):
    """For each allowed assignment, its cost and every term's rank."""
    steps = dict(view.levels.steps)
    for fact in view.structure:
        if isinstance(fact, Sum):
            steps[fact.term] = summed_steps(steps[fact.left], steps[fact.right])
    for values in map(np.array, assignments(view.network.domains)):
        if (cost := view.network.cost(values)) is None:
            continue
        costs = dict(enumerate(view.network.costs(values).tolist()))
        ranks = {term: totals(own).index(costs[term]) for term, own in view.levels.steps.items()}
        for fact in view.structure:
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
    view = run_loop(network, optimal_vectors, sums)
    cores = [fact.levels for fact in view.structure if isinstance(fact, Core)]
    assume(cores)
    allowed = [ranks for _, ranks in ranks_by_assignment(view)]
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
    view = run_loop(network, merge_by_cores)
    assume(view.structure)
    objective = view.objective(view.best_chain)
    assert objective.bound == view.chain_bound
    for cost, ranks in ranks_by_assignment(view):
        floors = [(reached(ranks, merge.levels), merge.floor) for merge in view.structure]
        if all(count >= floor for count, floor in floors):
            paid = sum(sum(own[: ranks[term]]) for term, own in objective.weights.items())
            assert objective.bound + paid == cost
        else:
            assert cost >= view.cutoff
