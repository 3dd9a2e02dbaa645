"""What a run's records add up to. The dashboard, the plain log and `list` all read this."""

import copy
import math
from collections import deque
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from hslub import (
    BoundsImproved,
    BoundWithdrawn,
    Goal,
    GoalsImproved,
    ListImproved,
    Message,
    Progress,
    Proof,
    Reason,
    Result,
    StateChanged,
    Status,
    ThreadStats,
)
from hslub.appkit import TechniqueStats, Value, alone, gap, is_exact
from hstui.runs.curve import Curve, Point
from hstui.runs.instance import stored_options
from hstui.runs.records import Best, Ended, Manifest, Pulse, Record, Started
from hstui.wording import (
    describe_goals,
    describe_list,
    duration,
    number,
    percent_gap,
    printable,
    rough,
)

LIST_OPTIONS = ("solutions", "within", "diverse", "distinct")
GOAL_OPTIONS = ("goals", "front", "near")
LOG_LINES = 2000
_ENDINGS = {Reason.GAP: "gap reached", Reason.TARGET: "target reached", Reason.STALL: "no progress"}
_LONGEST_LINE = 1000
_RATE_WINDOW = 10.0  # seconds
_SHORTEST_SHARE = 3.0  # seconds over which a share of a processor means anything

Topic = Literal["lower", "upper", "note", "warning", "result"]


@dataclass(frozen=True, slots=True)
class LogLine:
    elapsed: float
    thread: str
    topic: Topic
    text: str


