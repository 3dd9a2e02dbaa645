"""Globals on one sum over the scope: sums, counts, knapsacks and distances."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from hslub.problem.errors import InputError
from hslub.problem.functions import FEW_VALUES, Function, Terms
from hslub.problem.intension import linear
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Bit, Gates, negate
from hslub.problem.intension.operands import holds
from hslub.problem.intension.penalty import FORBID, Penalty

COMPARATORS = ("==", "!=", "<", "<=", ">", ">=")
Weights = dict[int, dict[int, int]]
"""By variable, what each of its values adds to a sum."""


def _penalty(call: Call) -> Penalty:
    metric = call.params["metric"]
    return Penalty(call.params["cost"], "lin" if metric == "var" else metric)


class Compared(Intension):
    """Pays for the distance of a total from an interval, or with `!=` for its being inside."""

    def __init__(self, call: Call, reach: int) -> None:
        """No total is further from 0 than `reach`."""
        super().__init__(call)
        params = call.params
        self.penalty = _penalty(call)
        comparator, to = params.get("comparator", "=="), params.get("to", 0)
        self.avoided, reach = comparator == "!=", reach + abs(to) + 1
        self.low: int = params.get(
            "min", {"<": -reach, "<=": -reach, ">": to + 1}.get(comparator, to)
        )
        self.high: int = params.get(
            "max", {">": reach, ">=": reach, "<": to - 1}.get(comparator, to)
        )
        if self.low > self.high:
            raise InputError(f"its bounds are reversed: {self.low} and {self.high}")

    @abstractmethod
    def total(self, assignment: Sequence[int]) -> int: ...

    @abstractmethod
    def terms(self, gates: Gates) -> tuple[Terms, int]:
        """The total, as terms and a constant."""

    @property
    def waivers(self) -> list[Bit]:
        """Where one of these holds, the comparison asks nothing."""
        return []

    def amount(self, assignment: Sequence[int]) -> Amount:
        if self.avoided:
            return self.penalty.of(int(self.total(assignment) == self.low))
        return self.penalty.outside(self.total(assignment), self.low, self.high)

    def encode(self, gates: Gates) -> None:
        terms, constant = self.terms(gates)
        low, high, waivers = self.low - constant, self.high - constant, self.waivers
        if not self.avoided:
            linear.charge_outside(gates, terms, low, high, self.penalty, self.penalty, waivers)
            return
        above = gates.fresh()
        if gates.forbids(self.penalty.weight):
            below = negate(above)
        else:
            gates.prefer([above, below := gates.fresh(), *waivers], self.penalty.weight)
            waivers = []
        linear.require(gates, terms, low + 1, negate(above), *waivers)
        linear.require(gates, linear.negated(terms), 1 - low, negate(below), *waivers)


class Sum(Compared):
    """Each variable adds its value, or with `values` 1 if it takes one of them. Where no bound
    is given, the last variable is subtracted instead and the bound is 0."""

    def __init__(self, call: Call) -> None:
        super().__init__(call, sum(call.sizes))
        params = call.params
        self.values: set[int] | None = set(params["values"]) if "values" in params else None
        self.last = None if "to" in params or "min" in params else self.scope[-1]
        self.added = self.scope if self.last is None else self.scope[:-1]

    def extent(self, domains: Sequence[int]) -> int:
        return sum(domains[v] for v in self.numbers) + len(self.values or ()) * len(self.added)

    @property
    def numbers(self) -> Sequence[int]:
        return self.scope if self.values is None else self.scope[len(self.added) :]

    def total(self, assignment: Sequence[int]) -> int:
        taken = [assignment[variable] for variable in self.added]
        total = sum(taken if self.values is None else (value in self.values for value in taken))
        return total if self.last is None else total - assignment[self.last]

    def terms(self, gates: Gates) -> tuple[Terms, int]:
        terms = Terms()
        for variable in self.added:
            if self.values is None:
                terms |= gates.into.number(variable)
            else:
                terms |= linear.counting(gates.takes(variable, value) for value in self.values)
        return linear.minus(terms, {} if self.last is None else gates.into.number(self.last)), 0


class WeightedSum(Compared):
    """Each term adds its weight if all of its variables take their values."""

    def __init__(self, call: Call) -> None:
        self.products: list[tuple[int, list[tuple[int, int]]]] = call.params["terms"]
        super().__init__(call, sum(abs(weight) for weight, _ in self.products))
        for _, pairs in self.products:
            if not pairs:
                raise InputError("each of its terms needs a variable")
            for variable, value in pairs:
                self.check_value(variable, value)

    def total(self, assignment: Sequence[int]) -> int:
        return sum(w for w, pairs in self.products if all(assignment[x] == v for x, v in pairs))

    def terms(self, gates: Gates) -> tuple[Terms, int]:
        weights = {variable: own.copy() for variable, own in self._own_weights.items()}
        for weight, pairs in self.products:
            if len(pairs) > 1:
                variable, value = gates.all_taken(pairs)
                own = weights.setdefault(variable, {})
                own[value] = own.get(value, 0) + weight
        return _summed(gates, weights)

    @cached_property
    def numbers(self) -> Sequence[int]:
        multiplied = {x for _, pairs in self.products if len(pairs) > 1 for x, _ in pairs}
        return [x for x in _evenly_spaced(self._own_weights, self.sizes) if x not in multiplied]

    @property
    def enumerated(self) -> Iterable[int]:
        return _often_named(self.named)

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        numbers = set(self.numbers)
        return {(x, value) for _, pairs in self.products for x, value in pairs if x not in numbers}

    @cached_property
    def _own_weights(self) -> Weights:
        """Of the terms on one variable."""
        weights = Weights()
        for weight, pairs in self.products:
            if len(pairs) == 1:
                own = weights.setdefault(pairs[0][0], {})
                own[pairs[0][1]] = own.get(pairs[0][1], 0) + weight
        return weights


class Linear(Compared):
    """Each of its `numbers` adds a coefficient times a variable's value index, and each of its
    `terms` adds one if a variable takes a value."""

    def __init__(self, call: Call) -> None:
        self.slopes: list[tuple[int, int]] = call.params["numbers"]
        sizes = dict(zip(call.scope, call.sizes, strict=True))
        reach = sum(abs(slope) * sizes.get(variable, 0) for variable, slope in self.slopes)
        super().__init__(call, reach + sum(abs(row[-1]) for row in call.params["terms"]))
        for variable, _ in self.slopes:
            self.check_value(variable, 0)
        self.weights = self.by_variable(call.params["terms"])
        self.spelling: Callable[[], Function] | None = None  # gives `spelled_out`

    def spelled_out(self) -> Function:
        return self.spelling() if self.spelling else self

    @cached_property
    def numbers(self) -> Sequence[int]:
        return [x for x, _ in self.slopes] + _evenly_spaced(self.weights, self.sizes)

    @property
    def enumerated(self) -> Iterable[int]:
        return {x for x, own in self.weights.items() if len(own) > FEW_VALUES}.difference(
            _evenly_spaced(self.weights, self.sizes)
        )

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        few = (x for x, own in self.weights.items() if len(own) <= FEW_VALUES)
        return [(x, value) for x in few for value in self.weights[x]]

    def extent(self, domains: Sequence[int]) -> int:
        return sum(domains[variable] for variable, _ in self.slopes)

    def total(self, assignment: Sequence[int]) -> int:
        total = sum(slope * assignment[variable] for variable, slope in self.slopes)
        return total + sum(own.get(assignment[x], 0) for x, own in self.weights.items())

    def terms(self, gates: Gates) -> tuple[Terms, int]:
        terms, constant = _summed(gates, self.weights)
        number = gates.into.short_number if len(self.slopes) > 1 else gates.into.number
        for variable, slope in self.slopes:
            for pair, factor in number(variable).items():
                terms[pair] = terms.get(pair, 0) + slope * factor
        return {pair: weight for pair, weight in terms.items() if weight}, constant


class Conditional(Linear):
    """It asks nothing unless each variable of its `condition` takes its value."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.condition: list[tuple[int, int]] = [
            (x, value) for x, value in call.params["condition"]
        ]
        for variable, value in self.condition:
            self.check_value(variable, value)

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        return [*super().named, *self.condition]

    @property
    def waivers(self) -> list[Bit]:
        return [(variable, value, False) for variable, value in self.condition]

    def amount(self, assignment: Sequence[int]) -> Amount:
        return super().amount(assignment) if holds(self.condition, assignment) else 0


