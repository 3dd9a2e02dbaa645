"""Answering the open questions on some goals, one stage after another."""

import contextlib
import hashlib
import math
import shutil
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from hslub.parallel.pool import Contradiction
from hslub.problem.names import ByIndex
from hslub.problem.problem import Assignment, Problem
from hslub.solving.aside import Enough
from hslub.solving.events import Event, GoalsImproved, ListImproved, Message, SolutionFound
from hslub.solving.goals.goal_log import GoalLog, name_of
from hslub.solving.goals.objectives import Objectives
from hslub.solving.goals.standing import Point, Question, Standing
from hslub.solving.optimum import Optimum
from hslub.solving.options import Options
from hslub.solving.result import Reason, Result, Status
from hslub.solving.stage import Stage
from hslub.solving.steering import Steering

_FIRST_TURN = 2.0  # seconds for a question of a front; each further turn is twice as long


class _Answering(Optimum):
    """Its news goes to `report`, which says what to tell."""

    report: Callable[[tuple[str, str]], list[Event]]
    deadline = math.inf

    def _save(self, last: bool) -> list[Event]:
        mover = self.pool.new_solution or self.pool.new_bound
        messages: list[Event] = [e for e in super()._save(last) if isinstance(e, Message)]
        return messages + (self.report(mover or ("", "")) if mover or last else [])

    def _obey(self) -> None:
        super()._obey()
        if self._steering.elapsed >= self.deadline:
            raise Enough


