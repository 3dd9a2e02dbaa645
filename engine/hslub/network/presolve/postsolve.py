"""How an assignment to a presolved network becomes one to the network before it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hslub.network.network import Ints, Network, runs, starts


@dataclass(frozen=True, slots=True)
class Restriction:
    """Values were removed, and with them the variables left with one."""

    fixed: Ints  # a value for every earlier variable; those kept are overwritten
    variables: Ints  # the earlier number of each variable kept
    domains: Ints  # and how many values it kept
    values: Ints  # the earlier value of each cell kept

    def back(self, assignment: Ints) -> Ints:
        earlier = self.fixed.copy()
        earlier[self.variables] = self.values[starts(self.domains)[:-1] + assignment]
        return earlier

    def forward(self, earlier: Ints) -> Ints:
        """The same assignment as far as it survives; a removed value becomes the first."""
        owner = np.repeat(np.arange(len(self.domains)), self.domains)
        cells = np.flatnonzero(self.values == earlier[self.variables][owner])
        assignment = np.zeros(len(self.domains), np.int64)
        assignment[owner[cells]] = cells - starts(self.domains)[owner[cells]]
        return assignment


@dataclass(frozen=True, slots=True)
class Elimination:
    """Variables were minimised out, in this order. Each has a table of its best values."""

    variables: Ints
    arities: Ints
    scopes: Ints  # end to end, like `strides`
    strides: Ints
    offsets: Ints  # where each variable's table starts in `best`
    best: Ints

    def back(self, assignment: Ints) -> Ints:
        values = assignment.tolist()
        slots = list(zip(self.scopes.tolist(), self.strides.tolist(), strict=True))
        steps = zip(
            self.variables.tolist(), self.offsets.tolist(), runs(slots, self.arities), strict=True
        )
        for variable, at, scope in reversed(list(steps)):
            for other, stride in scope:
                at += values[other] * stride
            values[variable] = self.best.item(at)
        return np.array(values, np.int64)

    def forward(self, earlier: Ints) -> Ints:
        return earlier


Step = Restriction | Elimination


@dataclass(frozen=True, slots=True)
class Model:
    """What the solver threads work on, and how its assignments become the problem's."""

    network: Network
    steps: Sequence[Step]
    variables: int  # in the network before the steps: the problem's own, then any added
    below: int | None  # solutions that cost this much or more may have been cut off


def back(steps: Sequence[Step], assignment: Ints) -> Ints:
    for step in reversed(steps):
        assignment = step.back(assignment)
    return assignment


def forward(steps: Sequence[Step], assignment: Ints) -> Ints:
    for step in steps:
        assignment = step.forward(assignment)
    return assignment
