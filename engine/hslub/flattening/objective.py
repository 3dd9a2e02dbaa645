"""An objective as cost functions: tables and soft clauses where it has them, and a linear rest."""

from collections.abc import Sequence
from typing import NamedTuple

from hslub.flattening.forms import weighted
from hslub.flattening.polarity import ABOVE, BELOW, EXACT
from hslub.flattening.terms import Leaf, Node, Term, is_boolean, summands
from hslub.flattening.translation import Translation, disjuncts
from hslub.problem.intension.affine import Affine
from hslub.problem.intension.gates import negate
from hslub.problem.units import Value

_LARGEST_WEIGHT = 1 << 22  # of a table, whose entries are below 2^40
_TABLE_BONUS = 4  # a table of costs is worth so many times the entries of a constraint


class Objective(NamedTuple):
    terms: Sequence[tuple[int, Term]] = ()  # each after the cost of one unit of it
    maximize: bool = False
    decimals: int = 0
    rounding_error: Value = 0

    @classmethod
    def of(cls, term: Term, *, maximize: bool) -> "Objective":
        return cls([(-1 if maximize else 1, term)], maximize)


def charge(into: Translation, objective: Objective, *, exact: bool) -> None:
    """Unless it is `exact`, a solution that is not optimal may be charged too much."""
    linear, waiting = list[tuple[int, Affine]](), [*objective.terms][::-1]
    while waiting:
        cost, term = waiting.pop()
        while isinstance(term, Leaf) and term.name in into.definitions:
            term = into.definitions[term.name]
        compound = isinstance(term, Node) and cost
        if (parts := summands(term)) is not None:
            waiting += [(cost * weight, part) for weight, part in parts[::-1]]
        elif compound and is_boolean(term) and _as_soft_clause(into, cost, term):
            linear.append((min(cost, 0), Affine.number(1)))
        elif (
            compound
            and abs(cost) < _LARGEST_WEIGHT
            and (table := into.table(term, 3, _TABLE_BONUS))
        ):
            into.forms.charge_table(table[0], cost * table[1])
        else:
            linear.append((cost, into.form(term, EXACT if exact else ABOVE if cost > 0 else BELOW)))
    into.forms.charge(weighted(linear))


def _as_soft_clause(into: Translation, cost: int, term: Term) -> bool:
    """If its cheaper truth value is a disjunction of literals."""
    bits = []
    for part, truth in disjuncts(term, cost < 0):
        if (bit := into.plain_literal(part)) is None:
            return False
        bits.append(bit if truth else negate(bit))
    into.forms.clause(bits, abs(cost))
    return True
