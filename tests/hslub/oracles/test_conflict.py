"""An infeasible problem is explained."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings

import hslub
from hslub.oracles.sat.conflict import conflicting_functions
from hslub.problem.functions import Table
from tests.support.effort import cases
from tests.support.engine import optimum, problems


@settings(max_examples=cases(150))
@given(problems(variables=5))
def test_the_functions_named_conflict_and_none_is_needless(problem):
    def satisfiable(indices):
        functions = tuple(problem.functions[index] for index in indices)
        return optimum(replace(problem, functions=functions, top=None)) is not None

    named = conflicting_functions(problem, lambda: None)
    if named is None:
        assert satisfiable(range(len(problem.functions)))
    else:
        assert not satisfiable(named)
        assert all(satisfiable(set(named) - {index}) for index in named)


def test_functions_are_named():
    builder = hslub.ProblemBuilder()
    for name in "abcd":
        builder.add_variable(name, 2)
    for scope in ("ab", "cd", "bc", "ac"):
        builder.forbid(list(scope), [(0, 0), (1, 1)], name=f"{scope}_differ")
    assert hslub.solve(builder.build()).explanation == (
        "these 3 functions cannot all be satisfied: "
        "ab_differ(a, b), bc_differ(b, c), ac_differ(a, c)"
    )


def test_the_files_bound_is_blamed():
    functions = tuple(Table((variable,), np.array([3, 4])) for variable in range(2))
    result = hslub.solve(hslub.Problem("tight", (2, 2), functions, top=6))
    assert result.explanation.endswith("not with a total below the file's upper bound, 6")
