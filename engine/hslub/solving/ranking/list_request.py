"""Which solutions are wanted, in the solver's units."""

import math
from fractions import Fraction
from typing import NamedTuple, Self

from hslub.problem.units import Units
from hslub.solving.options import Options


class ListRequest(NamedTuple):
    most: int | None
    within: int | None  # of the best one's cost
    below: int | None  # the ub given
    distance: int  # from each solution before it; at 1 they are only distinct
    one_by_one: bool  # whether each solution is the optimum of a solve of its own

    @classmethod
    def of(cls, options: Options, units: Units, *, projected: bool = False) -> Self:
        """It is `projected` if some of the problem's variables do not tell solutions apart."""
        within = options.within
        return cls(
            options.solutions if isinstance(options.solutions, int) else None,
            None if within is None else math.floor(Fraction(str(within)) * 10**units.decimals),
            None if options.ub is None else units.cutoff(options.ub),
            options.diverse or 1,
            projected or is_one_by_one(options),
        )

    def ceiling(self, best: int, *others: int | None) -> int | None:
        """What is wanted costs less than this, and than any `others`."""
        limits = self.below, None if self.within is None else best + self.within + 1, *others
        return min((limit for limit in limits if limit is not None), default=None)


def is_one_by_one(options: Options) -> bool:
    return (options.diverse or 1) > 1 or options.distinct is not None
