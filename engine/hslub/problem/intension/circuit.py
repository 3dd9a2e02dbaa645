"""Boolean gates and priced clauses, on top of a Decomposition."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from weakref import WeakKeyDictionary

from hslub.problem.functions import FORBIDDEN, Decomposition, Literal

Bit = Literal | bool
Amount = int | float
"""A cost: an exact integer, or infinity."""

# Functions on one variable share its order encoding, which is as large as its domain.
_ORDERS: WeakKeyDictionary[Decomposition, dict[int, list[Bit]]] = WeakKeyDictionary()


def negate(bit: Bit) -> Bit:
    return not bit if isinstance(bit, bool) else (bit[0], bit[1], not bit[2])


def at_least(unary: Sequence[Bit], number: int) -> Bit:
    """In a unary number, bit k says that it is at least k + 1."""
    return number <= 0 or (number <= len(unary) and unary[number - 1])


class Circuit:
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
        literals: dict[Literal, None] = {}
        for bit in bits:
            if bit is True or (bit is not False and negate(bit) in literals):
                return
            if bit is not False:
                literals[bit] = None
        self.into.clause(literals, weight)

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

    def takes(self, variable: int, value: int) -> Bit:
        return 0 <= value < self.into.domains[variable] and (variable, value, True)

    def takes_any(self, variable: int, values: Collection[int]) -> Bit:
        size = self.into.domains[variable]
        inside = {value for value in values if value < size}
        if 2 * len(inside) > size:
            return negate(self.takes_any(variable, set(range(size)) - inside))
        return self.either(*(self.takes(variable, value) for value in sorted(inside)))

    def order(self, variable: int) -> list[Bit]:
        """The variable's value as a unary number."""
        orders = _ORDERS.setdefault(self.into, {})
        if variable not in orders:
            orders[variable] = self._order(variable)
        return orders[variable]

    def _order(self, variable: int) -> list[Bit]:
        last = self.into.domains[variable] - 1
        if last < 2:
            return [self.takes(variable, 1)][:last]
        inner = [self.fresh() for _ in range(last - 2)]
        bits = [negate(self.takes(variable, 0)), *inner, self.takes(variable, last)]
        for value, (reached, passed) in enumerate(pairwise(bits), 1):
            taken = self.takes(variable, value)
            self.require(negate(passed), reached)
            self.require(negate(taken), reached)
            self.require(negate(taken), negate(passed))
            self.require(negate(reached), passed, taken)
        return bits
