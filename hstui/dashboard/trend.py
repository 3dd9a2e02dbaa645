"""Whether waiting has been paying, in one line. It reports the past, and predicts nothing.

Only the latter half of the run counts, since the first solutions and bounds are always poor and
soon improved.
"""

from hslub.appkit import Value
from hstui.dashboard.panel import Panel, Row, fit, length
from hstui.runs.state import RunState
from hstui.wording import number, rough

_YOUNGEST = 10.0  # seconds of solving, before anything is said
_WORTHWHILE = 0.1  # of the gap, closed in the latter half of the run


class Trend(Panel):
    """Shows the verdict, with the longest account of it that fits."""

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state = state

    def draw(self, width: int, height: int) -> list[Row]:
        state = self._state
        if state.proved or (state.listed and state.lower == state.upper):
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
    now, half = state.elapsed, state.elapsed / 2
    if now < _YOUNGEST:
        return "It is too early to tell whether waiting pays.", [""]
    moved = max(state.lower_moved or 0, state.upper_moved or 0)
    if moved <= half:
        still = f"Neither bound has moved for {rough(now - moved)}"
        share = percent(1 - moved / now)
        return "Waiting has not paid.", [f"{still}, {share} of the run.", f"{still}."]
    before, lately = state.curve.at(half), f"In the last {rough(half)}"
    costs, bounds = (before.upper, state.upper), (before.lower, state.lower)
    costs, bounds = (bounds, costs) if state.manifest.maximize else (costs, bounds)
    cost, bound = _change("cost", *costs), _change("bound", *bounds)
    if costs[1] is None:
        return "No solution yet.", [f"{lately} {bound}."]
    if costs[0] is None:
        return "Waiting has paid.", [f"The first solution came in the last {rough(half)}."]
    if (closed := state.curve.closed(half, now)) is None:
        return "Waiting has paid.", [f"{lately} {cost}, and {bound}.", f"{lately} {cost}."]
    gap = f"the gap shrank by {percent(closed)}"
    verdict = "Waiting has paid." if closed >= _WORTHWHILE else "Waiting has paid little."
    return verdict, [f"{lately} {cost}, {bound}, and {gap}.", f"{lately} {gap}."]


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
