"""From a network to a smaller one with the same optimum, and the way back for solutions."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hslub.model.flat import Flat
from hslub.model.network import Ints, Mask, Network, assemble
from hslub.presolve.diffusion import Diffusion
from hslub.presolve.elimination import eliminate, worthwhile_order
from hslub.presolve.pruning import supported, undominated
from hslub.presolve.restrict import restrict
from hslub.presolve.wayback import Step, back
from hslub.techniques import enabled

_ROUNDS = 12
_SWEEPS = 400
_MANY_COSTS = 8  # distinct costs in a typical soft table, from which cores alone are too slow


class Presolve:
    """Shrinks `network` in place. `offer` is given the solutions met, for the first network."""

    def __init__(
        self, network: Network, offer: Callable[[Ints], object], tick: Callable[[], None]
    ) -> None:
        self.network = network
        self.steps: list[Step] = []
        self._offer, self._tick = offer, tick

    @property
    def finished(self) -> bool:
        return self.network.hopeless or not self.network.size

    def propagate(self) -> None:
        """Remove the values that the hard constraints rule out, and the variables so decided."""
        if not self.finished:
            self._keep(supported(self.network, self._tick))

    def run(self) -> None:
        for _ in range(_ROUNDS):
            cells = len(self.network.unary)
            self.propagate()
            if not self.finished and enabled("dead-ends"):
                self._keep(undominated(self.network, self._tick))
            if not self.finished:
                self._eliminate()
            if not self.finished and enabled("diffusion") and _finely_graded(self.network):
                self._diffuse()
            if self.finished or len(self.network.unary) > 0.7 * cells:
                break

    def _keep(self, alive: Mask) -> None:
        network = self.network
        if not np.logical_or.reduceat(alive, network.first).all():
            self.network = replace(network, blocks=[], clauses=[], constant=network.top)
        elif not alive.all() or network.domains.min() == 1:
            self.network, step = restrict(network, alive, self._tick)
            self.steps.append(step)

    def _eliminate(self) -> None:
        if order := worthwhile_order(self.network, self._tick):
            self.network, step = eliminate(self.network, order, self._tick)
            self.steps.append(step)
            alive = ~np.isin(self.network.owner, order)
            alive[self.network.first] = True
            self._keep(alive)

    def _diffuse(self) -> None:
        """Raise the constant while that closes the gap to the solutions read off on the way."""
        network = self.network
        diffusion, flat = Diffusion(network), Flat(network)
        top, bound = network.top, network.constant
        for sweep in range(_SWEEPS):
            before = bound
            diffusion.sweep(False, self._tick)
            bound = diffusion.sweep(True, self._tick)
            if bound >= top:
                break
            values = diffusion.assignment()
            if (cost := flat.cost(values)) is not None and cost < top:
                self._offer(back(self.steps, values))
                top = cost
            gap = top - bound
            if bound - before < 0.02 * gap or (sweep > 0 and 20 * gap < bound - network.constant):
                break
        if 2 * (bound - network.constant) >= top - network.constant:
            self.network = diffusion.result(top)
        elif top < network.top:  # not worth the many new cost levels
            parts = network.domains, network.unary, network.blocks, network.clauses
            self.network = assemble(*parts, network.constant, top)


def _finely_graded(network: Network) -> bool:
    """Whether the soft tables have many distinct costs each."""
    tables = distinct = 0
    for block in network.blocks:
        rising = np.sort(block.costs[:16].reshape(min(16, len(block.costs)), -1), axis=1)
        levels = ((rising[:, 1:] > rising[:, :-1]) & (rising[:, 1:] < network.top)).sum(axis=1)
        scale = len(block.costs) / len(levels)
        tables += scale * np.count_nonzero(levels)
        distinct += scale * levels.sum()
    return distinct > _MANY_COSTS * tables
