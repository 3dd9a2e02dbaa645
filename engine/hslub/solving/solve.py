"""One solve from start to end: presolve, solver threads, commands and events."""

import operator
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import numpy as np

from hslub.network.postsolve import Model, back
from hslub.network.presolve import Presolve
from hslub.network.presolve.clusters import cluster_sums
from hslub.network.translate import translate
from hslub.parallel.hosts import Host, host_for
from hslub.parallel.pool import Contradiction, Pool
from hslub.parallel.supervisor import Plan, Supervisor, ThreadsLost
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.problem.units import gap
from hslub.solving.ablation import left_out
from hslub.solving.checkpoint import Checkpoint, Saved
from hslub.solving.clock import Clock
from hslub.solving.control import Control, Limit, Pause, pending
from hslub.solving.events import Event, Message, Progress, StateChanged
from hslub.solving.ledger import Ledger
from hslub.solving.news import news
from hslub.solving.options import Options
from hslub.solving.portfolio import plan, probe_of, thread_names, worth_probing
from hslub.solving.result import Reason, Result, Status

_POLL_SECONDS = 0.05
_PROBE_POLL_SECONDS = 0.002
_PROGRESS_SECONDS = 0.5
_SAVE_STATS_SECONDS = 10.0


def solve(
    problem: Problem,
    options: Options | None = None,
    on_event: Callable[[Event], object] | None = None,
    *,
    control: Control | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Result:
    """Solve until there is a proof, a limit is reached, or `control` or Ctrl-C stops it.

    `on_event` is called on the calling thread, and should be quick. With a `checkpoint` folder
    the work is saved there as it is done, and a later call with that folder continues it.
    """
    solving = _Solve(problem, options or Options(), on_event or (lambda _: None), control)
    return solving.run(None if checkpoint is None else Path(checkpoint))


class _Ended(Exception):
    def __init__(self, reason: Reason) -> None:
        self.reason = reason


class _Solve:
    """States: presolving, then solving; either can be paused. Every command is valid in each."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        emit: Callable[[Event], object],
        control: Control | None,
    ) -> None:
        self._problem, self._options, self._emit = problem, options, emit
        self._control = control or Control()
        self._clock, self._limit = Clock(), options.time_limit
        self._state: Literal["presolving", "solving"] = "presolving"
        ceilings = problem.top, None if options.ub is None else problem.units.cutoff(options.ub)
        self._pool = Pool(problem, min((c for c in ceilings if c is not None), default=None))
        self._threads = Supervisor(thread_names(options), self._pool, self._warn)
        self._ledger = Ledger(self._pool)
        self._host: Host | None = None
        self._checkpoint: Checkpoint | None = None
        self._announced = self._progressed = self._stats_saved = 0.0

    def run(self, folder: Path | None) -> Result:
        pool, explanation, trusted = self._pool, None, True
        try:
            try:
                self._begin(folder)
                self._search()
                reason = Reason.PROVED
            except _Ended as end:
                reason = end.reason
            except KeyboardInterrupt:
                reason = Reason.STOPPED
            except MemoryError:
                reason, explanation = Reason.FAILED, "out of memory"
            except ThreadsLost as failure:
                reason, explanation = Reason.FAILED, str(failure)
            except Contradiction as failure:
                reason, explanation, trusted = Reason.FAILED, f"internal error: {failure}", False
                pool.lower = 0
            finally:
                if self._host:
                    self._host.close()
                    self._host = None
            if self._checkpoint:
                self._checkpoint.threads(self._threads.stats)
            self._announce(last=True)
            if self._threads.seconds:
                self._report_progress()
        finally:
            if self._checkpoint:
                self._checkpoint.close()
                self._checkpoint = None
        return self._result(reason, explanation, trusted)

    def _begin(self, folder: Path | None) -> None:
        pool, options = self._pool, self._options
        self._report_state()
        self._take_start()
        saved = self._restore(folder) if folder else Saved()
        if options.scheduler:  # so that a wrong address is found out before any work is done
            self._host = self._new_host()
        if saved.model:
            pool.adopt(saved.model, saved.structure, saved.guide, saved.serial)
            pool.searches = {search.name: search for search in saved.searches}
            self._say("resume", f"resumed with {len(saved.structure):,} cores and merged functions")
        elif not pool.closed:
            self._presolve()

    def _take_start(self) -> None:
        if self._options.start is None:
            return
        try:
            values = [operator.index(value) for value in self._options.start]
            feasible = self._problem.cost(values) is not None
        except (ValueError, TypeError, OverflowError) as error:
            raise InputError(f"the start is not an assignment: {error}") from None
        if not feasible:
            raise InputError("the start is not a solution: it is forbidden, or costs too much")
        self._pool.offer(values, "start", "given")
        if self._pool.solution is None:
            self._warn("start", "the start is not better than the ub given, so it is not used")

    def _restore(self, folder: Path) -> Saved:
        pool = self._pool
        try:
            self._checkpoint = Checkpoint(
                folder, self._problem, self._options.preset, lambda text: self._warn("pool", text)
            )
            saved = self._checkpoint.restore(pool.cutoff, pool.cost)
        except OSError as error:
            self._warn("pool", f"cannot use {folder} ({error.strerror}); solving goes on unsaved")
            if self._checkpoint:
                self._checkpoint.close()
            self._checkpoint = None
            return Saved()
        pool.on_fact = self._checkpoint.fact
        if saved.solution is not None:
            pool.offer(saved.solution, "resume", "checkpoint")
        if saved.lower:
            pool.prove(saved.lower, "resume", "checkpoint")
        self._threads.carry_on(saved.threads)
        self._announce()
        return saved

    def _presolve(self) -> None:
        pool, paper = self._pool, self._options.preset == "paper"
        whole = translate(self._problem, pool.cutoff, self._tick)
        presolve = Presolve(
            whole, lambda values: pool.offer(values.tolist(), "presolve", "diffusion"), self._tick
        )
        if paper:
            presolve.propagate()
        else:
            presolve.run(left_out())
        network = presolve.network
        if not network.size and not network.hopeless:
            pool.offer(back(presolve.steps, np.zeros(0, np.int64)).tolist(), "presolve", "presolve")
        model = Model(network, presolve.steps, whole.variables, pool.cutoff)
        pool.adopt(model, [], None)
        pool.prove(min(network.constant, network.top), "presolve", "presolve")
        if pool.closed:
            return
        if not network.size:
            raise Contradiction("presolve gave a solution that does not pass the check")
        values = f"{network.size:,} variables with {len(network.unary):,} values"
        self._say("presolve", f"presolve left {values}")
        sums = list(cluster_sums(network, pool.next_serial(), self._tick)) if paper else []
        if self._checkpoint:
            self._checkpoint.model(model)
        for fact in sums:
            pool.submit(fact, "presolve")

    def _search(self) -> None:
        if self._pool.closed:
            return
        self._obey()
        assert self._pool.model
        whole = plan(self._options, self._pool.model.network)
        if not self._options.in_process:
            self._probe(probe_of(whole, self._pool.model.network))
            if self._pool.closed:
                return
        self._host = self._host or self._new_host()
        self._threads.start(self._host, whole)
        self._state = "solving"
        self._report_state()
        while not self._pool.closed:
            self._tick()
            self._threads.relay(_POLL_SECONDS)
            self._threads.check()

    def _probe(self, quick: Plan | None) -> None:
        """Give the techniques that need no library a moment, before any process is started."""
        from hslub.parallel.hosts.threads import ThreadHost

        if not quick:
            return
        later, self._host, began = self._host, ThreadHost(), self._clock.elapsed
        try:
            self._threads.start(self._host, quick)
            while not (self._pool.closed or self._threads.idle) and worth_probing(
                self._pool, self._clock.elapsed - began
            ):
                self._tick()
                self._threads.relay(_PROBE_POLL_SECONDS)
        finally:
            self._host.close()
            self._host = later

    def _new_host(self) -> Host:
        return host_for(self._options.scheduler, self._options.in_process, self._tick)

    def _tick(self) -> None:
        """Called often, by presolve too: announce the news, then obey commands and limits."""
        now = self._clock.elapsed
        if now - self._announced >= _POLL_SECONDS:
            self._announce()
        if now - self._progressed >= _PROGRESS_SECONDS:
            self._report_progress()
        if now - self._stats_saved >= _SAVE_STATS_SECONDS and self._checkpoint:
            self._stats_saved = now
            self._checkpoint.threads(self._threads.stats)
        self._obey()

    def _obey(self) -> None:
        """Blocks while paused."""
        pool = self._pool
        while True:
            for command in pending(self._control):
                if isinstance(command, Limit):
                    self._limit = command.seconds
                elif isinstance(command, Pause):
                    if self._host:
                        self._host.pause(command.paused)
                    self._clock.pause(command.paused)
                    self._announce()
                else:
                    raise _Ended(Reason.STOPPED)
                self._report_state()
            if self._limit is not None and self._clock.elapsed >= self._limit:
                raise _Ended(Reason.TIME_LIMIT)
            if not self._clock.paused:
                break
            time.sleep(_POLL_SECONDS)
        if self._options.gap and pool.cost is not None:
            left = gap(*self._problem.units.bounds(pool.lower, pool.cost))
            if left is not None and 100 * left <= self._options.gap:
                raise _Ended(Reason.GAP)

    def _announce(self, last: bool = False) -> None:
        """Nothing is shown before it is on disk."""
        self._ledger.note(self._clock.elapsed)
        events = news(self._pool, self._checkpoint, self._clock.elapsed)
        if self._checkpoint:
            self._checkpoint.flush(self._pool, last)
        for event in events:
            self._emit(event)
        self._announced = self._clock.elapsed

    def _report_progress(self) -> None:
        self._progressed, threads = self._clock.elapsed, self._threads
        techniques = self._ledger.figures(threads.seconds)
        self._emit(Progress(self._progressed, tuple(threads.stats), techniques))

    def _report_state(self) -> None:
        state: Literal["presolving", "solving", "paused"] = (
            "paused" if self._clock.paused else self._state
        )
        self._emit(StateChanged(self._clock.elapsed, state, self._limit))

    def _say(self, thread: str, text: str) -> None:
        self._emit(Message(self._clock.elapsed, thread, text))

    def _warn(self, thread: str, text: str) -> None:
        self._emit(Message(self._clock.elapsed, thread, text, warning=True))

    def _explain(self) -> str:
        from hslub.oracles.sat.conflict import explain

        try:
            return explain(self._problem, self._options.ub, self._obey)
        except (_Ended, KeyboardInterrupt):
            return "the search for the cause was cut short"

    def _result(self, reason: Reason, explanation: str | None, trusted: bool) -> Result:
        pool, units = self._pool, self._problem.units
        status = Status.UNKNOWN if pool.cost is None else Status.FEASIBLE
        lower = pool.lower if trusted else None
        if trusted and pool.closed:
            reason, status = Reason.PROVED, Status.OPTIMAL
            if pool.cost is None:
                status, lower, explanation = Status.INFEASIBLE, None, self._explain()
        lower_bound, upper_bound = units.bounds(lower, pool.cost)
        return Result(
            status=status,
            reason=reason,
            lower_bound=lower_bound,
            upper_bound=upper_bound,
            cost=None if pool.cost is None else units.value(pool.cost),
            solution=pool.solution,
            seconds=self._clock.elapsed,
            threads=tuple(self._threads.stats),
            explanation=explanation,
        )
