"""A whole model as a problem, and the way back from its solutions."""

from collections.abc import Sequence
from typing import Any

from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

import hslub
from hslub.cpmpy import objective
from hslub.cpmpy.forms import Forms, operand
from hslub.cpmpy.translation import Translation

_PARTIAL = frozenset({"div", "mod", "element", "nd_element"})
_FLOAT_DECIMALS = 6  # of the weights of a FloatSum


def variables_of(goal: Any) -> list[Any]:
    if isinstance(goal, FloatSum):
        return [*goal.components()[1]]
    return get_variables(goal) if isinstance(goal, Expression) else []


class Translated:
    def __init__(
        self, constraints: list[tuple[Any, list[Any]]], goal: Any, maximize: bool, others: set[Any]
    ) -> None:
        named = variables_of(goal)
        found = objective.definitions_for(named, constraints)
        self._defined = [*found.values()]
        ordered = [variable for _, own in constraints for variable in own] + named
        self.variables = {each.name: each for each in ordered}
        self.variables |= {each.name: each for each in sorted(others, key=lambda each: each.name)}
        kept = [each for place, (each, _) in enumerate(constraints) if place not in found]
        definitions = {}
        for variable, expression in self._defined:
            safe, guards = safen_objective(expression)
            definitions[variable.name], (low, high) = safe, safe.get_bounds()
            kept += guards + [safe >= variable.lb] * bool(low < variable.lb)
            kept += [safe <= variable.ub] * bool(high > variable.ub)
        terms: list[tuple[Any, Any]] = []
        if isinstance(goal, FloatSum):
            weights, variables, constant = goal.components()
            terms = [*zip(weights, variables, strict=True), (constant, 1)]
        elif isinstance(goal, Expression):
            safe, guards = safen_objective(goal)
            terms, kept = [(1, safe)], kept + guards
        decimals = _FLOAT_DECIMALS if isinstance(goal, FloatSum) else 0
        into = Translation(Forms(maximize=maximize, decimals=decimals), definitions)
        stated = (each for name, each in self.variables.items() if name not in definitions)
        self._forms = {each.name: into.form(each) for each in stated}
        self.stated = len(into.forms.sizes)  # so many first variables are the model's own
        for constraint in no_partial_functions(toplevel_list(kept), safen_toplevel=_PARTIAL):
            into.enforce(constraint)
        objective.charge(into, terms)
        self._operands = {name: operand(form) for name, form in self._forms.items()}
        self.problem = into.forms.build()

    def assign(self, solution: Sequence[int] | None) -> None:
        """Give CPMpy's variables their values, or take them away."""
        for name, variable in self.variables.items():
            own = None if solution is None else self._operands.get(name)
            value = None if own is None or solution is None else own.value(solution)
            variable._value = bool(value) if value is not None and variable.is_bool() else value
        for variable, expression in self._defined[::-1] if solution is not None else ():
            variable._value = int(expression.value())

    def start(self, hints: list[tuple[Any, int]], seconds: float) -> Any:
        """A solution that follows the hints if one is found quickly, or else the hints by name."""
        values = {}
        for variable, value in hints:
            terms = self._forms[variable.name].terms if variable.name in self._forms else {}
            if len(terms) == 1 and variable.lb <= value <= variable.ub:
                values[self.problem.variable_name(next(iter(terms))[0])] = value
        fixed = hslub.ProblemBuilder.from_problem(self.problem)
        for name, value in values.items():
            fixed.add_linear({name: 1}, "==", value)
        options = hslub.Options(time_limit=seconds, gap=100, in_process=True, threads=1)
        return hslub.solve(fixed.build(), options).solution or values
