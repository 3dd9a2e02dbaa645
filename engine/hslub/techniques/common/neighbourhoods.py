"""Connected sets of variables to solve again."""

import numpy as np

from hslub.kernels.arrays import Ints, Mask
from hslub.kernels.local_search.regions import Regions
from hslub.network.network import Network
from hslub.parallel.view import View

_STYLES = ((0.01, 0.0), (3.0, 0.0), (1.0, 1.0), (4.0, 1.0))  # weights of luck and of a link


class Neighbourhoods:
    def __init__(self, view: View) -> None:
        self._random, self._network = view.random, view.network
        self._regions = Regions(*view.network.scopes, view.network.variables, view.seed())
        self._weighed: Ints | None = None
        self._odds = np.zeros(1)  # of its functions, added up

    def pick(self, guide: Ints, size: int) -> Mask:
        """Grow from a random variable: breadth first, at random, or towards the most linked."""
        style = self._random.choice(_STYLES)
        return self._regions.grow(self._root(guide), max(2, size), *style)

    def pick_quickly(self, guide: Ints, size: int) -> Mask:
        return self._regions.breadth_first(self._root(guide), max(2, size))

    def _root(self, guide: Ints) -> int:
        """Mostly a variable of a function that costs something, the dearer the likelier."""
        network, random = self._network, self._random
        if guide is not self._weighed:
            self._weighed, self._odds = guide, np.sqrt(network.costs(guide).astype(float)).cumsum()
        odds = self._odds
        if not odds[-1] or random.random() < 0.3:
            return random.randrange(network.variables)
        function, (edges, variables) = odds.searchsorted(random.random() * odds[-1]), network.scopes
        return int(variables[random.randrange(*edges[function : function + 2].tolist())])


def stops_near(network: Network, guide: Ints, part: float, random: np.random.Generator) -> Mask:
    """The variables of the arcs that leave some part of a circuit's nodes.

    Those are the nodes that are cheapest to reach from a random one, and their predecessors in the
    guide. So the route can be joined up anew wherever it passes through that area.
    """
    edges, *arcs, nodes = network.circuits
    circuit = random.integers(len(nodes))
    own = edges[circuit] + np.flatnonzero(arcs[0][edges[circuit] : edges[circuit + 1]] >= 0)
    variables, values, tails, heads = (field[own] for field in arcs)
    leaving = np.flatnonzero(tails == (centre := random.integers(nodes[circuit])))
    costs = network.unary[network.first[variables[leaving]] + values[leaving]].astype(float)
    nearest = leaving[np.argsort(costs * random.uniform(1, 1.5, len(costs)))]
    inside, free = np.zeros(nodes[circuit], bool), np.zeros(network.variables, bool)
    inside[centre] = inside[heads[nearest[: 1 + int(part * nodes[circuit])]]] = True
    inside[tails[inside[heads] & (guide[variables] == values)]] = True
    free[variables[inside[tails]]] = True
    return free