class RunState:
    """Its size does not grow with the length of the run."""

    def __init__(self, manifest: Manifest) -> None:
        self.manifest = manifest
        self.options = manifest.options
        self.output = manifest.output
        self.folder: str | None = None  # where its latest session ran, if that is known
        self.live = False  # whether some process holds the run
        self.silence = 0.0  # seconds since that process last wrote, if it is overdue
        self.activity = "loading"  # or presolving, solving, paused
        self.ended: Ended | None = None
        self.pulse: Pulse | None = None
        self.elapsed = 0.0
        self.time_limit: float | None = None
        self.lower: Value | None = None
        self.upper: Value | None = None
        self.bound_proof = Proof.EXACT  # what `proof_bound` rests on
        self.least_gap = math.inf  # that any session ended with
        self.lower_moved: float | None = None
        self.upper_moved: float | None = None
        self.best: Best | None = None
        self.listed: ListImproved | None = None
        self.goals: tuple[Goal, ...] = ()
        self.seeking: str | None = None  # the goal that the bounds and the curve are of
        self.curve_began = 0.0
        self._first_goal: RunState | None = None
        self.threads: tuple[ThreadStats, ...] = ()
        self.techniques: tuple[TechniqueStats, ...] = ()
        self.curve = Curve()
        self.log: deque[LogLine] = deque(maxlen=LOG_LINES)
        self.logged = 0  # lines ever added to the log
        self._started = False
        self._marked = True  # whether the release of its latest session marked its bounds
        self._messages: deque[Message] = deque(maxlen=10)
        self._recent: deque[Progress] = deque(maxlen=100)

    @property
    def phase(self) -> str:
        """A word or two: what the run is doing, or how it ended."""
        if self.ended is None:
            return self.activity if self.live else "interrupted"
        if self.ended.reason is Reason.PROVED:
            return self.ended.status.value
        return _ENDINGS.get(self.ended.reason, self.ended.reason.value)

    @property
    def running(self) -> bool:
        return self.live and self.ended is None

    @property
    def stalled(self) -> str | None:
        """What to say of a live run whose process has fallen silent."""
        return f"no news for {rough(self.silence)}" if self.running and self.silence else None

    @property
    def proved(self) -> bool:
        """Whether nothing is left to find. An optimum whose solution was lost can be resumed."""
        if self.ended is None or self.ended.reason is not Reason.PROVED:
            return False
        return self.best is not None or self.ended.status is Status.INFEASIBLE

    @property
    def proof(self) -> Proof:
        """What its proved bound and its proved ranks rest on."""
        floating_ranks = self.listed and self.listed.proof is Proof.FLOATING_POINT
        return Proof.FLOATING_POINT if floating_ranks else self.bound_proof

    def settles(self, changes: dict[str, Any] | None) -> bool:
        """Whether it is proved, and these changes of its options would leave nothing to do."""
        to_confirm = (changes or {}).get("exact") and self.proof is not Proof.EXACT
        return self.proved and not (changes_list(changes) or to_confirm)

    def opening_bounds(
        self, changes: dict[str, Any] | None
    ) -> tuple[Value | None, Value | None, Proof]:
        """What a session with these changes of options begins from.

        Only a session that believes HiGHS itself takes a floating-point bound, and not even that
        takes one that an earlier release left unmarked.
        """
        if self.has_goals:
            return self.lower, self.upper, Proof.EXACT
        cost = self.best.cost if self.best else None
        proof = Proof.of(is_exact(stored_options(self.options | (changes or {}))))
        if self.bound_proof is not Proof.EXACT and (proof is Proof.EXACT or not self._marked):
            return *self.bounds_without_proof(cost), proof
        return *self.bounds_with(cost), proof

    @property
    def lists(self) -> bool:
        """Whether it was asked for a list of solutions."""
        return any(self.options.get(name) is not None for name in (*LIST_OPTIONS, "front"))

    @property
    def first_goal(self) -> "RunState":
        """As it stood when it went on to another goal. Those bounds are like a plain run's."""
        return self._first_goal or self

    @property
    def curve_time(self) -> float:
        """The present on the curve, which begins anew with each goal."""
        return self.elapsed - self.curve_began

    @property
    def has_goals(self) -> bool:
        """Then its bounds are on one goal at a time, and a better solution may cost more in all."""
        return any(self.options.get(name) is not None for name in GOAL_OPTIONS)

    @property
    def list_summary(self) -> str:
        if (listed := self.listed) is None:
            return "no solution listed yet"
        complete = self.ended is not None and self.ended.reason is Reason.PROVED
        return describe_list(listed.found, listed.proved_ranks, complete)

    @property
    def proof_bound(self) -> Value | None:
        """The bound that comes from proofs; the other one is a solution's cost."""
        return self.upper if self.manifest.maximize else self.lower

    def bounds_with(self, cost: Value | None) -> tuple[Value | None, Value | None]:
        """The lower and upper bound, if the best solution costs this."""
        return (cost, self.upper) if self.manifest.maximize else (self.lower, cost)

    def bounds_without_proof(self, cost: Value | None) -> tuple[Value | None, Value | None]:
        return (cost, None) if self.manifest.maximize else (None, cost)

    def improves(self, cost: Value) -> bool:
        if self.best is None:
            return True
        return cost > self.best.cost if self.manifest.maximize else cost < self.best.cost

    def takes(self, best: Best) -> bool:
        if self.has_goals and self.best:
            return best.solution != self.best.solution and best.elapsed >= self.best.elapsed - 1e-3
        return self.improves(best.cost)

    def tightened(
        self, lower: Value | None, upper: Value | None
    ) -> tuple[Value | None, Value | None]:
        """On each side, the tighter of the known bound and the given one."""
        return (
            max((each for each in (self.lower, lower) if each is not None), default=None),
            min((each for each in (self.upper, upper) if each is not None), default=None),
        )

    def logged_since(self, logged: int) -> list[LogLine]:
        """The log's lines after the first `logged`, as far as it still holds them."""
        return list(islice(reversed(self.log), self.logged - logged))[::-1]

    def core_rate(self, thread: ThreadStats) -> float:
        """Cores per second: lately while the run is live, on average once it is over."""
        if not self.running:
            return thread.cores / self.elapsed if self.elapsed else 0.0
        if not self._recent or self.activity == "paused":
            return 0.0
        then, now = self._recent[0], self._recent[-1]
        before = next((each.cores for each in then.threads if each.name == thread.name), 0)
        seconds = now.elapsed - then.elapsed
        return max(thread.cores - before, 0) / seconds if seconds > 0 else 0.0

    def processor_share(self, thread: ThreadStats) -> float | None:
        """Of one processor: lately while the run is live, on average once it is over."""
        if not self.running:
            return min(thread.cpu_seconds / self.elapsed, 1) if thread.cpu_seconds else None
        timed = [
            (p.elapsed, t.cpu_seconds)
            for p in self._recent
            for t in p.threads
            if t.name == thread.name and t.cpu_seconds and t.doing != "starting"
        ]
        (then, before), (now, used) = (timed[0], timed[-1]) if timed else ((0, 0), (0, 0))
        if now - then < _SHORTEST_SHARE or self.activity == "paused":
            return None
        return min(max(used - before, 0) / (now - then), 1)

    def result(self) -> Result:
        """The run's result, or its result if it were stopped now. `full_result` adds its list."""
        best, ended = self.best, self.ended
        cost = best.cost if best else None
        lower, upper = self.bounds_with(cost) if best else (self.lower, self.upper)
        status = Status.FEASIBLE if best else Status.UNKNOWN
        if self.has_goals:
            status = ended.status if ended and self.proved else status
            lower = upper = cost if self.proved else None
        elif ended and self.proved and (lower, upper) == (ended.lower, ended.upper):
            status = ended.status
        elif best and self.listed and self.listed.proved_ranks and lower == upper:
            status = Status.OPTIMAL
        result = Result(
            status=status,
            reason=ended.reason if ended else Reason.STOPPED,
            lower_bound=lower,
            upper_bound=upper,
            cost=cost,
            solution=best.solution if best else None,
            seconds=self.elapsed,
            threads=self.threads,
            explanation=ended.explanation if ended else None,
            proof=self.proof,
            rounding_error=self.manifest.rounding_error,
            goals=self.goals,
            conflict=ended.conflict if ended else (),
            repair=ended.repair if ended else (),
        )
        return alone(result)

    def apply(self, record: Record) -> None:
        match record:
            case Started():
                self._start(record)
            case Best() if self.takes(record):
                self.best = record
                self.elapsed = max(self.elapsed, record.elapsed * self.has_goals)
            case BoundsImproved():
                self._tighten(record)
            case GoalsImproved():
                self._pursue(record)
            case BoundWithdrawn():
                self.bound_proof, self.listed = Proof.EXACT, None
                self._move(Point(record.elapsed, record.lower, record.upper))
            case ListImproved():
                self.listed, self.elapsed = record, max(self.elapsed, record.elapsed)
            case Progress():
                self._progress(record)
            case Pulse() if self.ended is None:
                self.pulse = record
                self._progress(Progress(record.elapsed, record.threads, record.techniques))
            case StateChanged():
                self._change(record)
            case Message():
                self._message(record)
            case Ended() if record != self.ended:
                self._end(record)

    def _start(self, record: Started) -> None:
        self.ended, self.pulse, self.activity = None, None, "loading"
        self.elapsed, self.time_limit = record.elapsed, record.time_limit
        self.options = self.options | (record.options or {})
        if (reached := gap(self.lower, self.upper)) is not None:
            self.least_gap = min(self.least_gap, reached)
        confirming = record.proof is Proof.EXACT and self.proof is not Proof.EXACT
        if changes_list(record.options) or confirming:
            self.listed = None
        self._marked = record.proof is not None
        self.bound_proof = record.proof or Proof.FLOATING_POINT
        if record.folder is not None:
            self.folder, self.output = record.folder, record.output
        self._recent.clear()
        self._move(Point(record.elapsed, record.lower, record.upper))
        for text in () if self._started else self.manifest.warnings:
            self._note(record.elapsed, text, "warning")
        verb = "resumed" if self._started else "started"
        self._note(record.elapsed, f"{verb} with {_limit(record.time_limit)}")
        self._started = True

    def _tighten(self, record: BoundsImproved) -> None:
        lower, upper = self.tightened(record.lower, record.upper)
        self.bound_proof = record.proof
        sides: list[tuple[Topic, Value | None, Value | None]]
        sides = [("lower", self.lower, lower), ("upper", self.upper, upper)]
        for side, before, now in sides:
            if now != before:
                solution = (side == "lower") == self.manifest.maximize
                text = f"{'solution' if solution else f'{side} bound'} {number(now)}"
                how = f" ({record.technique})" if record.technique else ""
                self._note(record.elapsed, text + how, side, record.thread)
        self._move(Point(record.elapsed, lower, upper))

    def _pursue(self, record: GoalsImproved) -> None:
        if record.seeking != self.seeking:
            if self.seeking and not self._first_goal:
                self._first_goal = copy.copy(self)
                self._first_goal.live = False
            self._recent.clear()
            self.seeking, self.curve, self.curve_began = record.seeking, Curve(), record.elapsed
            self.lower = self.upper = self.lower_moved = self.upper_moved = None
            self._note(record.elapsed, f"seeking {record.seeking}")
        self.goals, how = record.goals, (record.elapsed, record.thread, record.technique)
        self._tighten(BoundsImproved(*how, record.lower, record.upper))

    def _move(self, point: Point) -> None:
        self.elapsed = max(self.elapsed, point.elapsed)
        if point.lower != self.lower:
            self.lower_moved = None if point.lower is None else point.elapsed
        if point.upper != self.upper:
            self.upper_moved = None if point.upper is None else point.elapsed
        if (point.lower, point.upper) != (self.lower, self.upper):
            self.curve.add(point._replace(elapsed=point.elapsed - self.curve_began))
        self.lower, self.upper = point.lower, point.upper

    def _progress(self, record: Progress) -> None:
        if record.elapsed < self.elapsed - 1 and self.threads:
            return
        self.elapsed = max(self.elapsed, record.elapsed)
        self.techniques = record.techniques or self.techniques
        if record.threads:
            self.threads = record.threads
            self._recent.append(record)
            while self._recent[0].elapsed < record.elapsed - _RATE_WINDOW:
                self._recent.popleft()

    def _message(self, record: Message) -> None:
        if record not in self._messages:  # one that waited for disk space comes twice
            self._messages.append(record)
            topic: Topic = "warning" if record.warning else "note"
            self._note(record.elapsed, record.text, topic, record.thread)

    def _change(self, record: StateChanged) -> None:
        if record.time_limit != self.time_limit:
            self._note(record.elapsed, f"now with {_limit(record.time_limit)}")
        if record.state != self.activity:
            self._note(record.elapsed, record.state)
        self.activity, self.time_limit = record.state, record.time_limit
        self.elapsed = max(self.elapsed, record.elapsed)

    def _end(self, record: Ended) -> None:
        self._move(Point(record.elapsed, record.lower, record.upper))
        self.ended, self.pulse, self.elapsed = record, None, record.elapsed
        self.threads, self.bound_proof = record.threads or self.threads, record.proof
        failed = record.reason is Reason.FAILED
        for line in (record.explanation or "").splitlines():
            self._note(record.elapsed, line, "warning" if failed else "note")
        text = self.phase
        if self.has_goals and self.best:
            text += f": {self.list_summary if self.lists else describe_goals(self.goals)}"
        elif record.status is Status.OPTIMAL:
            text += f": {number(record.lower)}" + f"; {self.list_summary}" * self.lists
        elif record.status is Status.FEASIBLE and self.proof_bound is not None:
            text += f": gap {percent_gap(record.lower, record.upper)}"
        self._note(record.elapsed, text, "result")

    def _note(self, elapsed: float, text: str, topic: Topic = "note", thread: str = "") -> None:
        """Add a log line. A burst of steps by one bound takes one line a second."""
        line = LogLine(elapsed, printable(thread), topic, printable(text[:_LONGEST_LINE]))
        if topic in ("lower", "upper") and self.log:
            last = self.log[-1]
            if (last.topic, last.thread, int(last.elapsed)) == (topic, thread, int(elapsed)):
                self.log[-1] = line
                return
        self.log.append(line)
        self.logged += 1


def changes_list(changes: dict[str, Any] | None) -> bool:
    return not set(changes or ()).isdisjoint((*LIST_OPTIONS, "front", "repair"))


def _limit(seconds: float | None) -> str:
    return "no time limit" if seconds is None else f"a time limit of {duration(seconds)}"
