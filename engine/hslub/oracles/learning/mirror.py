"""A solver that is kept in step with a problem, as functions come and go."""

from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from hslub.oracles.learning.kept import KeptSolver, Within
from hslub.problem.functions import FORBIDDEN, Clause, Function, Table
from hslub.problem.problem import Problem
from hslub.problem.rule import group_of

_MOST_PARTS = 32  # that are added at once


class Mirror:
    """Functions of one name that come together are one part. If one goes, the others are added
    again, and only what was learned from that part is lost."""

    def __init__(self) -> None:
        self._tick: Callable[[], None] = lambda: None
        self._solver, self._variables = KeptSolver(lambda: self._tick()), 0
        self._parts: dict[int, list[Function]] = {}
        self._followed: Sequence[Function] = ()

    def follow(self, problem: Problem, tick: Callable[[], None]) -> None:
        self._tick, solver = tick, self._solver
        if more := problem.domains[self._variables :]:
            solver.add_variables(more)
            self._variables = len(problem.domains)
        if problem.functions is self._followed:
            return
        new = dict.fromkeys(problem.functions)
        for part, functions in [*self._parts.items()]:
            if all(function in new for function in functions):
                for function in functions:
                    del new[function]
            else:
                solver.remove(part)
                del self._parts[part]
        groups: dict[str, list[Function]] = {}
        for name, run in groupby(new, lambda function: function.given_name):
            groups.setdefault(group_of(name), []).extend(run)
        ranked = sorted(groups.values(), key=len, reverse=True)
        rest = [function for group in ranked[_MOST_PARTS:] for function in group]
        for functions in filter(None, [*ranked[:_MOST_PARTS], rest]):
            self._parts[solver.add(functions)] = functions
        self._followed = problem.functions

    def refutation(
        self,
        assumed: Sequence[Function],
        below: int | None,
        near: Sequence[int] | None,
        enough: Callable[[list[int] | None], bool],
    ) -> list[Function] | None:
        """Seek ever cheaper solutions, and give each to `enough`, which is also called often with
        None. If none is left before that ends it, return the assumptions that the proof used."""
        solver, bounds, passing = self._solver, dict[Within, Function](), dict[int, Function]()
        try:
            for function in assumed:
                if own := _as_bounds(function):
                    bounds[own] = function
                else:
                    passing[solver.add([function])] = function
            parts = [*self._parts, *passing]
            answer = solver.solve([*bounds], parts, below=below, near=near, enough=enough)
        finally:
            for part in passing:
                solver.remove(part)
        if not answer.proved:
            return None
        blamed = [passing[part] for part in answer.parts if part in passing]
        return [*map(bounds.__getitem__, answer.assumptions), *blamed]


def _as_bounds(function: Function) -> Within | None:
    if isinstance(function, Clause) and len(function.literals) == 1:
        variable, value, equal = function.literals[0]
        return Within(variable, value, value, equal)
    if isinstance(function, Table) and len(function.scope) == 1:
        for inside in True, False:
            values = np.flatnonzero((function.costs != FORBIDDEN) == inside).tolist()
            if values and values[-1] - values[0] < len(values):
                return Within(function.scope[0], values[0], values[-1], inside)
    return None
