"""Graphs of precedences in a network: their check and their propagator.

As big-M rows they would crowd a relaxation, and add next to nothing to its bound.
"""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import Ints, Mask, owners
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.solver import Solver


class Precedences(Natives):
    """Along each arc that is on, the head is at least the tail plus a gap.

    The operands are the nodes, which the constraint's number counts, and then a switch of 0 or 1
    for each arc. A switch's fields are its tail, its head and its gap.
    """

    def broken(self, values: Ints) -> Mask:
        owner = owners(self.starts)
        first = self.starts[owner]
        on = np.flatnonzero((np.arange(len(values)) >= first + self.numbers[owner]) & (values > 0))
        (tails, heads, gaps), first = self.fields[on].T, first[on]
        short = values[first + heads] < values[first + tails] + gaps
        return np.bincount(owner[on[short]], minlength=len(self)) > 0

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.precedence.propagator import Gaps

        for own, nodes in self.each():
            Gaps(solver, operands[own], self.fields[own][nodes:])


NATIVES = Precedences
