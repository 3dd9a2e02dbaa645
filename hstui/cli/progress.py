"""Plain progress lines on stderr."""

import time

from hstui import console
from hstui.runs.state import RunState
from hstui.wording import clock, count, describe_goals, number, percent_gap

_BOUNDS_EVERY = 1.0  # seconds, at most, however fast the bounds move
_SIGN_OF_LIFE = 60.0


class ProgressLines:
    """Call it with the state at any pace: it prints what is new."""

    def __init__(self, state: RunState, run: str | None, *, backlog: int = 1) -> None:
        self._logged = max(state.logged - backlog, 0)
        self._bounds: tuple[object, ...] = (None, None, None)
        self._printed = time.monotonic() - _BOUNDS_EVERY
        manifest = state.manifest
        sizes = f"{count(manifest.variables, 'variable')}, {count(manifest.functions, 'function')}"
        console.say(f"{manifest.name}: {sizes}" + (f"; run {run}" if run else ""))

    def __call__(self, state: RunState) -> None:
        unseen, self._logged = state.logged_since(self._logged), state.logged
        for line in unseen:
            if line.topic == "result":
                self._print_bounds(state, after=0)
            if line.topic not in ("lower", "upper"):
                who = f"{line.thread}: " if line.thread else ""
                mark = "warning: " if line.topic == "warning" else ""
                console.say(f"{clock(line.elapsed)}  {mark}{who}{line.text}")
        self._print_bounds(state, after=_BOUNDS_EVERY)

    def _print_bounds(self, state: RunState, after: float) -> None:
        bounds = (state.lower, state.upper, state.listed)
        if bounds == self._bounds:
            if state.activity == "paused":
                return
            after = _SIGN_OF_LIFE
        if time.monotonic() - self._printed >= after:
            self._bounds, self._printed = bounds, time.monotonic()
            cores = sum(thread.cores for thread in state.threads)
            console.say(
                f"{clock(state.elapsed)}  lower {number(state.lower)}  upper {number(state.upper)}"
                f"  gap {percent_gap(state.lower, state.upper)}  cores {cores:,}"
                + f"  {describe_goals(state.goals)}"
                * bool(state.best and state.goals and not state.lists)
                + f"  {state.list_summary}" * bool(state.listed)
            )
