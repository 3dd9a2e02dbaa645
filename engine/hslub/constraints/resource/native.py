"""Resources in a network: their check, their propagator and their relaxation."""

from typing import TYPE_CHECKING

import numpy as np

from hslub.kernels.arrays import (
    LARGEST_SUM,
    NUMBER,
    Ints,
    Linears,
    Mask,
    Matrix,
    lengths,
    owners,
    spans,
    starts,
)
from hslub.network.natives import Natives

if TYPE_CHECKING:
    from hslub.kernels.learning.solver import Solver
    from hslub.kernels.local_search.scorer import Scorer


class Resources(Natives):
    """At no time do the running tasks of a resource demand more than its capacity.

    The operands are the capacity, and then for each task its start, duration, demand and presence,
    which is 0 or 1. All are below 2^39 in size. Other constraints keep the capacity from being
    negative, and so the duration and the demand of a task that is present.
    """

    @classmethod
    def rigid(
        cls, edges: Ints, begins: tuple[Ints, Ints], sizes: tuple[Ints, Ints], capacities: Ints
    ) -> "Resources":
        """Of tasks that are always present. `edges` has where each resource's begin, `begins` their
        integers and offsets, and `sizes` their durations and demands."""
        own = 4 * edges + np.arange(len(edges))
        tasks = 1 + owners(edges) + 4 * np.arange(edges[-1])
        constants, widths = np.ones(own[-1], np.int64), np.zeros(own[-1], np.int64)
        constants[own[:-1]], constants[tasks], widths[tasks] = capacities, begins[1], 1
        constants[tasks + 1], constants[tasks + 2] = sizes
        ones = np.ones_like(tasks)
        operands = Linears(starts(widths), begins[0], NUMBER * ones, ones, -constants)
        return cls(own, operands, np.zeros((own[-1], 0), np.int64), 0 * capacities)

    @property
    def task_edges(self) -> Ints:
        """Where each resource's tasks begin."""
        return starts(lengths(self.starts) // 4)

    @property
    def tasks(self) -> Ints:
        """For each task, the numbers of its four operands."""
        own = spans(self.starts[:-1] + 1, lengths(self.starts) - 1)
        return own.reshape(-1, 4)

    def broken(self, values: Ints) -> Mask:
        begins, durations, demands, present = values[self.tasks].T
        owner, demands = np.tile(owners(self.task_edges), 2), demands * present * (durations > 0)
        changes = np.append(demands, -demands)
        order = np.lexsort((changes, np.append(begins, begins + durations), owner))
        over = changes[order].cumsum() > values[self.starts[owner[order]]]
        return np.bincount(owner[order][over], minlength=len(self)) > 0

    def post(self, solver: "Solver", operands: Ints) -> None:
        from hslub.constraints.resource.propagator import Resource

        for own, _ in self.each():
            Resource(solver, operands[own])

    def scorers(self) -> list["Scorer"]:
        from hslub.constraints.resource.scorer import Overload

        return [*map(Overload, lengths(self.task_edges).tolist(), self._typical_areas())]

    def _typical_areas(self) -> list[float]:
        """Of each resource's tasks, as far as their constants tell."""
        sizes = np.maximum(-self.operands.bounds[self.tasks[:, 1:3]], 1).prod(axis=1, dtype=float)
        areas = np.add.reduceat(sizes, self.task_edges[:-1]) / lengths(self.task_edges)
        return [*areas.tolist()]

    def relaxation(self, low: Ints, high: Ints) -> Matrix:
        """The tasks' energy fits in the time that they span. Each task's is counted by one of its
        operands: its presence if that is open, or else its duration or its demand."""
        edges, tasks = self.task_edges, self.tasks
        least, open_ = np.maximum(low[tasks], 0), low[tasks] < high[tasks]
        counted = np.where(low[tasks[:, 3]] < 1, 3, np.where(open_[:, 1], 1, 2))
        factors = np.where(np.arange(1, 4) == counted[:, None], 1, least[:, 1:])
        span = np.maximum.reduceat(high[tasks[:, 0]] + high[tasks[:, 1]], edges[:-1])
        span = np.maximum(span - np.minimum.reduceat(low[tasks[:, 0]], edges[:-1]), 0)
        energies = factors.prod(axis=1) * (factors.prod(axis=1, dtype=float) < LARGEST_SUM)
        columns = np.insert(tasks[np.arange(len(tasks)), counted], edges[:-1], self.starts[:-1])
        coefficients = np.insert(-energies, edges[:-1], span)
        return Matrix(edges + np.arange(len(edges)), columns, coefficients, 0 * span)


NATIVES = Resources
