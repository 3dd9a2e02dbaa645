"""An exhaustive search as hybrid best-first search (Allouche et al. 2015), shared through the pool.

A thread takes an open node from the pool's frontier, searches below it depth first for a while,
and hands back the nodes that it did not reach.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from hslub import tuning
from hslub.kernels.search.depth_first import DepthFirst
from hslub.parallel.facts import Lease, Split
from hslub.parallel.turn import Turn

Search = TypeVar("Search", bound=DepthFirst)

WORK = 500_000  # between two ticks


def exhaust(
    turn: Turn,
    make: Callable[[], Search],
    before_dive: Callable[[Search], Search | None] = lambda search: None,
) -> None:
    """Returns only by being halted: it is the pool that sees the frontier run out.

    The search is made once there is a node for it. `before_dive` may return one to replace it.
    """
    replica, name = turn.replica, turn.name
    leases = replica.leases[name]
    turn.wait_until(
        lambda: turn.leads or (name in replica.explored and replica.explored[name].branched)
    )
    replica.channel.send(Split(name, -1, np.zeros(0, np.int64), [], 0, 0, 1))
    turn.wait_until(lambda: leases)
    search, in_hand = make(), 1
    while True:
        turn.tick("search")
        turn.wait_until(lambda: leases)
        lease, began = leases.popleft(), turn.seconds
        search = before_dive(search) or search
        _dive(turn, search, lease)
        wanted = nodes_to_hold(in_hand, len(leases), turn.seconds - began)
        split = Split(
            name, lease.node, *search.open_nodes(), turn.seconds - began, wanted - in_hand + 1
        )
        replica.channel.send(split)
        in_hand = wanted


def nodes_to_hold(in_hand: int, arrived: int, last_dive: float) -> int:
    """Enough never to wait for the pool. Of those `in_hand`, some are still on their way.

    That takes more while nodes are quickly done with, or the pool is far away. Beyond that, a
    thread's spare nodes would only keep the search from going best first.
    """
    modest = in_hand * last_dive < tuning.Exhaustive.LONGEST_DIVE
    if last_dive < tuning.Exhaustive.SHORTEST_DIVE or (modest and not arrived):
        return min(in_hand + 1, tuning.Exhaustive.MOST_IN_HAND)
    return max(
        tuning.Exhaustive.FEWEST_IN_HAND, in_hand if modest and arrived == 1 else in_hand - 1
    )


def _dive(turn: Turn, search: DepthFirst, lease: Lease) -> None:
    replica, began = turn.replica, turn.seconds
    seconds = min(
        max(turn.seconds / tuning.Exhaustive.DIVES, tuning.Exhaustive.SHORTEST_DIVE),
        tuning.Exhaustive.LONGEST_DIVE,
    )
    search.enter(lease.decisions, replica.cutoff, lease.target)
    while not search.exhausted:
        if (values := search.advance(replica.cutoff, WORK)) is not None:
            turn.offer(values)
        turn.tick("search")
        spent = turn.seconds - began
        if not search.depth and not len(lease.decisions) and not search.exhausted:
            turn.prove(search.bound)
        paid_for = search.backtracks and search.since_entry > tuning.Exhaustive.ENTRY
        if spent > tuning.Exhaustive.LONGEST_DIVE or (spent > seconds and paid_for):
            break
