"""CPMpy's expressions as terms. What the solver does not take whole, CPMpy decomposes."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.globalfunctions import GlobalFunction
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.normalize import toplevel_list

from hslub.flattening.operators import all_of, implies, intervals_of, times, total
from hslub.flattening.terms import FUNCTIONS, LOGICAL, Leaf, Node, Term, array_of, bounds_of

_SIGNS = {"sub": (1, -1), "-": (-1,)}


def _whole(number: Any) -> int:
    if isinstance(number, bool | np.bool_ | BoolVal):
        return bool(number)
    if int(number) != number:
        raise NotSupportedError(f"hslub takes whole numbers in constraints, not {number}")
    return int(number)


def _are_numbers(given: Any) -> bool:
    """Rather than expressions, which CPMpy lets in where it documents numbers."""
    plain = isinstance(given, np.ndarray) and given.dtype != object
    return plain or not any(isinstance(each, Expression) for each in flatlist(given))


def _integers(numbers: Iterable[Any]) -> list[int]:
    return [int(number) for number in numbers if int(number) == number]


class Conversion:
    """Partial functions must be safe already."""

    def __init__(self) -> None:
        self._leaves: dict[str, Term] = {}
        self._known: dict[int, tuple[Any, Any]] = {}  # by identity, which holding it preserves
        self._defining: list[Term] = []  # of the new variables of decomposed functions

    def constraints(self, given: Iterable[Any]) -> list[Term]:
        """With all that defines the variables which have been made up so far."""
        found = [*map(self.stated, given)]
        defining, self._defining = self._defining, []
        return found + defining

    def stated(self, constraint: Any) -> Term:
        """Where it must hold, tasks' ends are equations of their own, so they can be replaced."""
        if isinstance(constraint, GlobalConstraint) and constraint.name in _WITH_ENDS:
            return _WITH_ENDS[constraint.name](self, constraint) or self.term(constraint)
        return self.term(constraint)

    def term(self, item: Any) -> Term:
        if isinstance(item, _NumVarImpl):
            return self._leaves.get(item.name) or self._leaf(item)
        if not isinstance(item, Expression) or isinstance(item, BoolVal):
            return _whole(item)
        if id(item) not in self._known:
            self._known[id(item)] = item, self._compound(item)
        found: Term = self._known[id(item)][1]
        return found

    def terms(self, items: Iterable[Any]) -> list[Term]:
        return [*map(self.term, items)]

    def _leaf(self, variable: Any) -> Term:
        own: Term = (
            Node("not", (self.term(variable._bv),))
            if isinstance(variable, NegBoolView)
            else Leaf(variable.name, int(variable.lb), int(variable.ub), boolean=variable.is_bool())
        )
        return self._leaves.setdefault(variable.name, own)

    def _compound(self, item: Any) -> Term:
        name, given = item.name, item.args
        if name == "wsum":
            return total(self.terms(given[1]), map(_whole, given[0]))
        if name in ("sum", "sub", "-"):
            return total(self.terms(given), _SIGNS.get(name))
        if name == "mul":
            return times(*self.terms(given))
        if name in ("element", "nd_element"):
            return Node("element", (self._array(given[0]), *self.terms(given[1:])))
        if name == "pow" and _are_numbers(given[1:]) and given[1] >= 0:
            return Node(name, (self.term(given[0]),), _whole(given[1]))
        if name in LOGICAL or (name in FUNCTIONS and name != "pow"):
            return Node(name, self.terms(given))
        if isinstance(item, GlobalFunction):
            body, defining = item.decompose()
            self._defining += self.terms(toplevel_list(defining))
            return self.term(body)
        if not isinstance(item, GlobalConstraint):
            raise NotSupportedError(f"hslub cannot translate {item}")
        node = _WHOLE[name](self, item) if name in _WHOLE else None
        node = node or Node("other", self.terms(get_variables(item)))
        node.expand = partial(self._expanded, item)
        return node

    def _array(self, given: Any) -> Any:
        if getattr(given, "dtype", None) == np.int64:
            return given
        if id(given) not in self._known:
            own = np.asarray(given, object)
            self._known[id(given)] = given, array_of(self.terms(own.flat)).reshape(own.shape)
        return self._known[id(given)][1]

    def _expanded(self, constraint: Any, positive: bool) -> tuple[list[Term], list[Term]]:
        body, defining = constraint.decompose_positive() if positive else constraint.decompose()
        return self.terms(toplevel_list(body)), self.constraints(toplevel_list(defining))


