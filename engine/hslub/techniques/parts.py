"""Solve a network block by block, where it falls apart, or where its hard region does.

A search of the whole would take the product of the blocks' times, and this takes their sum. A block
that hangs on a few variables is solved for each of their tuples, and leaves a table on them.

Once costs have been moved, a good solution may pay only in a few places. The functions around them
are then a relaxation, which grows until its optimum costs nothing elsewhere (Savchynskyy et al.'s
CombiLP).

Beside integers, the functions on listed variables alone are a relaxation too. The learning oracle
completes its optimum, and what that adds becomes a cost on the values that caused it (Hooker's
logic-based Benders decomposition).
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count, product

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Ints
from hslub.kernels.search.depth_first import DepthFirst
from hslub.kernels.search.soft_arcs import SoftArcs
from hslub.network.blocks import (
    Block,
    beside_integers,
    blocks_of,
    listed_part,
    split_off,
    with_nogood,
    with_table,
    within,
)
from hslub.network.clausal import ClausalForm
from hslub.network.crossover import crossed
from hslub.network.levels import Levels
from hslub.network.network import Network
from hslub.network.postsolve import Model, back
from hslub.network.presolve import Presolve
from hslub.network.program import constraints, total_of_costs
from hslub.network.rebuild import restrict
from hslub.network.sizes import footprint
from hslub.oracles import NoBetter
from hslub.parallel.replica import Replica
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques import cycles, lookahead, pairs, simplex
from hslub.techniques.common.exhaustive import WORK
from hslub.techniques.common.oracles import minimiser_for
from hslub.techniques.common.virtual_consistency import strengthened


def suits(network: Network) -> bool:
    """Beside integers, only if most of the network is its listed part, and that has costs."""
    if network.all_listed or not network.fits_int64:
        return network.fits_int64
    part = listed_part(network)
    return bool(total_of_costs(part)) and footprint(part) >= tuning.Parts.MOSTLY * footprint(
        network
    )


def solve_by_parts(turn: Turn) -> None:
    replica = turn.replica
    if not replica.network.all_listed:
        _solve_beside_integers(turn)
        return
    blocks = blocks_of(replica.network, turn.tick)
    if all(len(block.variables) < tuning.Parts.MOSTLY * replica.network.size for block in blocks):
        turn.offer(_solve_blocks(turn, replica.network, blocks))
        return
    network, gap = strengthened(turn), math.inf
    while True:
        turn.wait_until(partial(_has_narrowed, replica, network, gap))
        gap = replica.cutoff - network.constant
        _solve_regions(turn, network)


def _solve_beside_integers(turn: Turn) -> None:
    """Returns once the two parts share too many variables for their costs to be learned."""
    network, minimiser = turn.replica.network, minimiser_for(turn)
    part, shared = listed_part(network), np.flatnonzero(beside_integers(network))
    while True:
        values = _optimum_by_blocks(turn, Model(part, [], part.size, None))
        padded = np.append(values, network.integers.low)
        minimiser.enter(padded, np.arange(network.variables) < network.size)
        found, finished = minimiser.descend(tuning.Parts.COMPLETING_WORK)
        minimiser.solver.leave()
        if found is not None:
            turn.offer(found)
        if not (finished and minimiser.exact) or len(shared) > tuning.Parts.MOST_SHARED:
            return
        cost = None if found is None else network.cost(found)
        more = network.top if cost is None else cost - (part.cost(values) or 0)
        if more <= 0:
            return
        part = with_nogood(part, shared, values[shared], min(more, network.top))


def _optimum_by_blocks(turn: Turn, model: Model) -> Ints:
    """Of a relaxation, as an assignment before the model's steps."""
    presolve = Presolve(model, lambda _: None, turn.tick)
    presolve.simplify()
    if (inner := presolve.network).hopeless:
        raise NoBetter
    solution = _solve_blocks(turn, inner, blocks_of(inner, turn.tick) if inner.size else [])
    return back(presolve.steps, solution)


def _has_narrowed(replica: Replica, network: Network, gap: float) -> bool:
    return (
        replica.incumbent is not None
        and replica.cutoff - network.constant < tuning.Parts.NARROWED * gap
    )


