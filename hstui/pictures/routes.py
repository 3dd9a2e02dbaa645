"""Round trips by the names of their stops, with their lengths and loads."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from hslub import Problem
from hslub.appkit import Value
from hslub.appkit.functions import domain_of
from hslub.appkit.pictures import Leg, Trips, parts_of, undated
from hstui.pictures.breakdown import Breakdown
from hstui.wording import count, number, printable


class Stop(NamedTuple):
    name: str
    variable: int  # that leads to it
    distance: Value  # from the beginning of its route


class Route(NamedTuple):
    title: str
    stops: list[Stop]  # the last is where it began
    load: int
    capacity: int | None
    measured: bool  # whether its legs have lengths, or else count 1 each

    @property
    def figures(self) -> str:
        text = count(len(self.stops) - 1, "stop")
        text += f", length {number(self.stops[-1].distance)}" * self.measured
        return text + (f", load {self.load:,} of {self.capacity:,}" if self.capacity else "")


class Routes(NamedTuple):
    routes: list[Route]
    breakdown: Breakdown
    title: str = "routes"


def routes_of(breakdown: Breakdown, drawn: Sequence[tuple[str, Trips]]) -> Routes:
    """A leg is as long as what its variable alone costs, or without costs, as its travel time."""
    problem, paid, routes = breakdown.problem, Counter[int](), list[Route]()
    for index, cost in breakdown.costs.items():
        if len(scope := breakdown.scope(index)) == 1:
            paid[scope[0]] += cost
    for name, (trips, capacity) in drawn:
        legs = [leg for trip in trips for leg in trip]
        names = _node_names(problem, legs)
        priced, timed = any(paid[leg.variable] for leg in legs), any(leg.travel for leg in legs)
        for trip in trips:
            stops, total = [], 0
            for leg in trip:
                total += paid[leg.variable] if priced else leg.travel if timed else 1
                distance = problem.units.amount(total) if priced else total
                stops.append(Stop(printable(names[leg.head]), leg.variable, distance))
            title = name if name and len(trips) == 1 else f"{name or 'route'} {len(routes) + 1}"
            load = sum(leg.demand for leg in trip)
            routes.append(Route(printable(title), stops, load, capacity, priced or timed))
    return Routes(routes, breakdown)


def _node_names(problem: Problem, legs: list[Leg]) -> dict[int, str]:
    """A successor's value names the next node, and an arc's variable has both ends in its name.
    Where neither tells the nodes apart, they go by their numbers in the order of the arcs."""
    values = [problem.value_name(leg.variable, leg.value) for leg in legs]
    successors = _consistent([(leg.head, value) for leg, value in zip(legs, values, strict=True)])
    if successors and not all(domain_of(problem, leg.variable).is_binary for leg in legs):
        return successors
    parts = [
        [str(undated(p)) for p in parts_of(problem.variable_name(leg.variable))[1]] for leg in legs
    ]
    for place in range(-1, -min(map(len, parts), default=0), -1):
        heads = [(leg.head, own[place]) for leg, own in zip(legs, parts, strict=True)]
        tails = [(leg.tail, own[place - 1]) for leg, own in zip(legs, parts, strict=True)]
        if names := _consistent(heads + tails):
            return names
    return {leg.head: f"#{leg.head}" for leg in legs}


def _consistent(pairs: list[tuple[int, str]]) -> dict[int, str] | None:
    names = dict(pairs)
    return names if len(names) == len({*pairs}) == len({*names.values()}) else None
