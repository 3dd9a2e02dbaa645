"""FlatZinc's syntax, its unbounded integers, and what is refused."""

from pathlib import Path

import pytest

import hslub
from hslub import Options, Status
from hslub.formats.flatzinc.output import assignments
from hslub.formats.stored import restore, store
from hslub.problem import limits
from tests.support.files import parsed, refusal
from tests.support.specimens import SPECIMENS


def solved(text, **options):
    return hslub.solve(parsed(text, "fzn"), Options(**options))


def test_the_specimen_has_its_names_and_prints_as_a_solver_does():
    result = hslub.solve(problem := parsed(SPECIMENS["fzn"], "fzn"))
    assert result.cost == -2
    assert result.assignment == {"a": 0, "c": 1, "x[1,0]": 0, "x[1,1]": 2}
    printed = "a = 0;\nc = true;\nx = array2d(1..1, 0..1, [0, 2]);\n"
    assert assignments(problem.modelled, result.solution) == printed


def test_a_stored_model_keeps_its_outputs_and_its_advice():
    problem = parsed(SPECIMENS["fzn"], "fzn")
    again, solution = restore(store(problem).data), hslub.solve(problem).solution
    assert assignments(again.modelled, solution) == assignments(problem.modelled, solution)
    assert again.names.assignment(solution) == problem.names.assignment(solution)
    assert store(again).fingerprint == store(problem).fingerprint
    assert [(s.pick, s.descending) for s in again.modelled.strategies] == [(1, True)]


def test_a_model_as_run_folder_2_stores_it():
    problem = restore((Path(__file__).parents[1] / "fixtures" / "minizinc.problem").read_bytes())
    result = hslub.solve(problem)
    assert [*result.assignment.values()][:7] == [
        "Late",
        "Off",
        "Early",
        "Late",
        "Off",
        "Early",
        "<>",
    ]
    assert "x = array2d(1..3, 1..2, [3, 1, 2, 3, 1, 2]);" in assignments(
        problem.modelled, result.solution
    )
    assert result.cost == 2 and "café" in problem.modelled.script


@pytest.mark.parametrize(
    "text",
    [
        "var 1..0x10: x :: output_var; constraint int_le(x, 0o7); solve maximize x;",
        '/* a ; */ var 1..7 % b ; "\n : x::output_var ; solve\n maximize x ; % the end',
        "int: n = 7; var 1..9: 'x' :: output_var; constraint int_le(x, n); solve maximize x;",
        "array [1..0] of var set of int: s :: output_array([1..0]) = [];"
        "var 1..7: x :: output_var; solve maximize x;",
        "var 1..9: y; var 1..7: x :: output_var = y; solve maximize y;",
        'array [1..2] of int: a = [3, 7,]; var 1..9: x :: output_var :: own("a;%", [b(1.5)]);\n'
        "constraint int_le(x, a[2]) :: domain; solve :: restart_luby(9) maximize x;",
        "set of int: s = {1, 7}; var 0..9: x :: output_var; constraint set_in(x, s);"
        "float: f = 1.5; solve maximize x;",
    ],
)
def test_ways_to_write_it(text):
    assert solved(text).assignment == {"x": 7}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("var 1..2: x;\nvar 0.0..1.0: y;\nsolve satisfy;", 2, "'y': floats are not supported"),
        ("var float: y;\nsolve satisfy;", 1, "'y': floats are not supported"),
        ("var 1..2: x;\nconstraint int2float(x, 1.0);\nsolve satisfy;", 2, "'int2float': floats"),
        ("var set of 1..3: s;\nsolve satisfy;", 1, "'s': set variables"),
        (
            "var 1..2: x;\n\nconstraint gecode_odd(x);\nsolve satisfy;",
            3,
            "'gecode_odd' is not known",
        ),
        ("var 1..2: x;\nconstraint int_le(x, y);\nsolve satisfy;", 2, "'y' is not declared"),
        ("var 1..2: x;\nconstraint int_le(x);\nsolve satisfy;", 2, "takes 2 arguments, not 1"),
        ("var 1..2: x;\nconstraint int_lin_le([1,2],[x],0);\nsolve satisfy;", 2, "should match"),
        ("var 1..2: x;\nconstraint bool_clause([x],[]);\nsolve satisfy;", 2, "must be an array"),
        ("var 1..2: x;\nvar 1..2: x;\nsolve satisfy;", 2, "declared twice"),
        ("var 1..2: x;\nsolve satisfy", 2, "no ; at its end"),
        ("var 1..2: x;\n", None, "no solve item"),
        ('include "globals.mzn";\nsolve satisfy;', 1, "expected a FlatZinc item"),
        ("solve :: " + "[" * 40 + "]" * 40 + " satisfy;", 1, "nested past the limit"),
    ],
)
def test_faults_name_their_line_and_cause(text, line, cause):
    error = refusal(text, "fzn")
    assert cause in error.cause
    assert (error.source, error.line) == ("test.fzn", line)


