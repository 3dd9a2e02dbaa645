"""One stretch of solving: from taking ownership of a run to its next end."""

import contextlib
import math
import os
import time
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from queue import SimpleQueue

import hslub
from hslub import (
    BoundsImproved,
    Control,
    Event,
    GoalsImproved,
    InputError,
    ListImproved,
    Message,
    Options,
    Problem,
    Progress,
    Proof,
    Result,
    SolutionFound,
    StateChanged,
)
from hslub.appkit import Guarded
from hstui.runs.instance import stored_options, stored_problem
from hstui.runs.lock import host_name
from hstui.runs.mailbox import Mailbox, Slot
from hstui.runs.output import Output
from hstui.runs.ownership import Ownership
from hstui.runs.recorder import Recorder
from hstui.runs.records import Best, Pulse, Record
from hstui.runs.result import full_result
from hstui.runs.session_end import conclude
from hstui.runs.state import RunState
from hstui.runs.technique_totals import added
from hstui.runs.ticker import Ticker
from hstui.wording import cause

_LIST_FIELDS = ("solution", "solutions", "proved_ranks", "complete")
_PULSE = 0.45  # seconds
_LONGEST_PROGRESS_STEP = 60.0


class _StoppedWhileLoading(Exception):
    pass


class Session:
    """Solves on the calling thread, while a ticker does all the writing.

    So a slow disk or terminal never holds the solver up. Only the ticker touches `state`, and it
    calls `on_tick` once what the state holds is on disk. Without ownership, nothing is stored.
    """

    def __init__(
        self,
        state: RunState,
        ownership: Ownership | None,
        on_tick: Callable[[RunState], None] | None = None,
    ) -> None:
        self.state = state
        self.control = Control()
        self.refusal: InputError | None = None  # why the engine would not start
        self.unwritten: str | None = None  # why --output could not be written
        self._ownership = ownership
        self._on_tick = on_tick
        self._recorder = Recorder(ownership.run) if ownership else None
        self._mailbox = Mailbox(ownership.run) if ownership else None
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._ticker = Ticker(self._chore, self._on_fault)
        self._next_pulse = time.monotonic() + _PULSE
        self._stopping = False
        self._fault: str | None = None
        self._output: Output | None = None
        self._exported: Best | None = None
        self._trouble: str | None = None
        self._loaded = 0.0
        self._earlier, self._earlier_techniques = state.elapsed, state.techniques
        self._unrecorded: Progress | None = None
        self._heard = (state.elapsed, time.monotonic())  # the latest event's time, and ours then
        self._next_progress = 0.0
        self._result: Result | None = None  # the engine's

    def stop(self) -> None:
        """Safe from a signal handler."""
        self._stopping = True
        self.control.stop()

    def run(self, problem: Problem | None = None) -> Result:
        """Solve `problem`, or the run's stored copy; record the end, and release the run."""
        options = self._options()
        if options.scheduler:  # reaching it may take long, with no event meanwhile
            self._ticker.take_own_thread()
        try:
            self._result = self._solve(problem, options)
        except _StoppedWhileLoading:
            pass
        except Exception as error:
            self._fault = cause(error)
            self.refusal = error if isinstance(error, InputError) else None
        finally:
            self._ticker.dismiss()
        try:
            self._finish(self._result)
        finally:
            if self._ownership:
                self._ownership.release()
        return self._answer()

    def _answer(self) -> Result:
        result, own = self.state.result(), self._result
        if own and self.state.lists and own.cost == result.cost:
            listed = {name: getattr(own, name) for name in _LIST_FIELDS}
            return replace(result, **listed)
        with contextlib.suppress(InputError):  # the engine repairs a damaged list, and says so
            return full_result(self._ownership.run, self.state) if self._ownership else result
        return replace(result, complete=False)

    def _options(self) -> Options:
        state, options = self.state, stored_options(self.state.options)
        left = None if state.time_limit is None else max(state.time_limit - self._earlier, 0.0)
        target = options.target
        reached = target is not None and not state.improves(Decimal(target))
        return replace(
            options,
            time_limit=left,
            target=None if reached else target,
            gap=0.0 if 100 * state.least_gap <= options.gap else options.gap,
        )

    def _solve(self, problem: Problem | None, options: Options) -> Result:
        if problem is None:
            assert self._ownership is not None
            problem = stored_problem(self._ownership.run, self._on_loading)
        state = self.state
        if state.output is not None:
            self._output = Output(Path(state.output), problem, state.manifest)
        given = (
            None if options.start is None else problem.evaluate(problem.indices(options.start, 0))
        )
        if state.best and (given is None or state.has_goals or not state.improves(given)):
            options = replace(options, start=state.best.solution)
        checkpoint = Guarded(self._ownership.run.checkpoint) if self._ownership else None
        return hslub.solve(
            problem, options, self._on_event, control=self.control, checkpoint=checkpoint
        )

    def _on_loading(self, share: float) -> None:
        self._loaded = share
        self._ticker.nudge()
        if self._stopping:
            raise _StoppedWhileLoading

    def _on_event(self, event: Event) -> None:
        self._events.put(event)
        if isinstance(event, StateChanged) and event.state != "presolving":
            self._ticker.take_own_thread()
        self._ticker.nudge()

    def _on_fault(self, error: Exception) -> None:
        self._fault = f"cannot record the run: {cause(error)}"
        self.stop()

    def _chore(self) -> None:
        self._obey()
        self._take_events()
        if self._recorder:
            self._recorder.flush()
            self._warn_of(self._recorder.trouble)
            if time.monotonic() >= self._next_pulse:
                self._recorder.beat(self._pulse())
                self._next_pulse = time.monotonic() + _PULSE
        if self.state.best is not self._exported:
            self._write_output()
        if self._on_tick:
            self._on_tick(self.state)

    def _obey(self) -> None:
        for slot, command in (self._mailbox.receive() if self._mailbox else {}).items():
            if slot is Slot.STOP:
                self.stop()
            elif slot is Slot.PAUSE:
                (self.control.pause if command.value else self.control.resume)()
            elif command.value is None or math.isfinite(command.value):
                total = command.value
                self.control.set_time_limit(total and max(total - self._earlier, 0.0))
        if self._ownership and self._ownership.folder_is_gone():
            self._fault = "the run's folder was removed"
            self.stop()

    def _take_events(self) -> None:
        found, listed = [], None
        for _ in range(self._events.qsize()):
            event = self._events.get()
            event = replace(event, elapsed=event.elapsed + self._earlier)
            self._heard = (event.elapsed, time.monotonic())
            match event:
                case SolutionFound():
                    found.append(event)
                case BoundsImproved():
                    self._tighten(event)
                case ListImproved():
                    listed = event
                case StateChanged(time_limit=limit):
                    total = None if limit is None else round(limit + self._earlier, 3)
                    self._record(replace(event, time_limit=total))
                case Progress():
                    self._progress(event)
                case Message() | GoalsImproved():
                    self._record(event)
        for event in found[-2:]:
            self._keep(event)
        if listed:
            self._record(listed)

    def _tighten(self, event: BoundsImproved) -> None:
        state = self.state
        lower, upper = state.tightened(event.lower, event.upper)
        if (lower, upper) != (state.lower, state.upper):
            self._record(replace(event, lower=lower, upper=upper))
        if lower is not None and lower == upper and self._is_half(event):
            self.control.stop()

    def _is_half(self, event: BoundsImproved) -> bool:
        """Whether an earlier session proved the rest, so that the engine has no more to do."""
        return event.lower != event.upper and not self.state.lists

    def _progress(self, event: Progress) -> None:
        techniques = added(self._earlier_techniques, event.techniques, self._earlier)
        self._unrecorded = event = replace(event, techniques=techniques)
        if event.elapsed < self._next_progress:
            self.state.apply(event)
        else:
            self._next_progress = event.elapsed + min(event.elapsed / 100, _LONGEST_PROGRESS_STEP)
            self._record(event)
            self._unrecorded = None

    def _keep(self, found: SolutionFound) -> None:
        how = (found.elapsed, found.thread, found.technique)
        if self.state.takes(Best(*how, found.cost, found.solution)):
            before = self.state.best
            pairs = enumerate(zip(before.solution, found.solution, strict=True) if before else ())
            changed = tuple((variable, old) for variable, (old, new) in pairs if old != new)
            self._record(Best(*how, found.cost, found.solution, changed))

    def _record(self, record: Record) -> None:
        self.state.apply(record)
        if self._recorder:
            self._recorder.add(record)

    def _warn_of(self, trouble: str | None) -> None:
        if bool(trouble) != bool(self._trouble):
            text = trouble or "the run is being saved again"
            self._record(Message(self.state.elapsed, "", text, warning=bool(trouble)))
        self._trouble = trouble

    def _pulse(self) -> Pulse:
        state, (elapsed, when) = self.state, self._heard
        if state.activity in ("presolving", "solving"):  # the clock runs between events too
            elapsed = min(elapsed + time.monotonic() - when, state.time_limit or math.inf)
        now = max(elapsed, state.elapsed)
        where = host_name(), os.getpid()
        return Pulse(
            now, *where, state.threads, self._loaded, self.unwritten, techniques=state.techniques
        )

    def _write_output(self) -> None:
        state, before = self.state, self.unwritten
        if self._output is None or state.best is None:
            return
        self._exported, self.unwritten = state.best, None
        try:
            if kept := self._output.keep_aside(state.best.cost):
                self._record(Message(state.elapsed, "", kept, warning=True))
            self._output.write(self._answer(), listed=state.lists)
        except (InputError, OSError) as error:
            self.unwritten = f"cannot write the solution: {cause(error)}"
            if before is None:
                self._record(Message(state.elapsed, "", self.unwritten, warning=True))

    def _finish(self, result: Result | None) -> None:
        state = self.state
        self._take_events()
        if self._unrecorded and self._recorder:
            self._recorder.add(self._unrecorded)
        elapsed = state.elapsed if result is None else self._earlier + result.seconds
        if result and result.cost is not None and result.solution is not None:
            self._keep(SolutionFound(elapsed, "", "", result.cost, result.solution))
        self._record(conclude(state, result, elapsed, self._fault))
        self._write_output()
        if self._recorder:
            # `resume --exact` goes on from the checkpoint of a floating-point proof.
            spent = state.proved and state.proof is Proof.EXACT and not state.lists
            self._recorder.close(self._pulse(), spent=spent)
            if self._recorder.trouble and not self._trouble:
                text = self._recorder.trouble.partition(";")[0]
                state.apply(Message(elapsed, "", text, warning=True))
        state.live = False
