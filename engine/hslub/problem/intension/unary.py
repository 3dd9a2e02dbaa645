"""Sums in unary: totalizers while small, and Batcher's odd-even merge above that."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from hslub.problem.intension.circuit import Bit, Circuit, at_least, negate
from hslub.problem.intension.penalty import Penalty

_TOTALIZER_CELLS = 100
_PAIRWISE = 32


def total(circuit: Circuit, numbers: Iterable[Sequence[Bit]], cap: int) -> list[Bit]:
    """The sum of unary numbers, counted no further than `cap`."""
    level = [list(number[:cap]) for number in numbers]
    while len(level) > 1:
        pairs = zip(level[::2], level[1::2], strict=False)
        odd_one = level[-1:] if len(level) % 2 else []
        level = [_merge(circuit, left, right, cap) for left, right in pairs] + odd_one
    return level[0] if level else []


def _merge(circuit: Circuit, left: list[Bit], right: list[Bit], cap: int) -> list[Bit]:
    if not left or not right:
        return left or right
    size = min(cap, len(left) + len(right))
    if len(left) * len(right) <= _TOTALIZER_CELLS:
        bits = [circuit.fresh() for _ in range(size)]
        for i in range(len(left) + 1):
            for j in range(min(len(right), size - i) + 1):
                below = negate(at_least(left, i)), negate(at_least(right, j))
                circuit.require(*below, at_least(bits, i + j))
                above = at_least(left, i + 1), at_least(right, j + 1)
                circuit.require(*above, negate(at_least(bits, i + j + 1)))
        return bits
    evens = _merge(circuit, left[::2], right[::2], size // 2 + 1)
    odds = _merge(circuit, left[1::2], right[1::2], size // 2 + 1)
    bits = evens[:1]
    for k in range(1, size // 2 + 1):
        pair = at_least(evens, k + 1), at_least(odds, k)
        bits += [circuit.either(*pair), circuit.both(*pair)]
    return bits[:size]


def shortage(bits: Sequence[Bit], low: int) -> tuple[list[Bit], int]:
    """How far a unary number is below `low`: as unary bits, and a part that is certain."""
    return [negate(bit) for bit in reversed(bits[: max(low, 0)])], max(low - len(bits), 0)


def excess(bits: Sequence[Bit], high: int) -> tuple[list[Bit], int]:
    return list(bits[max(high, 0) :]), max(-high, 0)


def charge_outside(
    circuit: Circuit,
    numbers: Sequence[Sequence[Bit]],
    low: int,
    high: int,
    below: Penalty,
    above: Penalty,
) -> None:
    """Pay for the sum of unary numbers being below `low` or above `high`."""
    inputs = [bit for number in numbers for bit in number]
    if low == 1 and below.is_flat(circuit):
        circuit.prefer(inputs, below.weight)
        low = 0
    if circuit.forbids(above.weight) and high in (0, 1) and len(inputs) <= _PAIRWISE:
        for too_many in combinations(inputs, high + 1):
            circuit.require(*map(negate, too_many))
        high = len(inputs)
    cap = max(low, 0)
    if high < len(inputs):
        cap = max(cap, high + 1) if above.is_flat(circuit) else len(inputs)
    bits = total(circuit, numbers, cap) if cap else []
    below.charge_unary(circuit, *shortage(bits, low))
    above.charge_unary(circuit, *excess(bits, high))


def singles(bits: Iterable[Bit]) -> list[list[Bit]]:
    """Bits as numbers to add up."""
    return [[bit] for bit in bits if bit is not False]
