"""From a network to a smaller one with the same optimum, and the way back for solutions."""

from collections.abc import Callable, Container
from dataclasses import replace

import numpy as np

from hslub.network.network import Ints, Mask, Network, assemble
from hslub.network.presolve.consistency import supported
from hslub.network.presolve.elimination import eliminate, worthwhile_order
from hslub.network.presolve.postsolve import Step, back
from hslub.network.presolve.restrict import restrict

STEPS = ("components", "elimination", "diffusion")
"""What a benchmark may leave out."""

_ROUNDS = 20
_SWEEPS = 2000
_FEW_ENTRIES = 3000  # not worth loading compiled code for
_MANY_COSTS = 8  # distinct costs in a typical soft table, from which cores alone are too slow


class Presolve:
    """Shrinks `network` in place. `offer` is given the solutions met, for the first network."""

    def __init__(
        self, network: Network, offer: Callable[[Ints], object], tick: Callable[[], None]
    ) -> None:
        self.network = network
        self.steps: list[Step] = []
        self._offer, self._tick = offer, tick
        self._sweeps = _SWEEPS
        self._reshaped = False

    @property
    def finished(self) -> bool:
        return self.network.hopeless or not self.network.size

    def propagate(self) -> None:
        """Remove the values that the hard constraints rule out, and the variables so decided."""
        if not self.finished:
            self._keep(supported(self.network, self._tick))

    def run(self, without: Container[str] = ()) -> None:
        for _ in range(_ROUNDS):
            cells, gap = len(self.network.unary), self.network.top - self.network.constant
            self.propagate()
            if not self.finished and "diffusion" not in without and _finely_graded(self.network):
                self._diffuse()
                self.propagate()
            if not self.finished:
                self._eliminate(without)
            narrowed = self._reshaped and 2 * (self.network.top - self.network.constant) < gap
            if self.finished or not (narrowed or 2 * len(self.network.unary) < cells):
                break

    def _keep(self, alive: Mask) -> None:
        network = self.network
        if not np.logical_or.reduceat(alive, network.first).all():
            self.network = replace(network, blocks=[], clauses=[], constant=network.top)
        elif not alive.all() or network.domains.min() == 1:
            self.network, step = restrict(network, alive, self._tick)
            self.steps.append(step)

    def _eliminate(self, without: Container[str]) -> None:
        if order := worthwhile_order(self.network, without, self._tick):
            self.network, step = eliminate(self.network, order, self._tick)
            self.steps.append(step)
            alive = ~np.isin(self.network.owner, order)
            alive[self.network.first] = True
            self._keep(alive)

    def _diffuse(self) -> None:
        """Raise the constant towards the solutions read off on the way, until that stalls or
        the gap is narrow enough for many values to be pruned."""
        from hslub.network.presolve.diffusion import Diffusion

        network = self.network
        diffusion = Diffusion(network, self._tick)
        top, bounds = network.top, [network.constant]
        wanted = (top - network.constant) // (6 if self._reshaped else 400)
        while self._sweeps:
            self._sweeps -= 1
            bounds.append(diffusion.sweep())
            if bounds[-1] >= top:
                break
            values = diffusion.assignment()
            if (cost := diffusion.flat.cost(values)) is not None and cost < top:
                self._offer(back(self.steps, values))
                top = cost
            stalled = len(bounds) > 5 and 100 * (bounds[-1] - bounds[-6]) < top - bounds[-1]
            if stalled or top - bounds[-1] <= wanted:
                break
        # Moving costs makes many new levels, so it has to gain something.
        self._reshaped |= 10 * (bounds[-1] - network.constant) >= top - network.constant
        if self._reshaped:
            self.network = diffusion.result(top)
        elif top < network.top:
            parts = network.domains, network.unary, network.blocks, network.clauses
            self.network = assemble(*parts, network.constant, top)


def _finely_graded(network: Network) -> bool:
    """Whether the soft tables are sizeable and have many distinct costs each."""
    if not network.fits_int64 or sum(block.costs.size for block in network.blocks) < _FEW_ENTRIES:
        return False
    tables = distinct = 0.0
    for block in network.blocks:
        rising = np.sort(block.costs[:16].reshape(min(16, len(block.costs)), -1), axis=1)
        levels = ((rising[:, 1:] > rising[:, :-1]) & (rising[:, 1:] < network.top)).sum(axis=1)
        scale = len(block.costs) / len(levels)
        tables += scale * np.count_nonzero(levels)
        distinct += scale * levels.sum()
    return distinct > _MANY_COSTS * tables
