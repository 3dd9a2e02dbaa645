"""Boolean gates and priced clauses, on top of a Decomposition."""

from collections.abc import Iterable, Sequence
from typing import cast

from hslub.problem.functions import FORBIDDEN, Decomposition, Literal, Terms

Bit = Literal | bool
Amount = int | float
"""A cost: an exact integer, or infinity."""


def negate(bit: Bit) -> Bit:
    return not bit if isinstance(bit, bool) else (bit[0], bit[1], not bit[2])


def indicator(bit: Bit) -> tuple[Terms, int]:
    """Terms and a constant that add up to 1 if it holds, and otherwise to 0."""
    if isinstance(bit, bool):
        return {}, int(bit)
    return ({bit[:2]: 1}, 0) if bit[2] else ({bit[:2]: -1}, 1)


class Gates:
    """Each gate's output is equivalent to its inputs, so it may be used in either sign."""

    def __init__(self, into: Decomposition, top: Amount) -> None:
        self.into = into
        self.top = top

    def fresh(self) -> Bit:
        return (self.into.variable(), 1, True)

    def forbids(self, amount: Amount) -> bool:
        return amount > 0 and amount >= self.top

    def require(self, *bits: Bit) -> None:
        """One of the bits must hold."""
        self._clause(bits, FORBIDDEN)

    def prefer(self, bits: Iterable[Bit], amount: Amount) -> None:
        """Pay `amount` unless one of the bits holds."""
        if amount:
            self._clause(bits, FORBIDDEN if self.forbids(amount) else int(amount))

    def _clause(self, bits: Iterable[Bit], weight: int) -> None:
        if True not in (own := [bit for bit in bits if bit is not False]):
            self.into.clause(cast("list[Literal]", own), weight)

    def either(self, *bits: Bit) -> Bit:
        if any(bit is True for bit in bits):
            return True
        inputs = [bit for bit in dict.fromkeys(bits) if bit is not False]
        if len(inputs) < 2:
            return inputs[0] if inputs else False
        output = self.fresh()
        self.require(negate(output), *inputs)
        for bit in inputs:
            self.require(negate(bit), output)
        return output

    def both(self, *bits: Bit) -> Bit:
        return negate(self.either(*map(negate, bits)))

    def boolean(self, bit: Bit) -> Bit:
        """The same truth, as a constant or on a listed variable of two values."""
        into = self.into
        if isinstance(bit, bool) or (into.domains[bit[0]] == 2 and bit[0] not in into.integers):
            return bit
        output = self.fresh()
        self.require(negate(output), bit)
        self.require(negate(bit), output)
        return output

    def takes(self, variable: int, value: int) -> Bit:
        return 0 <= value < self.into.domains[variable] and (variable, value, True)

    def all_taken(self, pairs: Iterable[Sequence[int]]) -> tuple[int, int]:
        """A variable and the value that it takes just when all of these take theirs."""
        distinct = sorted({(pair[0], pair[1]) for pair in pairs})
        if len(distinct) == 1:
            return distinct[0]
        missed = self.either(*((variable, value, False) for variable, value in distinct))
        assert not isinstance(missed, bool)
        return missed[0], 0
