"""An objective as cost functions: tables and soft clauses where it has them, and a linear rest."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.variables import _NumVarImpl

from hslub.cpmpy.forms import weighted
from hslub.cpmpy.polarity import ABOVE, BELOW
from hslub.cpmpy.translation import Translation, disjuncts, summands, whole
from hslub.problem import precision
from hslub.problem.costs import costs_of
from hslub.problem.errors import InputError
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import negate
from hslub.problem.units import Value

_LARGEST_WEIGHT = 1 << 22  # of a table, whose entries are below 2^40
_TABLE_BONUS = 4  # a table of costs is worth so many times the entries of a constraint


class Priced(NamedTuple):
    terms: list[tuple[int, Any]]  # each expression after the cost of one unit of it
    decimals: int = 0
    rounding_error: Value = 0


def of_floats(weights: Any, variables: Any, constant: float, *, maximize: bool) -> Priced:
    """With every digit of the weights that fits."""
    if not np.isfinite(numbers := np.append(weights, constant)).all():
        raise InputError("the weights of a FloatSum must be finite")
    costs = costs_of(numbers, maximize=maximize)
    reaches = np.array([*(max(-each.lb, each.ub, 1) for each in variables), 1], float)
    sizes, exact = costs.sizes * reaches, costs.decimals is not None
    decimals = precision.decimals_for(costs.useful_decimals, sizes.max(), sizes.sum(), exact=exact)
    scaled = costs.scaled(decimals, -1 if maximize else 1).tolist()
    error = precision.rounding_error(float(costs.errors(decimals) @ reaches))
    return Priced([*zip(scaled, [*variables, 1], strict=True)], decimals, error)


def charge(into: Translation, terms: Sequence[tuple[int, Any]]) -> None:
    linear: list[tuple[int, Affine]] = []
    for cost, expression in terms:
        _charge(into, cost, expression, linear)
    into.forms.charge(weighted(linear))


def _charge(into: Translation, cost: int, term: Any, linear: list[tuple[int, Affine]]) -> None:
    while isinstance(term, _NumVarImpl) and term.name in into.definitions:
        term = into.definitions[term.name]
    if isinstance(term, Expression) and not isinstance(term, _NumVarImpl | BoolVal) and cost:
        if (terms := summands(term)) is not None:
            for weight, part in terms:
                _charge(into, cost * whole(weight), part, linear)
            return
        if term.is_bool() and _as_soft_clause(into, cost, term):
            linear.append((min(cost, 0), Affine.number(1)))
            return
        if abs(cost) < _LARGEST_WEIGHT and (table := into.table(term, 3, _TABLE_BONUS)):
            into.forms.charge_table(table[0], cost * table[1])
            return
    linear.append((cost, into.form(term, ABOVE if cost > 0 else BELOW)))


def _as_soft_clause(into: Translation, cost: int, term: Any) -> bool:
    """If its cheaper truth value is a disjunction of literals."""
    bits = []
    for part, truth in disjuncts(term, cost < 0):
        if (bit := into.plain_literal(part)) is None:
            return False
        bits.append(bit if truth else negate(bit))
    into.forms.clause(bits, abs(cost))
    return True
