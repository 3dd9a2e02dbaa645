"""`hstui check`."""

import argparse
from collections.abc import Iterator

from hslub import InputError, Problem
from hslub.appkit.solutions import read_solution
from hstui import console
from hstui.cli import reading
from hstui.wording import count, number, printable

_MOST_LISTED = 20
_MOST_VARIABLES = 8


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui check",
        description="Give a solution's cost and what it pays, or the constraints it breaks.",
        epilog="Exit status: 0 for a solution, 1 for an assignment that is none, 2 for bad input.",
    )
    reading.add_file(parser)
    add = parser.add_argument
    add("solution", metavar="SOLUTION", help="an export, or another solver's solution file")
    add("--breakdown", action="store_true", help="list on stdout all that the solution pays")
    args = parser.parse_intermixed_args(argv)
    if args.solution == "-" and "-" in (args.file, args.evidence):
        raise InputError("the problem and the solution cannot both come from standard input")
    problem = reading.read(args)[1]
    if isinstance(assignment := _assignment(args.solution, problem), str):
        print("\n".join(map(printable, f"not a solution: {assignment}".splitlines())))
        return 1
    if (value := problem.evaluate(assignment)) is None:
        for line in _faults(problem, assignment):
            print(printable(line))
        return 1
    print(f"cost {number(value, grouped=False)}", flush=True)
    parts = [
        (number(cost, grouped=False), name) for name, cost in problem.breakdown(assignment).items()
    ]
    for line in console.table(parts if args.breakdown else parts[:_MOST_LISTED], "><"):
        (print if args.breakdown else console.say)(f"  {line}")
    if len(parts) > _MOST_LISTED and not args.breakdown:
        console.say(f"  and {len(parts) - _MOST_LISTED:,} more, which --breakdown lists")
    return 0


def _assignment(path: str, problem: Problem) -> tuple[int, ...] | str:
    if not problem.modelled:
        return read_solution(path, problem)
    from hslub.appkit.models import completed

    return completed(path, problem)


def _faults(problem: Problem, assignment: tuple[int, ...]) -> Iterator[str]:
    paid = problem.paid(assignment)
    broken = [index for index, cost in paid.items() if cost is None]
    if not broken:
        assert problem.top is not None
        total = problem.units.amount(problem.constant + sum(filter(None, paid.values())))
        bound = problem.units.value(problem.top)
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
