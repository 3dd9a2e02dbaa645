"""Whether to wait: how much of the gap closed lately, and how far a search has come."""

from hstui.dashboard.panel import Panel, Row, length
from hstui.runs.state import RunState

WINDOWS = {60: "1m", 600: "10m", 3600: "1h"}
"""Seconds of recent time, and their names."""


class Trend(Panel):
    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state = state

    def draw(self, width: int, height: int) -> list[Row]:
        state, row = self._state, Row()
        if state.proved or (state.listed and state.lower == state.upper):
            return []
        for seconds, name in WINDOWS.items():
            if (share := state.curve.closed(state.elapsed - seconds, state.elapsed)) is not None:
                row += [(f" {name} ", "muted"), (f"{percent(share)} ", "strong")]
        row = [("gap closed in the last", "muted"), *(row or [(" 1m: too early", "muted")])]
        if searches := [(t.done, t.name) for t in state.techniques if t.done is not None]:
            search: Row = [("  search done ", "muted"), (percent(max(searches)[0]), "strong")]
            row += search if length(row) + length(search) <= width else []
        return [row]


def percent(share: float) -> str:
    """It reads 0% or 100% only if it is so."""
    if 0 < share < 0.001:
        return "<0.1%"
    return f"{100 * share:.1f}%" if 0 < share < 0.1 else f"{int(100 * share + 1e-9)}%"
