"""An integer program, as cost functions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hslub.formats.mip import definitions, integrality, lp, misread, mps
from hslub.formats.mip.program import Column, Program, Row
from hslub.formats.mip.ranges import Ranges, find_ranges, outwards
from hslub.formats.source import Source
from hslub.problem import limits
from hslub.problem.builder import ProblemBuilder
from hslub.problem.errors import InputError
from hslub.problem.expressions import Variable
from hslub.problem.problem import Problem
from hslub.problem.quoting import quoted

_OBJECTIVE = "objective"
_LARGEST_PRODUCT = 10**6  # entries in the table of one quadratic term
_PARSING = 0.3  # its share of the progress


def parse(text: bytes, source: Source, on_progress: Callable[[float], None]) -> Problem:
    content, load = text.decode(), lp.load if source.format == "lp" else mps.load
    try:
        program = load(content, lambda done: on_progress(_PARSING * done))
        for column in program.columns:
            _settle_bounds(column)
        integrality.follow_equations(program)
        defined = definitions.substitute(program)
        whole = integrality.make_integer(program)
        ranges = find_ranges(program)
        builder = _Builder(program, ranges.values, defined, source.stem)
        problem = builder.problem(lambda done: on_progress(_PARSING + (1 - _PARSING) * done))
    except InputError as error:
        raise InputError(error.cause, source.label, error.line) from None
    names, places = [column.name for column in program.columns], builder.places
    derived = (defined[c].derived(names[c], places, ranges.values) for c in sorted(defined))
    problem = replace(
        problem,
        names=problem.names._replace(derived=tuple(derived)),
        warnings=tuple(_notes(names, whole, ranges)),
        variant=misread.cause(content, program, ranges.values),
        narrowed=tuple(sorted(places[column] for column in {*whole, *ranges.narrowed})),
        implied=tuple(sorted(places[column] for column in ranges.implied if column in places)),
    )
    if ranges.unbounded is None:
        return problem
    top = math.floor(ranges.ceiling * 10**problem.units.decimals) - problem.units.offset
    return replace(problem, top=max(top, 0), unbounded=names[ranges.unbounded])


def _settle_bounds(column: Column) -> None:
    name, lower, upper = quoted(column.name), outwards(column.lower, -1), outwards(column.upper, 1)
    if lower == math.inf or upper == -math.inf:
        raise InputError(f"column {name} has a bound that no number meets", line=column.line)
    if upper < 0 and not column.states_lower:
        cause = f"column {name} has a negative upper bound, so its lower one could be 0 or -inf"
        raise InputError(f"{cause}: state it", line=column.line)
    if column.binary:
        column.widened = lower < 0 or 1 < upper < math.inf
        column.lower = column.lower if lower > 0 else 0
        column.upper = column.upper if upper < 1 else 1


def _notes(names: Sequence[str], whole: Sequence[int], ranges: Ranges) -> list[str]:
    notes = []
    if whole:
        such = f"continuous columns such as {quoted(names[whole[0]])}"
        notes.append(f"{such} are given whole values only, which keeps an optimum")
    if ranges.narrowed:
        own = ranges.values[first := min(ranges.narrowed)]
        such = f"such as {own.start:,} to {own.stop - 1:,} for {quoted(names[first])}"
        notes.append(f"unbounded columns are given a range that keeps an optimum, {such}")
    return notes


class _Builder:
    def __init__(
        self,
        program: Program,
        ranges: list[range],
        defined: dict[int, definitions.Definition],
        name: str,
    ) -> None:
        self._program, self._ranges = program, ranges
        self._model = model = ProblemBuilder(name, maximize=program.maximize)
        self._variables: dict[int, Variable] = {}
        for index, (column, values) in enumerate(zip(program.columns, ranges, strict=True)):
            if index not in defined:
                self._variables[index] = model.add_variable(column.name, values or range(1))
                if not values:
                    model.allow([column.name], [], name=f"bounds of {column.name}")
        self.places = {index: variable.index for index, variable in self._variables.items()}

    def problem(self, on_progress: Callable[[float], None]) -> Problem:
        program = self._program
        self._add_objective()
        for index, row in enumerate(program.rows):
            try:
                self._add_row(row)
            except InputError as error:
                which = f"row {quoted(row.name)}" if row.name else "this row"
                raise InputError(f"{which}: {error.cause}", line=row.line) from None
            if not index % 64:
                on_progress(index / len(program.rows))
        for name, columns in program.sets:
            members = [self._variables[column] for column in dict.fromkeys(columns)]
            self._model.add_linear(sum(member != 0 for member in members), "<=", 1, name=name)
        return self._model.build()

    def _add_objective(self) -> None:
        program, model, entries = self._program, self._model, 0
        costs = {own: program.columns[index].cost for index, own in self._variables.items()}
        model.add_linear_cost({x: cost for x, cost in costs.items() if cost != 0}, name=_OBJECTIVE)
        model.add_linear_cost(program.offset, name=_OBJECTIVE)
        for pair, weight in program.products.items():
            scope = list(dict.fromkeys(pair))
            entries += (size := math.prod(len(self._ranges[column]) for column in scope))
            if size > _LARGEST_PRODUCT or entries > limits.MOST_VALUES:
                names = " and ".join(quoted(program.columns[column].name) for column in pair)
                raise InputError(f"the product of columns {names} has too many values to list")
            if size and weight != 0:
                one, other = (np.array(self._ranges[column], object) for column in pair)
                table = one * other if len(scope) == 1 else np.outer(one, other)
                own = [self._variables[column] for column in scope]
                model.add_table(own, table * np.array(weight, object), name=_OBJECTIVE)

    def _add_row(self, row: Row) -> None:
        terms = {self._variables[column]: weight for column, weight in row.terms.items()}
        if row.lower == math.inf or row.upper == -math.inf:
            raise InputError("it has a bound that no sum meets")
        condition = None
        if row.condition:
            switch, value = self._variables[row.condition[0]], row.condition[1]
            if not switch.domain.is_binary:
                raise InputError(f"its indicator {quoted(switch.text)} must be a binary column")
            condition = switch == value
        sides = {"==": row.lower} if row.lower == row.upper else {">=": row.lower, "<=": row.upper}
        for comparator, bound in sides.items():
            if not isinstance(bound, float):
                self._model.add_linear(terms, comparator, bound, only_if=condition, name=row.name)
