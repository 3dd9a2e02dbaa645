"""A thread's own, virtually arc consistent copy of the network."""

from weakref import WeakKeyDictionary

from hslub.kernels.presolve.diffusion import LARGEST_GAP, Diffusion
from hslub.network.network import Network
from hslub.network.nogoods import with_pairs_tabulated
from hslub.network.presolve.diffusion import diffuse, reparametrised
from hslub.parallel.turn import Turn
from hslub.parallel.view import View

_MOST_ENTRIES = 6_000_000  # in the tables made of clauses
_made = WeakKeyDictionary[View, list[Network]]()


def strengthened(turn: Turn) -> Network:
    """In the shared network this would give cores too many levels. The first to ask makes it."""
    view = turn.view
    if view not in _made:
        _made[view] = []
        _made[view].append(_make(turn))
    turn.wait_until(lambda: _made[view])
    turn.prove(_made[view][0].constant)  # its own bound starts there, whoever made the copy
    return _made[view][0]


def _make(turn: Turn) -> Network:
    view, network = turn.view, with_pairs_tabulated(turn.view.network, _MOST_ENTRIES)
    if not network.fits_int64 or not view.open or view.cutoff - network.constant > LARGEST_GAP:
        return network
    diffusion = Diffusion(network, view.cutoff)
    for values in diffuse(diffusion, lambda: view.cutoff, turn.tick):
        turn.offer(values)
        turn.prove(diffusion.bound)
    turn.prove(diffusion.bound)
    if diffusion.bound == network.constant or not view.open:
        return network
    return reparametrised(network, diffusion, view.cutoff)
