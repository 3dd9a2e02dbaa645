"""No value is taken twice: a row for each value, or a propagator if the values are many."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from hslub.problem.functions import Function
from hslub.problem.intension import linear
from hslub.problem.intension.affine import Affine, require_either
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.cardinality import counts_of, penalty_of, uses_of
from hslub.problem.intension.gates import Amount, Gates
from hslub.problem.intension.operands import OverOperands
from hslub.problem.intension.parameters import OPERAND, SHAPES, SHIFTS, VALUES, Many, entry
from hslub.problem.intension.penalty import FORBID, Penalty

_MOST_PAIRED = 60


def is_sparse(variables: int, values: int) -> bool:
    """Whether an all-different in arithmetic is better ordered pair by pair than value by value."""
    return 2 < variables <= _MOST_PAIRED and values >= 2 * variables


class AllDifferent(Intension):
    """Pays for each value's uses beyond the first."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.penalty = penalty_of(call)
        if call.params.get("metric") in ("dec", "decbi"):
            self.penalty = Penalty(self.penalty.weight, "pairs")
        self.free = set(call.params.get("exceptedvalues", ()))

    @property
    def enumerated(self) -> Iterable[int]:
        hard = not self.free and self.penalty.weight >= self.top
        return () if hard and is_sparse(len(self.scope), min(self.call.sizes)) else self.scope

    def extent(self, domains: Sequence[int]) -> int:
        return max(self.call.sizes) * len(self.scope)

    def amount(self, assignment: Sequence[int]) -> Amount:
        counts = counts_of(assignment, self.scope).items()
        return sum(self.penalty.of(uses - 1) for value, uses in counts if value not in self.free)

    def encode(self, gates: Gates) -> None:
        if not self.enumerated and any(x in gates.into.integers for x in self.scope):
            keep_apart(gates, [Affine.of(gates, gates.into.number(x)) for x in self.scope])
            return
        values = range(max(self.call.sizes))
        # A permutation also uses every value. Saying so spares the solver pigeonhole proofs.
        tight = not self.free and gates.forbids(self.penalty.weight)
        if tight and len(values) < len(self.scope):
            gates.require()
        low = int(tight and len(values) == len(self.scope))
        for value in values:
            if value not in self.free:
                uses = uses_of(gates, self.scope, value)
                linear.charge_outside(gates, uses, low, 1, FORBID, self.penalty)


class Distinct(OverOperands):
    """Its operands all have different values."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.operands = [*map(self.operand, call.params["operands"])]
        self.spelling: Callable[[], Iterable[Function]] | None = None  # value by value

    def stored_in(self, version: int) -> Iterable[Function]:
        if version > 3 or not self.spelling:
            return [self]
        return (part for each in self.spelling() for part in each.stored_in(version))

    def amount(self, assignment: Sequence[int]) -> Amount:
        values = {operand.value(assignment) for operand in self.operands}
        return FORBID.of(len(self.operands) - len(values))

    def encode(self, gates: Gates) -> None:
        keep_apart(gates, [operand.affine(gates) for operand in self.operands])


def keep_apart(gates: Gates, numbers: Sequence[Affine]) -> None:
    """No two are equal. If they are few, a Boolean also says which of each pair is less."""
    sums = [(each.terms, each.constant) for each in numbers]
    whole = len(sums) > 2 and all(gates.into.fit_for_a_native(*each) for each in sums)
    if whole:
        gates.into.native("all_different", ((*each, ()) for each in sums))
    if len(sums) <= _MOST_PAIRED or not whole:
        for one, other in combinations(numbers, 2):
            require_either(gates, other - one - 1, one - other - 1)


KEYWORDS = {
    "distinct": entry(Distinct, version=3, operands=Many(OPERAND)),
    "salldiff": entry(AllDifferent, "var dec decbi"),
    "salldiffdp": entry(AllDifferent, "var"),
    "salldiffkp": entry(AllDifferent, "hard"),
    "walldiff walldifferent": entry(AllDifferent, SHAPES),
    "alldiff": entry(AllDifferent, exceptedvalues=VALUES, deltacosts=SHIFTS),
}
