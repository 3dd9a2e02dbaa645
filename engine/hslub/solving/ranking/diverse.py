"""Diverse solutions: each is the optimum of the problem with a distance to those before it."""

from dataclasses import replace

from hslub.problem.bulk import extended
from hslub.problem.functions import Function
from hslub.problem.intension.catalogue import made
from hslub.problem.problem import Problem


def away_from(problem: Problem, solutions: list[tuple[int, ...]], distance: int) -> Problem:
    scope = tuple(range(len(problem.domains)))
    more: list[Function] = [
        made("wdiverse", scope, problem.domains, "", distance=distance, values=values)
        for values in solutions
    ]
    functions = extended(problem.functions, more, problem.domains)
    return replace(problem, functions=functions, variant=f"{problem.variant}{distance}{solutions}")
