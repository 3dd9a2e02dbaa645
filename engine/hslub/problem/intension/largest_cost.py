"""The largest of one cost for each variable."""

from collections.abc import Sequence
from itertools import pairwise

from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Bit, Gates, negate


class LargestCost(Intension):
    """Pays the largest of the costs of its variables' values."""

    stored_as = "Maximum"

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.default: int = call.params["defaultcost"]
        self.costs = {x: dict[int, int]() for x in self.scope} | call.by_variable(
            call.params["tuples"]
        )

    def amount(self, assignment: Sequence[int]) -> Amount:
        return max(costs.get(assignment[each], self.default) for each, costs in self.costs.items())

    def encode(self, gates: Gates) -> None:
        listed = (cost for costs in self.costs.values() for cost in costs.values())
        levels = sorted({0, self.default, *listed})
        reached: dict[int, Bit] = {0: True}
        for lower, level in pairwise(levels):
            reached[level] = not gates.forbids(level) and gates.fresh()
            gates.require(negate(reached[level]), reached[lower])
            gates.prefer([negate(reached[level])], level - lower)
        for variable, costs in self.costs.items():
            gates.require(*(gates.takes(variable, v) for v in costs), reached[self.default])
            for value, cost in costs.items():
                gates.require(negate(gates.takes(variable, value)), reached[cost])
