"""The plot's axes: from values to rows, and from columns to times."""

import math
from decimal import Decimal

from hslub.appkit import Value
from hstui.wording import duration, number, short

_MINUTES = (1, 1.5, 2, 3, 4, 6, 8, 10, 15, 20, 30, 40)
_HOURS = (1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 36, 48, 72, 96)
_SPANS = (4, 6, 10, 20, 30, 40, *(60 * m for m in _MINUTES), *(3600 * h for h in _HOURS))
_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_LONG_STEPS = tuple(3600 * hours for hours in (1, 2, 4, 6, 12, 24, 48, 168, 720, 8760))
_DECADES = (0.1, 1, 10, 60, 600, 3600, 36000, 86400, 864000)
_FIRST_INSTANT = 0.02  # seconds: where a logarithmic time axis stops being linear


class ValueAxis:
    """Rows count from 0 at the bottom. The scale is linear if that shows the present gap.

    Otherwise the gap gets a third of the rows, and what lies outside it is drawn by the logarithm
    of its distance. Only differences become floats, so 19-digit costs that differ by 1 stay apart.
    """

    def __init__(self, values: set[Value], lower: Value, upper: Value, rows: int) -> None:
        self.low, self.high = min(values), max(values)
        self._lower, self._upper = lower, upper
        top, extent, gap = rows - 1, float(self.high - self.low), float(upper - lower)
        below, above = float(lower - self.low), float(self.high - upper)
        outside = [float(max(lower - value, value - upper)) for value in values]
        self._unit = gap or min((each for each in outside if each > 0), default=1.0)
        self.compressed = top >= 4 and 4 * self._unit < extent
        if not extent:
            self._lower_row = self._upper_row = top // 2
        elif self.compressed:
            spare = top - (max(2, top // 3) if gap else 0)
            under = round(spare * self._far(below) / (self._far(below) + self._far(above)))
            self._lower_row = min(max(under, below > 0), spare - (above > 0))
            self._upper_row = self._lower_row + top - spare
        else:
            self._lower_row = round(top * below / extent)
            self._upper_row = round(top * (below + gap) / extent)
            if gap and top and self._lower_row == self._upper_row:
                self._lower_row = min(self._lower_row, top - 1)
                self._upper_row = self._lower_row + 1
        self._sides = ((below, self._lower_row), (above, top - self._upper_row))

    def row(self, value: Value) -> int:
        if value < self._lower:
            return self._lower_row - self._offset(float(self._lower - value), *self._sides[0])
        if value > self._upper:
            return self._upper_row + self._offset(float(value - self._upper), *self._sides[1])
        if value == self._lower:
            return self._lower_row
        share = float(value - self._lower) / float(self._upper - self._lower)
        return self._lower_row + round(share * (self._upper_row - self._lower_row))

    def round_value(self, row: int) -> Value | None:
        """The roundest value that is drawn on this row, if there is one."""
        if self.low == self.high:
            return None
        if row < self._lower_row:
            near = -self._distance(self._lower_row - row, *self._sides[0])
        elif row > self._upper_row:
            beyond = self._distance(row - self._upper_row, *self._sides[1])
            near = float(self._upper - self._lower) + beyond
        else:
            share = (row - self._lower_row) / max(self._upper_row - self._lower_row, 1)
            near = share * float(self._upper - self._lower)
        target = Decimal(self._lower) + Decimal(near)
        finest = int(Decimal(self._lower).as_tuple().exponent)
        for exponent in range(Decimal(self.high - self.low).adjusted() + 1, finest - 1, -1):
            rounded = int(target.scaleb(-exponent).to_integral_value())
            digits = rounded * int(10 ** (exponent - finest))
            value = digits if isinstance(self._lower, int) else Decimal(digits).scaleb(finest)
            if self.low < value < self.high and self.row(value) == row:
                return value
        return None

    def label(self, value: Value, *, relative: bool) -> str:
        """In full; or, where that is too wide, as a distance from the present lower bound."""
        if not relative:
            return number(value)
        distance = float(value - self._lower)
        return f"{'+' if distance >= 0 else '-'}{short(abs(distance))}"

    def _far(self, distance: float) -> float:
        return math.log1p(distance / self._unit)

    def _offset(self, distance: float, extent: float, rows: int) -> int:
        if self.compressed:
            return round(rows * self._far(distance) / self._far(extent))
        return round(rows * distance / extent)

    def _distance(self, offset: int, extent: float, rows: int) -> float:
        if self.compressed:
            return self._unit * math.expm1(self._far(extent) * offset / rows)
        return extent * offset / rows


class TimeAxis:
    """While a run is live the axis ends at a round time, so it changes only now and then."""

    def __init__(self, elapsed: float, columns: int, *, live: bool, logarithmic: bool) -> None:
        self.start, self.span = 0.0, max(elapsed, 0.001)
        if live:
            weeks = math.ceil(elapsed / 604800 + 1e-9) * 604800
            self.span = next((span for span in _SPANS if span > elapsed), weeks)
        self._columns = columns
        self._logarithmic = logarithmic

    def middle_of(self, column: int) -> float:
        share = (column + 0.5) / self._columns
        if self._logarithmic:
            return _FIRST_INSTANT * math.expm1(share * math.log1p(self.span / _FIRST_INSTANT))
        return share * self.span

    def column(self, seconds: float) -> int:
        share = seconds / self.span
        if self._logarithmic:
            share = math.log1p(seconds / _FIRST_INSTANT) / math.log1p(self.span / _FIRST_INSTANT)
        return min(int(share * self._columns), self._columns - 1)

    def ticks(self) -> list[tuple[int, str]]:
        """Round times, each with its column."""
        times: list[float] = [0, *_DECADES]
        if not self._logarithmic:
            least = self.span / max(min(self._columns // 8, 10), 1)
            step = next((step for step in (*_STEPS, *_LONG_STEPS) if step >= least), self.span)
            times = [step * place for place in range(int(self.span / step + 1e-9) + 1)]
        return [(self.column(time), duration(time)) for time in times if time <= self.span * 1.001]


class RecentAxis(TimeAxis):
    """The last `window` seconds. It moves a whole column at a time, so the picture holds still."""

    def __init__(self, elapsed: float, columns: int, window: float) -> None:
        super().__init__(window, columns, live=False, logarithmic=False)
        self.start = math.ceil(elapsed * columns / window) * window / columns - window

    def middle_of(self, column: int) -> float:
        return self.start + super().middle_of(column)

    def column(self, seconds: float) -> int:
        return super().column(seconds - self.start)

    def ticks(self) -> list[tuple[int, str]]:
        marks = [(0.0, f"-{duration(self.span)}"), (0.5, f"-{duration(self.span / 2)}"), (1, "now")]
        return [(self.column(self.start + share * self.span), label) for share, label in marks]
