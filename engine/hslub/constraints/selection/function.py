"""A target that equals one of several operands: the largest, the smallest, or the one indexed."""

import math
from collections.abc import Iterable, Sequence
from itertools import starmap

from hslub.kernels.arrays import NUMBER
from hslub.problem.errors import InputError
from hslub.problem.intension import linear, parameters
from hslub.problem.intension.affine import Affine, require_nonnegative, violation
from hslub.problem.intension.base import Call
from hslub.problem.intension.gates import Amount, Bit, Gates, indicator, negate
from hslub.problem.intension.operands import OverOperands
from hslub.problem.intension.parameters import COST, NATURAL, OPERAND, VARIABLE, Many

_FEW_ENTRIES = 500  # of a matrix, up to which it is rows and clauses
_MATCHED_VALUES = 256  # of two listed variables that are made equal value by value


class Maximum(OverOperands):
    """Pays for the distance of the target from the largest operand, or from the smallest."""

    stored_as = "Extreme"

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.largest = call.keyword == "maximum"
        self.target = self.operand(call.params["target"])
        self.operands = [*map(self.operand, call.params["operands"])]
        if not self.operands:
            raise InputError("it needs at least one operand")

    def extent(self, domains: Sequence[int]) -> int:
        target = sum(domains[variable] for variable in self.target.variables)
        return 2 * (super().extent(domains) + target * len(self.operands))

    def amount(self, assignment: Sequence[int]) -> Amount:
        values = [operand.value(assignment) for operand in self.operands]
        extreme = max(values) if self.largest else min(values)
        return self.penalty.of(abs(self.target.value(assignment) - extreme))

    def encode(self, gates: Gates) -> None:
        """The target is at least every operand, and at most one that a bit picks."""
        sums = [operand.affine(gates) for operand in (self.target, *self.operands)]
        target, *operands = sums if self.largest else [-each for each in sums]
        low, high = max(each.low for each in operands), max(each.high for each in operands)
        operands = [each for each in operands if each.high >= low]
        gap = violation(gates, max(high - target.low, target.high - low), self.penalty)
        require_nonnegative(gates, gap - target + high)
        if len(operands) == 2:
            picks = [first := gates.fresh(), negate(first)]
        else:
            picks = [len(operands) == 1 or gates.fresh() for _ in operands]
        gates.require(*picks)
        for operand, picked in zip(operands, picks, strict=True):
            require_nonnegative(gates, target + gap - operand)
            require_nonnegative(gates, operand + gap - target, picked)
        _reaches_one(gates, gap - target, picks, [-operand for operand in operands])


class Element(OverOperands):
    """Pays for the distance of the target from the entry for the value of the index.

    A value without an entry is forbidden.
    """

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.target = self.operand(call.params["target"])
        self.index: int = call.params["index"]
        self.entries = {value: self.operand(entry) for value, entry in call.params["entries"]}
        if len(self.entries) < len(call.params["entries"]):
            raise InputError("a value of its index has two entries")
        self.check_value(self.index, max(self.entries, default=0))

    @property
    def enumerated(self) -> Iterable[int]:
        return [self.index]

    def extent(self, domains: Sequence[int]) -> int:
        target = sum(domains[variable] for variable in self.target.variables)
        varying = sum(bool(entry.variables) for entry in self.entries.values())
        return 2 * (super().extent(domains) + target * varying + len(self.entries))

    def amount(self, assignment: Sequence[int]) -> Amount:
        if (entry := self.entries.get(assignment[self.index])) is None:
            return math.inf
        return self.penalty.of(abs(self.target.value(assignment) - entry.value(assignment)))

    def encode(self, gates: Gates) -> None:
        """Two rows keep the target within the chosen entry's range, which settles a constant
        entry. Each other entry equals the target if it is chosen."""
        target = self.target.affine(gates)
        entries = {value: entry.affine(gates) for value, entry in self.entries.items()}
        if len(entries) < self.sizes[self.index]:
            gates.require(*(gates.takes(self.index, value) for value in entries))
        if not entries:
            return
        low, high = min(e.low for e in entries.values()), max(e.high for e in entries.values())
        gap = violation(gates, max(high - target.low, target.high - low), self.penalty)
        rises = {(self.index, v): e.low - low for v, e in entries.items() if e.low > low}
        falls = {(self.index, v): e.high - high for v, e in entries.items() if e.high < high}
        require_nonnegative(gates, target + gap - Affine.of(gates, rises, low))
        require_nonnegative(gates, Affine.of(gates, falls, high) + gap - target)
        if not gap.terms and _as_look_up(gates, target, self.index, entries):
            return
        targets = None if gap.terms else _by_number(gates, target)
        for value, entry in entries.items():
            chosen = gates.takes(self.index, value)
            if targets and (numbers := _by_number(gates, entry)):
                for own, others in (numbers, targets), (targets, numbers):
                    for number, bit in own.items() if entry.terms or own is numbers else ():
                        gates.require(negate(chosen), negate(bit), others.get(number, False))
            elif entry.terms:
                require_nonnegative(gates, target + gap - entry, chosen)
                require_nonnegative(gates, entry + gap - target, chosen)
        if sum(bool(entry.terms) for entry in entries.values()) > 1:
            picks = [gates.takes(self.index, value) for value in entries]
            _reaches_one(gates, gap + target, picks, [*entries.values()])
            _reaches_one(gates, gap - target, picks, [-entry for entry in entries.values()])
        if targets and not any(entry.terms for entry in entries.values()):
            supports: dict[int, list[Bit]] = {number: [] for number in targets}
            for value, entry in entries.items():
                supports.get(entry.constant, []).append(gates.takes(self.index, value))
            for number, bits in supports.items():
                gates.require(negate(targets[number]), *bits)


