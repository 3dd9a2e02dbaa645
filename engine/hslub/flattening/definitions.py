"""Variables that only name an expression, so that the expression can stand in their place.

Modellers and compilers name every part of a constraint. Without those names there are fewer
variables, a term of the objective can become a table, and each part is translated only in the
sense in which it is used.
"""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from hslub.flattening.terms import (
    FUNCTIONS,
    LOGICAL,
    Leaf,
    Node,
    Term,
    bounds_of,
    leaves_of,
    summands,
)

_DEEPEST = 4  # definitions within each other, outside the objective
_LONG = 20  # variables
_VIEWED_VALUES = 256  # of a variable, any function of which is cheap to use
_DEEPEST_IN_OBJECTIVE = 40

Constraints = Sequence[tuple[Term, Sequence[Leaf]]]
"""Each with its variables."""


class Definition(NamedTuple):
    variable: Leaf
    expression: Term
    names: list[str]  # of the expression's variables
    place: int  # of the equation, which is no longer needed


def definitions_in(
    constraints: Constraints,
    objective: Sequence[Leaf],
    maximize: bool,
    hinted: Container[str] | None,
    shown: Container[str],
) -> list[Definition]:
    """Each comes after those that it uses. `objective` has the objective's variables.

    A variable that is `hinted` stays unless its hint is implied. With None, all stay but those that
    only name a part of the objective. One that is `shown` stays if it would rest on one that is
    not, so that those which stay tell the solutions apart.
    """
    uses = Counter(variable.name for _, own in constraints for variable in own)
    lengths = Counter[str]()  # of the constraints that each variable is in
    for _, own in constraints:
        lengths.update({each.name: len(own) for each in own} if len(own) > _LONG else {})
    candidates = [*_equations(constraints)]
    found = _of_the_objective(objective, maximize, candidates, uses.copy())
    uses.update(variable.name for variable in objective)
    places, depths = {each.place for each in found.values()}, Counter[str]()
    used = {name for each in found.values() for name in each.names}
    for each in () if hinted is None else candidates:
        name = each.variable.name
        if name in found or each.place in places or not _pays(each, uses[name], lengths[name]):
            continue
        if hinted and name in hinted and not all(other in hinted for other in each.names):
            continue
        depth = 1 + depths[name] + max(depths[other] * (other in found) for other in each.names)
        if depth <= _DEEPEST and not (name in used and _leads_to(name, each.names, found)):
            found[name], depths[name] = each, depth
            used.update(each.names)
            places.add(each.place)
            depths.update({other: depth for other in each.names if other not in depths})
    order = TopologicalSorter({name: each.names for name, each in found.items()}).static_order()
    kept, hidden = list[Definition](), set[str]()
    for name in order:
        if name in found and not hidden.isdisjoint(found[name].names):
            if name in shown and [name] != [each.name for each in objective]:
                continue
            hidden.add(name)
        elif name not in found and name not in shown:
            hidden.add(name)
        kept += [found[name]] if name in found else []
    return kept


def _equations(constraints: Constraints) -> Iterator[Definition]:
    """One that is marked as `data` defines its left side, and is not turned round."""
    for place, (constraint, _) in enumerate(constraints):
        if isinstance(constraint, Node) and constraint.name == "==":
            sides = constraint.args
            for variable, expression in [sides] if constraint.data else [sides[::-1], sides]:
                if isinstance(variable, Leaf) and not variable.boolean and _is_formula(expression):
                    names = [each.name for each in leaves_of(expression)]
                    if names and variable.name not in names:
                        yield Definition(variable, expression, names, place)


def _is_formula(item: Any) -> bool:
    """Whether it can be evaluated, which a global constraint cannot."""
    if isinstance(item, Node):
        known = item.name == "sum" or item.name in FUNCTIONS or item.name in LOGICAL
        return known and all(map(_is_formula, item.args))
    return getattr(item, "dtype", None) != np.object_ or all(map(_is_formula, item.flat))


def _of_the_objective(
    objective: Sequence[Leaf], maximize: bool, candidates: list[Definition], uses: Counter[str]
) -> dict[str, Definition]:
    """Those that nothing else uses. If the whole objective is a variable whose declared range
    bounds it, that stays, unless a linear relaxation would see the bound too."""
    equations = {
        each.variable.name: each for each in candidates if not isinstance(each.expression, Leaf)
    }
    found, waiting = dict[str, Definition](), [(variable.name, 0) for variable in objective]
    for name, depth in waiting:
        if (
            uses[name] == 1
            and depth < _DEEPEST_IN_OBJECTIVE
            and (each := equations.pop(name, None))
        ):
            parts = [each, *(equations[other] for other in each.names if other in equations)]
            linear = all(_is_linear(part.expression) for part in parts)
            if len(objective) == 1 and not (found or linear) and _cut_short(each)[maximize]:
                break
            found[name] = each
            uses.subtract(each.names)
            waiting += [(other, depth + 1) for other in each.names]
    return found


def _pays(definition: Definition, uses: int, length: int) -> bool:
    """If it is a function of one variable, or is used once at most, or is a long sum that is used
    in other long constraints. The `uses` and their `length` count its equation."""
    expression = definition.expression
    if len(definition.names) == 1:
        (variable,) = leaves_of(expression)
        return _is_linear(expression) or variable.high - variable.low < _VIEWED_VALUES
    if (
        (size := len(definition.names)) > _LONG
        and 2 * length >= uses * size
        and _is_linear(expression)
    ):
        return True
    return uses <= 1 or (uses == 2 and not any(_cut_short(definition)))


def _cut_short(definition: Definition) -> tuple[bool, bool]:
    """Whether the variable's range cuts off low values of the expression, and high ones."""
    low, high = bounds_of(definition.expression)
    return low < definition.variable.low, high > definition.variable.high


def _leads_to(name: str, names: list[str], found: dict[str, Definition]) -> bool:
    waiting, seen = [*names], {*names}
    for each in waiting:
        fresh = {*found[each].names} - seen if each in found else set()
        waiting += fresh
        seen |= fresh
    return name in seen


def _is_linear(term: Term) -> bool:
    if (parts := summands(term)) is None:
        return not isinstance(term, Node)
    return all(_is_linear(part) for _, part in parts)
