"""An automaton over a user's states and values, as a `wregular` function."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count
from typing import Any

from hslub.kernels.arrays import Ints
from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Intension
from hslub.problem.intension.gates import Amount
from hslub.problem.ledger import Charge, Ledger, Part
from hslub.problem.names import Label
from hslub.problem.signed import INFINITE
from hslub.problem.variables import Scope, Variables, listed

Arc = tuple[Hashable, Label, Hashable, int]


def arcs_of(transitions: Iterable[Sequence[Any]]) -> list[list[Any]]:
    expected = "a transition must be (state, value, next state), with a cost or without"
    given = [[*listed(each, expected)] for each in listed(transitions, expected, ordered=False)]
    if odd := [items for items in given if len(items) not in (3, 4)]:
        raise InputError(f"{expected}, not {tuple(odd[0])!r}")
    return given


def add_automaton(
    variables: Variables,
    scope: Scope,
    ends: tuple[Hashable, list[Hashable]],
    given: list[list[Any]],
    name: str,
    ledger: Ledger,
    penalty: object,
) -> None:
    """Its costs are those of the transitions, and then the penalty."""
    price = ledger.penalty(penalty)
    shape = variables.shape(scope)
    if fault := limits.domain_fault(max(shape)):
        raise InputError(f"an automaton lists its variables' values, and {fault}")
    if price is not None:  # each transition may then be followed on any value
        width = max(shape) if variables.alike(scope) else sum(shape)
        limits.require_few(len(given) * width, "transitions", "use fewer values, or no penalty")

    def make(scaled: Ints) -> list[Part]:
        *costs, paid = scaled.tolist()
        own = zip(given, costs, strict=True)
        arcs = [(*items[:3], cost) for items, cost in own if cost != INFINITE]
        amount = math.inf if price is None else abs(paid)
        return [_automaton(variables, scope, ends, arcs, amount, name)]

    costs = ledger.costs([*(items[3] if items[3:] else 0 for items in given), price or 0])
    ledger.charge(
        Charge(costs, make, lambda s: 2 * len(scope) * s.max(), largest=lambda s: 2 * s.max())
    )


def _automaton(
    variables: Variables,
    scope: Scope,
    ends: tuple[Hashable, list[Hashable]],
    arcs: list[Arc],
    penalty: Amount,
    name: str,
) -> tuple[Intension, int]:
    """And the constant taken out of it. Where domains differ, each variable has its own states."""
    start, accepting = ends
    known = {start, *(state for source, _, target, _ in arcs for state in (source, target))}
    if unknown := [state for state in accepting if state not in known]:
        raise InputError(f"no transition has the accepting state {unknown[0]!r}")
    alike, least = variables.alike(scope), min([0, *(arc[3] for arc in arcs)])
    layers = [max(scope, key=lambda x: variables.domains[x].size)] if alike else scope
    numbers = defaultdict[tuple[int, Hashable], int](count().__next__)
    costs: dict[tuple[int, int, int], int] = {}
    for source, label, target, cost in arcs:
        spelled = dict(variables.takers(scope, label))
        for layer, variable in enumerate(layers):
            origin, goal = numbers[layer, source], numbers[layer + (not alike), target]
            prices = {spelled[variable]: 0} if variable in spelled else {}
            if penalty < math.inf:
                values = range(variables.domains[variable].size)
                prices = dict.fromkeys(values, int(penalty)) | prices
            for value, price in prices.items():
                key, total = (origin, value, goal), cost - least + price
                costs[key] = min(total, costs.get(key, total))
    starts = [[numbers[0, start], 0]]
    finals = [[numbers[len(scope) * (not alike), state], 0] for state in dict.fromkeys(accepting)]
    rows = [[*key, cost] for key, cost in costs.items()]
    params = {"nb_states": len(numbers), "starts": starts, "ends": finals, "transitions": rows}
    function = catalogue.made("wregular", scope, variables.shape(scope), name, **params)
    return function, least * len(scope)
