"""Its members decompose as usual, and whatever they would pay becomes a term of one row."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from hslub.kernels.arrays import NUMBER, runs
from hslub.problem.bulk import clauses_of, packed_clauses
from hslub.problem.errors import InputError
from hslub.problem.functions import (
    FORBIDDEN,
    MEMBERS,
    Clause,
    ClauseLists,
    Function,
    Literal,
    RowLists,
    Table,
    Terms,
)
from hslub.problem.integers import convex
from hslub.problem.intension import linear
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Gates
from hslub.problem.intension.operands import holds
from hslub.problem.intension.parameters import CONDITION, FUNCTIONS, INTEGER, entry


class Cap(Intension):
    """Under its condition, its members cost `most` at most. What they forbid stays forbidden."""

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.most, self.condition = call.params["most"], call.params["condition"]
        for variable, value in self.condition:
            self.check_value(variable, value)
        if strays := {x for member in self.members for x in member.scope}.difference(self.scope):
            raise InputError(f"variable {min(strays)} is not in the scope")

    @property
    def members(self) -> Sequence[Function]:
        members: Sequence[Function] = self.call.params[MEMBERS]
        return members

    @property
    def numbers(self) -> Sequence[int]:
        return [variable for member in self.members for variable in member.numbers]

    @property
    def enumerated(self) -> Iterable[int]:
        listing = (m for m in self.members if not isinstance(m, Clause) and not _is_convex(m))
        return [variable for member in listing for variable in member.enumerated]

    @property
    def named(self) -> Iterable[tuple[int, int]]:
        clauses = (member for member in self.members if isinstance(member, Clause))
        pairs = [literal[:2] for clause in clauses for literal in clause.literals]
        return [*pairs, *map(tuple, self.condition), *(p for m in self.members for p in m.named)]

    def stored_in(self, version: int) -> Iterable[Function]:
        edge = Clause((), self.most, f"cap under {self.condition}")
        return [edge, *(part for m in self.members for part in m.stored_in(version)), edge]

    def extent(self, domains: Sequence[int]) -> int:
        return sum(member.extent(domains) for member in self.members)

    def amount(self, assignment: Sequence[int]) -> Amount:
        costs = [member.cost(assignment) for member in self.members]
        above = sum(costs) > self.most and holds(self.condition, assignment)
        return math.inf if above or FORBIDDEN in costs else 0

    def encode(self, gates: Gates) -> None:
        into, bill = gates.into, _Bill(gates)
        outer = into.tables, into.clauses, into.rows, into.slopes
        into.tables, into.clauses, into.rows, into.slopes = [], ClauseLists(), RowLists(), []
        for member in self.members:
            if isinstance(member, Table) and any(x in into.integers for x in member.scope):
                if member.costs.ndim > 1 or (pieces := convex(member.costs)) is None:
                    raise InputError("a variable of a capped table has too many values")
                pieces.decompose(member.scope[0], into)
            else:
                member.decompose(into)
        tables, clauses, rows, slopes = into.tables, into.clauses, into.rows, into.slopes
        into.tables, into.clauses, into.rows, into.slopes = outer
        for table in tables:
            bill.table(table)
        for clause in clauses_of(packed_clauses(clauses)):
            bill.clause(clause.literals, clause.weight)
        items = runs(rows.items.tolist(), 3 * np.array(rows.sizes, np.int64))
        for own, bound, costs in zip(items, rows.bounds, runs(rows.costs, rows.steps), strict=True):
            pairs = zip(own[::3], own[1::3], strict=True)
            bill.row(dict(zip(pairs, own[2::3], strict=True)), bound, costs)
        for integer, slope, free in slopes:
            bill.terms[integer, NUMBER] += slope
            bill.constant -= slope * free
        waivers = [(variable, value, False) for variable, value in self.condition]
        terms = {pair: -weight for pair, weight in bill.terms.items() if weight}
        linear.require(gates, terms, bill.constant - self.most, *waivers)


def _is_convex(member: Function) -> bool:
    return isinstance(member, Table) and member.costs.ndim == 1 and convex(member.costs) is not None


class _Bill:
    """A sum that is at least the costs given to it, and can equal them. What they forbid stays."""

    def __init__(self, gates: Gates) -> None:
        self._gates, self._into = gates, gates.into
        self.terms, self.constant = Counter[tuple[int, int]](), 0

    def table(self, table: Table) -> None:
        costs, scope = table.costs, table.scope
        if (hard := costs == FORBIDDEN).any():
            self._into.table(scope, np.where(hard, FORBIDDEN, 0))
        levels, tuples = np.unique(costs[~hard]).tolist(), np.argwhere(~hard).tolist()
        if not levels:
            return
        self.constant += levels[0]
        above = [cost - levels[0] for cost in costs[~hard].tolist()]
        if len(scope) == 1:
            self.terms.update(
                {(scope[0], own[0]): cost for own, cost in zip(tuples, above, strict=True)}
            )
            return
        steps = [level - levels[0] for level in levels[1:]]
        reached = dict(zip(steps, self._levels(steps), strict=True))
        for values, cost in zip(tuples, above, strict=True):
            if cost:
                others = [(x, value, False) for x, value in zip(scope, values, strict=True)]
                self._into.clause([*others, (reached[cost], 1, True)])

    def clause(self, literals: Sequence[Literal], weight: int) -> None:
        if weight == FORBIDDEN:
            self._into.clause(literals)
        elif len(literals) > 1:
            self._into.clause([*literals, (self._levels([weight])[0], 1, True)])
        elif not literals:
            self.constant += weight
        else:
            variable, value, equal = literals[0]
            self.terms[variable, value] += -weight if equal else weight
            self.constant += weight * equal

    def row(self, terms: Terms, bound: int, costs: list[int]) -> None:
        """Each level makes up for one unit of shortfall, and the last for all the rest."""
        paid = costs[: costs.index(FORBIDDEN)] if FORBIDDEN in costs else costs
        widths = [1] * len(paid)
        if paid is costs:
            widths[-1] = max(bound - linear.reach(self._gates, terms)[0] - len(paid) + 1, 1)
        slack = {(bit, 1): width for bit, width in zip(self._levels(paid), widths, strict=True)}
        self._into.row(terms | slack, bound, [FORBIDDEN])

    def _levels(self, costs: list[int]) -> list[int]:
        """A Boolean for reaching each of some rising costs."""
        bits = [self._into.variable() for _ in costs]
        for bit, (below, cost) in zip(bits, pairwise([0, *costs]), strict=True):
            self.terms[bit, 1] = cost - below
        for lower, higher in pairwise(bits):
            self._into.clause([(higher, 1, False), (lower, 1, True)])
        return bits


KEYWORDS = {"cap": entry(Cap, version=3, most=INTEGER, condition=CONDITION, functions=FUNCTIONS)}
