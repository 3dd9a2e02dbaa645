"""What has changed in the pool, as events."""

from hslub.parallel.pool import Pool
from hslub.solving.checkpoint import Checkpoint
from hslub.solving.events import BoundsImproved, Event, SolutionFound


def news(pool: Pool, checkpoint: Checkpoint | None, elapsed: float) -> list[Event]:
    """Events for what has changed since the last call, which goes to the checkpoint first."""
    units, events = pool.problem.units, list[Event]()
    infeasible = pool.closed and pool.cost is None
    if pool.new_bound and pool.new_bound != pool.new_solution and not infeasible:
        events.append(
            BoundsImproved(elapsed, *pool.new_bound, *units.bounds(pool.lower, pool.told))
        )
    if pool.new_solution and pool.cost is not None and pool.solution is not None:
        value, bounds = units.value(pool.cost), units.bounds(pool.lower, pool.cost)
        events.append(SolutionFound(elapsed, *pool.new_solution, value, pool.solution))
        events.append(BoundsImproved(elapsed, *pool.new_solution, *bounds))
        if checkpoint:
            checkpoint.solution(pool.cost, pool.solution, pool.guide)
    if pool.new_bound and checkpoint:
        checkpoint.bound(pool.lower)
    pool.new_solution, pool.new_bound, pool.told = None, None, pool.cost
    return events
