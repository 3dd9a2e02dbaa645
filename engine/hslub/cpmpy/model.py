"""A CPMpy model as a problem, and the way back from its solutions."""

from collections.abc import Container, Iterable, Sequence
from typing import Any

import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.variables import _NumVarImpl
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list
from cpmpy.transformations.safening import no_partial_functions, safen_objective

import hslub
from hslub.cpmpy.conversion import Conversion
from hslub.flattening.model import Flattened
from hslub.flattening.objective import Objective
from hslub.flattening.terms import Leaf, Term, leaves_of
from hslub.parallel.pool import Pool
from hslub.problem import precision
from hslub.problem.costs import costs_of
from hslub.problem.formulas import evaluate
from hslub.problem.functions import Clause
from hslub.problem.garbage import collector_paused
from hslub.solving.completion import Completion

_PARTIAL = frozenset({"div", "mod", "element", "nd_element"})


def variables_of(goal: Any) -> list[Any]:
    if isinstance(goal, FloatSum):
        return [*goal.components()[1]]
    return get_variables(goal) if isinstance(goal, Expression) else []


class Translated:
    """It may be added to, as a `Flattened` may."""

    @collector_paused()
    def __init__(
        self,
        constraints: Sequence[tuple[Any, Sequence[Any]]],
        goal: Any,
        maximize: bool,
        others: set[Any],
        hinted: Container[str] | None,
    ) -> None:
        """Each constraint comes with its variables."""
        ordered = [variable for _, own in constraints for variable in own] + variables_of(goal)
        self.variables = {each.name: each for each in ordered}
        self.variables |= {each.name: each for each in sorted(others, key=lambda each: each.name)}
        self._conversion = Conversion()
        objective, guards = self._objective(goal, maximize)
        stated = self._constraints([each for each, _ in constraints]) + guards
        self._guarded, shown = bool(guards), self._leaves(self.variables.values())
        self.flat = Flattened("CPMpy model", shown, stated, objective, hinted, exact=False)
        self._formulas = {leaf.name: self.flat.formula(leaf) for leaf in shown}

    def declare(self, variables: Sequence[Any]) -> None:
        self.variables |= {each.name: each for each in variables}
        self.flat.declare(leaves := self._leaves(variables))
        self._formulas |= {leaf.name: self.flat.formula(leaf) for leaf in leaves}

    @collector_paused()
    def add(self, constraints: Sequence[Any]) -> None:
        """Their variables must be declared."""
        self.flat.add(self._constraints(constraints))

    def aim_at(self, goal: Any, maximize: bool) -> bool:
        """Replace the objective. False if the old one left constraints that only it needed."""
        if self._guarded:
            return False
        objective, guards = self._objective(goal, maximize)
        self._guarded = bool(guards)
        self.flat.add(guards)
        self.flat.aim_at(objective)
        return True

    def assumption(self, literal: Any) -> Clause:
        return self.flat.assumption(self._conversion.term(literal))

    def assign(self, solution: Sequence[int] | None) -> None:
        """Give CPMpy's variables their values, or take them away."""
        known: dict[int, int] = {}
        for name, variable in self.variables.items():
            value = None if solution is None else evaluate(self._formulas[name], solution, known)
            variable._value = bool(value) if value is not None and variable.is_bool() else value

    def start(self, hints: list[tuple[Any, int]], options: hslub.Options) -> Any:
        """The hints by name, or a solution with them if they leave only helpers to be found.

        That is little more than propagation, so no time limit may cut it short.
        """
        problem, stated = self.flat.problem, self.flat.stated
        known = self.flat.indices((self._leaves([x])[0], value) for x, value in hints)
        hint = [known.get(variable, -1) for variable in range(len(problem.domains))]
        if -1 in hint and stated is not None and -1 not in hint[:stated]:
            found = Completion(Pool(problem, None), hint, options, None).solution()
            hint = hint if found is None else [*found]
        names = problem.names
        return {names.variable(x): names.label(x, at) for x, at in enumerate(hint) if at >= 0}

    def _leaves(self, variables: Iterable[Any]) -> list[Leaf]:
        return leaves_of(self._conversion.terms(variables))

    def _constraints(self, given: Sequence[Any]) -> list[Term]:
        safe = no_partial_functions(toplevel_list(given), safen_toplevel=_PARTIAL)
        return self._conversion.constraints(safe)

    def _objective(self, goal: Any, maximize: bool) -> tuple[Objective, list[Term]]:
        """And the constraints under which it has a value."""
        if isinstance(goal, FloatSum):
            return self._of_floats(*goal.components(), maximize=maximize), []
        if not isinstance(goal, Expression):
            return Objective(maximize=maximize), []
        safe, guards = (goal, []) if isinstance(goal, _NumVarImpl) else safen_objective(goal)
        objective = Objective.of(self._conversion.term(safe), maximize=maximize)
        return objective, self._constraints(guards)

    def _of_floats(self, weights: Any, given: Any, constant: float, *, maximize: bool) -> Objective:
        """With every digit of the weights that fits."""
        if not np.isfinite(numbers := np.append(weights, constant)).all():
            raise hslub.InputError("the weights of a FloatSum must be finite")
        costs = costs_of(numbers, maximize=maximize)
        reaches = np.array([*(max(-each.lb, each.ub, 1) for each in given), 1], float)
        sizes, exact = costs.sizes * reaches, costs.decimals is not None
        places = precision.decimals_for(
            costs.useful_decimals, sizes.max(), sizes.sum(), exact=exact
        )
        scaled = costs.scaled(places, -1 if maximize else 1).tolist()
        error = precision.rounding_error(float(costs.errors(places) @ reaches))
        terms = [*zip(scaled, [*self._conversion.terms(given), 1], strict=True)]
        return Objective(terms, maximize, places, error)