def _all_different(own: Conversion, constraint: Any) -> Node | None:
    given, free = (constraint.args, ()) if constraint.name == "alldifferent" else constraint.args
    return Node("alldifferent", own.terms(given), _integers(free)) if _are_numbers(free) else None


def _table(own: Conversion, constraint: Any) -> Node | None:
    given, rows = constraint.args
    if not _are_numbers(rows):
        return None
    whole = [_integers(row) for row in np.asarray(rows).tolist()]
    return Node(constraint.name, own.terms(given), [row for row in whole if len(row) == len(given)])


def _regular(own: Conversion, constraint: Any) -> Node:
    given, _, start, accepting = constraint.args
    steps = constraint.trans_dict.items()
    arcs = [(state, int(value), then) for (state, value), then in steps if int(value) == value]
    return Node("regular", own.terms(given), (start, accepting, arcs))


def _in_domain(own: Conversion, constraint: Any) -> Node | None:
    given, numbers = constraint.args
    if not _are_numbers(numbers):
        return None
    return Node("indomain", (own.term(given),), intervals_of(_integers(numbers)))


def _lists(own: Conversion, constraint: Any) -> Node:
    name = "inverse" if constraint.name == "inverse" else "lex"
    return Node(name, [*map(own.terms, constraint.args)], constraint.name.endswith("less"))


def _ends(starts: list[Term], durations: list[Term], ends: list[Term]) -> list[Term]:
    """Each is marked as a definition of its end."""
    triples = zip(starts, durations, ends, strict=True)
    return [Node("==", (end, total([start, _fixed(size)])), True) for start, size, end in triples]


def _fixed(term: Term) -> Term:
    low, high = bounds_of(term)
    return low if low == high else term


def _boxes(own: Conversion, constraint: Any) -> Term | None:
    """Not if a size can be 0, since CPMpy then still keeps that box out of the others."""
    columns = [*map(own.terms, constraint.args)]
    if any(bounds_of(size)[0] < 1 for size in columns[1] + columns[4]):
        return None
    boxes = Node("no_overlap2d", (*columns[:2], *columns[3:5]))
    return all_of([*_ends(*columns[:3]), *_ends(*columns[3:]), boxes])


def _tasks(own: Conversion, constraint: Any) -> Term:
    """Its arguments are starts, durations, maybe ends, maybe demands and a capacity, and maybe
    the tasks' presence."""
    name, (*given,) = constraint.name.removesuffix("_optional"), constraint.args
    present = [own.terms(given.pop())] if name != constraint.name else []
    capacity = [own.term(given.pop())] if name == "cumulative" else []
    demands = [own.terms(given.pop())] if capacity else []
    starts, durations, *ends = map(own.terms, given)
    equations = _ends(starts, durations, ends[0]) if ends else []
    if present and ends:
        equations = [*map(implies, present[0], equations)]
    return all_of([*equations, Node(name, (starts, durations, *demands, *capacity, *present))])


_WHOLE: dict[str, Callable[[Conversion, Any], Node | None]] = {
    **dict.fromkeys(("alldifferent", "alldifferent_except_n"), _all_different),
    **dict.fromkeys(("table", "negative_table"), _table),
    **dict.fromkeys(("lex_less", "lex_lesseq", "lex_chain_less", "lex_chain_lesseq"), _lists),
    "inverse": _lists,
    "regular": _regular,
    "circuit": lambda own, constraint: Node("circuit", own.terms(constraint.args), (0, False)),
    "indomain": _in_domain,
}
_WITH_ENDS: dict[str, Callable[[Conversion, Any], Term | None]] = {
    **dict.fromkeys(("no_overlap", "no_overlap_optional"), _tasks),
    **dict.fromkeys(("cumulative", "cumulative_optional"), _tasks),
    "no_overlap2d": _boxes,
}
NATIVE = frozenset({*_WHOLE, *_WITH_ENDS, *FUNCTIONS, "nd_element"})
