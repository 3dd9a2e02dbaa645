"""A technique's lower bound against its own seconds, and where that curve is heading."""

import math
from bisect import bisect_right

NEVER = 60  # doublings


class BoundCurve:
    def __init__(self) -> None:
        self._times: list[float] = []  # when the bound rose, thinned out
        self._bounds: list[int] = []

    def add(self, seconds: float, bound: int) -> None:
        if self._times[-2:-1] and seconds < 1.05 * self._times[-2]:
            del self._times[-1], self._bounds[-1]
        self._times.append(seconds)
        self._bounds.append(bound)

    def doublings(self, seconds: float, cutoff: int) -> float:
        """How often its seconds must double until the bound meets the cutoff.

        Each doubling is taken to gain what the last one did. If that was less than the one before
        it, the gains go on shrinking after the next, at half that pace.
        """
        half, quarter = self._at(seconds / 2), self._at(seconds / 4)
        gain, gap = self._bounds[-1] - half, max(cutoff - self._bounds[-1], 0)
        if not gain or gap >= NEVER * gain:
            return NEVER
        if gap <= gain or half - quarter <= gain or self._times[0] >= seconds / 4:
            return gap / gain
        ratio = math.sqrt(gain / (half - quarter))
        if ratio == 1:  # as floats, two large gains are equal
            return gap / gain
        last = 1 - (gap / gain - 1) * (1 - ratio) / ratio  # the geometric series' last term
        return min(1 + math.log(last, ratio), NEVER) if last > 0 else NEVER

    def _at(self, seconds: float) -> int:
        return self._bounds[max(bisect_right(self._times, seconds), 1) - 1]
