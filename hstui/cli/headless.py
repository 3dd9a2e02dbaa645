"""Solving in the command's own process, with which the run lives and dies."""

import shutil
import signal
import time

from hslub import Problem, Result
from hstui import console
from hstui.cli import results
from hstui.cli.progress import ProgressLines
from hstui.runs.instance import stored_model
from hstui.runs.ownership import Ownership
from hstui.runs.session import Session
from hstui.runs.state import RunState

_PATIENCE = 3.0  # seconds after a stop before another Ctrl-C ends the command outright


def solve(
    state: RunState,
    ownership: Ownership | None,
    problem: Problem | None,
    *,
    as_json: bool,
    new: bool = False,
) -> int:
    """Solve, print the result, and return the exit status."""
    result, unwritten = solved(state, ownership, problem, new=new)
    run = ownership.run.id if ownership else None
    problem = problem or (stored_model(ownership.run) if ownership else None)
    status = results.show(result, run, listed=state.lists, as_json=as_json, problem=problem)
    if unwritten:
        console.say(f"hstui: {unwritten}")
        return status or 2
    if state.output and result.solution is None:
        console.say(f"no solution, so nothing was written to {state.output}")
    return status


def solved(
    state: RunState, ownership: Ownership | None, problem: Problem | None, *, new: bool
) -> tuple[Result, str | None]:
    """And why its output could not be written. `problem` is None for a run that is resumed."""
    signals = _Signals()

    def tick(state: RunState) -> None:
        progress(state)
        signals.suspend_if_asked(state, session)

    session = Session(state, ownership, tick)
    signals.install(session)
    run, backlog = (ownership.run.id, ownership.news) if ownership else (None, 1)
    progress = ProgressLines(state, run, backlog=backlog)
    result = session.run(problem)
    if session.refusal:
        if ownership and new:
            shutil.rmtree(ownership.run.folder, ignore_errors=True)  # it never began
        raise session.refusal
    progress(state)
    return result, session.unwritten


class _Signals:
    """Ctrl-C, SIGTERM and a hang-up stop the run; Ctrl-Z pauses it until `fg` or `bg`."""

    def __init__(self) -> None:
        self._stopped: float | None = None
        self._suspending = False

    def install(self, session: Session) -> None:
        def stop(number: int, _: object) -> None:
            self._stopped = self._stopped or time.monotonic()
            if number == signal.SIGINT and time.monotonic() - self._stopped > _PATIENCE:
                raise KeyboardInterrupt
            session.stop()

        def suspend(*_: object) -> None:
            self._suspending = True
            session.control.pause()

        signal.signal(signal.SIGINT, stop)
        signal.signal(signal.SIGTERM, stop)
        for number, handler in ((signal.SIGHUP, stop), (signal.SIGTSTP, suspend)):
            if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                signal.signal(number, handler)

    def suspend_if_asked(self, state: RunState, session: Session) -> None:
        # Solver threads are outside the terminal's process group: they must halt before we do.
        if self._suspending and state.activity == "paused":
            self._suspending = False
            signal.raise_signal(signal.SIGSTOP)
            session.control.resume()
