"""Branch and bound by lazy clause generation: each solution lowers the limit on the objective.

One search keeps all that it learns, and ends with the proof. Between its rounds come probes, each
a subproblem with a lower limit. A probe either finds a much better solution or raises the lower
bound, so a wide gap is halved rather than closed a unit at a time.
"""

from itertools import count

import numpy as np

from hslub import tuning
from hslub.network.network import Network
from hslub.network.sizes import is_huge
from hslub.parallel.replica import Replica
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.descent import Descent
from hslub.techniques.common.oracles import minimiser_for
from hslub.techniques.common.subproblems import search_with


def suits(network: Network) -> float:
    """It has to learn what large soft tables imply, which other searches compute outright."""
    if not network.all_listed:
        return 1
    costs = network.tables.costs
    if np.count_nonzero((costs > 0) & (costs < network.top)) > tuning.Learning.MOST_SOFT_TUPLES:
        return 0
    if len(network.rows.bounds):
        return 1 if network.soft_share < tuning.Learning.MOSTLY_HARD else tuning.Learning.WITH_SOFT
    return tuning.Learning.WITHOUT_ROWS


def lists(network: Network, listed: int) -> float:
    return not network.all_listed


def learn(turn: Turn) -> None:
    """Returns only by raising NoBetter, or by being halted."""
    replica, minimiser = turn.replica, minimiser_for(turn)
    solver, descent = minimiser.solver, Descent(turn, minimiser)
    work = max(tuning.Learning.FIRST_ROUND, tuning.Learning.DESCENT * solver.count)
    prober = minimiser.prober()
    climbing, climbs, neighbourhoods = work, 0, None
    if orderly := replica.job.threads == 1 or replica.job.number % 2:
        minimiser.begin_with(replica.job.stated)
        for strategy in replica.job.strategies:
            minimiser.advise(strategy)
    for round_ in count(replica.job.number):
        solver.restart_unit = tuning.Learning.RESTART_UNIT * (round_ % 2)
        solver.in_order = bool(orderly and round_ % 2 and replica.incumbent is None)
        solver.guided = round_ % 4 < 3
        solver.branches_on_bounds = _branches_on_bounds(replica, round_)
        solver.advised = round_ % 4 == (1 if replica.incumbent is None else 3)
        stopped_early, solver.advised = descent.advance(work), False
        if not stopped_early:
            prober.run(int(work * tuning.Learning.PROBING))
            work = int(work * tuning.Learning.GROWTH)
        budget = max(work, min(tuning.Learning.CLIMB * solver.count, tuning.Learning.FIRST_CLIMB))
        affordable = replica.incumbent is not None or solver.work > budget
        if replica.job.listed is None and work >= climbing and affordable:
            solver.in_order = bool(orderly and climbs % 2 == 0)
            descent.climb(budget)
            climbing, climbs = work * tuning.Learning.CLIMBS_APART, climbs + 1
            solver.in_order = False
        if replica.job.listed is None and replica.incumbent is not None:
            wide = replica.cutoff - replica.lower > tuning.Learning.WIDE_GAP * minimiser.unit
            descent.probe(work // (2 if wide else 8))
            if is_huge(replica.network):
                neighbourhoods, last = neighbourhoods or search_with(turn, minimiser), solver.work
                while solver.work < last + tuning.Learning.NEIGHBOURHOODS * work:
                    neighbourhoods.step()


def _branches_on_bounds(replica: Replica, round_: int) -> bool:
    """Splitting ranges suits arithmetic, and deciding only Booleans suits schedules. Mixing the two
    is slower than either, so with several threads each keeps to one."""
    if not replica.network.size:
        return True
    if replica.network.all_listed or replica.job.threads == 1:
        return round_ % 3 == 2
    return replica.job.number % 2 == 0


TECHNIQUE = Technique(
    "learning",
    "branch and bound that propagates bounds and learns from conflicts",
    learn,
    suits,
    integers=True,
    lists=lists,
    **tuning.CLAIMS["learning"],
)