def _solve_regions(turn: Turn, network: Network) -> None:
    """Returns once the region is too large to gain anything."""
    assert turn.replica.incumbent is not None
    values, region = turn.replica.incumbent, np.zeros(network.size, bool)
    while True:
        unexplained = (network.costs(values) > 0) & network.touching(~region)
        region |= network.members(network.touching(network.members(unexplained)))
        if not unexplained.any() or region.mean() > tuning.Parts.LARGEST_REGION:
            return
        inner, step = within(replace(network, top=min(network.top, turn.replica.cutoff)), region)
        solution = _optimum_by_blocks(turn, Model(inner, [step], network.size, None))
        values = np.where(region, solution, values)
        if not turn.offer(values):
            turn.offer(crossed(turn.replica.network, turn.replica.incumbent, values))


def _solve_blocks(turn: Turn, network: Network, blocks: list[Block]) -> Ints:
    """An optimum, whose cost it proves. Raises NoBetter if that reaches the cutoff."""
    began, done = turn.seconds, 0
    whole = sum(len(block.variables) ** 2 for block in blocks)  # a larger one takes far longer
    choices = list[dict[tuple[int, ...], Ints]]()
    for block in blocks:
        own, step, network = split_off(network, block)
        separator = step.variables.searchsorted(block.separator)
        costs, best = [], {}
        for row in product(*map(range, own.domains[separator])):
            alive = ~np.isin(own.owner, separator)
            alive[own.first[separator] + np.array(row, np.int64)] = True
            part, inner = restrict(own, alive)
            cost, values = _optimum(turn, part)
            costs.append(cost)
            if values is not None:
                best[row] = step.back(inner.back(values))[block.variables]
        choices.append(best)
        if not best:
            raise NoBetter
        least, top = min(costs), network.top
        network = replace(network, constant=least)
        if len(separator):
            regrets = np.array([top if cost >= top else cost - least for cost in costs], np.int64)
            network = with_table(network, block.separator, regrets)
        turn.prove(least)
        done += len(block.variables) ** 2
        if network.size == turn.replica.network.size:
            turn.expect((turn.seconds - began) * (whole / done - 1))
    values = np.zeros(network.size, np.int64)
    for block, best in zip(blocks[::-1], choices[::-1], strict=True):
        values[block.variables] = best[tuple(values[block.separator].tolist())]
    turn.prove(network.constant)
    return values


def _optimum(turn: Turn, network: Network) -> tuple[int, Ints | None]:
    """Its top and None, if nothing is cheaper than that and the cutoff. Its searches race."""
    cost, best = network.top, None
    if network.hopeless:
        return cost, best
    waiting, searches = _searches(turn, network), []
    for turns in count():
        if not turns % tuning.Parts.HEAD_START and (search := next(waiting, None)):
            search.enter(np.zeros(0, np.int64), min(cost, turn.replica.cutoff))
            searches.append(search)
        search = searches[turns % len(searches)]
        values = search.advance(min(cost, turn.replica.cutoff), WORK)
        if values is not None and (found := network.cost(values)) is not None and found < cost:
            cost, best = found, values
        turn.tick("search")
        if search.exhausted:
            break
    return (cost, best) if cost < turn.replica.cutoff else (network.top, None)


def _searches(turn: Turn, network: Network) -> Iterator[DepthFirst]:
    replica = turn.replica
    if pairs.suits(network):
        yield pairs.search_for(network)
    yield SoftArcs(network, network.top, replica.seed())
    if simplex.suits(network):
        form = ClausalForm(network, Levels(network))
        yield simplex.search_for(form, constraints(form, turn.tick), network.top, replica.seed())
    if lookahead.suits(network):
        yield lookahead.search_for(network, network.top)
    if cycles.suits(network):
        yield cycles.search_for(network, network.top, replica.seed())


TECHNIQUE = Technique(
    "parts",
    "solves loosely joined parts of the network one at a time",
    solve_by_parts,
    suits,
    once=True,
    integers=True,
    **tuning.CLAIMS["parts"],
)