def _as_look_up(gates: Gates, target: Affine, index: int, entries: dict[int, Affine]) -> bool:
    """If the entries are many, and all are functions of one other listed variable."""
    into = gates.into
    columns = {linear.sole_variable(entry.terms) for entry in entries.values() if entry.terms}
    if len(columns) != 1 or (column := columns.pop()) is None or column in (index, *into.integers):
        return False
    values, largest = (
        range(into.domains[column]),
        max(max(-e.low, e.high) for e in entries.values()),
    )
    if len(entries) * len(values) <= _FEW_ENTRIES or index in into.integers:
        return False
    if not (
        into.fit_for_a_native(target.terms, target.constant) and into.fit_for_a_native({}, largest)
    ):
        return False
    matrix = [[e.constant + e.terms.get((column, v), 0) for v in values] for e in entries.values()]
    for sign, pick in (1, min), (-1, max):
        ends = {(column, v): pick(own) for v, own in enumerate(zip(*matrix, strict=True))}
        require_nonnegative(gates, (target - Affine.of(gates, ends)) * sign)
    pairs = [*((index, value) for value in entries), *((column, value) for value in values)]
    operands = [(target.terms, target.constant), *(({pair: 1}, 0) for pair in pairs)]
    operands += [({}, number) for row in matrix for number in row]
    into.native("matrix", ((*operand, ()) for operand in operands), len(entries))
    return True


def _reaches_one(gates: Gates, target: Affine, picks: list[Bit], options: list[Affine]) -> None:
    """The target is at least the option that is picked. The rows say so too, but they move none of
    its bounds until the choice is made."""
    sums = [(each.terms, each.constant) for each in (target, *options)]
    on_integers = any(value == NUMBER for terms, _ in sums for _, value in terms)
    if on_integers and len(options) > 1 and all(starmap(gates.into.fit_for_a_native, sums)):
        operands = sums[0], *map(indicator, picks), *sums[1:]
        gates.into.native("selection", ((*operand, ()) for operand in operands))


def _by_number(gates: Gates, total: Affine) -> dict[int, Bit] | None:
    """If it is a constant, or a different number for each value of one small listed variable:
    the bit that holds when it is each number."""
    if not total.terms:
        return {total.constant: True}
    if (variable := linear.sole_variable(total.terms)) is None:
        return None
    if (size := gates.into.domains[variable]) > _MATCHED_VALUES or (
        variable,
        NUMBER,
    ) in total.terms:
        return None
    numbers = (total.constant + total.terms.get((variable, value), 0) for value in range(size))
    bits = {number: gates.takes(variable, value) for value, number in enumerate(numbers)}
    return bits if len(bits) == size else None


KEYWORDS = {
    "maximum minimum": parameters.entry(
        Maximum, version=2, cost=COST, target=OPERAND, operands=Many(OPERAND)
    ),
    "element": parameters.entry(
        Element,
        version=2,
        cost=COST,
        target=OPERAND,
        index=VARIABLE,
        entries=Many((NATURAL, OPERAND)),
    ),
}
