"""What a solution makes of a constraint on tasks or on routes, so that it can be drawn."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Span(NamedTuple):
    """A task that runs."""

    variables: Sequence[int]  # those of its start first
    start: int
    end: int
    demand: int


class Timeline(NamedTuple):
    spans: list[Span]
    capacity: int | None  # None if it runs one task at a time


class Leg(NamedTuple):
    """An arc. It is taken if the variable takes the value."""

    tail: int
    head: int
    variable: int
    value: int
    travel: int = 0
    demand: int = 0  # of its head


class Trips(NamedTuple):
    trips: list[list[Leg]]  # each ends where it began
    capacity: int | None = None


Layout = Timeline | Trips


def round_trips(firsts: Iterable[Leg], taken: Iterable[Leg]) -> list[list[Leg]]:
    """From each of the first legs back to its tail."""
    leaving, trips = {leg.tail: leg for leg in taken}, [[leg] for leg in firsts]
    for trip in trips:
        while trip[-1].head != trip[0].tail:
            trip.append(leaving.pop(trip[-1].head))
    return trips
