"""Globals on how often each value is taken: the gcc and same families."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from hslub.problem.errors import InputError
from hslub.problem.functions import Terms
from hslub.problem.intension import linear
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Gates
from hslub.problem.intension.parameters import MOVED_COSTS
from hslub.problem.intension.penalty import FORBID, Penalty


def uses_of(gates: Gates, variables: Iterable[int], value: int) -> Terms:
    return linear.counting(gates.takes(variable, value) for variable in variables)


def counts_of(assignment: Sequence[int], variables: Iterable[int]) -> Counter[int]:
    return Counter(assignment[variable] for variable in variables)


def penalty_of(call: Call) -> Penalty:
    if any(shift for _, shift in call.params.get("deltacosts", ())):
        raise InputError(MOVED_COSTS)
    if "cost" not in call.params or call.keyword.endswith("kp"):
        return FORBID
    metric = call.params.get("metric")
    return Penalty(call.params["cost"], metric if metric in ("hard", "quad") else "lin")


class Cardinality(Intension):
    """Pays for each listed value being used too seldom or too often."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.penalty = penalty_of(call)
        self.bounds: dict[int, tuple[int, int, Penalty, Penalty]] = {}
        for value, low, high, *weights in call.params.get("bounds", ()):
            if value in self.bounds:
                raise InputError(f"value {value} is listed twice")
            if low > high:
                raise InputError(f"the bounds of value {value} are reversed: {low} and {high}")
            below, above = map(Penalty, weights) if weights else (self.penalty, self.penalty)
            self.bounds[value] = (low, high, below, above)
        self.groups: list[Sequence[int]] = [self.scope]

    def extent(self, domains: Sequence[int]) -> int:
        return len(self.bounds) * len(self.scope)

    def amount(self, assignment: Sequence[int]) -> Amount:
        return sum(
            below.of(low - counts[value]) + above.of(counts[value] - high)
            for counts in (counts_of(assignment, group) for group in self.groups)
            for value, (low, high, below, above) in self.bounds.items()
        )

    def encode(self, gates: Gates) -> None:
        for group in self.groups:
            for value, bounds in self.bounds.items():
                linear.charge_outside(gates, uses_of(gates, group, value), *bounds)


class Reassignments(Cardinality):
    """Pays for the larger of the total shortage and the total excess."""

    def amount(self, assignment: Sequence[int]) -> Amount:
        counts = counts_of(assignment, self.scope)
        shortage = sum(max(low - counts[v], 0) for v, (low, *_) in self.bounds.items())
        excess = sum(max(counts[v] - high, 0) for v, (_, high, *_) in self.bounds.items())
        return self.penalty.of(max(shortage, excess))

    def encode(self, gates: Gates) -> None:
        """A new variable is at least each total, and others are at least each value's part."""
        if not self.penalty.weight or gates.forbids(self.penalty.weight):
            super().encode(gates)
            return
        into, size = gates.into, len(self.scope)
        shortage, excess, certain = Terms(), Terms(), 0
        for value, (low, high, *_) in self.bounds.items():
            uses, certain = uses_of(gates, self.scope, value), certain + max(low - size, 0)
            missing = into.number(into.variable(min(low, size) + 1))
            extra = into.number(into.variable(max(size - high, 0) + 1))
            linear.require(gates, uses | missing, min(low, size))
            linear.require(gates, linear.minus(extra, uses), -high)
            shortage, excess = shortage | missing, excess | extra
        most = max(linear.reach(gates, shortage)[1], size)
        larger = into.number(into.variable(most + 1))  # less what is certain
        linear.require(gates, linear.minus(larger, shortage), 0)
        linear.require(gates, linear.minus(larger, excess), -certain)
        linear.charge(gates, linear.negated(larger), certain, self.penalty)


def soft_cardinality(call: Call) -> Intension:
    return Reassignments(call) if call.params["metric"] == "var" else Cardinality(call)


class Same(Cardinality):
    """Pays for each value being used more often in one of two lists than in the other.

    `ssame` pays only for the first list's surplus, which is the number of changes needed.
    Any bounds apply to each list.
    """

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        half = len(self.scope) // 2
        first = call.params.get("vars1", self.scope[:half])
        second = call.params.get("vars2", self.scope[half:])
        if len(first) != len(second):
            raise InputError(f"its two lists differ in length: {len(first)} and {len(second)}")
        if sorted([*first, *second]) != sorted(self.scope):
            raise InputError("its two lists must hold each variable of the scope once")
        self.groups = [first, second]
        self.deficit = Penalty(0) if call.keyword == "ssame" else self.penalty

    def extent(self, domains: Sequence[int]) -> int:
        return (len(self.bounds) + max(self.call.sizes)) * len(self.scope)

    def amount(self, assignment: Sequence[int]) -> Amount:
        first, second = (counts_of(assignment, group) for group in self.groups)
        return (
            sum(map(self.penalty.of, (first - second).values()))
            + sum(map(self.deficit.of, (second - first).values()))
            + super().amount(assignment)
        )

    def encode(self, gates: Gates) -> None:
        super().encode(gates)
        # A deficit of one value is a surplus of another, so forbidding one forbids both.
        deficit = Penalty(math.inf) if gates.forbids(self.penalty.weight) else self.deficit
        for value in range(max(self.call.sizes)):
            first, second = (uses_of(gates, group, value) for group in self.groups)
            linear.charge_outside(gates, linear.minus(first, second), 0, 0, deficit, self.penalty)
