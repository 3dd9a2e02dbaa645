"""Moving costs towards virtual arc consistency."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from hslub.kernels.arrays import Ints
from hslub.kernels.presolve.diffusion import Diffusion
from hslub.network.network import Network
from hslub.network.rebuild import normalise

_WORK = 2_000_000  # between two ticks
_SWEEPS = 1000


def diffuse(
    diffusion: Diffusion, top: Callable[[], int], tick: Callable[[], None]
) -> Iterator[Ints]:
    """Sweep until the bound meets `top` or stalls. Yields the assignments read off on the way."""
    bounds = [diffusion.bound]
    for _ in range(_SWEEPS):
        for _ in range(2):
            while not diffusion.sweep(top(), _WORK):
                tick()
        tick()
        bounds.append(diffusion.bound)
        if bounds[-1] >= top():
            return
        yield diffusion.assignment()
        if bounds[-1] == bounds[0] or (
            len(bounds) > 5 and 100 * (bounds[-1] - bounds[-6]) < top() - bounds[-1]
        ):
            return


def reparametrised(network: Network, diffusion: Diffusion, top: int) -> Network:
    """With the same variables and values, and the same totals below `top`."""
    if diffusion.bound >= top:
        return normalise(replace(network, constant=top, top=top))
    unary, costs = diffusion.result()
    return normalise(
        replace(network, unary=unary, tables=network.tables._replace(costs=costs), top=top)
    )
