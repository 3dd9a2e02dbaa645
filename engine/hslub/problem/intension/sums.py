"""Globals on one sum over the scope: the sum, among, knapsack and clique families."""

from collections.abc import Sequence

from hslub.problem.errors import InputError
from hslub.problem.functions import Terms
from hslub.problem.intension import linear
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.circuit import Amount, Bit, Circuit, negate
from hslub.problem.intension.penalty import FORBID, Penalty

COMPARATORS = ("==", "!=", "<", "<=", ">", ">=")


def _penalty(call: Call) -> Penalty:
    metric = call.params["metric"]
    return Penalty(call.params["cost"], "lin" if metric == "var" else metric)


class Sum(Intension):
    """Pays for the distance of a sum from an interval, or with `!=` for its being inside.

    Each variable adds its value, or with `values` 1 if it takes one of them. Where no bound
    is given, the last variable is subtracted instead and the bound is 0.
    """

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        params = call.params
        self.penalty = _penalty(call)
        self.values: set[int] | None = set(params["values"]) if "values" in params else None
        self.last = None if "to" in params or "min" in params else self.scope[-1]
        self.added = self.scope if self.last is None else self.scope[:-1]
        comparator, to = params.get("comparator", "=="), params.get("to", 0)
        self.avoided = comparator == "!="
        reach = sum(call.sizes) + abs(to) + 1  # further from 0 than any sum or bound
        self.low: int = params.get(
            "min", {"<": -reach, "<=": -reach, ">": to + 1}.get(comparator, to)
        )
        self.high: int = params.get(
            "max", {">": reach, ">=": reach, "<": to - 1}.get(comparator, to)
        )
        if self.low > self.high:
            raise InputError(f"its bounds are reversed: {self.low} and {self.high}")

    def extent(self, domains: Sequence[int]) -> int:
        return sum(domains[v] for v in self.numbers) + len(self.values or ()) * len(self.added)

    def amount(self, assignment: Sequence[int]) -> Amount:
        taken = [assignment[variable] for variable in self.added]
        total = sum(taken if self.values is None else (value in self.values for value in taken))
        if self.last is not None:
            total -= assignment[self.last]
        if self.avoided:
            return self.penalty.of(int(total == self.low))
        return self.penalty.outside(total, self.low, self.high)

    @property
    def numbers(self) -> Sequence[int]:
        return self.scope if self.values is None else self.scope[len(self.added) :]

    def encode(self, circuit: Circuit) -> None:
        terms = Terms()
        for variable in self.added:
            if self.values is None:
                terms |= circuit.into.number(variable)
            else:
                terms |= linear.counting(circuit.takes(variable, value) for value in self.values)
        if self.last is not None:
            terms = linear.minus(terms, circuit.into.number(self.last))
        if self.avoided:
            above, below = circuit.fresh(), circuit.fresh()
            linear.require(circuit, terms, self.low + 1, negate(above))
            linear.require(circuit, linear.negated(terms), 1 - self.low, negate(below))
            circuit.prefer([above, below], self.penalty.weight)
        else:
            linear.charge_outside(circuit, terms, self.low, self.high, self.penalty, self.penalty)


class Knapsack(Intension):
    """The weights of the values taken must reach a capacity. Unlisted values weigh nothing."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        params = call.params
        self.capacity: int = params["capacity"]
        if "weights" in params:
            if max(call.sizes) > 2:
                raise InputError("it needs variables of two values; knapsackv takes any")
            pairs = zip(self.scope, params["weights"], strict=True)
            rows = [(variable, 1, weight) for variable, weight in pairs if self.sizes[variable] > 1]
        elif "valueweights" in params:
            lists = zip(self.scope, params["valueweights"], strict=True)
            rows = [(variable, value, weight) for variable, row in lists for value, weight in row]
        else:
            rows = params["weightedvalues"]
        self.weights = self.by_variable(rows)
        self.groups = [list(dict.fromkeys(map(tuple, group))) for group in params.get("groups", ())]
        for group in self.groups:
            for variable, value in group:
                self.check_value(variable, value)

    def amount(self, assignment: Sequence[int]) -> Amount:
        weight = sum(weights.get(assignment[each], 0) for each, weights in self.weights.items())
        crowded = any(
            sum(assignment[x] == value for x, value in group) > 1 for group in self.groups
        )
        return FORBID.of(crowded or weight < self.capacity)

    def encode(self, circuit: Circuit) -> None:
        terms = {(x, value): w for x, own in self.weights.items() for value, w in own.items()}
        linear.require(circuit, terms, self.capacity)
        for group in self.groups:
            _require_at_most(circuit, [circuit.takes(*pair) for pair in group], 1)


class Clique(Intension):
    """At most `rhs` variables take one of the values listed for them."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.most: int = call.params["rhs"]
        self.values = dict(zip(self.scope, map(set, call.params["values"]), strict=True))
        for variable, values in self.values.items():
            self.check_value(variable, max(values, default=0))

    def amount(self, assignment: Sequence[int]) -> Amount:
        taken = sum(assignment[variable] in values for variable, values in self.values.items())
        return FORBID.of(taken - self.most)

    def encode(self, circuit: Circuit) -> None:
        bits = [circuit.takes(x, value) for x, values in self.values.items() for value in values]
        _require_at_most(circuit, bits, self.most)


def _require_at_most(circuit: Circuit, bits: list[Bit], most: int) -> None:
    linear.require(circuit, linear.negated(linear.counting(bits)), -most)
