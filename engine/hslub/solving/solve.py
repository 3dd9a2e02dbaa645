"""One solve from start to end: its optimum, any further solutions, and its result."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from hslub.parallel.pool import Contradiction
from hslub.parallel.supervisor import ThreadsLost
from hslub.problem.problem import Problem, require_problem
from hslub.solving.control import Control
from hslub.solving.events import Event, SolutionFound
from hslub.solving.interrupts import interruptible
from hslub.solving.optimum import Optimum
from hslub.solving.options import Options, has_goals, seconds_of, wants_list
from hslub.solving.result import Proof, Reason, Result, Status, alone, named
from hslub.solving.steering import Ended, Steering

if TYPE_CHECKING:
    from hslub.solving.ranking.ranker import Ranker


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
    require_problem(problem, "solve")
    require_arguments(options, on_event, control)
    folder = checkpoint if checkpoint is None or isinstance(checkpoint, Path) else Path(checkpoint)
    return Solve(problem, options or Options(), on_event, control).run(folder)


def require_arguments(options: object, on_event: object, control: object) -> None:
    require_options(options, "solve")
    if on_event is not None and not callable(on_event):
        raise TypeError("on_event must be a function that takes one event")
    if control is not None and not isinstance(control, Control):
        raise TypeError(f"control must be an hslub.Control(), not {type(control).__name__}")


def require_options(given: object, taker: str) -> None:
    if given is not None and not isinstance(given, Options):
        example = "hslub.Options(time_limit=60)"
        raise TypeError(f"{taker} takes options such as {example}, not {type(given).__name__}")


class Solve:
    """`first_stage` seeks the optimum. Unless it `explains`, an infeasible result has no cause."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        emit: Callable[[Event], object] | None,
        control: Control | None,
        first_stage: Callable[[Problem, Options, Steering], Optimum] = Optimum,
        *,
        explains: bool = True,
    ) -> None:
        self._problem, self._options, self._emit = problem, options, emit
        limit = seconds_of(options.time_limit)
        self._steering = Steering(control or Control(), limit, self._on_event)
        self._first_stage, self._explains = first_stage, explains
        self._ranker: Ranker | None = None

    def run(self, folder: Path | None) -> Result:
        problem, options, steering, repair = self._problem, self._options, self._steering, None
        if options.repair:
            from hslub.solving.infeasibility.repair import Repair

            repair = Repair(problem, options)
        with interruptible():
            result = self._pursue(folder) if has_goals(options) else self._optimise(folder)
            if result.status is Status.INFEASIBLE and self._explains:
                from hslub.solving.infeasibility.cause import with_cause

                result = with_cause(result, problem, options, steering)
                result = repair.added_to(result, steering) if repair else result
                result = replace(result, seconds=steering.elapsed)
        return named(_with_caveat(result, problem, options), problem)

    def _pursue(self, folder: Path | None) -> Result:
        from hslub.solving.goals.pursuit import Pursuit

        pursuit = Pursuit(self._problem, self._options, self._steering)
        reason, explanation, trusted = _outcome(lambda: pursuit.run(folder))
        if pursuit.stage and pursuit.stage.threads.seconds:
            pursuit.stage.report_progress()
        return pursuit.result(reason, explanation, trusted=trusted)

    def _optimise(self, folder: Path | None) -> Result:
        optimum = self._first_stage(self._problem, self._options, self._steering)
        if not wants_list(self._options):
            return self._result(optimum, *_outcome(lambda: optimum.run(folder)))
        from hslub.solving.ranking.ranker import Ranker

        self._ranker = ranker = Ranker(optimum, self._options, self._steering, folder)

        def both() -> None:
            optimum.run(folder)
            ranker.run()

        with contextlib.closing(ranker):
            return ranker.with_list(self._result(optimum, *_outcome(both)))

    def _on_event(self, event: Event) -> None:
        if self._ranker and isinstance(event, SolutionFound):
            self._ranker.note_best()
        if self._emit:
            self._emit(event)

    def _result(
        self, optimum: Optimum, reason: Reason, explanation: str | None, trusted: bool
    ) -> Result:
        stage = self._ranker.stage if self._ranker else optimum
        if stage.threads.seconds:
            stage.report_progress()
        pool, units = optimum.pool, self._problem.units
        status = Status.UNKNOWN if pool.cost is None else Status.FEASIBLE
        lower = pool.lower if trusted else None
        if trusted and pool.closed:
            status = Status.OPTIMAL
            if pool.cost is None:
                status, lower = Status.INFEASIBLE, None
            if pool.cost is None or not self._ranker:
                reason = Reason.PROVED
        lower_bound, upper_bound = units.bounds(lower, pool.cost)
        result = Result(
            status=status,
            reason=reason,
            lower_bound=lower_bound,
            upper_bound=upper_bound,
            cost=None if pool.cost is None else units.value(pool.cost),
            solution=pool.solution,
            seconds=self._steering.elapsed,
            threads=tuple(stage.threads.stats),
            explanation=explanation,
            proof=Proof.of(pool.exact),
            rounding_error=self._problem.rounding_error,
        )
        return alone(result)


def _with_caveat(result: Result, problem: Problem, options: Options) -> Result:
    """A list rests on all that a proof of infeasibility does. A mere solution rests on nothing."""
    if not (modelled := problem.modelled) or result.status not in (
        Status.OPTIMAL,
        Status.INFEASIBLE,
    ):
        return result
    exhaustive = result.status is Status.INFEASIBLE or wants_list(options)
    caveat = modelled.caveats.get("infeasible" if exhaustive else "optimal" * modelled.optimises)
    return replace(
        result, explanation="\n".join(filter(None, (result.explanation, caveat))) or None
    )


def _outcome(work: Callable[[], None]) -> tuple[Reason, str | None, bool]:
    """Why it ended, what failed, and whether its bounds can be trusted."""
    try:
        work()
    except Ended as end:
        return end.reason, None, True
    except KeyboardInterrupt:
        return Reason.STOPPED, None, True
    except MemoryError:
        return Reason.FAILED, "out of memory", True
    except ThreadsLost as failure:
        return Reason.FAILED, str(failure), True
    except Contradiction as failure:
        return Reason.FAILED, f"internal error: {failure}", False
    return Reason.PROVED, None, True
