"""An automaton over a user's states and values, as a `wregular` function."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count
from typing import Any

from hslub.problem.errors import InputError
from hslub.problem.intension import catalogue
from hslub.problem.intension.base import Intension
from hslub.problem.intension.circuit import Amount
from hslub.problem.names import Label
from hslub.problem.scale import Scale
from hslub.problem.signed import INFINITE
from hslub.problem.variables import Scope, Variables, listed

Arc = tuple[Hashable, Label, Hashable, int]


def arcs_of(transitions: Iterable[Sequence[Any]], scale: Scale) -> list[Arc]:
    expected = "a transition must be (state, value, next state), with a cost or without"
    arcs = []
    for transition in transitions:
        if len(items := listed(transition, expected)) not in (3, 4):
            raise InputError(f"{expected}, not {transition!r}")
        if (cost := scale.one(items[3]) if items[3:] else 0) != INFINITE:
            arcs.append((items[0], items[1], items[2], cost))
    return arcs


def automaton(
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
