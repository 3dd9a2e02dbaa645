"""Checking a solution of a model, which gives no values to the problem's helpers."""

from hslub.formats.solutions.reading import RuledOut, read_claims, require_all
from hslub.formats.source import StrPath
from hslub.problem.functions import Clause
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted
from hslub.solving.solve import solve

_TRUTHS = {"true": "1", "false": "0"}


def completed(path: StrPath, problem: Problem) -> tuple[int, ...] | str:
    """With the best values for the helpers, or else why it is no solution."""
    try:
        values, claims = read_claims(path, problem)
    except RuledOut as error:
        return error.cause
    require_all(path, problem, values, problem.names.shown(len(problem.domains)))
    given = [Clause(((x, at, True),), name="the solution") for x, at in values.items()]
    result = solve(problem.with_functions(given))
    if result.solution is None:
        return result.explanation or "it breaks a constraint"
    for each in problem.names.derived:
        claim, value = claims.get(each.name), str(each.value(result.solution))
        if claim is not None and value not in (claim, _TRUTHS.get(claim)):
            return f"the constraints make {quoted(each.name)} {value}, not {quoted(claim)}"
    return tuple(result.solution)
