"""Routes that begin and end at node 0, the depot, and between them visit every other node once."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hslub.problem import limits
from hslub.problem.errors import InputError
from hslub.problem.functions import Terms
from hslub.problem.intension import linear
from hslub.problem.intension.base import Call, Intension
from hslub.problem.intension.gates import Amount, Gates
from hslub.problem.intension.parameters import INTEGER, NATURAL, VALUE, VARIABLE, Many, entry
from hslub.problem.layouts import Leg, Trips, round_trips

_TIGHTENINGS = 3  # passes over the windows


class Stop(NamedTuple):
    demand: int
    earliest: int
    latest: int


class Arc(NamedTuple):
    tail: int
    head: int
    travel: int
    variable: int  # it is taken if this takes the value
    value: int


class Routes(Intension):
    """A stop whose loop is taken is left out. A route's demands add up to the capacity at most.

    A vehicle leaves at the depot's earliest time, and waits wherever it is early. It must reach
    each node by that one's latest time.
    """

    def __init__(self, call: Call) -> None:
        super().__init__(call)
        self.vehicles, self.capacity = call.params["vehicles"], call.params["capacity"]
        self.stops = [Stop(*node) for node in call.params["nodes"]]
        self.arcs = [Arc(*own, *pair) for *own, pair in call.params["arcs"]]
        for tail, head, _, variable, value in self.arcs:
            self.check_value(variable, value)
            if (node := max(tail, head)) >= len(self.stops):
                raise InputError(f"node {node} is out of range: it has {len(self.stops)}")
            if not node:
                raise InputError("the depot cannot have an arc to itself")
        sizes = [self.capacity, *(abs(n) for own in self.stops for n in own)]
        if 2 * max(sizes + [arc.travel for arc in self.arcs]) >= limits.LARGEST_RANGE:
            raise InputError("its times and loads must be below 2^30: use a larger unit")
        if self.stops and self.stops[0].demand:
            raise InputError("the depot cannot have a demand")

    @property
    def enumerated(self) -> Iterable[int]:
        return self.scope

    def amount(self, assignment: Sequence[int]) -> Amount:
        taken = [arc for arc in self.arcs if assignment[arc.variable] == arc.value]
        stops, departures = [*range(1, len(self.stops))], [arc for arc in taken if not arc.tail]
        for ends in (arc.tail for arc in taken), (arc.head for arc in taken):
            if sorted(filter(None, ends)) != stops:
                return math.inf
        leaving = {arc.tail: arc for arc in taken if arc.tail not in (0, arc.head)}
        for arc in departures:
            load, time = 0, self.stops[0].earliest
            while True:
                stop = self.stops[arc.head]
                load, time = load + stop.demand, max(time + arc.travel, stop.earliest)
                if load > self.capacity or time > stop.latest:
                    return math.inf
                if not arc.head:
                    break
                arc = leaving.pop(arc.head)
        return math.inf if leaving or len(departures) > self.vehicles else 0

    def layout(self, assignment: Sequence[int]) -> Trips:
        legs = [
            Leg(tail, head, variable, value, travel, self.stops[head].demand)
            for tail, head, travel, variable, value in self.arcs
            if assignment[variable] == value
        ]
        return Trips(
            round_trips((leg for leg in legs if not leg.tail), legs), self.capacity or None
        )

    def encode(self, gates: Gates) -> None:
        stops, arcs = _usable(self.stops, self.arcs, self.capacity)
        for arc in {*self.arcs}.difference(arcs):
            gates.require((arc.variable, arc.value, False))
        leaving, entering = ([Counter[tuple[int, int]]() for _ in stops] for _ in "io")
        for tail, head, _, variable, value in arcs:
            leaving[tail][variable, value] += 1
            entering[head][variable, value] += 1
        for degree in leaving[1:] + entering[1:]:
            linear.charge_outside(gates, dict(degree), 1, 1)
        if not (links := [arc for arc in arcs if arc.tail != arc.head]):
            return
        linear.charge_outside(gates, dict(leaving[0]), 0, self.vehicles)
        optional = {arc.tail for arc in arcs if arc.tail == arc.head}
        operands = (
            (_switch(arc), 0, (*arc[:3], *stops[arc.head], arc.head in optional)) for arc in links
        )
        gates.into.native("routes", operands, self.capacity)
        if sum(stop.demand for stop in stops) > self.capacity:
            loads = [(min(stop.demand, self.capacity), self.capacity) for stop in stops]
            steps = [arc._replace(travel=stops[arc.head].demand) for arc in links]
            _accumulate(gates, loads, steps)
        if any(stops[a.tail].latest + a.travel > stops[a.head].earliest for a in links):
            _accumulate(gates, [(stop.earliest, stop.latest) for stop in stops], links)


def _switch(arc: Arc) -> Terms:
    return {(arc.variable, arc.value): 1}


def _usable(stops: list[Stop], arcs: list[Arc], capacity: int) -> tuple[list[Stop], list[Arc]]:
    """Narrower windows, and the arcs that their ends' windows and demands allow."""

    def fits(arc: Arc) -> bool:
        tail, head = stops[arc.tail], stops[arc.head]
        in_time = max(tail.earliest + arc.travel, head.earliest) <= head.latest
        return arc.tail == arc.head or (in_time and tail.demand + head.demand <= capacity)

    for _ in range(_TIGHTENINGS):
        arcs = [*filter(fits, arcs)]
        first, last = [math.inf] * len(stops), [-math.inf] * len(stops)
        for tail, head, travel, _, _ in arcs:
            if tail != head:
                first[head] = min(first[head], stops[tail].earliest + travel)
                last[tail] = max(last[tail], stops[head].latest - travel)
        stops = (
            stops[:1]
            + [
                Stop(demand, int(max(earliest, low)), int(min(latest, high)))
                if max(earliest, low) <= min(latest, high)
                else Stop(capacity + 1, earliest, earliest)  # which no arc fits
                for (demand, earliest, latest), low, high in zip(
                    stops[1:], first[1:], last[1:], strict=True
                )
            ]
        )
    return stops, [*filter(fits, arcs)]


def _accumulate(gates: Gates, ranges: list[tuple[int, int]], arcs: list[Arc]) -> None:
    """Each stop gets an integer in its range, which grows by `travel` along the arcs taken. The
    depot is at the low end of its range on leaving, and one more node at the high end on return."""
    into, (leaves, returns), last = gates.into, ranges[0], len(ranges)
    inner = [(into.number(into.integer(high - low + 1)), low) for low, high in ranges[1:]]
    nodes = [(*node, (0, 0, 0)) for node in (({}, leaves), *inner, ({}, returns))]
    switches = [(_switch(arc), 0, (arc.tail, arc.head or last, arc.travel)) for arc in arcs]
    into.native("precedence", [*nodes, *switches], len(nodes))


KEYWORDS = {
    "routes": entry(
        Routes,
        version=3,
        vehicles=NATURAL,
        capacity=NATURAL,
        nodes=Many((NATURAL, INTEGER, INTEGER)),
        arcs=Many((NATURAL, NATURAL, NATURAL, (VARIABLE, VALUE))),
    )
}
