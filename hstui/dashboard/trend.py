"""Whether waiting has been paying, in one line. It reports the past, and predicts nothing.

The present gap is held against its mean over the middle third of the run. The first solutions and
bounds are always poor and soon improved; and a large step fades out of a mean, a little at a time.
"""

from hslub.appkit import Value
from hstui.dashboard.panel import Panel, Row, fit, length
from hstui.runs.state import RunState
from hstui.wording import number, rough

_YOUNGEST = 10.0  # seconds of solving, before anything is said
_WORTHWHILE = 0.1  # of the gap
_SAMPLES = 50


class Trend(Panel):
    """Shows the verdict, with the longest account of it that fits."""

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state = state

    def draw(self, width: int, height: int) -> list[Row]:
        state = self._state
        if state.proved or ((state.listed or state.has_goals) and state.lower == state.upper):
            return []
        verdict, accounts = judged(state)
        done = max((each.done for each in state.techniques if each.done is not None), default=None)
        searches = [""] if done is None else [f" Search tree {percent(done)} done.", ""]
        for account in accounts:
            for search in searches:
                row: Row = [(verdict, "strong"), (f" {account}", "plain"), (search, "muted")]
                if length(row) <= width:
                    return [row]
        return [[(fit(verdict, width), "strong")]]


def judged(state: RunState) -> tuple[str, list[str]]:
    """A verdict, and what it rests on at several lengths, the longest first."""
    now, since = state.curve_time, state.curve_time / 3
    if now < _YOUNGEST:
        return "It is too early to tell whether waiting pays.", [""]
    moved = max(
        (state.lower_moved or 0) - state.curve_began,
        (state.upper_moved or 0) - state.curve_began,
        0,
    )
    still = f"Neither bound has moved for {rough(now - moved)}"
    if moved <= since:
        return "Waiting has not paid.", [
            f"{still}, {percent(1 - moved / now)} of the run.",
            f"{still}.",
        ]
    before = state.curve.at(since)
    costs, bounds = (before.upper, state.upper), (before.lower, state.lower)
    costs, bounds = (bounds, costs) if state.manifest.maximize else (costs, bounds)
    if costs[1] is None:
        return "No solution yet.", [
            f"In the last {rough(now - since)} {_change('bound', *bounds)}."
        ]
    if bounds[1] is None:
        return "No bound yet.", [f"In the last {rough(now - since)} {_change('cost', *costs)}."]
    times = (since * (1 + (step + 0.5) / _SAMPLES) for step in range(_SAMPLES))
    shares = [state.curve.closed(time, now) for time in times]
    closed = sum(1 if share is None else share for share in shares) / _SAMPLES
    gap = f"The gap is {percent(closed)} narrower than in mid-run."
    verdict = "Waiting has paid." if closed >= _WORTHWHILE else "Waiting has paid little."
    return verdict, [f"{gap} {still}.", gap] if now - moved >= _YOUNGEST else [gap]


def _change(name: str, before: Value | None, now: Value | None) -> str:
    if before == now:
        return f"the {name} did not move"
    origin = "" if before is None else f" from {number(before)}"
    return f"the {name} went{origin} to {number(now)}"


def percent(share: float) -> str:
    """It reads 0% or 100% only if it is so."""
    if 0 < share < 0.001:
        return "<0.1%"
    return f"{100 * share:.1f}%" if 0 < share < 0.1 else f"{int(100 * share + 1e-9)}%"
