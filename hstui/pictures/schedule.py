"""Tasks by resource, in lanes where several run at once."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hslub.appkit.pictures import Span, Timeline, parts_of, undated
from hstui.pictures.breakdown import Breakdown
from hstui.wording import printable


class Bar(NamedTuple):
    label: str
    job: int  # tasks whose names begin alike share it, for their colour
    span: Span


class Lane(NamedTuple):
    resource: str  # empty but for its first lane
    bars: list[Bar]  # in the order of time


class Schedule(NamedTuple):
    lanes: list[Lane]
    start: int
    end: int
    breakdown: Breakdown
    title: str = "schedule"


def schedule_of(breakdown: Breakdown, timelines: Sequence[tuple[str, Timeline]]) -> Schedule:
    spans = [span for _, timeline in timelines for span in timeline.spans]
    names = _names(breakdown, sorted({span.variables[0] for span in spans if span.variables}))
    jobs = {job: at for at, job in enumerate(dict.fromkeys(parts[0] for parts in names.values()))}
    uses, seen, lanes = Counter(name for name, _ in timelines), Counter[str](), []

    def bar(span: Span) -> Bar:
        parts = names[span.variables[0]] if span.variables else ["fixed"]
        return Bar(printable(",".join(parts)), jobs.get(parts[0], len(jobs)), span)

    for name, (own, capacity) in timelines:
        seen[name] += 1
        title = name if uses[name] == 1 and name else f"{name or 'resource'} {seen[name]}"
        title = printable(title) + f" (of {capacity})" * (capacity is not None)
        for place, lane in enumerate(_packed(own) or [[]]):
            lanes.append(Lane("" if place else title, [*map(bar, lane)]))
    start = min((span.start for span in spans), default=0)
    end = max((span.end for span in spans), default=start + 1)
    return Schedule(lanes, 0 if 0 <= start <= end // 4 else start, end, breakdown)


def _names(breakdown: Breakdown, variables: list[int]) -> dict[int, list[str]]:
    """In parts, without a beginning that all share, such as "start"."""

    def words(variable: int) -> Iterator[str]:
        stem, parts = parts_of(breakdown.problem.variable_name(variable))
        return filter(None, (str(undated(part)) for part in (stem, *parts)))

    names = {variable: [*words(variable)] for variable in variables}
    while len({own[0] for own in names.values()}) == 1 and min(map(len, names.values())) > 1:
        names = {variable: own[1:] for variable, own in names.items()}
    return names


def _packed(spans: list[Span]) -> list[list[Span]]:
    """Each goes to the first lane that is free."""
    lanes, free, busy = list[list[Span]](), list[int](), list[tuple[int, int]]()
    for span in sorted(spans, key=lambda span: span.start):
        while busy and busy[0][0] <= span.start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if (lane := heapq.heappop(free) if free else len(lanes)) == len(lanes):
            lanes.append([])
        lanes[lane].append(span)
        heapq.heappush(busy, (span.end, lane))
    return lanes
