"""A whole model as a problem, and the way back from its solutions."""

from collections.abc import Container, Iterable, Sequence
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
from hslub.problem.functions import FORBIDDEN, Clause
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


def _priced(goal: Any, maximize: bool) -> tuple[objective.Priced, list[Any]]:
    """And the constraints under which it has a value."""
    if isinstance(goal, FloatSum):
        return objective.of_floats(*goal.components(), maximize=maximize), []
    if not isinstance(goal, Expression):
        return objective.Priced([]), []
    safe, guards = safen_objective(goal)
    return objective.Priced([(-1 if maximize else 1, safe)]), guards


class Translated:
    """It may be added to. The variables and constraints that it has then stay as they are."""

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
        priced, guards = _priced(goal, maximize)
        self._guarded, kept = bool(guards), kept + guards
        self._model = forms = Forms(maximize=maximize, decimals=priced.decimals)
        self._into = into = Translation(forms, definitions, domains, len(kept))
        stated = (each for name, each in self.variables.items() if name not in definitions)
        self._forms = {each.name: into.form(each) for each in stated}
        self._operands = {name: operand(form) for name, form in self._forms.items()}
        self.stated: int | None = len(forms.sizes)  # if just so many first variables are its own
        for variable, *_ in self._defined:
            into.keep_within_range(variable)
        self._assumed: dict[str, Clause] = {}
        self._problem: hslub.Problem | None = None
        self.add(kept)
        objective.charge(into, priced.terms)
        self._rounding_error = priced.rounding_error

    @property
    @collector_paused()
    def problem(self) -> hslub.Problem:
        if self._problem is None:
            helpers = 0 if self.stated is None else len(self._model.sizes) - self.stated
            built = self._model.build()
            self._problem = replace(built, rounding_error=self._rounding_error, helpers=helpers)
        return self._problem

    def has_for_itself(self, variable: Any) -> bool:
        """Whether it is a variable of the problem, and not an expression."""
        return variable.name not in self._into.definitions

    def declare(self, variables: Iterable[Any]) -> None:
        for variable in variables:
            if variable.name not in self.variables:
                form = self._forms[variable.name] = self._into.form(variable)
                self.variables[variable.name], self._operands[variable.name] = (
                    variable,
                    operand(form),
                )
                self.stated = self._problem = None

    @collector_paused()
    def add(self, constraints: Sequence[Any]) -> None:
        """Their variables must be declared."""
        total = no_partial_functions(toplevel_list(constraints), safen_toplevel=_PARTIAL)
        # Equations go first, so that a function which has a name needs no helper elsewhere.
        for constraint in sorted(total, key=lambda constraint: constraint.name != "=="):
            self._into.enforce(constraint)
            self._problem = None

    def aim_at(self, goal: Any, maximize: bool) -> bool:
        """Replace the objective. False if the old one left constraints that only it needed."""
        if self._guarded:
            return False
        priced, guards = _priced(goal, maximize)
        self._model.forget_costs(maximize=maximize, decimals=priced.decimals)
        self.add(guards)
        objective.charge(self._into, priced.terms)
        self._guarded, self._rounding_error, self._problem = (
            bool(guards),
            priced.rounding_error,
            None,
        )
        return True

    def assumption(self, literal: Any) -> Clause:
        """Of a Boolean variable that is declared, or its negation."""
        if literal.name not in self._assumed:
            bit = self._into.literal(literal)
            clause = (
                Clause((), 0 if bit else FORBIDDEN) if isinstance(bit, bool) else Clause((bit,))
            )
            self._assumed[literal.name] = clause
        return self._assumed[literal.name]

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
            if variable.name in self._forms and value in (values := self._into.values(variable)):
                rest, worths = values.index(value), self._forms[variable.name].terms.items()
                digits = {digit: worth for (digit, _), worth in worths}
                for digit in sorted(digits, reverse=True):
                    hint[digit], rest = divmod(rest, digits[digit] if len(digits) > 1 else 1)
        if -1 in hint and self.stated is not None and -1 not in hint[: self.stated]:
            found = Completion(Pool(problem, None), hint, options, None).solution()
            hint = hint if found is None else [*found]
        names = problem.names
        return {names.variable(x): names.label(x, at) for x, at in enumerate(hint) if at >= 0}