class Overlap(Compared):
    """Counts the places where both halves of the scope have one value, other than 0."""

    def __init__(self, call: Call) -> None:
        super().__init__(call, half := len(call.scope) // 2)
        if len(self.scope) % 2:
            raise InputError("its scope must be two lists of one length")
        self.pairs = list(zip(self.scope[:half], self.scope[half:], strict=True))

    def extent(self, domains: Sequence[int]) -> int:
        return 3 * sum(self.call.sizes)

    def total(self, assignment: Sequence[int]) -> int:
        return sum(0 < assignment[x] == assignment[y] for x, y in self.pairs)

    def terms(self, gates: Gates) -> tuple[Terms, int]:
        return {
            gates.all_taken([(x, value), (y, value)]): 1
            for x, y in self.pairs
            for value in range(1, min(self.sizes[x], self.sizes[y]))
        }, 0


class Distance(Intension):
    """At least `distance` variables differ from the values listed."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.pairs = list(zip(self.scope, call.params["values"], strict=True))
        self.most: int = len(self.scope) - call.params["distance"]
        for variable, value in self.pairs:
            self.check_value(variable, value)

    @property
    def enumerated(self) -> Iterable[int]:
        return ()

    def amount(self, assignment: Sequence[int]) -> Amount:
        return FORBID.of(sum(assignment[x] == value for x, value in self.pairs) - self.most)

    def encode(self, gates: Gates) -> None:
        _require_at_most(gates, [gates.takes(*pair) for pair in self.pairs], self.most)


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
            self.weights = {x: {1: weight} if self.sizes[x] > 1 else {} for x, weight in pairs}
        elif "valueweights" in params:
            lists = zip(self.scope, params["valueweights"], strict=True)
            self.weights = self.by_variable([(x, *pair) for x, row in lists for pair in row])
        else:
            self.weights = self.by_variable(params["weightedvalues"])
        self.groups = [list(dict.fromkeys(map(tuple, group))) for group in params.get("groups", ())]
        for group in self.groups:
            for variable, value in group:
                self.check_value(variable, value)

    @cached_property
    def numbers(self) -> Sequence[int]:
        plain = self.groups or max(self.call.sizes) < 3
        return () if plain else _evenly_spaced(self.weights, self.sizes)

    @property
    def enumerated(self) -> Iterable[int]:
        return self.scope if self.groups else _often_named(self.named)

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        numbers = set(self.numbers)
        return [(x, value) for x, own in self.weights.items() if x not in numbers for value in own]

    def amount(self, assignment: Sequence[int]) -> Amount:
        weight = sum(weights.get(assignment[each], 0) for each, weights in self.weights.items())
        crowded = any(
            sum(assignment[x] == value for x, value in group) > 1 for group in self.groups
        )
        return FORBID.of(crowded or weight < self.capacity)

    def encode(self, gates: Gates) -> None:
        terms, constant = _summed(gates, self.weights)
        linear.require(gates, terms, self.capacity - constant)
        for group in self.groups:
            _require_at_most(gates, [gates.takes(*pair) for pair in group], 1)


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

    def encode(self, gates: Gates) -> None:
        bits = [gates.takes(x, value) for x, values in self.values.items() for value in values]
        _require_at_most(gates, bits, self.most)


def _require_at_most(gates: Gates, bits: list[Bit], most: int) -> None:
    linear.require(gates, linear.negated(linear.counting(bits)), -most)


def _evenly_spaced(weights: Weights, sizes: dict[int, int]) -> list[int]:
    return [x for x, own in weights.items() if linear.evenly_spaced(own, sizes[x])]


def _often_named(pairs: Iterable[tuple[int, int]]) -> list[int]:
    return [x for x, count in Counter(x for x, _ in pairs).items() if count > FEW_VALUES]


def _summed(gates: Gates, weights: Weights) -> tuple[Terms, int]:
    """As terms and a constant."""
    if gates.into.integers.keys().isdisjoint(weights):
        return {(x, value): w for x, own in weights.items() for value, w in own.items()}, 0
    terms, constant = Terms(), 0
    for variable, own in weights.items():
        more, first = linear.number_of(gates, variable, own)
        terms |= more
        constant += first
    return terms, constant
