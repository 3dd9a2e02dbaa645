"""The bounds over time, in bounded memory."""

import math
from bisect import bisect_right
from typing import NamedTuple

from hslub.appkit import Value

_MOST_POINTS = 4000
_BUCKETS = 1000


class Point(NamedTuple):
    elapsed: float
    lower: Value | None
    upper: Value | None


class Curve:
    """A step function. Once it has many steps, those too close to draw apart are merged."""

    def __init__(self) -> None:
        self.points: list[Point] = []

    def add(self, point: Point) -> None:
        if self.points and point.elapsed < self.points[-1].elapsed:
            point = point._replace(elapsed=self.points[-1].elapsed)
        self.points.append(point)
        if len(self.points) > _MOST_POINTS:
            self._thin()

    def at(self, elapsed: float) -> Point:
        index = bisect_right(self.points, elapsed, key=lambda point: point.elapsed)
        return self.points[index - 1] if index else Point(elapsed, None, None)

    def closed(self, since: float, until: float) -> float | None:
        """The share of the gap at one time that was gone by the other; None if there was none."""
        (_, low, high), (_, lower, upper) = self.at(since), self.at(until)
        if low is None or high is None or lower is None or upper is None or low == high:
            return None
        return float(high - low - upper + lower) / float(high - low)

    def _thin(self) -> None:
        """Keep the last point of each bucket: linear, and logarithmic from either end."""
        span = self.points[-1].elapsed + 1
        last = {
            (
                int(_BUCKETS * point.elapsed / span),
                int(_BUCKETS * math.log1p(100 * point.elapsed) / math.log1p(100 * span)),
                int(_BUCKETS / 5 * math.log(span - point.elapsed) / math.log1p(span)),
            ): point
            for point in self.points[1:]
        }
        self.points = [self.points[0], *last.values()]
