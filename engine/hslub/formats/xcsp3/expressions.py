"""XCSP3's expressions and conditions as terms."""

from collections.abc import Callable
from functools import reduce
from itertools import combinations, pairwise
from typing import Any

from hslub.flattening import catalogue
from hslub.flattening.operators import (
    Intervals,
    all_of,
    any_of,
    choice,
    compare,
    entry,
    equal,
    implies,
    intervals_of,
    member,
    minus,
    negation,
    parity,
    times,
    total,
    truth,
)
from hslub.flattening.terms import Leaf, Node, Term, bounds_of
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.quoting import quoted

COMPARATORS = {"lt": "<", "le": "<=", "ge": ">=", "gt": ">", "eq": "==", "ne": "!="}
_MOST_EXPONENT = 62


def _power(base: Term, exponent: Term) -> Term:
    low, high = bounds_of(exponent)
    if not 0 <= low <= high <= _MOST_EXPONENT:
        raise InputError(f"an exponent must lie between 0 and {_MOST_EXPONENT}")
    powers = [
        base**n if isinstance(base, int) else Node("pow", (base,), n) for n in range(low, high + 1)
    ]
    return entry(powers, minus(exponent, low)) if low < high else powers[0]


_Operator = tuple[int | None, Callable[..., Term]]
"""Its number of arguments, or None for any from one."""

_ARITHMETIC: dict[str, _Operator] = {
    "neg": (1, lambda own: total([own], [-1])),
    "abs": (1, lambda own: Node("abs", [own])),
    "sqr": (1, lambda own: times(own, own)),
    "sub": (2, minus),
    "pow": (2, _power),
    "dist": (2, lambda one, other: Node("abs", [minus(one, other)])),
    "add": (None, lambda *own: total(own)),
    "mul": (None, lambda *own: reduce(times, own)),
    "min": (None, lambda *own: Node("min", own)),
    "max": (None, lambda *own: Node("max", own)),
    "eq": (None, lambda *own: all_of(equal(a, b) for a, b in pairwise(own))),
    "ne": (None, lambda *own: all_of(compare(a, "!=", b) for a, b in combinations(own, 2))),
}
_LOGIC: dict[str, _Operator] = {
    "not": (1, negation),
    "imp": (2, implies),
    "and": (None, lambda *own: all_of(own)),
    "or": (None, lambda *own: any_of(own)),
    "xor": (None, lambda *own: parity(own)),
    "iff": _ARITHMETIC["eq"],
}


def is_range(value: Any) -> bool:
    return isinstance(value, dict) and "from" in value


class Expressions:
    """A comparison that divides by zero is false."""

    def __init__(self) -> None:
        self.variables: dict[str, Leaf] = {}
        self.domains: dict[Term, Intervals] = {}  # of the variables
        self.symbols: dict[str, int] = {}  # the number that stands for each symbolic value
        self.guards: list[Term] = []  # under which the integers made so far have values

    def number(self, value: Any) -> int:
        if not isinstance(own := self.term(value), int):
            raise InputError("expected a value, found a variable or an expression")
        return own

    def intervals(self, values: Any) -> Intervals:
        """Of a range, or of a list or a set of values and ranges."""
        if isinstance(values, dict):
            values = [values] if is_range(values) else values["args"]
        own = (range(x["from"], x["to"] + 1) if is_range(x) else self.number(x) for x in values)
        return intervals_of(own)

    def values_of(self, terms: list[Term]) -> list[int]:
        """All that some of them can take, in rising order."""
        runs = {run for term in terms for run in self.domains.get(term, [bounds_of(term)])}
        limits.require_few(sum(b - a for a, b in runs), "values", "narrow the domains")
        return sorted({number for low, high in runs for number in range(low, high + 1)})

    def terms(self, values: Any) -> list[Term]:
        if not isinstance(values, list):
            raise InputError("expected a list")
        return [*map(self.term, values)]

    def term(self, value: Any) -> Term:
        if isinstance(value, int):
            return value
        if isinstance(value, str):
            if (found := self.variables.get(value, self.symbols.get(value))) is None:
                raise InputError(f"there is no variable or value {quoted(value)}")
            return found
        if not (isinstance(value, dict) and "op" in value):
            raise InputError("expected a variable, a value or an expression")
        outer, self.guards = self.guards, []
        own = self._operation(value["op"], value["args"])
        if value["op"] in (*COMPARATORS, *_LOGIC, "in", "notin"):
            own, self.guards = all_of([*self.guards, own]), []
        self.guards = outer + self.guards if self.guards else outer
        return own

    def holds(self, term: Term, condition: Any, *, stated: bool = True) -> Term:
        """Unless the result is `stated` to hold, it may be used anywhere."""
        if not (isinstance(condition, dict) and "is" in condition):
            raise InputError("expected a condition, such as (le,3)")
        if condition["is"] in COMPARATORS:
            return compare(term, COMPARATORS[condition["is"]], self.term(condition["to"]))
        intervals = self.intervals(condition["to"])
        if condition["is"] == "notin":
            return negation(member(term, intervals))
        return (catalogue.within if stated else member)(term, intervals)

    def _operation(self, name: str, given: list[Any]) -> Term:
        known = _ARITHMETIC.get(name) or _LOGIC.get(name)
        if not (known or name in (*COMPARATORS, "in", "notin", "if", "div", "mod")):
            raise InputError(f"the operator {quoted(name)} is not supported")
        arity = known[0] if known else 2 + (name == "if")
        if len(given) != (arity or len(given) or 1):
            raise InputError(f"{name} cannot have {len(given)} arguments")
        if known:
            return known[1](*(truth(x) if name in _LOGIC else x for x in self.terms(given)))
        if name in ("in", "notin"):
            own, listed = self.term(given[0]), given[1]
            if isinstance(listed, dict) and any(
                isinstance(x, dict) or x in self.variables for x in listed.get("args", ())
            ):
                found = any_of(equal(own, other) for other in self.terms(listed["args"]))
            else:
                found = member(own, self.intervals(listed))
            return found if name == "in" else negation(found)
        if name == "if":
            return self._choice(truth(self.term(given[0])), *given[1:])
        one, other = self.terms(given)
        if name in COMPARATORS:
            return compare(one, COMPARATORS[name], other)
        if bounds_of(other)[0] <= 0 <= bounds_of(other)[1]:
            self.guards.append(compare(other, "!=", 0))
            other = total([other, equal(other, 0)])
        return Node(name, (one, other))

    def _choice(self, condition: Term, *given: Any) -> Term:
        branches = []
        for taken, value in zip((condition, negation(condition)), given, strict=True):
            before = len(self.guards)
            branches.append(self.term(value))
            self.guards[before:] = [implies(taken, guard) for guard in self.guards[before:]]
        return choice(condition, *branches)
