"""Priced linear constraints, on top of `Gates`."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hslub.kernels.arrays import LARGEST_SUM, NUMBER
from hslub.problem import limits
from hslub.problem.functions import FORBIDDEN, Terms
from hslub.problem.intension.gates import Amount, Bit, Gates, negate
from hslub.problem.intension.penalty import FORBID, Penalty

_LISTED_SHORTFALLS = 64  # a row that can fall further short pays through a slack in binary
_LIMB = 1 << 30


def counting(bits: Iterable[Bit]) -> Terms:
    """How many of some literals hold, each of which says that a variable takes a value."""
    return {bit[:2]: 1 for bit in bits if not isinstance(bit, bool)}


def evenly_spaced(weights: Mapping[int, int], size: int) -> bool:
    """Whether the weights rise or fall by one step from each value to the next. Others weigh 0."""
    first = weights.get(0, 0)
    step = weights.get(1, 0) - first
    if size < 3 or not step or len(weights) < size - 1:
        return False
    return all(weights.get(value, 0) == first + step * value for value in range(size))


def minus(terms: Terms, others: Terms) -> Terms:
    return terms | {pair: terms.get(pair, 0) - weight for pair, weight in others.items()}


def negated(terms: Terms) -> Terms:
    return {pair: -weight for pair, weight in terms.items()}


def sole_variable(terms: Terms) -> int | None:
    """The variable that all terms are on, if there is just one."""
    first = next(iter(terms), (None,))[0]
    return first if all(variable == first for variable, _ in terms) else None


def reach(gates: Gates, terms: Terms) -> tuple[int, int]:
    """The least and the most that they can add up to."""
    gates.into.spend(len(terms))
    domains, numbers = gates.into.domains, []
    if len({x for x, value in terms if value != NUMBER and domains[x] > 1}) == len(terms):
        least = sum([weight for weight in terms.values() if weight < 0])  # each may add nothing
        return least, sum(terms.values()) - least
    weights: dict[int, list[int]] = {}
    for (variable, value), weight in terms.items():
        if value == NUMBER:
            numbers.append([0, weight * (domains[variable] - 1)])
        else:
            weights.setdefault(variable, []).append(weight)
    for variable, own in weights.items():
        own += [0] * (len(own) < domains[variable])
    groups = [*weights.values(), *numbers]
    return sum(map(min, groups)), sum(map(max, groups))


def require(gates: Gates, terms: Terms, bound: int, *unless: Bit) -> None:
    """The terms add up to `bound` or more, unless one of the bits holds."""
    least, most = reach(gates, terms)
    if bound > most:
        gates.require(*unless)
    elif bound > least and True not in unless:
        terms, bound = _waived(gates, terms, bound, bound - least, unless)
        if len(terms) == 1 and _has_numbers(terms):
            ((integer, _), weight), last = *terms.items(), limits.LARGEST_RANGE
            ends = (-(-bound // weight), last) if weight > 0 else (0, bound // weight)
            gates.into.narrow(integer, *ends)
        elif _fits(gates, terms, bound):
            gates.into.row(terms, bound, [FORBIDDEN])
        else:
            _require_by_limbs(gates, _in_binary(gates, terms), bound)


def charge(
    gates: Gates, terms: Terms, bound: int, penalty: Penalty, limit: Amount = math.inf
) -> None:
    """Pay for the terms falling short of `bound`, which they may by `limit` at most."""
    least, most = reach(gates, terms)
    worst = bound - least
    if worst > limit:
        require(gates, terms, bound - int(limit))
        worst = int(limit)
    if worst <= 0 or not penalty.weight:
        return
    if gates.forbids(penalty.weight):
        require(gates, terms, bound)
        return
    certain = max(bound - most, 0)
    last = 1 if penalty.shape == "hard" else worst
    numbers, few = _has_numbers(terms), last - certain <= _LISTED_SHORTFALLS
    if not numbers and _fits(gates, terms, bound) and (few or penalty.shape == "pairs"):
        paid = penalty.of(certain)
        gates.prefer([], paid)
        amounts = [penalty.of(shortfall) for shortfall in range(certain + 1, last + 1)]
        if costs := [FORBIDDEN if gates.forbids(a) else int(a - paid) for a in amounts]:
            gates.into.row(terms, bound - certain, costs)
    elif _tabulate(gates, terms, bound, penalty):
        pass
    elif penalty.shape == "hard":
        broken = gates.fresh()
        require(gates, terms, bound, broken)
        gates.prefer([negate(broken)], penalty.weight)
    elif numbers and penalty.shape == "lin" and _price_directly(gates, terms, bound, penalty):
        pass
    elif numbers and penalty.shape == "lin" and worst < limits.LARGEST_RANGE:
        slack = gates.into.integer(worst + 1)
        require(gates, terms | gates.into.number(slack), bound)
        gates.into.price(slack, int(penalty.weight), 0)
    else:
        digits = [gates.into.variable() for _ in range(worst.bit_length())]
        require(gates, terms | {(digit, 1): 1 << k for k, digit in enumerate(digits)}, bound)
        penalty.charge_binary(gates, [(digit, 1, True) for digit in digits])


def charge_outside(
    gates: Gates,
    terms: Terms,
    low: Amount,
    high: Amount,
    below: Penalty = FORBID,
    above: Penalty = FORBID,
    unless: Sequence[Bit] = (),
) -> None:
    """Pay for the sum being below `low` or above `high`, unless one of the bits holds."""
    for sign, end, penalty in (1, low, below), (-1, -high, above):
        if end == -math.inf:
            continue
        own, bound = terms if sign > 0 else negated(terms), int(end)
        if gates.forbids(penalty.weight):
            require(gates, own, bound, *unless)
        elif not unless:
            charge(gates, own, bound, penalty)
        elif True not in unless and (worst := bound - reach(gates, own)[0]) > 0:
            charge(gates, *_waived(gates, own, bound, worst, unless), penalty)


def _waived(
    gates: Gates, terms: Terms, bound: int, shortfall: int, unless: Sequence[Bit]
) -> tuple[Terms, int]:
    """With a term for each literal, which makes up the largest shortfall if that holds."""
    terms = terms.copy() if unless else terms
    for variable, value, equal in (bit for bit in unless if not isinstance(bit, bool)):
        if not equal and gates.into.domains[variable] == 2:
            value, equal = 1 - value, True
        terms[variable, value] = terms.get((variable, value), 0) + shortfall * (2 * equal - 1)
        bound -= shortfall * (not equal)
    return terms, bound


def _tabulate(gates: Gates, terms: Terms, bound: int, penalty: Penalty) -> bool:
    """A sum over one listed variable becomes a table, if its costs fit in one."""
    if (variable := sole_variable(terms)) is None or variable in gates.into.integers:
        return False
    values = range(gates.into.domains[variable])
    amounts = [penalty.of(bound - terms.get((variable, value), 0)) for value in values]
    costs = [FORBIDDEN if gates.forbids(amount) else amount for amount in amounts]
    if fits := max(costs) <= limits.LARGEST_COST:
        gates.into.table([variable], np.array(costs, np.int64))
    return fits


def _has_numbers(terms: Terms) -> bool:
    return any(value == NUMBER for _, value in terms)


def _fits(gates: Gates, terms: Terms, bound: int) -> bool:
    domains, size = gates.into.domains, sum(map(abs, terms.values())) + abs(bound)
    size += sum([abs(terms[x, value]) * (domains[x] - 1) for x, value in terms if value == NUMBER])
    return size < LARGEST_SUM


def _price_directly(gates: Gates, terms: Terms, bound: int, penalty: Penalty) -> bool:
    """A sum of integers that can never pass the bound gives each of them a slope."""
    if any(value != NUMBER for _, value in terms):
        return False
    ranges = [(x, weight, gates.into.integers[x]) for (x, _), weight in terms.items()]
    best = [(x, weight, own.stop - 1 if weight > 0 else own.start) for x, weight, own in ranges]
    if (certain := bound - sum(weight * value for _, weight, value in best)) < 0:
        return False
    gates.prefer([], penalty.of(certain))
    for integer, weight, value in best:
        gates.into.price(integer, -weight * int(penalty.weight), value)
    return True


def _in_binary(gates: Gates, terms: Terms) -> Terms:
    """The same sum, with new binary digits in place of each integer."""
    into, spelled = gates.into, Terms()
    for (variable, value), weight in terms.items():
        if value != NUMBER:
            spelled[variable, value] = weight
            continue
        places = range((into.domains[variable] - 1).bit_length())
        digits = {(into.variable(), 1): 1 << place for place in places}
        charge_outside(gates, minus(digits, into.number(variable)), 0, 0)
        spelled |= {digit: weight * worth for digit, worth in digits.items()}
    return spelled


def _require_by_limbs(gates: Gates, terms: Terms, bound: int) -> None:
    """As two rows, on the weights' low and high digits. The first carries into the second.

    Both parts of a weight keep its sign, so that terms which cancel still do in each row.
    """
    lowest = -1 - len({variable for variable, _ in terms})  # of the carry
    digits = [gates.into.variable() for _ in range((-2 * lowest).bit_length())]
    carry = {(digit, 1): 1 << k for k, digit in enumerate(digits)}  # above its lowest
    high = {pair: abs(w) // _LIMB * (1 if w > 0 else -1) for pair, w in terms.items()}
    low = {pair: weight - _LIMB * high[pair] for pair, weight in terms.items()}
    carried = {pair: -_LIMB * weight for pair, weight in carry.items()}
    require(gates, low | carried, bound % _LIMB + _LIMB * lowest)
    require(gates, high | carry, bound // _LIMB - lowest)
