"""Priced linear constraints, on top of a Circuit."""

import math
from collections.abc import Iterable

from hslub.kernels.arrays import LARGEST_SUM
from hslub.problem.functions import FORBIDDEN, Terms
from hslub.problem.intension.circuit import Amount, Bit, Circuit, negate
from hslub.problem.intension.penalty import FORBID, Penalty

_LISTED_SHORTFALLS = 64  # a row that can fall further short pays through a slack in binary
_LIMB = 1 << 30


def counting(bits: Iterable[Bit]) -> Terms:
    """How many of some literals hold, each of which says that a variable takes a value."""
    return {bit[:2]: 1 for bit in bits if not isinstance(bit, bool)}


def minus(terms: Terms, others: Terms) -> Terms:
    return terms | {pair: terms.get(pair, 0) - weight for pair, weight in others.items()}


def negated(terms: Terms) -> Terms:
    return minus({}, terms)


def reach(circuit: Circuit, terms: Terms) -> tuple[int, int]:
    """The least and the most that they can add up to."""
    circuit.into.spend(len(terms))
    weights: dict[int, list[int]] = {}
    for (variable, _), weight in terms.items():
        weights.setdefault(variable, []).append(weight)
    for variable, own in weights.items():
        own += [0] * (len(own) < circuit.into.domains[variable])
    return sum(map(min, weights.values())), sum(map(max, weights.values()))


def require(circuit: Circuit, terms: Terms, bound: int, unless: Bit = False) -> None:
    """The terms add up to `bound` or more, unless a bit on a two-valued variable holds."""
    least, most = reach(circuit, terms)
    if bound > most:
        circuit.require(unless)
    elif bound > least and unless is not True:
        if unless is not False:
            terms = minus(terms, {(unless[0], unless[1] ^ (not unless[2])): least - bound})
        if _fits(terms, bound):
            circuit.into.row(terms, bound, [FORBIDDEN])
        else:
            _require_by_limbs(circuit, terms, bound)


def charge(
    circuit: Circuit, terms: Terms, bound: int, penalty: Penalty, limit: Amount = math.inf
) -> None:
    """Pay for the terms falling short of `bound`, which they may by `limit` at most."""
    least, most = reach(circuit, terms)
    worst = bound - least
    if worst > limit:
        require(circuit, terms, bound - int(limit))
        worst = int(limit)
    if worst <= 0 or not penalty.weight:
        return
    if circuit.forbids(penalty.weight):
        require(circuit, terms, bound)
        return
    certain = max(bound - most, 0)
    last = 1 if penalty.shape == "hard" else worst
    if _fits(terms, bound) and (last - certain <= _LISTED_SHORTFALLS or penalty.shape == "pairs"):
        paid = penalty.of(certain)
        circuit.prefer([], paid)
        amounts = [penalty.of(shortfall) for shortfall in range(certain + 1, last + 1)]
        if costs := [FORBIDDEN if circuit.forbids(a) else int(a - paid) for a in amounts]:
            circuit.into.row(terms, bound - certain, costs)
    elif penalty.shape == "hard":
        broken = circuit.fresh()
        require(circuit, terms, bound, broken)
        circuit.prefer([negate(broken)], penalty.weight)
    else:
        digits = [circuit.into.variable() for _ in range(worst.bit_length())]
        require(circuit, terms | {(digit, 1): 1 << k for k, digit in enumerate(digits)}, bound)
        penalty.charge_binary(circuit, [(digit, 1, True) for digit in digits])


def charge_outside(
    circuit: Circuit,
    terms: Terms,
    low: int,
    high: int,
    below: Penalty = FORBID,
    above: Penalty = FORBID,
) -> None:
    """Pay for the sum being below `low` or above `high`."""
    charge(circuit, terms, low, below)
    charge(circuit, negated(terms), -high, above)


def _fits(terms: Terms, bound: int) -> bool:
    return sum(map(abs, terms.values())) + abs(bound) < LARGEST_SUM


def _require_by_limbs(circuit: Circuit, terms: Terms, bound: int) -> None:
    """As two rows, on the weights' low and high digits. The first carries into the second."""
    count = len({variable for variable, _ in terms})
    digits = [circuit.into.variable() for _ in range((count + 1).bit_length())]
    carry = {(digit, 1): 1 << k for k, digit in enumerate(digits)}  # one more than it is
    low = {pair: weight % _LIMB for pair, weight in terms.items()}
    high = {pair: weight // _LIMB for pair, weight in terms.items()}
    carried = {pair: -_LIMB * weight for pair, weight in carry.items()}
    require(circuit, low | carried, bound % _LIMB - _LIMB)
    require(circuit, high | carry, bound // _LIMB + 1)
