"""The keywords that state a linear constraint: sums, counts, knapsacks and distances."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from hslub.problem.errors import InputError
from hslub.problem.functions import Terms
from hslub.problem.intension import linear
from hslub.problem.intension.base import Call
from hslub.problem.intension.gates import Amount, Gates
from hslub.problem.intension.linear_constraint import Linear, Rule, Weights
from hslub.problem.intension.operands import Condition
from hslub.problem.intension.penalty import Penalty

COMPARATORS = ("==", "!=", "<", "<=", ">", ">=")


def _rule(call: Call) -> Rule:
    params, endless = call.params, math.inf
    comparator, to = params.get("comparator", "=="), params.get("to", 0)
    low = params.get("min", {"<": -endless, "<=": -endless, ">": to + 1}.get(comparator, to))
    high = params.get("max", {">": endless, ">=": endless, "<": to - 1}.get(comparator, to))
    if low > high:
        raise InputError(f"its bounds are reversed: {low} and {high}")
    shape = "lin" if params["metric"] == "var" else params["metric"]
    return _shared(Rule(low, high, Penalty(params["cost"], shape), comparator == "!="))


@lru_cache(maxsize=1024)
def _shared(rule: Rule) -> Rule:
    """A model has many equal ones."""
    return rule


def general(call: Call) -> Linear:
    params, weights = call.params, call.by_variable(call.params["terms"])
    name, condition = call.keyword.title(), params.get("condition", ())
    return Linear(call, name, _rule(call), weights, params["numbers"], condition=condition)


def plain_sum(call: Call) -> Linear:
    """Each variable adds its value, or with `values` 1 if it takes one of them. Where no bound
    is given, the last variable is subtracted instead and the bound is 0."""
    params = call.params
    added = call.scope if "to" in params or "min" in params else call.scope[:-1]
    slopes, weights = [(last, -1) for last in call.scope[len(added) :]], {}
    if "values" in params:
        weights = dict.fromkeys(added, dict.fromkeys(params["values"], 1))
    else:
        slopes += [(variable, 1) for variable in added]
    return Linear(call, "Sum", _rule(call), weights, slopes)


def weighted_sum(call: Call) -> Linear:
    weights, products = dict[int, dict[int, int]](), list[tuple[int, Condition]]()
    for weight, pairs in call.params["terms"]:
        if not pairs:
            raise InputError("each of its terms needs a variable")
        if len(pairs) > 1:
            products.append((weight, pairs))
        else:
            own, value = weights.setdefault(pairs[0][0], {}), pairs[0][1]
            own[value] = own.get(value, 0) + weight
    return _checked(Linear(call, "WeightedSum", _rule(call), weights, products=products))


def distance(call: Call) -> Linear:
    """At least `distance` variables differ from the values listed."""
    weights = {x: {value: 1} for x, value in zip(call.scope, call.params["values"], strict=True)}
    most = len(call.scope) - call.params["distance"]
    return _checked(Linear(call, "Distance", Rule(high=most), weights))


def clique(call: Call) -> Linear:
    """At most `rhs` variables take one of the values listed for them."""
    lists = zip(call.scope, call.params["values"], strict=True)
    weights = {variable: dict.fromkeys(values, 1) for variable, values in lists}
    return _checked(Linear(call, "Clique", Rule(high=call.params["rhs"]), weights))


def knapsack(call: Call) -> Linear:
    """The weights of the values taken must reach a capacity. Unlisted values weigh nothing."""
    params = call.params
    weights: Weights
    if "weights" in params:
        if max(call.sizes) > 2:
            raise InputError("it needs variables of two values; knapsackv takes any")
        weights = {x: {1: weight} for x, weight in zip(call.scope, params["weights"], strict=True)}
    elif "valueweights" in params:
        lists = zip(call.scope, params["valueweights"], strict=True)
        weights = call.by_variable([(x, *pair) for x, row in lists for pair in row])
    else:
        weights = call.by_variable(params["weightedvalues"])
    kind = _WithGroups if "groups" in params else Linear
    return kind(call, "Knapsack", Rule(params["capacity"]), weights)


def _checked(function: Linear) -> Linear:
    for variable, own in function.weights.items():
        function.check_value(variable, max(own, default=0))
    return function


class _WithGroups(Linear):
    """Also, at most one pair of each group holds."""

    def __init__(self, call: Call, stored_as: str, rule: Rule, weights: Weights) -> None:
        super().__init__(call, stored_as, rule, weights)
        self.groups = [dict.fromkeys(map(tuple, group), -1) for group in call.params["groups"]]
        for group in self.groups:
            for variable, value in group:
                self.check_value(variable, value)

    @property
    def enumerated(self) -> Iterable[int]:
        return self.scope

    def amount(self, assignment: Sequence[int]) -> Amount:
        taken = (sum(assignment[x] == value for x, value in group) for group in self.groups)
        return math.inf if max(taken, default=0) > 1 else super().amount(assignment)

    def encode(self, gates: Gates) -> None:
        super().encode(gates)
        for group in self.groups:
            linear.require(gates, group, -1)


class Overlap(Linear):
    """Counts the places where both halves of the scope have one value, other than 0."""

    def __init__(self, call: Call) -> None:
        super().__init__(call, "Overlap", _rule(call), {})
        half, odd = divmod(len(call.scope), 2)
        if odd:
            raise InputError("its scope must be two lists of one length")
        self.places = list(zip(self.scope[:half], self.scope[half:], strict=True))

    @property
    def enumerated(self) -> Iterable[int]:
        return self.scope

    def extent(self, domains: Sequence[int]) -> int:
        return 3 * sum(self.call.sizes)

    def total(self, assignment: Sequence[int]) -> int:
        return sum(0 < assignment[x] == assignment[y] for x, y in self.places)

    def terms(self, gates: Gates) -> tuple[Terms, int]:
        return {
            gates.all_taken([(x, value), (y, value)]): 1
            for x, y in self.places
            for value in range(1, min(self.sizes[x], self.sizes[y]))
        }, 0
