"""The stage that every solve has: from its start to the optimum, gap or target asked for."""

import operator
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from hslub.parallel.pool import Pool
from hslub.problem.errors import InputError
from hslub.problem.problem import Problem
from hslub.problem.units import Units, Value, gap
from hslub.solving.options import Options
from hslub.solving.result import Reason
from hslub.solving.stage import Stage
from hslub.solving.steering import Ended, Steering


class Optimum(Stage):
    def __init__(self, problem: Problem, options: Options, steering: Steering) -> None:
        ceilings = problem.top, None if options.ub is None else problem.units.cutoff(options.ub)
        ceiling = min((each for each in ceilings if each is not None), default=None)
        super().__init__(Pool(problem, ceiling, options.exact), options, steering)
        target = options.target
        self._good_enough = None if target is None else _dearest_within(target, problem.units)
        self._hint: list[int] | None = None

    def _begin(self, folder: Path | None) -> None:
        self._steering.enter("presolving")
        self._take_start()
        super()._begin(folder)
        if self._hint is not None and self.pool.solution is None and not self.pool.closed:
            from hslub.solving.local_moves import mend

            mend(self.pool, self._hint, self._tick)
            self._announce()  # before a search replaces it

    def _take_start(self) -> None:
        """One by names may come from before the problem was changed, so it need not fit."""
        start, problem, warn = self._options.start, self.pool.problem, self._steering.warn
        if start is None:
            return
        try:
            values = [operator.index(value) for value in problem.indices(start, missing=0)]
            feasible = problem.cost(values) is not None
        except (ValueError, TypeError, OverflowError) as error:
            raise InputError(f"the start is not an assignment: {error}") from None
        if feasible:
            self.pool.offer(values, "start", "given")
            if self.pool.solution is None:
                warn("start", "the start is not better than the ub given, so it is not used")
        elif isinstance(start, Mapping):
            warn("start", "the start is not a solution, so the search only begins near it")
            self._hint = values
        else:
            raise InputError(
                "the start is not a solution: it is forbidden, or costs too much; "
                "given by names and values, it would be mended"
            )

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
            left = gap(*pool.problem.units.bounds(pool.bound, pool.cost))
            if left is not None and 100 * left <= self._options.gap:
                raise Ended(Reason.GAP)


def _dearest_within(target: Value | float, units: Units) -> int:
    """The greatest cost whose value is as good as the target."""
    cost = units.cutoff(target)
    return cost if Fraction(units.value(cost)) == Fraction(str(target)) else cost - 1
