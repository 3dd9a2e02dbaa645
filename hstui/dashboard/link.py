"""The dashboard's side of a run: following it, steering it, and reading its problem."""

import copy
import time
from collections.abc import Callable
from pathlib import Path
from threading import Event, Lock
from typing import Any

from hslub import Problem, Result
from hstui.runs.background import launch
from hstui.runs.export import export
from hstui.runs.folder import Run
from hstui.runs.follower import Follower, Update
from hstui.runs.instance import OnProgress, stored_problem
from hstui.runs.lock import is_live
from hstui.runs.mailbox import Mailbox
from hstui.runs.ownership import Ownership, reopen
from hstui.runs.result import full_result
from hstui.runs.state import RunState

_POLL = 0.25  # seconds
_BRISK_POLL = 0.05  # for a moment after a command, so that its effect shows at once
_BRISK_FOR = 1.0


class Link:
    """`state` belongs to the event loop. The methods that block belong on worker threads."""

    def __init__(self, run: Run, ownership: Ownership | None, problem: Problem | None) -> None:
        self.run = run
        self.state = RunState(run.manifest)
        self._follower = Follower(run)
        opening = self._follower.poll()  # now, so that the first frame is already true
        opening.apply_to(self.state)
        self.damage = opening.damage
        self._life = opening.live, opening.silence
        self.mailbox = Mailbox(run)
        self._ownership = ownership
        self._problem = problem
        self._reading = Lock()
        self._wake = Event()
        self.closed = False
        self._brisk_until = 0.0

    def follow(self, deliver: Callable[[Update], object]) -> None:
        """Launch the run if it is ours to launch, then deliver its news until `close`."""
        if self._ownership:
            launch(self._ownership)
        while not self.closed:
            update = self._follower.poll()
            if update.records or update.damage or (update.live, update.silence) != self._life:
                self._life = update.live, update.silence
                deliver(update)
            self._wake.wait(_BRISK_POLL if time.monotonic() < self._brisk_until else _POLL)
            self._wake.clear()

    def expect_news(self) -> None:
        self._brisk_until = time.monotonic() + _BRISK_FOR
        self._wake.set()

    def close(self) -> None:
        self.closed = True
        self._wake.set()

    def resume(self, time_limit: float | None, changes: dict[str, Any] | None = None) -> None:
        """Start a new session of a run that is over. `changes` first stop one that is not."""
        if changes and is_live(self.run):
            self.mailbox.stop()
            while is_live(self.run) and not self.closed:
                time.sleep(_BRISK_POLL)
        launch(reopen(self.run, time_limit, changes))
        self.expect_news()

    def problem(self, on_progress: OnProgress | None = None) -> Problem:
        with self._reading:
            if self._problem is None:
                self._problem = stored_problem(self.run, on_progress)
            return self._problem

    def full_result(self) -> Result:
        return full_result(self.run, copy.copy(self.state))

    def export(self, path: Path) -> Result:
        result = self.full_result()
        export(path, self.problem(), self.state.manifest, result, listed=self.state.lists)
        return result
