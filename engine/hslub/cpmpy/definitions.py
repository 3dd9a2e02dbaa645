"""Variables that only name an expression, so that the expression can stand in their place.

Modellers and compilers name every part of a constraint. Without those names there are fewer
variables, a term of the objective can become a table, and each part is translated only in the
sense in which it is used.
"""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

from cpmpy.expressions.core import Comparison, Expression
from cpmpy.expressions.variables import _NumVarImpl
from cpmpy.transformations.get_variables import get_variables

from hslub.cpmpy.domains import bounds_of
from hslub.cpmpy.translation import summands

_DEEPEST = 4  # definitions within each other, outside the objective
_LONG = 20  # variables
_VIEWED_VALUES = 256  # of a variable, any function of which is cheap to use
_ENDS = {("no_overlap", 3): [0], ("cumulative", 5): [0], ("no_overlap2d", 6): [0, 3]}
"""By name and number of arguments: where starts are followed by durations and ends."""

Constraints = Sequence[tuple[Any, Sequence[Any]]]
"""Each with its variables."""


class Definition(NamedTuple):
    variable: Any
    expression: Any
    names: list[str]  # of the expression's variables
    place: int | None  # of the equation, which is no longer needed


def definitions_in(
    constraints: Constraints,
    objective: Sequence[Any],
    maximize: bool,
    hinted: Container[str] | None,
) -> list[Definition]:
    """Each comes after those that it uses. `objective` has the objective's variables.

    A variable that is `hinted` stays unless its hint is implied. With None, all stay but those that
    only name a part of the objective.
    """
    uses = Counter(variable.name for _, own in constraints for variable in own)
    lengths = Counter[str]()  # of the constraints that each variable is in
    for _, own in constraints:
        lengths.update({each.name: len(own) for each in own} if len(own) > _LONG else {})
    candidates = [*_equations(constraints), *_ends(constraints)]
    found = _of_the_objective(objective, maximize, candidates, uses.copy())
    uses.update(variable.name for variable in objective)
    places, depths = {each.place for each in found.values()} - {None}, Counter[str]()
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
            places |= {each.place} - {None}
            depths.update({other: depth for other in each.names if other not in depths})
    order = TopologicalSorter({name: each.names for name, each in found.items()}).static_order()
    return [found[name] for name in order if name in found]


def _equations(constraints: Constraints) -> Iterator[Definition]:
    for place, (constraint, _) in enumerate(constraints):
        sides = constraint.args if isinstance(constraint, Comparison) else ()
        for variable, expression in zip(sides[::-1], sides, strict=True):
            if constraint.name == "==" and _is_integer(variable):
                names = [each.name for each in get_variables(expression)]
                if names and variable.name not in names:
                    yield Definition(variable, expression, names, place)


def _ends(constraints: Constraints) -> Iterator[Definition]:
    """Of tasks that always run, and whose durations are fixed."""
    for constraint, _ in constraints:
        arguments = () if isinstance(constraint, _NumVarImpl) else constraint.args
        for first in _ENDS.get((constraint.name, len(arguments)), ()):
            for start, duration, end in zip(*arguments[first : first + 3], strict=True):
                if _is_integer(start) and _is_integer(end) and start.name != end.name:
                    length = duration.get_bounds() if _is_integer(duration) else [duration] * 2
                    if not isinstance(length[0], Expression) and int(length[0]) == length[1]:
                        yield Definition(end, start + int(length[0]), [start.name], None)


def _of_the_objective(
    objective: Sequence[Any], maximize: bool, candidates: list[Definition], uses: Counter[str]
) -> dict[str, Definition]:
    """Those that nothing else uses. If the whole objective is a variable whose declared range
    bounds it, that stays, unless a linear relaxation would see the bound too."""
    equations = {
        each.variable.name: each
        for each in candidates
        if each.place is not None and not isinstance(each.expression, _NumVarImpl)
    }
    found, waiting = dict[str, Definition](), [variable.name for variable in objective]
    for name in waiting:
        if uses[name] == 1 and (each := equations.pop(name, None)):
            parts = [each, *(equations[other] for other in each.names if other in equations)]
            linear = all(_is_linear(part.expression) for part in parts)
            if len(objective) == 1 and not (found or linear) and _cut_short(each)[maximize]:
                break
            found[name] = each
            uses.subtract(each.names)
            waiting += each.names
    return found


def _pays(definition: Definition, uses: int, length: int) -> bool:
    """If it is a function of one variable, or is used once at most, or is a long sum that is used
    in other long constraints. The `uses` and their `length` count its equation."""
    expression = definition.expression
    if len(definition.names) == 1:
        (variable,) = get_variables(expression)
        return _is_linear(expression) or variable.ub - variable.lb < _VIEWED_VALUES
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
    return bool(low < definition.variable.lb), bool(high > definition.variable.ub)


def _leads_to(name: str, names: list[str], found: dict[str, Definition]) -> bool:
    waiting, seen = [*names], {*names}
    for each in waiting:
        fresh = {*found[each].names} - seen if each in found else set()
        waiting += fresh
        seen |= fresh
    return name in seen


def _is_linear(item: Any) -> bool:
    if isinstance(item, _NumVarImpl) or not isinstance(item, Expression):
        return True
    terms = summands(item)
    return terms is not None and all(_is_linear(term) for _, term in terms)


def _is_integer(item: Any) -> bool:
    return isinstance(item, _NumVarImpl) and not item.is_bool()