class Pursuit:
    def __init__(self, problem: Problem, options: Options, steering: Steering) -> None:
        self._problem, self._options, self._steering = problem, options, steering
        self._objectives = Objectives(problem, options, steering.obey)
        front = options.front is not None
        self._standing = Standing(self._objectives.units, problem.units, front=front)
        self._name = name_of(options)
        self._log: GoalLog | None = None
        self._told_best: Point | None = None
        self._told: dict[type, Event] = {}
        self.stage: Stage | None = None

    def run(self, checkpoint: Path | None) -> None:
        """Returns once all is proved."""
        steering, folder = self._steering, checkpoint and checkpoint / self._name
        steering.enter("presolving")
        if folder:
            identity = self._objectives.identity
            self._log = GoalLog(
                folder, identity, self._standing, lambda text: steering.warn("pool", text)
            )
        try:
            self._answer_all(folder)
        except Contradiction:
            if self._log:
                self._log.reset()
            raise
        finally:
            if self._log:
                self._log.flush()
                self._log.close()

    def result(self, reason: Reason, explanation: str | None, *, trusted: bool) -> Result:
        standing, points = self._standing, self._standing.points
        complete = trusted and not standing.open_questions()
        solutions = tuple(map(standing.solution, points))
        if not trusted:
            solutions = tuple(
                replace(s, goals=tuple(replace(g, bound=None) for g in s.goals)) for s in solutions
            )
        statuses = (
            (Status.FEASIBLE, Status.OPTIMAL) if points else (Status.UNKNOWN, Status.INFEASIBLE)
        )
        cost = solutions[0].cost if points else None
        return Result(
            status=statuses[complete],
            reason=Reason.PROVED if complete else reason,
            lower_bound=cost if complete else None,
            upper_bound=cost if complete else None,
            cost=cost,
            solution=points[0].values if points else None,
            seconds=self._steering.elapsed,
            threads=tuple(self.stage.threads.stats) if self.stage else (),
            explanation=explanation,
            solutions=solutions,
            proved_ranks=standing.proved_ranks * trusted,
            complete=complete,
            rounding_error=self._problem.rounding_error,
            goals=solutions[0].goals if points else standing.goals_of(None) * trusted,
        )

    def _answer_all(self, folder: Path | None) -> None:
        standing, turns = self._standing, Counter[Question]()
        for given in self._options.start, self._options.near:
            with contextlib.suppress(ValueError, TypeError):  # the first stage says what is wrong
                if given is not None:
                    self._offer([*map(int, self._problem.indices(given))])
        question = None
        while questions := standing.open_questions():
            question = min(questions, key=turns.__getitem__)
            self._drop_searches(folder, questions)
            seconds = _FIRST_TURN * 2 ** turns[question] if standing.front else math.inf
            self._answer(question, folder, seconds)
            turns[question] += 1
        self._drop_searches(folder, [])
        self._tell_all(question or Question(0, (math.inf,) * len(standing.goals)), ("resume", ""))

    def _answer(self, question: Question, folder: Path | None, seconds: float) -> None:
        standing, options, steering = self._standing, self._options, self._steering
        best = standing.best(question)
        start = best.values if best else self._hint()
        own = replace(options, goals=None, front=None, near=None, exact=True, start=start)
        problem = self._objectives.problem(question, self._name)
        self.stage = stage = _Answering(problem, own, steering, self.stage)
        stage.pool.lower = int(standing.least(question))
        began, offered = steering.elapsed, best and best.values

        def report(mover: tuple[str, str]) -> list[Event]:
            nonlocal offered
            pool = stage.pool
            if (found := pool.solution) is not None and found != offered and not self._offer(found):
                raise Contradiction("a goal's solution does not pass the check")
            offered = pool.solution
            if pool.solution is not None:  # another question may then have a turn
                stage.deadline = began + seconds
            lower = math.inf if pool.closed and pool.solution is None else pool.lower
            if standing.prove(question, lower) and self._log:
                self._log.bound(question, lower)
            return self._news(question, mover)

        stage.report, stage.expects_a_solution = report, options.start is not None
        self._tell_all(question, ("", ""))
        with contextlib.suppress(Enough):
            stage.run(folder and folder / _search_name(question))

    def _hint(self) -> Assignment | None:
        """`near` need not be a solution, so it goes by names."""
        problem, start, near = self._problem, self._options.start, self._options.near
        if start is not None or near is None:
            return start
        values = enumerate(problem.indices(near, missing=-1))
        return {problem.variable_name(x): problem.names.label(x, v) for x, v in values if v >= 0}

    def _offer(self, values: Sequence[int]) -> bool:
        """Returns whether it is a solution."""
        point = self._objectives.point(values)
        if point and self._standing.add(point) and self._log:
            self._log.solution(point)
        return point is not None

    def _drop_searches(self, folder: Path | None, but: list[Question]) -> None:
        wanted = {*map(_search_name, but)}
        for each in folder.glob("search-*") if folder else ():
            if each.name not in wanted:
                shutil.rmtree(each, ignore_errors=True)

    def _tell_all(self, question: Question, mover: tuple[str, str]) -> None:
        for event in self._news(question, mover):
            self._steering.emit(event)

    def _news(self, question: Question, mover: tuple[str, str]) -> list[Event]:
        """Nothing is told before it is on disk."""
        if self._log:
            self._log.flush()
        standing, events = self._standing, list[Event]()
        first, now = next(iter(standing.points), None), self._steering.elapsed
        if first and first != self._told_best:
            cost, self._told_best = standing.total.value(first.total), first
            events.append(SolutionFound(now, *mover, cost, ByIndex(first.values)))
        best, least = standing.best(question), standing.least(question)
        units = [*standing.goals.values()][question.goal]
        lower, upper = None if least == math.inf else int(least), best and best.costs[question.goal]
        goals, seeking = standing.goals_of(first), self._words_for(question)
        states: list[GoalsImproved | ListImproved]
        states = [GoalsImproved(0, "", "", goals, seeking, *units.bounds(lower, upper))]
        if standing.front:
            states.append(ListImproved(0, len(standing.points), standing.proved_ranks, None))
        for state in states:
            if state != self._told.get(type(state)):
                self._told[type(state)] = state
                if isinstance(state, GoalsImproved):
                    state = replace(state, thread=mover[0], technique=mover[1])
                events.append(replace(state, elapsed=now))
        return events

    def _words_for(self, question: Question) -> str:
        goals = self._standing.goals
        caps = [
            f"{name} at {'least' if units.maximize else 'most'} {units.value(int(cap))}"
            for (name, units), cap in zip(goals.items(), question.caps, strict=True)
            if cap < math.inf
        ]
        return [*goals][question.goal] + f", with {' and '.join(caps)}" * bool(caps)


def _search_name(question: Question) -> str:
    return "search-" + hashlib.sha256(repr(question).encode()).hexdigest()[:16]
