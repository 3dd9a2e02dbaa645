"""Optimal, cost-bounded and greedy hitting vectors of the pool's cores."""

from collections.abc import Callable, Iterable

import numpy as np

from hslub.hitting.mip import Mip, unit_for
from hslub.model.facts import Core
from hslub.model.levels import BITS, RANK
from hslub.model.network import Mask
from hslub.model.objective import Objective
from hslub.techniques import knob
from hslub.thread.turns import Turn


class Vector:
    """A cost vector, as the highest level that each term may reach."""

    def __init__(self, objective: Objective, reached: Iterable[int] = ()) -> None:
        self._objective = objective
        self._highest = {level >> BITS: level for level in sorted(reached)}

    def copy(self) -> "Vector":
        return Vector(self._objective, self._highest.values())

    @property
    def cost(self) -> int:
        return self._objective.bound + sum(map(self._objective.cost, self._highest.values()))

    def reaches(self, level: int) -> bool:
        return self._highest.get(level >> BITS, 0) >= level

    def limits(self) -> list[int]:
        """The levels that a solution within this vector must not reach."""
        objective, highest = self._objective, self._highest
        limits = (objective.above(highest.get(term, term << BITS)) for term in objective.weights)
        return [level for level in limits if level]

    def hit(self, core: Iterable[int]) -> None:
        """Raise the component that hits the core most cheaply, unless one already does."""
        if not any(map(self.reaches, core)):
            cost, highest = self._objective.cost, self._highest
            level = min(core, key=lambda level: cost(level) - cost(highest.get(level >> BITS, 0)))
            highest[level >> BITS] = level


class HittingProgram:
    """One row per core, and one column per level that some core names."""

    def __init__(self, turn: Turn, objective: Objective) -> None:
        self._turn, self.objective = turn, objective
        self._read = 0
        self.cores: list[list[int]] = []
        self._last = Vector(objective)

    def read_pool(self) -> list[list[int]]:
        """Take in the cores that are new in the pool, and return them."""
        view, known = self._turn.view, len(self.cores)
        for position in range(self._read, len(view.structure)):
            fact = view.structure[position]
            if isinstance(fact, Core) and all(map(self.objective.cost, fact.levels)):
                self.cores.append(list(fact.levels))
                view.take(position)
        self._read = len(view.structure)
        return self.cores[known:]

    def cheapest(self, on_bound: Callable[[int], None]) -> Vector | None:
        """A least-cost vector that hits every core; None if none costs less than the cutoff."""
        return self._solve(on_bound, first=False)

    def bounded(self, on_bound: Callable[[int], None]) -> Vector | None:
        """The first vector found that hits every core and costs less than the cutoff, or None.

        Where costs had to be rounded, both of these may return a dearer vector instead.
        """
        return self._solve(on_bound, first=True)

    def _solve(self, on_bound: Callable[[int], None], first: bool) -> Vector | None:
        view, objective = self._turn.view, self.objective
        self.read_pool()
        best = self._last
        for core in self.cores:
            best.hit(core)
        if first and best.cost < view.cutoff:
            return best.copy()
        mip, levels = self._program()
        bound, cost = objective.bound, best.cost
        starts = [np.array([best.reaches(level) for level in levels], bool)]

        def note_bound(new: int) -> None:
            nonlocal bound
            bound = max(bound, new)
            on_bound(bound)

        def note_vector(columns: Mask) -> None:
            nonlocal best, cost
            vector = Vector(objective, (levels[column] for column in np.flatnonzero(columns)))
            if vector.cost < cost:
                best, cost = vector, vector.cost

        def enough() -> bool:
            return bound >= view.cutoff or cost <= view.lower or (first and cost < view.cutoff)

        mip.solve(note_bound, enough, note_vector, lambda: starts.pop() if starts else None)
        self._last = best
        return None if bound >= view.cutoff else best.copy()

    def _program(self) -> tuple[Mip, list[int]]:
        """A column costs what its level adds to the one named below it, and implies that one."""
        objective = self.objective
        levels = sorted({level for core in self.cores for level in core})
        number = {level: index + 1 for index, level in enumerate(levels)}
        gap = max(1, self._turn.view.cutoff - objective.bound)
        costs = [min(objective.cost(level), gap) for level in levels]
        chained = [i for i in range(1, len(levels)) if levels[i] & ~RANK == levels[i - 1] & ~RANK]
        for index in reversed(chained):
            costs[index] -= costs[index - 1]
        unit = unit_for(costs)
        options = {"mip_heuristic_run_feasibility_jump": False, "mip_detect_symmetry": False}
        if knob("HEUR", 0) == 0:
            options |= {
                "mip_heuristic_run_rins": False,
                "mip_heuristic_run_rens": False,
                "mip_heuristic_run_root_reduced_cost": False,
            }
        mip = Mip(self._turn, objective.bound, unit, **options)
        mip.add_columns([cost // unit for cost in costs])
        rows = [[number[level] for level in core] for core in self.cores]
        rows += [[index, -index - 1] for index in chained]
        literals = np.array([literal for row in rows for literal in row], np.int64)
        sizes = np.array([len(row) for row in rows], np.int64)
        mip.add_counts(literals, sizes, np.ones_like(sizes))
        return mip, levels
