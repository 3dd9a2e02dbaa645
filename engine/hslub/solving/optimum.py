"""The stage that every solve has: from its start to the optimum, gap or target asked for."""

import operator
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from hslub.parallel.pool import Pool
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.problem.units import Units, Value, gap
from hslub.solving.options import Options, is_exact, seconds_of
from hslub.solving.result import Reason
from hslub.solving.stage import Stage
from hslub.solving.steering import Ended, Steering

_COMPLETING_SECONDS = 30.0  # at most, to find a solution with the values of a partial start


class Optimum(Stage):
    expects_a_solution = True  # as its start

    def __init__(
        self, problem: Problem, options: Options, steering: Steering, last: Stage | None = None
    ) -> None:
        ceilings = problem.top, None if options.ub is None else problem.units.cutoff(options.ub)
        ceiling = min((each for each in ceilings if each is not None), default=None)
        super().__init__(Pool(problem, ceiling, exact=is_exact(options)), options, steering, last)
        target = options.target
        self._good_enough = None if target is None else _dearest_within(target, problem.units)
        self._hint: list[int] | None = None  # a start that is no solution; -1 where it is silent

    def _begin(self, folder: Path | None) -> None:
        if self._first:
            self._steering.enter("presolving")
        self._take_start()
        super()._begin(folder)
        if self._hint is not None and not self.pool.closed:
            from hslub.solving.local_moves import mend

            mend(self.pool, [max(value, 0) for value in self._hint], self._tick)
            self._announce()  # before a search replaces it

    def _take_start(self) -> None:
        """One by names may come from before the problem was changed, so it need not fit."""
        start, problem, warn = self._options.start, self.pool.problem, self._steering.warn
        if start is None and problem.modelled and problem.modelled.start:
            names = problem.names
            start = {names.variable(x): names.label(x, at) for x, at in problem.modelled.start}
        if start is None:
            return
        try:
            values = [operator.index(value) for value in problem.indices(start, missing=-1)]
            named = isinstance(start, Mapping)
            filled = [max(value, 0) for value in values] if named else values
            feasible = problem.cost(filled) is not None
        except (ValueError, TypeError, OverflowError) as error:
            raise InputError(f"the start is not an assignment: {error}") from None
        if not (feasible or named):
            raise InputError(
                "the start is not a solution: it is forbidden, or costs too much; "
                "given by names and values, it would be mended"
            )
        self.pool.offer(filled, "start", "given")
        if filled != values:
            self._hint = values
        elif not feasible:
            if self.expects_a_solution:
                warn("start", "the start is not a solution, so the search only begins near it")
            self._hint = values
        elif self.pool.solution is None:
            warn("start", "the start is not better than the ub given, so it is not used")

    def _presolve(self) -> None:
        if self._hint and -1 in self._hint and max(self._hint) >= 0:
            self._complete(self._hint)
        super()._presolve()

    def _complete(self, hint: list[int]) -> None:
        from hslub.solving.aside import Aside
        from hslub.solving.completion import Completion

        def attend(completion: Aside) -> None:
            if (found := completion.pool.solution) and completion.pool.cost != self.pool.cost:
                self.pool.offer(found, "start", "given")
            self._steering.obey(completion.pause)
            self._tick()

        limit = seconds_of(self._options.time_limit)
        seconds = _COMPLETING_SECONDS if limit is None else min(_COMPLETING_SECONDS, limit / 2)
        if Completion(self.pool, hint, self._options, seconds, attend).solution():
            self._hint = None
        elif self.pool.solution is None:
            text = "no solution was found with the start's values, so the search begins near them"
            self._steering.warn("start", text)

    def _obey(self) -> None:
        super()._obey()
        pool = self.pool
        if (
            pool.cost is not None
            and self._good_enough is not None
            and pool.cost <= self._good_enough
        ):
            raise Ended(Reason.TARGET)
        if self._options.gap and pool.cost is not None:
            left = gap(*pool.problem.units.bounds(pool.lower, pool.cost))
            if left is not None and 100 * left <= self._options.gap:
                raise Ended(Reason.GAP)


def _dearest_within(target: Value | float, units: Units) -> int:
    """The greatest cost whose value is as good as the target."""
    cost = units.cutoff(target)
    return cost if Fraction(units.value(cost)) == Fraction(str(target)) else cost - 1
