"""What a violation of a given amount costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from hslub.problem.intension.circuit import Amount, Bit, Circuit, negate


@dataclass(frozen=True, slots=True)
class Penalty:
    """`weight` times g ("lin"), g * g ("quad"), 1 ("hard") or 1 + ... + g ("pairs")."""

    weight: Amount
    shape: str = "lin"

    def of(self, amount: int) -> Amount:
        if amount <= 0:
            return 0
        shapes = {"lin": amount, "quad": amount**2, "hard": 1, "pairs": amount * (amount + 1) // 2}
        return self.weight * shapes[self.shape]

    def outside(self, value: int, low: int, high: int) -> Amount:
        return self.of(max(low - value, value - high))

    def is_flat(self, circuit: Circuit) -> bool:
        """Whether it only matters that there is a violation."""
        return self.shape == "hard" or not self.weight or circuit.forbids(self.weight)

    def charge_unary(self, circuit: Circuit, bits: Sequence[Bit], certain: int = 0) -> None:
        """Pay for an amount of `certain` plus a unary number."""
        paid = self.of(certain)
        circuit.prefer([], paid)
        for amount, bit in enumerate(bits, certain + 1):
            total = self.of(amount)
            if circuit.forbids(total):
                circuit.require(negate(bit))
                return
            circuit.prefer([negate(bit)], total - paid)
            paid = total

    def charge_binary(self, circuit: Circuit, bits: Sequence[Bit]) -> None:
        """Pay for an amount in binary, lowest bit first."""
        if self.is_flat(circuit):
            circuit.prefer([negate(circuit.either(*bits))], self.weight)
            return
        for place, bit in enumerate(bits):
            circuit.prefer([negate(bit)], self.of(2**place))
        for (i, first), (j, second) in combinations(enumerate(bits), 2):
            if self.shape == "quad":  # the cross terms of the square
                circuit.prefer([negate(first), negate(second)], self.weight * 2 ** (i + j + 1))


FORBID = Penalty(math.inf, "hard")
