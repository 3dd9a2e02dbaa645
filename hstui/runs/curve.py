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

    def _thin(self) -> None:
        """Keep the last point of each bucket, on a linear and on a logarithmic time axis."""
        span = self.points[-1].elapsed + 1
        last = {
            (
                int(_BUCKETS * point.elapsed / span),
                int(_BUCKETS * math.log1p(100 * point.elapsed) / math.log1p(100 * span)),
            ): point
            for point in self.points[1:]
        }
        self.points = [self.points[0], *last.values()]
