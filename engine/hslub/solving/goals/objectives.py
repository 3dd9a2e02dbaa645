"""A problem's costs, divided among its goals."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from hslub.network.translate import translate
from hslub.problem import hardness
from hslub.problem.editing import require_stated_ranges
from hslub.problem.errors import InputError
from hslub.problem.functions import Clause, Function
from hslub.problem.intension.catalogue import unbounded
from hslub.problem.problem import Assignment, Problem
from hslub.problem.quoting import quoted
from hslub.problem.rule_spans import named
from hslub.problem.units import Units
from hslub.solving.checkpoint import identity
from hslub.solving.goals.standing import Point, Question
from hslub.solving.options import Options

MOVES = "moves"


class Objectives:
    """After the goals that are named come all other costs, and then the moves from `near`."""

    def __init__(self, problem: Problem, options: Options, tick: Callable[[], None]) -> None:
        require_stated_ranges(problem, range(len(problem.domains)), implied=False)
        self._problem, self._tick = problem, tick
        self._functions = functions = [*map(unbounded, problem.functions)]
        self._priced = [at for at, function in enumerate(functions) if hardness.may_cost(function)]
        self.units: dict[str, Units] = {}
        self._members: list[list[Function]] = []
        names = [str(name) for name in options.front or options.goals or ()]
        own = [name for name in names if name != MOVES or options.near is None]
        places = {name: named(functions, name) for name in own}
        rest = sorted({*self._priced}.difference(*places.values()))
        for name in names:
            if name in places:
                self._add(name, places[name])
            else:
                self._add_moves(options.near)
        if rest or not self.units:
            self._add("the rest" if own else "cost", rest, 0 if own else problem.constant)
        if options.near is not None and MOVES not in self.units:
            self._add_moves(options.near)

    def point(self, values: Sequence[int]) -> Point | None:
        """None if it is no solution."""
        if (total := self._problem.cost(values)) is None:
            return None
        costs = (sum(function.cost(values) for function in own) for own in self._members)
        return Point(tuple(costs), total, tuple(values))

    def problem(self, question: Question, name: str) -> Problem:
        """Whose optimum answers it. `name` tells these goals from others, for a checkpoint."""
        problem, members = self._problem, self._members[question.goal]
        sought = {*map(id, members)}
        functions = [part for f, parts in self._hard if id(f) not in sought for part in parts]
        for own, cap in zip(self._members, question.caps, strict=True):
            if cap < math.inf:
                functions.append(hardness.capped(own, problem.domains, int(cap)))
        if (top := self._binding_top) is not None:
            priced = [self._functions[at] for at in self._priced]
            functions.append(hardness.capped(priced, problem.domains, top - 1))
        return replace(
            problem,
            functions=(*functions, *members),
            top=None,
            units=[*self.units.values()][question.goal],
            shifts={},
            digest=self.identity,
            variant=f"{name} {question}",
        )

    @cached_property
    def identity(self) -> str:
        return identity(self._problem)

    @cached_property
    def _hard(self) -> list[tuple[Function, list[Function]]]:
        return [(function, hardness.hard_part(function)) for function in self._functions]

    @cached_property
    def _binding_top(self) -> int | None:
        """Most files have a bound that no solution reaches."""
        if (top := self._problem.top) is None:
            return None
        priced = replace(self._problem, functions=[self._functions[at] for at in self._priced])
        return top if top < translate(priced, None, self._tick).network.top else None

    def _add(self, name: str, places: list[int], constant: int = 0) -> None:
        problem, priced = self._problem, {*self._priced}
        members = [self._functions[at] for at in places if at in priced]
        offset = constant + sum(problem.shifts.get(at, 0) for at in places)
        if places and not (members or offset):
            raise InputError(f"{quoted(name)} has no cost, so it cannot be a goal")
        self._name(name, members, replace(problem.units, offset=offset))

    def _add_moves(self, near: Assignment | None) -> None:
        assert near is not None
        try:
            values = [*map(int, self._problem.indices(near, missing=-1))]
            self._problem.cost([max(value, 0) for value in values])
        except (ValueError, TypeError, OverflowError) as error:
            raise InputError(f"near is not an assignment: {error}") from None
        stated = values[: len(values) - self._problem.helpers]
        stays: list[Function] = [Clause(((x, v, True),), 1) for x, v in enumerate(stated) if v >= 0]
        self._name(MOVES, stays, Units())

    def _name(self, name: str, members: list[Function], units: Units) -> None:
        while name in self.units:
            name += "'"
        self.units[name] = units
        self._members.append(members)
