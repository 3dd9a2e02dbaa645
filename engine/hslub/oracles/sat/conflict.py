"""Rules that cannot all hold, by counting and by SAT."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import compress

import numpy as np

from hslub.kernels.arrays import Rows, lengths, some_rows, starts, sums
from hslub.network.clausal import ClausalForm
from hslub.network.levels import BITS, Levels
from hslub.network.network import Network
from hslub.network.program import constraints
from hslub.oracles.learning.conflict import shrink_by_groups
from hslub.oracles.sat.encoding import encode
from hslub.oracles.sat.engine import Engine
from hslub.oracles.shortage import Shortage
from hslub.oracles.shrinking import Check, Conflict
from hslub.problem.bulk import bulk_of, clauses_of, packed_clauses, packed_rows
from hslub.problem.functions import FORBIDDEN, Clause, ClauseLists, Decomposition, Function, Table
from hslub.problem.integers import integer_variables
from hslub.problem.problem import Problem

_CONFLICTS = 300_000  # to find a conflict
_CONFLICTS_PER_TRY = 1000  # at dropping some rules
_SLICES = 1000  # of work, for one linear program

Rules = Sequence[Sequence[Function]]


def seek(
    conflict: Conflict, domains: Sequence[int], rules: Rules, tick: Callable[[], None]
) -> None:
    """Confirm it and shrink it, as far as the oracles can within their budgets."""
    functions = [function for rule in conflict.rules for function in rules[rule]]
    if integer_variables(Problem("", tuple(domains), functions), tick, small=False).any() or not (
        found := _violations(domains, rules, conflict.rules, tick)
    ):
        shrink_by_groups(conflict, domains, rules, tick)
        return
    if len(found[0].network.rows.bounds) and conflict.confirm(counting := _counting(*found, tick)):
        conflict.shrink(counting)
        found = _violations(domains, rules, conflict.rules, tick)
        assert found
    within = _by_sat(*found, tick)
    if conflict.confirm(partial(within, _CONFLICTS)):
        conflict.shrink(partial(within, _CONFLICTS_PER_TRY))


def _by_sat(
    form: ClausalForm, owners: list[int], tick: Callable[[], None]
) -> Callable[[int, list[int]], Collection[int] | bool]:
    """A `Check`, given a budget of conflicts. `owners` has the rule behind each term."""
    parts, count = encode(form, tick)
    engine = Engine("minisat22", tick)
    for part in parts:
        engine.load(part.lists())
    for term, owner in enumerate(owners, form.network.size):
        engine.add([-(count + 1 + owner), -form.literal_of[term << BITS | 1]])

    def check(conflicts: int, some: list[int]) -> Collection[int] | bool:
        answer = engine.solve([count + 1 + rule for rule in some], conflicts)
        return [each - count - 1 for each in engine.failed()] if answer is False else bool(answer)

    return check


def _counting(form: ClausalForm, owners: list[int], tick: Callable[[], None]) -> Check:
    """It finds the rules that conflict even in fractions."""
    shortage, first = Shortage(form, constraints(form, tick), tick), form.network.size
    literals = np.array([form.literal_of[(first + at) << BITS | 1] for at in range(len(owners))])
    rules = np.array(owners)

    def check(some: list[int]) -> Collection[int] | bool:
        refuted = shortage.refutes(literals[kept := np.isin(rules, some)], _SLICES, lambda: False)
        return refuted and {*rules[kept & shortage.blamed(literals)].tolist()}

    return check


def _violations(
    domains: Sequence[int], rules: Rules, chosen: list[int], tick: Callable[[], None]
) -> tuple[ClausalForm, list[int]] | None:
    """A network that charges 1 for whatever is forbidden, and the rule behind each term.

    None if that would take integers or natives.
    """
    parts = Decomposition(domains, tick)
    tables, clauses = list[tuple[int, Table]](), list[tuple[int, Clause]]()
    stated = list[int]()  # by row, its rule
    for index, function in ((rule, function) for rule in chosen for function in rules[rule]):
        tick()
        parts.tables, parts.clauses = [], ClauseLists()
        function.decompose(parts)
        if parts.integers or parts.natives:
            return None
        for table in parts.tables:
            if (hard := table.costs == FORBIDDEN).any() and table.scope:
                tables.append((index, Table(table.scope, hard.astype(np.int64))))
            elif hard.any():
                clauses.append((index, Clause((), 1)))
        for clause in clauses_of(packed_clauses(parts.clauses)):
            if clause.weight == FORBIDDEN:
                clauses.append((index, Clause(clause.literals, 1)))
        stated += [index] * (len(parts.rows.sizes) - len(stated))
    sizes = np.array([*parts.domains, 2])  # one variable more, so that there is at least one
    bulk = bulk_of([function for _, function in (*tables, *clauses)], parts.domains)
    rows = packed_rows(parts.rows)
    allowed = sums(rows.costs != FORBIDDEN, rows.offsets)
    hard, ones = allowed < lengths(rows.offsets), np.ones_like(allowed)
    rows = some_rows(Rows(*rows[:4], rows.bounds - allowed, starts(ones), ones), hard)
    network = Network(sizes, np.zeros(sizes.sum(), np.int64), *bulk[:2], rows, 0, 2)
    owners = [*(index for index, _ in (*tables, *clauses)), *compress(stated, hard)]
    return ClausalForm(network, Levels(network)), owners
