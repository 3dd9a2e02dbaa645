"""A solution laid out for reading: its variables, and the cost functions that it pays."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hslub import Problem
from hstui.runs.records import Best
from hstui.wording import count, number, printable

Cells = tuple[str, str, str]
_CONSTANT = -1


class Group(NamedTuple):
    """The functions of one name, as far as they cost something."""

    name: str
    size: int
    cost: int
    open: bool


class Member(NamedTuple):
    """A function that is shown under its group."""

    function: int


Item = Group | Member | int
"""A line of what a solution pays. A plain number is a function that has no group."""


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
    def paying(self) -> dict[int, list[int]]:
        """By variable, the functions on it that cost more than they might."""
        found: dict[int, list[int]] = {}
        for index in self.dear:
            for variable in self.scope(index):
                found.setdefault(variable, []).append(index)
        return found

    @cached_property
    def dear(self) -> list[int]:
        """A reward that is missed is among them, although it adds nothing to the total."""
        shifts = self.problem.shifts
        above = [index for index, cost in self.costs.items() if cost > shifts.get(index, 0)]
        return above + [
            index for index, shift in shifts.items() if shift < 0 and index not in self.costs
        ]

    def about(self, variables: Sequence[int]) -> str:
        """Their values, any that they had before, and what they pay."""
        words = []
        for variable in variables[:3]:
            name, value, was = self.variable_row(variable)
            words.append(f"{name} = {value}" + f" (was {was})" * bool(was))
        functions, units = self.problem.functions, self.problem.units
        own = {
            index: None
            for x in variables
            for index in self.paying.get(x, ())
            if index in self.costs
        }
        paid = [
            f"{functions[i].given_name or f'f{i}'} {number(units.amount(self.costs[i]))}"
            for i in [*own][:8]
        ]
        return ", ".join(words) + printable(f"; pays {', '.join(paid)}") * bool(paid)

    @cached_property
    def _total(self) -> int:
        return sum(map(abs, self.costs.values()))

    def variables(self, query: str, *, changed_only: bool) -> Sequence[int]:
        """Those whose "name=value" holds every word of the query.

        The quantities that follow from the variables are numbered after them.
        """
        names, size = self.problem.names, len(self.best.solution)
        chosen = sorted(self.before) if changed_only else names.listed(size)
        if not (words := query.casefold().split()):
            return chosen
        return [each for each in chosen if _holds("=".join(self.variable_row(each)[:2]), words)]

    def functions(self, query: str, opened: Container[str], *, changed_only: bool) -> list[Item]:
        """Those whose name or variables hold every word; the file's constant part comes last.

        Functions that share a name are one line, followed by its members if it is `opened`.
        """
        problem, words = self.problem, query.casefold().split()
        chosen = list(self.costs)
        if changed_only:
            chosen = [i for i in chosen if not self.before.keys().isdisjoint(self.scope(i))]
        if words:
            chosen = [i for i in chosen if _holds(self._searched(i), words)]
        constant = [_CONSTANT] if problem.constant and not (words or changed_only) else []
        return [*self._grouped(chosen, opened), *constant]

    def _grouped(self, functions: list[int], opened: Container[str]) -> list[Item]:
        by_name: dict[str | int, list[int]] = {}
        for index in functions:
            name = self.problem.functions[index].given_name
            by_name.setdefault(name or index, []).append(index)
        totals = {name: sum(map(self.costs.__getitem__, own)) for name, own in by_name.items()}
        items: list[Item] = []
        for key in sorted(totals, key=lambda key: -abs(totals[key])):
            if len(members := by_name[key]) == 1:
                items += members
            else:
                items.append(group := Group(str(key), len(members), totals[key], key in opened))
                items += map(Member, members) if group.open else ()
        return items

    def variable_row(self, variable: int) -> Cells:
        problem = self.problem
        if (place := variable - len(problem.domains)) >= 0:
            own = problem.names.derived[place]
            return printable(own.name), printable(str(own.value(self.best.solution))), ""
        value = problem.value_name(variable, self.best.solution[variable])
        was = problem.value_name(variable, self.before[variable]) if variable in self.before else ""
        return printable(problem.variable_name(variable)), printable(value), printable(was)

    def function_row(self, item: Item) -> Cells:
        problem, units = self.problem, self.problem.units
        if item == _CONSTANT:
            return "constant part", number(units.amount(problem.constant)), ""
        if isinstance(item, Group):
            sign, size = "-" if item.open else "+", count(item.size, "function")
            name, cost = f"{sign} {item.name}: {size}", item.cost
        elif isinstance(item, Member):
            name, cost = "    " + problem.function_name(item.function), self.costs[item.function]
        else:
            name, cost = problem.function_name(item), self.costs[item]
        return printable(name), number(units.amount(cost)), f"{abs(cost) / self._total:.1%}"

    def scope(self, index: int) -> tuple[int, ...]:
        return self.problem.functions[index].scope

    def _searched(self, index: int) -> str:
        names = map(self.problem.variable_name, self.scope(index))
        return " ".join([self.problem.function_name(index), *names])


def _holds(text: str, words: list[str]) -> bool:
    folded = text.casefold()
    return all(word in folded for word in words)
