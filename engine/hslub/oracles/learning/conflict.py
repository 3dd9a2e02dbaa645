"""Functions that cannot all be satisfied, in a problem with integers.

The functions are divided into groups, and a solver that is kept finds which groups conflict. Those
are divided again, until each group is one function.
"""

from collections.abc import Callable, Collection

import numpy as np

from hslub.oracles.learning.kept import KeptSolver
from hslub.oracles.shrinking import shrunk
from hslub.problem.problem import Problem

_CONFLICTS = 100_000  # for all the groups, and a twentieth of that for each try at dropping some
_GROUPS = 32
_TRIES = 100  # in one round


def conflict_among_groups(problem: Problem, tick: Callable[[], None]) -> list[int] | None:
    """As `conflicting_functions`. Raises TimeoutError if even the whole is too hard to refute."""
    functions, count, known = [*range(len(problem.functions))], _GROUPS, False
    while True:
        groups = [
            own.tolist() for own in np.array_split(functions, min(count, len(functions)) or 1)
        ]
        try:
            needed = _needed(problem, groups, tick)
        except TimeoutError:
            if known:
                return functions
            raise
        if needed is None:
            return None
        functions, known = sorted(index for group in needed for index in group), True
        if len(functions) == len(needed):
            return functions
        count = max(_GROUPS, 2 * len(needed))


def _needed(
    problem: Problem, groups: list[list[int]], tick: Callable[[], None]
) -> list[list[int]] | None:
    solver = KeptSolver(tick)
    solver.add_variables(problem.domains)
    parts = {solver.add(problem.functions[index] for index in group): group for group in groups}

    def refute(some: list[int]) -> Collection[int] | None:
        answer = solver.solve(parts=some, minimise=False, conflicts=_CONFLICTS // 20)
        return answer.parts if answer.proved and answer.solution is None else None

    answer = solver.solve(minimise=False, conflicts=_CONFLICTS)
    if answer.solution is not None:
        return None
    if not answer.proved:
        raise TimeoutError
    return [parts[part] for part in shrunk([*answer.parts][::-1], refute, _TRIES)]
