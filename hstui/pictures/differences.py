"""Where two runs differ: in their bounds, in what their solutions pay, and in their values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from hslub import InputError, Problem
from hstui.pictures.breakdown import Cells
from hstui.runs.state import RunState
from hstui.wording import clock, count, number, percent_gap, printable, signed


def require_comparable(first: Problem, second: Problem, run: str) -> None:
    def variables(problem: Problem) -> tuple[object, ...]:
        return problem.domains, [*map(problem.variable_name, range(len(problem.domains)))]

    if variables(first) != variables(second):
        raise InputError(
            "its problem has other variables, so the two cannot be compared", f"run {run}"
        )


@dataclass(frozen=True)
class Differences:
    """Each row has a name, and what the first run and the second have for it."""

    problems: Sequence[Problem]
    solutions: Sequence[tuple[int, ...]]
    figures: list[Cells]
    costs: list[Cells]
    variables: list[int]
    summary: str

    @classmethod
    def of(
        cls,
        problems: Sequence[Problem],
        states: Sequence[RunState],
        last: "Differences | None" = None,
    ) -> "Differences":
        (one, other), rows = states, cls.figures_of(states)
        if one.best is None or other.best is None:
            lacking = "Neither run has a" if one.best is other.best else "Only one run has a"
            return cls(problems, (), rows, [], [], f"{lacking} solution.")
        solutions = one.best.solution, other.best.solution
        if last and last.solutions == solutions:
            return replace(last, figures=rows)
        variables = [x for x, (a, b) in enumerate(zip(*solutions, strict=True)) if a != b]
        variables = [x for x in variables if x not in problems[0].names.hidden]
        paid = [problem.breakdown(own) for problem, own in zip(problems, solutions, strict=True)]
        pairs = {
            name: (paid[0].get(name) or 0, paid[1].get(name) or 0) for name in paid[0] | paid[1]
        }
        ranked = sorted(pairs.items(), key=lambda item: min(item[1]) - max(item[1]))
        costs = [(printable(name), number(a), number(b)) for name, (a, b) in ranked if a != b]
        more = other.best.cost - one.best.cost
        summary = f"The second's cost differs by {signed(more) if more else 0}"
        summary += f", and its solution in {count(len(variables), 'variable')}."
        return cls(problems, solutions, rows, costs, variables, summary)

    @staticmethod
    def figures_of(states: Sequence[RunState]) -> list[Cells]:
        first, second = map(_figures, states)
        return [(name, text, second[name]) for name, text in first.items()]

    def variable_row(self, variable: int) -> Cells:
        pairs = zip(self.problems, self.solutions, strict=True)
        first, second = (printable(p.value_name(variable, own[variable])) for p, own in pairs)
        return printable(self.problems[0].variable_name(variable)), first, second


def _figures(state: RunState) -> dict[str, str]:
    result = state.result()
    return {
        "state": state.phase,
        "cost": number(result.cost),
        "bound": number(result.upper_bound if state.manifest.maximize else result.lower_bound),
        "gap": percent_gap(result.lower_bound, result.upper_bound),
        "time": clock(state.elapsed),
    }
