"""How an assignment to a presolved network becomes one to the network before it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hslub.kernels.arrays import Ints, lengths, spans, starts, sums
from hslub.kernels.presolve.buckets import restore
from hslub.network.network import Network
from hslub.problem.modelled import Strategy


class Restriction(NamedTuple):
    """Values were removed, and with them the variables left with one. Integers stay as they are."""

    fixed: Ints  # a value for every earlier variable; those kept are overwritten
    variables: Ints  # the earlier number of each variable kept
    domains: Ints  # and how many values it kept
    values: Ints  # the earlier value of each cell kept

    def back(self, assignment: Ints) -> Ints:
        size = len(self.domains)
        earlier = np.append(self.fixed, assignment[size:])
        earlier[self.variables] = self.values[starts(self.domains)[:-1] + assignment[:size]]
        return earlier

    def forward(self, earlier: Ints) -> Ints:
        """The same assignment as far as it survives; a removed value becomes the first."""
        owner = np.repeat(np.arange(len(self.domains)), self.domains)
        cells = np.flatnonzero(self.values == earlier[self.variables][owner])
        assignment = np.append(np.zeros(len(self.domains), np.int64), earlier[len(self.fixed) :])
        assignment[owner[cells]] = cells - starts(self.domains)[owner[cells]]
        return assignment


class Elimination(NamedTuple):
    """Variables were minimised out, in this order. Each has a table of its best values."""

    variables: Ints
    arities: Ints
    scopes: Ints  # end to end, like `strides`
    strides: Ints
    offsets: Ints  # where each variable's table starts in `best`
    best: NDArray[Any]

    def back(self, assignment: Ints) -> Ints:
        values = assignment.copy()
        restore(
            values, self.variables, self.arities, self.scopes, self.strides, self.offsets, self.best
        )
        return values

    def forward(self, earlier: Ints) -> Ints:
        return earlier


class Ranges(NamedTuple):
    """These variables became the integers, in this order. Each left a variable of one value."""

    variables: Ints

    def back(self, assignment: Ints) -> Ints:
        values = assignment[: -len(self.variables)].copy()
        values[self.variables] = assignment[-len(self.variables) :]
        return values

    def forward(self, earlier: Ints) -> Ints:
        values = np.append(earlier, earlier[self.variables])
        values[self.variables] = 0
        return values


class Settling(NamedTuple):
    """Some integers went, each with one value."""

    fixed: Ints  # a value for every earlier integer; those kept are overwritten
    kept: Ints

    def back(self, assignment: Ints) -> Ints:
        size = len(assignment) - len(self.kept)
        earlier = np.append(assignment[:size], self.fixed)
        earlier[size + self.kept] = assignment[size:]
        return earlier

    def forward(self, earlier: Ints) -> Ints:
        size = len(earlier) - len(self.fixed)
        return np.append(earlier[:size], earlier[size + self.kept])


class Listing(NamedTuple):
    """All the integers became the last listed variables, whose values count from these."""

    low: Ints

    def back(self, assignment: Ints) -> Ints:
        return assignment + self._shifts(len(assignment))

    def forward(self, earlier: Ints) -> Ints:
        return earlier - self._shifts(len(earlier))

    def _shifts(self, variables: int) -> Ints:
        return np.append(np.zeros(variables - len(self.low), np.int64), self.low)


class Absorption(NamedTuple):
    """All the integers went. Each block of them has a sum over listed variables, and the block's
    values are those of the last case whose threshold that sum reaches."""

    starts: Ints  # of each block's terms
    variables: Ints
    values: Ints
    weights: Ints
    cases: Ints  # where each block's thresholds begin
    thresholds: Ints
    blocks: Ints  # by integer
    best: Ints  # block, case, integer of the block

    def back(self, assignment: Ints) -> Ints:
        totals = sums(self.weights * (assignment[self.variables] == self.values), self.starts)
        counts, sizes = lengths(self.cases), np.bincount(self.blocks)
        case = sums(self.thresholds <= totals.repeat(counts), self.cases) - 1
        integers = np.zeros(len(self.blocks), np.int64)
        own = spans(starts(counts * sizes)[:-1] + case * sizes, sizes)
        integers[self.blocks.argsort(kind="stable")] = self.best[own]
        return np.append(assignment, integers)

    def forward(self, earlier: Ints) -> Ints:
        return earlier[: -len(self.blocks)]


class Digits(NamedTuple):
    """Variables were replaced by their binary digits, which are consecutive new ones.

    Only checkpoints of format 2 have this step.
    """

    variables: Ints
    lowest: Ints
    counts: Ints

    def back(self, assignment: Ints) -> Ints:
        values, places = assignment.copy(), spans(0 * self.counts, self.counts)
        digits = assignment[spans(self.lowest, self.counts)]
        values[self.variables] = sums(digits << places, starts(self.counts))
        return values

    def forward(self, earlier: Ints) -> Ints:
        values, places = earlier.copy(), spans(0 * self.counts, self.counts)
        digits = earlier[self.variables].repeat(self.counts) >> places & 1
        values[spans(self.lowest, self.counts)], values[self.variables] = digits, 0
        return values


Step = Restriction | Elimination | Settling | Listing | Absorption | Ranges | Digits


class Model(NamedTuple):
    """What the solver threads work on, and how its assignments become the problem's."""

    network: Network
    steps: Sequence[Step]
    variables: int  # in the network before the steps: the problem's own, then any added
    below: int | None  # solutions that cost this much or more may have been cut off

    def inward(self, solution: Sequence[int]) -> Ints:
        """An assignment to the problem as one to the network, as far as it survives."""
        padded = np.zeros(self.variables, np.int64)
        padded[: len(solution)] = solution
        return forward(self.steps, padded)

    def origins(self) -> Ints:
        """Each variable's number before the steps."""
        listed, integers = np.arange(self.variables), np.zeros(0, np.int64)
        for step in self.steps:
            if isinstance(step, Ranges):
                integers = step.variables
            elif isinstance(step, Restriction):
                listed = listed[step.variables]
            elif isinstance(step, Settling):
                integers = integers[step.kept]
            elif isinstance(step, Listing | Absorption):
                listed = np.append(listed, integers) if isinstance(step, Listing) else listed
                integers = integers[:0]
        return np.append(listed, integers)

    def strategies(self, given: Sequence[Strategy]) -> list[Strategy]:
        """Those of the problem, on the variables that are left."""
        places = {x: at for at, x in enumerate(self.origins().tolist())} if given else {}
        pairs = (
            [(places[x], low) for x, low in zip(*s[:2], strict=True) if x in places] for s in given
        )
        return [
            s._replace(variables=[x for x, _ in own], offsets=[low for _, low in own])
            for s, own in zip(given, pairs, strict=True)
            if own
        ]

    def own(self, variables: int) -> int:
        """How many of so many first variables are still listed. They are still the first."""
        for step in self.steps:
            if isinstance(step, Restriction):
                variables = int(step.variables.searchsorted(variables))
        return variables


def back(steps: Sequence[Step], assignment: Ints) -> Ints:
    for step in reversed(steps):
        assignment = step.back(assignment)
    return assignment


def forward(steps: Sequence[Step], assignment: Ints) -> Ints:
    for step in steps:
        assignment = step.forward(assignment)
    return assignment
