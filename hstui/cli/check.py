"""`hstui check`."""

import argparse
from collections.abc import Iterator

from hslub import InputError, Problem, read
from hslub.appkit import FORBIDDEN, FORMATS
from hslub.appkit.solutions import read_solution
from hstui import console
from hstui.wording import count, number, printable

_MOST_LISTED = 20
_MOST_VARIABLES = 8


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui check",
        description="Give a solution's cost, or the constraints it breaks.",
        epilog="Exit status: 0 for a solution, 1 for an assignment that is none, 2 for bad input.",
    )
    parser.add_argument("file", metavar="FILE", help="the problem; - is standard input")
    parser.add_argument(
        "solution", metavar="SOLUTION", help="a .sol, .json or .csv export, or one of toulbar2's"
    )
    parser.add_argument(
        "--format",
        metavar="NAME",
        help=f"of FILE: one of {', '.join(FORMATS)} (default: by its suffix)",
    )
    args = parser.parse_args(argv)
    if args.file == args.solution == "-":
        raise InputError("the problem and the solution cannot both come from standard input")
    with console.loading_bar(args.file) as on_progress:
        problem = read(args.file, format=args.format, on_progress=on_progress)
    assignment = read_solution(args.solution, problem)
    if (value := problem.evaluate(assignment)) is not None:
        print(f"cost {number(value, grouped=False)}")
        return 0
    for line in _faults(problem, assignment):
        print(printable(line))
    return 1


def _faults(problem: Problem, assignment: tuple[int, ...]) -> Iterator[str]:
    costs = [function.cost(assignment) for function in problem.functions]
    broken = [index for index, cost in enumerate(costs) if cost == FORBIDDEN]
    if not broken:
        assert problem.top is not None
        total, bound = (problem.units.value(cost) for cost in (sum(costs), problem.top))
        side = "above the file's lower" if problem.units.maximize else "below the file's upper"
        yield (
            f"not a solution: its total of {number(total, grouped=False)} "
            f"is not {side} bound of {number(bound, grouped=False)}"
        )
        return
    yield f"not a solution: it breaks {count(len(broken), 'constraint')}"
    for index in broken[:_MOST_LISTED]:
        scope = problem.functions[index].scope
        values = [
            f"{problem.variable_name(each)}={problem.value_name(each, assignment[each])}"
            for each in scope[:_MOST_VARIABLES]
        ]
        more = " ..." if len(scope) > len(values) else ""
        yield f"  {problem.function_name(index)} forbids {' '.join(values) or 'everything'}{more}"
    if len(broken) > _MOST_LISTED:
        yield f"  and {len(broken) - _MOST_LISTED:,} more"
