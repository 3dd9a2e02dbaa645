"""Rules that cannot all hold, in a problem with integers.

The rules are divided into groups, and a solver that is kept finds which groups conflict. Those
are divided again, until each group is one rule.
"""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from hslub.oracles.learning.kept import KeptSolver
from hslub.oracles.shrinking import Check, Conflict
from hslub.problem.functions import Function

_CONFLICTS = 100_000  # for all the groups, and a twentieth of that for each try at dropping some
_GROUPS = 32


def shrink_by_groups(
    conflict: Conflict,
    domains: Sequence[int],
    rules: Sequence[Sequence[Function]],
    tick: Callable[[], None],
) -> None:
    count = _GROUPS
    while len(conflict.rules) > count:
        groups = [own.tolist() for own in np.array_split(conflict.rules, count)]
        coarse = Conflict(range(count))
        whole = [[function for rule in group for function in rules[rule]] for group in groups]
        try:
            _shrink(coarse, domains, whole, tick)
        finally:
            conflict.rules = [rule for group in coarse.rules for rule in groups[group]]
            conflict.confirmed |= coarse.confirmed
            conflict.absent = coarse.absent
        if not coarse.confirmed:
            return
        count = max(_GROUPS, 2 * len(coarse.rules))
    _shrink(conflict, domains, rules, tick)


def _shrink(
    conflict: Conflict,
    domains: Sequence[int],
    rules: Sequence[Sequence[Function]],
    tick: Callable[[], None],
) -> None:
    solver = KeptSolver(tick)
    solver.add_variables(domains)
    parts = {rule: solver.add(rules[rule]) for rule in conflict.rules}

    def within(conflicts: int) -> Check:
        def check(some: list[int]) -> Collection[int] | bool:
            answer = solver.solve(
                parts=map(parts.__getitem__, some), minimise=False, conflicts=conflicts
            )
            if answer.solution is not None or not answer.proved:
                return answer.solution is not None
            return [rule for rule in some if parts[rule] in answer.parts]

        return check

    if conflict.confirm(within(_CONFLICTS)):
        conflict.shrink(within(_CONFLICTS // 20))
