"""The largest of one cost for each variable."""

from collections.abc import Sequence
from itertools import pairwise

from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.circuit import Amount, Bit, Circuit, negate


class Maximum(Intension):
    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.default: int = call.params["defaultcost"]
        self.costs = self.by_variable(call.params["tuples"])

    def amount(self, assignment: Sequence[int]) -> Amount:
        return max(costs.get(assignment[each], self.default) for each, costs in self.costs.items())

    def encode(self, circuit: Circuit) -> None:
        listed = (cost for costs in self.costs.values() for cost in costs.values())
        levels = sorted({0, self.default, *listed})
        reached: dict[int, Bit] = {0: True}
        for lower, level in pairwise(levels):
            reached[level] = not circuit.forbids(level) and circuit.fresh()
            circuit.require(negate(reached[level]), reached[lower])
            circuit.prefer([negate(reached[level])], level - lower)
        for variable, costs in self.costs.items():
            circuit.require(*(circuit.takes(variable, v) for v in costs), reached[self.default])
            for value, cost in costs.items():
                circuit.require(negate(circuit.takes(variable, value)), reached[cost])
