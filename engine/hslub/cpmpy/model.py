"""A whole model as a problem, and the way back from its solutions."""

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import Any

from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.variables import _NumVarImpl
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

import hslub
from hslub.cpmpy import objective
from hslub.cpmpy.definitions import Constraints, definitions_in
from hslub.cpmpy.domains import Values, narrow, restrictions
from hslub.cpmpy.forms import Forms, operand
from hslub.cpmpy.translation import Translation
from hslub.parallel.pool import Pool
from hslub.problem.garbage import collector_paused
from hslub.solving.completion import Completion

_PARTIAL = frozenset({"div", "mod", "element", "nd_element"})


def variables_of(goal: Any) -> list[Any]:
    if isinstance(goal, FloatSum):
        return [*goal.components()[1]]
    return get_variables(goal) if isinstance(goal, Expression) else []


def _safened(expression: Any) -> tuple[Any, list[Any]]:
    """An equal expression that has a value everywhere, and the constraints that make it so."""
    if isinstance(expression, _NumVarImpl):
        return expression, []
    safe, guards = safen_objective(expression)
    return safe, guards


class Translated:
    @collector_paused()
    def __init__(
        self,
        constraints: Constraints,
        goal: Any,
        maximize: bool,
        others: set[Any],
        hinted: Container[str] | None,
    ) -> None:
        named = variables_of(goal)
        self._defined = definitions_in(constraints, named, maximize, hinted)
        ordered = [variable for _, own in constraints for variable in own] + named
        self.variables = {each.name: each for each in ordered}
        self.variables |= {each.name: each for each in sorted(others, key=lambda each: each.name)}
        definitions, kept = {}, list[Any]()
        for variable, expression, _, _ in self._defined:
            definitions[variable.name], guards = _safened(expression)
            kept += guards
        domains, places = dict[str, Values](), {each.place for each in self._defined}
        for constraint in (each for at, (each, _) in enumerate(constraints) if at not in places):
            found = restrictions(constraint)
            if any(each.name in definitions for each, _ in found) or not narrow(domains, found):
                kept.append(constraint)
        priced = objective.Priced([])
        if isinstance(goal, FloatSum):
            priced = objective.of_floats(*goal.components(), maximize=maximize)
        elif isinstance(goal, Expression):
            safe, guards = safen_objective(goal)
            priced, kept = objective.Priced([(-1 if maximize else 1, safe)]), kept + guards
        forms = Forms(maximize=maximize, decimals=priced.decimals)
        into = Translation(forms, definitions, domains, len(kept))
        stated = (each for name, each in self.variables.items() if name not in definitions)
        self._forms = {each.name: into.form(each) for each in stated}
        self._values = into.values
        self.stated = len(forms.sizes)  # so many first variables are the model's own
        for variable, *_ in self._defined:
            into.keep_within_range(variable)
        total = no_partial_functions(toplevel_list(kept), safen_toplevel=_PARTIAL)
        # Equations go first, so that a function which has a name needs no helper elsewhere.
        for constraint in sorted(total, key=lambda constraint: constraint.name != "=="):
            into.enforce(constraint)
        objective.charge(into, priced.terms)
        self._operands = {name: operand(form) for name, form in self._forms.items()}
        helpers = len(forms.sizes) - self.stated
        self.problem = replace(forms.build(), rounding_error=priced.rounding_error, helpers=helpers)

    def assign(self, solution: Sequence[int] | None) -> None:
        """Give CPMpy's variables their values, or take them away."""
        for name, variable in self.variables.items():
            own = None if solution is None else self._operands.get(name)
            value = None if own is None or solution is None else own.value(solution)
            variable._value = bool(value) if value is not None and variable.is_bool() else value
        for variable, expression, _, _ in self._defined if solution is not None else ():
            variable._value = int(expression.value())

    def start(self, hints: list[tuple[Any, int]], options: hslub.Options) -> Any:
        """The hints by name, or a solution with them if they leave only helpers to be found.

        That is little more than propagation, so no time limit may cut it short.
        """
        problem, hint = self.problem, [-1] * len(self.problem.domains)
        for variable, value in hints:
            if variable.name in self._forms and value in (values := self._values(variable)):
                rest, worths = values.index(value), self._forms[variable.name].terms.items()
                digits = {digit: worth for (digit, _), worth in worths}
                for digit in sorted(digits, reverse=True):
                    hint[digit], rest = divmod(rest, digits[digit] if len(digits) > 1 else 1)
        if -1 in hint and -1 not in hint[: self.stated]:
            found = Completion(Pool(problem, None), hint, options, None).solution()
            hint = hint if found is None else [*found]
        names = problem.names
        return {names.variable(x): names.label(x, at) for x, at in enumerate(hint) if at >= 0}
