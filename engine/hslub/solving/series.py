"""Solves of a problem that changes between them. Each begins with what the earlier ones found.

That is their solutions, the bounds that still hold, and a learning oracle with its clauses. If
those do not settle the problem soon, all threads and techniques go on from there, with most of
the time for the technique that ended the last such solve.

A problem keeps its variables, and a function that stays in it is the same object.
"""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from hslub import tuning
from hslub.oracles.learning.mirror import Mirror
from hslub.parallel.pool import Contradiction
from hslub.parallel.supervisor import Plan
from hslub.problem.functions import Function
from hslub.problem.problem import Problem
from hslub.solving.control import Control
from hslub.solving.events import Event
from hslub.solving.infeasibility.cause import to_blame
from hslub.solving.optimum import Optimum
from hslub.solving.options import Options
from hslub.solving.portfolio import favouring
from hslub.solving.result import Reason, Result, Status
from hslub.solving.solve import Solve
from hslub.solving.steering import Steering

_KEPT = "kept", "learning"  # as a thread and a technique


class _Proved(NamedTuple):
    """These functions cost so much at least. No cost is negative, so more of them cost no less."""

    functions: frozenset[Function]
    lower: int


class Series:
    def __init__(self) -> None:
        self.core: list[Function] = []  # assumptions that the last solve refuted
        self._mirror: Mirror | None = None
        self._solutions = deque[tuple[int, ...]](maxlen=tuning.Series.SOLUTIONS)
        self._bounds = deque[_Proved](maxlen=tuning.Series.BOUNDS)
        self._usual = 0.0  # seconds that the threads last took
        self._share = 1.0  # of those, that the oracle gets first
        self._prover: str | None = None  # the technique that then ended the proof

    def solve(
        self,
        problem: Problem,
        assumed: Sequence[Function],
        options: Options,
        emit: Callable[[Event], object] | None = None,
        control: Control | None = None,
        *,
        explains: bool = True,
    ) -> Result:
        """The functions that are `assumed` are hard."""
        whole = problem.with_functions(assumed)
        self.core, stages = [*assumed], list[_Resuming]()

        def first_stage(whole: Problem, options: Options, steering: Steering) -> Optimum:
            stages.append(stage := _Resuming(whole, options, steering))
            stage.resume = partial(self._resume, stage, problem, assumed)
            stage.favourite = self._prover
            return stage

        result = Solve(whole, options, emit, control, first_stage, explains=explains).run(None)
        if result.solution is not None and result.solution not in self._solutions:
            self._solutions.appendleft(tuple(result.solution))
        for stage in stages:
            if stage.began is not None and result.status is Status.INFEASIBLE and assumed[1:]:
                self.core = to_blame(assumed, problem, time.monotonic() - stage.began)
            if stage.began is not None and result.status is not Status.UNKNOWN:
                self._usual = time.monotonic() - stage.began
                self._prover = stage.pool.prover
            pool, sound = stage.pool, result.reason is not Reason.FAILED
            if sound and pool.exact and pool.cost is not None and pool.lower and not assumed:
                self._remember(_Proved(frozenset(problem.functions), pool.lower))
        return result

    def _remember(self, proved: _Proved) -> None:
        bounds = self._bounds
        if not any(
            own.lower >= proved.lower and own.functions <= proved.functions for own in bounds
        ):
            bounds.appendleft(proved)

    def _resume(self, stage: "_Resuming", problem: Problem, assumed: Sequence[Function]) -> None:
        pool, variables = stage.pool, len(problem.domains)
        if self._bounds:
            present = {*problem.functions}
            lower = max((own.lower for own in self._bounds if own.functions <= present), default=0)
            pool.prove(lower, *_KEPT)
        for solution in self._solutions:
            fits = len(solution) == variables and not any(f.cost(solution) for f in assumed)
            if fits and not pool.closed:
                pool.offer(solution, *_KEPT)
        if not pool.closed and (self._usual or assumed):
            with contextlib.suppress(OverflowError):  # the costs are too large for the oracle
                self._learn(stage, problem, assumed)
        if pool.solution is None and self._solutions:
            stage.begin_near([*self._solutions[0], *[0] * (variables - len(self._solutions[0]))])

    def _learn(self, stage: "_Resuming", problem: Problem, assumed: Sequence[Function]) -> None:
        pool, tuned = stage.pool, tuning.Series
        mirror, self._mirror = self._mirror or Mirror(), None  # it is lost if it is cut short
        mirror.follow(problem, stage.tick)
        self._mirror = mirror
        began, usual = time.monotonic(), max(self._usual, tuned.LEAST_SECONDS)
        deadline = began + self._share * usual

        def enough(solution: list[int] | None) -> bool:
            if solution is not None and pool.offer(solution, *_KEPT) is None:
                raise Contradiction("the kept oracle gave a solution that does not pass the check")
            stage.tick()
            return pool.closed or time.monotonic() > deadline

        near = pool.solution or next(iter(self._solutions), None)
        core = mirror.refutation(assumed, pool.cutoff, near, enough)
        if core is not None and pool.cutoff is None:
            pool.ceiling, self.core = pool.lower, core
        elif core is not None and pool.cutoff is not None:
            pool.prove(pool.cutoff, *_KEPT)
            self.core = core
        if pool.closed:
            self._share = min(
                max(self._share, tuned.MARGIN * (time.monotonic() - began) / usual), 1
            )
        else:
            self._share = max(self._share / 2, tuned.LEAST_SHARE)


class _Resuming(Optimum):
    resume: Callable[[], None]
    began: float | None = None  # to presolve
    favourite: str | None = None  # a technique

    def tick(self) -> None:
        self._tick()

    def begin_near(self, values: list[int]) -> None:
        self._hint = self._hint or values

    def _take_start(self) -> None:
        super()._take_start()
        self.resume()

    def _presolve(self) -> None:
        self.began = time.monotonic()
        super()._presolve()

    def _plan(self) -> Plan:
        return favouring(super()._plan(), self.favourite)
