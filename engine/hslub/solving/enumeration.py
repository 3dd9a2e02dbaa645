"""Solutions one by one, from a solver that is kept and rules out each that it has given."""

from collections.abc import Callable, Iterator

from hslub.oracles.learning.kept import KeptSolver
from hslub.problem.problem import Problem


def each_solution(
    problem: Problem, stated: int, optimum: int, tick: Callable[[], None]
) -> Iterator[list[int]]:
    """The optimal ones, once for each way that the first `stated` variables have one."""
    solver = KeptSolver(tick)
    solver.add_variables(problem.domains)
    solver.add(problem.functions)
    for values in solver.distinct(stated, optimum):
        if problem.cost(values) != optimum:
            raise AssertionError("a solution of the list does not pass the check")
        yield values
