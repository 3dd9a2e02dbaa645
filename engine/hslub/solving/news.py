"""What has changed in the pool, as events."""

from hslub.parallel.pool import Pool
from hslub.solving.checkpoint import Checkpoint
from hslub.solving.events import BoundsImproved, Event, SolutionFound


def news(pool: Pool, checkpoint: Checkpoint | None, elapsed: float) -> list[Event]:
    """Events for what has changed since the last call, which goes to the checkpoint first."""
    units, events = pool.problem.units, list[Event]()
    if pool.new_solution and pool.cost is not None and pool.solution is not None:
        value = units.value(pool.cost)
        events.append(SolutionFound(elapsed, *pool.new_solution, value, pool.solution))
        bounds = units.bounds(min(pool.announced, pool.lower), pool.cost)
        events.append(BoundsImproved(elapsed, *pool.new_solution, *bounds))
        if checkpoint:
            checkpoint.solution(pool.cost, pool.solution, pool.guide)
    if pool.new_bound and checkpoint:
        checkpoint.bound(pool.lower)
    if pool.new_bound and not (pool.closed and pool.cost is None):
        events.append(
            BoundsImproved(elapsed, *pool.new_bound, *units.bounds(pool.lower, pool.cost))
        )
    pool.new_solution, pool.new_bound, pool.announced = None, None, pool.lower
    return events
