"""A sentence under the header, whenever the run is not simply solving."""

from textual.widgets import Static

from hslub import Reason, Status
from hstui.runs.state import RunState
from hstui.wording import describe_goals, duration, number, printable, rough


class Banner(Static):
    def __init__(self, state: RunState) -> None:
        super().__init__(markup=False)
        self._state = state
        self._shown = ("", "")
        self.display = False

    def redraw(self) -> None:
        news = _news(self._state)
        if origin := self._state.manifest.origin:
            news = f"What if {origin.change}? {news[0]}", news[1] or "held"
        if news != self._shown:
            text, tone = self._shown = news
            self.update(printable(" ".join(text.split())))
            self.set_classes(tone)
            self.display = bool(text)


def _news(state: RunState) -> tuple[str, str]:
    """What to say, and its class in the stylesheet."""
    ended = state.ended
    if ended is None:
        if not state.live:
            return "Killed, or its machine went down. p resumes from what was saved.", "bad"
        if state.stalled:
            return (
                f"{state.stalled.capitalize()}: its process is frozen, or short of memory or disk.",
                "held",
            )
        if state.pulse and state.pulse.trouble:
            return f"Warning: {state.pulse.trouble}.", "bad"
        if state.activity == "paused":
            return "Paused: the solver and its clock stand still. p resumes.", "held"
        if state.seeking:
            known = f"Front: {state.list_summary}" if state.lists else _goals(state)
            return f"Seeking {state.seeking}. {known}", "held"
        if state.listed and state.listed.bound is not None:
            rest = f"The next: {number(state.listed.bound)} at best"
            return f"Listing: {state.list_summary}. {rest}.", "good"
        return "", ""
    error = state.manifest.rounding_error
    basis = f"{state.proof}, but for rounding of {number(error)}" if error else state.proof
    proof = f"proof: {basis}"
    if ended.status is Status.OPTIMAL and state.has_goals:
        if state.lists:
            return (
                f"The front is proved: {state.list_summary}. s shows them, e exports them.",
                "good",
            )
        return f"Optimal. {_goals(state)} s shows the solution.", "good"
    if ended.status is Status.OPTIMAL and state.lists:
        keys = "s shows them, e exports them." if state.proved else "p goes on, s shows them."
        how = "" if state.proved else f"{state.phase.capitalize()}. "
        return (
            f"{how}Optimal: {number(ended.lower)} ({proof}); {state.list_summary}. {keys}",
            "good" if state.proved else "held",
        )
    if ended.status is Status.OPTIMAL and ended.explanation:
        return f"Optimal: {number(ended.lower)}, but {ended.explanation}.", "held"
    if ended.status is Status.OPTIMAL:
        took = f"{ended.elapsed:.2f}s" if ended.elapsed < 60 else rough(ended.elapsed)
        after = "e exports the solution." if state.best else "The solution is lost; p finds it."
        return f"Optimal: {number(ended.lower)}, proved in {took} ({basis}). {after}", "good"
    if ended.status is Status.INFEASIBLE:
        return f"No solution exists ({proof}).", "bad"
    if ended.reason is Reason.FAILED:
        return f"Failed: {ended.explanation}. What was found is kept; p tries again.", "bad"
    export = ", e exports the solution." if state.best else "; there is no solution yet."
    if ended.reason is Reason.TIME_LIMIT:
        return f"Time limit reached. t adds time{export}", "held"
    if ended.reason in (Reason.GAP, Reason.TARGET):
        return f"The {ended.reason} asked for is reached. p goes on{export}", "good"
    if ended.reason is Reason.STALL:
        return (
            f"Neither bound moved for {duration(state.options['stall'])}. p goes on{export}",
            "held",
        )
    return f"Stopped. p resumes{export}", "held"


def _goals(state: RunState) -> str:
    return f"Goals: {describe_goals(state.goals)}." if state.best else ""