def test_the_limit_on_variables(monkeypatch):
    monkeypatch.setattr(limits, "MOST_VARIABLES", 2)
    assert refusal("var bool: a;\nvar bool: b;\nvar bool: c;\nsolve satisfy;", "fzn").line == 3


def test_a_range_too_wide_for_one_variable():
    text = f"var 0..{2**40}: x :: output_var; constraint int_lin_le([3],[x],{2**40});"
    assert solved(f"{text} solve maximize x;").assignment["x"] == 2**40 // 3


def test_an_empty_domain_has_no_solution():
    assert solved("var 1..0: x :: output_var; solve satisfy;").status is Status.INFEASIBLE


FREE = "var int: x :: output_var; var int: y :: output_var;"


def test_bounds_that_follow_from_the_constraints_need_no_remark():
    rows = "constraint int_le(0, x); constraint int_le(x, 9); constraint int_times(x, x, y);"
    result = solved(f"{FREE} {rows} solve maximize y;")
    assert (result.cost, result.explanation) == (81, None)


def test_a_proof_that_rests_on_the_widest_range_says_so():
    result = solved(f"{FREE} constraint int_lt(x, y); solve maximize x;")
    assert result.cost == 2**30 - 2
    assert "only for 'x' from -1,073,741,824 to 1,073,741,823, and 1 more" in result.explanation
    result = solved(f"{FREE} constraint int_lin_eq([1,-1],[x,y],{2**33}); solve satisfy;")
    assert result.status is Status.INFEASIBLE and "gives no bounds" in result.explanation


def test_a_solution_rests_on_no_range():
    result = solved(f"{FREE} constraint int_lt(x, y); solve satisfy;")
    assert result.assignment["x"] < result.assignment["y"] and result.explanation is None


def test_the_dear_end_of_the_objective_needs_no_bound():
    result = solved("var int: x :: output_var; constraint int_le(5, x); solve minimize x;")
    assert (result.cost, result.explanation) == (5, None)


def queens(size, annotation):
    names = [f"q{at}" for at in range(size)]
    items = [f"var 1..{size}: {name} :: output_var;" for name in names]
    items += [
        f"constraint int_lin_ne([1,-1],[q{a},q{b}],{gap});"
        for b in range(size)
        for a in range(b)
        for gap in (0, b - a, a - b)
    ]
    return "\n".join([*items, f"solve :: {annotation.format(','.join(names))} satisfy;"])


def test_a_warm_start_is_the_first_solution():
    result = solved(queens(6, "warm_start([{}], [4,1,5,2,6,3])"))
    assert [*result.assignment.values()] == [4, 1, 5, 2, 6, 3]


def test_a_list_tells_solutions_apart_by_the_models_own_variables():
    text = "var 1..3: x :: output_var; var 1..3: h; constraint int_le(x, h); solve satisfy;"
    result = solved(text, solutions=9)
    assert result.complete
    assert sorted(each.assignment["x"] for each in result.solutions) == [1, 2, 3]


def test_a_variable_that_follows_from_others_says_so():
    text = "".join(
        f"var 0..{top}: {x} :: output_var;" for x, top in (("a1", 2), ("b", 2), ("a2", 4))
    )
    text += "constraint int_lin_eq([1,1,-1],[a1,b,a2],0) :: defines_var(a2); solve satisfy;"
    assert len(solved(text, distinct=["*"]).solutions) == 9
    cause = "'a2' only follows from other variables, such as 'a1', 'b'"
    with pytest.raises(hslub.InputError, match=cause):
        solved(text, distinct=["a*"])
    with pytest.raises(hslub.InputError, match=cause):
        hslub.ProblemBuilder.from_problem(parsed(text, "fzn")).fix("a2", 1)
