"""Connected sets of variables to solve again."""

import numpy as np

from hslub import tuning
from hslub.kernels.arrays import Ints, Mask
from hslub.kernels.local_search.regions import Regions
from hslub.parallel.replica import Replica


class Neighbourhoods:
    def __init__(self, replica: Replica) -> None:
        self._random, self._network = replica.random, replica.network
        self._regions = Regions(*replica.network.scopes, replica.network.variables, replica.seed())
        self._weighed: Ints | None = None
        self._odds = np.zeros(1)  # of its functions, added up

    def pick(self, incumbent: Ints, size: int) -> Mask:
        """Grow from a random variable: breadth first, at random, or towards the most linked."""
        style = self._random.choice(tuning.Neighbourhoods.STYLES)
        return self._regions.grow(self._root(incumbent), max(2, size), *style)

    def pick_quickly(self, incumbent: Ints, size: int) -> Mask:
        return self._regions.breadth_first(self._root(incumbent), max(2, size))

    def _root(self, incumbent: Ints) -> int:
        """Mostly a variable of a function that costs something, the dearer the likelier."""
        network, random = self._network, self._random
        if incumbent is not self._weighed:
            self._weighed, self._odds = (
                incumbent,
                np.sqrt(network.costs(incumbent).astype(float)).cumsum(),
            )
        odds = self._odds
        if not odds[-1] or random.random() < tuning.Neighbourhoods.ANYWHERE:
            return random.randrange(network.variables)
        function, (edges, variables) = odds.searchsorted(random.random() * odds[-1]), network.scopes
        return int(variables[random.randrange(*edges[function : function + 2].tolist())])
