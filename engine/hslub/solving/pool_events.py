"""What has changed in the pool, as events."""

from hslub.parallel.pool import Pool
from hslub.solving.checkpoint import Checkpoint
from hslub.solving.events import BoundsImproved, BoundWithdrawn, Event, Message, SolutionFound
from hslub.solving.result import Proof


def new_events(pool: Pool, checkpoint: Checkpoint | None, elapsed: float) -> list[Event]:
    """Events for what has changed since the last call, which goes to the checkpoint first."""
    units, events, proof = pool.problem.units, list[Event](), Proof.of(pool.exact)
    infeasible = pool.closed and pool.cost is None
    if pool.new_withdrawal:
        text = f"{pool.new_withdrawal}; going on with exact bounds only"
        events.append(Message(elapsed, "pool", text, warning=True))
        events.append(BoundWithdrawn(elapsed, *units.bounds(pool.bound, pool.told)))
        if checkpoint:
            checkpoint.withdrawal()
    if pool.new_bound and pool.new_bound != pool.new_solution and not infeasible:
        bounds = units.bounds(pool.bound, pool.told)
        events.append(BoundsImproved(elapsed, *pool.new_bound, *bounds, proof))
    if pool.new_solution and pool.cost is not None and pool.solution is not None:
        value, bounds = units.value(pool.cost), units.bounds(pool.bound, pool.cost)
        events.append(SolutionFound(elapsed, *pool.new_solution, value, pool.solution))
        events.append(BoundsImproved(elapsed, *pool.new_solution, *bounds, proof))
        if checkpoint:
            checkpoint.solution(pool.cost, pool.solution, pool.guide)
    if checkpoint:
        checkpoint.bounds(pool.lower, pool.floating)
    pool.new_solution = pool.new_bound = pool.new_withdrawal = None
    pool.told = pool.cost
    return events
