"""A thread's own, virtually arc consistent copy of the network."""

from weakref import WeakKeyDictionary

from hslub import tuning
from hslub.kernels.presolve.diffusion import LARGEST_GAP, Diffusion
from hslub.network.network import Network
from hslub.network.nogoods import with_pairs_tabulated
from hslub.network.presolve.diffusion import diffuse, reparametrised
from hslub.parallel.replica import Replica
from hslub.parallel.turn import Turn

_made = WeakKeyDictionary[Replica, list[Network]]()


def strengthened(turn: Turn) -> Network:
    """In the shared network this would give cores too many levels. The first to ask makes it."""
    replica = turn.replica
    if replica not in _made:
        _made[replica] = []
        _made[replica].append(_make(turn))
    turn.wait_until(lambda: _made[replica])
    turn.prove(_made[replica][0].constant)  # its own bound starts there, whoever made the copy
    return _made[replica][0]


def _make(turn: Turn) -> Network:
    replica, network = (
        turn.replica,
        with_pairs_tabulated(turn.replica.network, tuning.VirtualConsistency.MOST_ENTRIES),
    )
    if (
        not network.fits_int64
        or not replica.open
        or replica.cutoff - network.constant > LARGEST_GAP
    ):
        return network
    diffusion = Diffusion(network, replica.cutoff)
    for values in diffuse(diffusion, lambda: replica.cutoff, turn.tick):
        turn.offer(values)
        turn.prove(diffusion.bound)
    turn.prove(diffusion.bound)
    if diffusion.bound == network.constant or not replica.open:
        return network
    return reparametrised(network, diffusion, replica.cutoff)
