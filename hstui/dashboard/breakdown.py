"""A solution laid out for reading: its variables, and the cost functions that it pays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hslub import Problem
from hstui.runs.records import Best
from hstui.wording import number, printable

Cells = tuple[str, str, str]
_CONSTANT = -1


@dataclass(frozen=True)
class Breakdown:
    """Rows are made as they are shown, since a problem may have millions."""

    problem: Problem
    best: Best
    costs: dict[int, int]  # by function, largest first; those that cost nothing are left out

    @classmethod
    def of(cls, problem: Problem, best: Best) -> "Breakdown":
        costs = ((index, cost) for index, cost in problem.paid(best.solution).items() if cost)
        paid = sorted(costs, key=lambda pair: -abs(pair[1]))
        return cls(problem, best, dict(paid))

    @cached_property
    def before(self) -> dict[int, int]:
        return dict(self.best.changed)

    @cached_property
    def _total(self) -> int:
        return sum(map(abs, self.costs.values()))

    def variables(self, query: str, *, changed_only: bool) -> Sequence[int]:
        """Those whose "name=value" holds every word of the query."""
        chosen = sorted(self.before) if changed_only else range(len(self.best.solution))
        if not (words := query.casefold().split()):
            return chosen
        return [each for each in chosen if _holds("=".join(self.variable_row(each)[:2]), words)]

    def functions(self, query: str, *, changed_only: bool) -> Sequence[int]:
        """Those whose name or variables hold every word; the file's constant part comes last."""
        problem, words = self.problem, query.casefold().split()
        chosen = list(self.costs)
        if changed_only:
            chosen = [i for i in chosen if not self.before.keys().isdisjoint(self._scope(i))]
        if words:
            return [i for i in chosen if _holds(self._searched(i), words)]
        return [*chosen, _CONSTANT] if problem.constant and not changed_only else chosen

    def variable_row(self, variable: int) -> Cells:
        problem = self.problem
        value = problem.value_name(variable, self.best.solution[variable])
        was = problem.value_name(variable, self.before[variable]) if variable in self.before else ""
        return printable(problem.variable_name(variable)), printable(value), printable(was)

    def function_row(self, index: int) -> Cells:
        units = self.problem.units
        if index == _CONSTANT:
            return "constant part", number(units.amount(self.problem.constant)), ""
        cost = self.costs[index]
        name = printable(self.problem.function_name(index))
        return name, number(units.amount(cost)), f"{abs(cost) / self._total:.1%}"

    def _scope(self, index: int) -> tuple[int, ...]:
        return self.problem.functions[index].scope

    def _searched(self, index: int) -> str:
        names = map(self.problem.variable_name, self._scope(index))
        return " ".join([self.problem.function_name(index), *names])


def _holds(text: str, words: list[str]) -> bool:
    folded = text.casefold()
    return all(word in folded for word in words)
