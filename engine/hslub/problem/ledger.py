"""The functions of a problem that is being built, and the decimals that their costs will share.

Those are known only once the last cost is given. So functions whose costs need more decimals than
the problem began with wait to be made, and the others are made at once and scaled up later.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from hslub.kernels.arrays import Floats, Ints
from hslub.problem import limits, numeric, precision
from hslub.problem.bulk import extended
from hslub.problem.costs import Costs, costs_of, forbidding, too_large
from hslub.problem.errors import InputError
from hslub.problem.functions import Function
from hslub.problem.problem import Problem
from hslub.problem.units import Units

Part = tuple[Function, int]
"""A function, and the constant taken out of it."""
Penalty = int | float
"""In the solver's units, or infinite."""


class Charge(NamedTuple):
    """Some costs, and how they become functions."""

    costs: Costs
    make: Callable[[Ints], Iterable[Part]]  # given them as signed integers, to be minimised
    total: Callable[[Floats], float] = np.max  # the most that they add, given a size for each
    are_rates: bool = False  # each is paid many times over, and its error is too
    largest: Callable[[Floats], float] = np.max  # the largest cost that a function will list


class Ledger:
    def __init__(self, decimals: int, maximize: bool) -> None:
        if isinstance(decimals, bool) or decimals not in range(limits.MOST_DECIMALS + 1):
            raise InputError(f"decimals must be from 0 to {limits.MOST_DECIMALS}, not {decimals!r}")
        if maximize not in (False, True):
            raise TypeError(f"maximize must be True or False, not {maximize!r}")
        self.decimals, self.maximize = int(decimals), bool(maximize)
        self._rounds = self.decimals > 0  # whether endless costs are to be cut to those decimals
        self._inherited: Sequence[Function] = ()
        self._inherited_shifts: dict[int, int] = {}
        self._functions: list[Function] = []
        self._shifts: dict[int, int] = {}  # by place among those
        self._waiting: list[tuple[int, Charge]] = []  # each with the place that it goes before
        self._offset, self._error, self._penalties = 0, Fraction(), 0
        self._bound: int | None = None  # on the total, with the offset

    def inherit(self, problem: Problem, *, keep_bound: bool) -> None:
        from hslub.problem.intension.catalogue import unbounded

        self._inherited = extended(problem.functions, [], problem.domains, unbounded)
        self._inherited_shifts, self._offset = dict(problem.shifts), problem.units.offset
        self._error = Fraction(problem.rounding_error)
        if keep_bound and problem.top is not None:
            self._bound = problem.top + problem.units.offset

    def succeeded_by(self, problem: Problem) -> "Ledger":
        """One that holds this problem alone, and rounds as this one does."""
        ledger = Ledger(problem.units.decimals, self.maximize)
        ledger.inherit(problem, keep_bound=True)
        ledger._rounds = self._rounds
        return ledger

    def add(self, function: Function, shift: int = 0) -> None:
        """Its costs, if it has any, have this ledger's `decimals`."""
        if shift:
            self._shifts[len(self._functions)] = shift
            self._offset += shift
        self._functions.append(function)

    def add_constant(self, cost: int) -> None:
        """One that belongs to no function."""
        self._offset += cost

    @contextmanager
    def all_or_none(self) -> Iterator[None]:
        """Penalties and rules that are added within it are taken back if it ends in an error."""
        functions, waiting, penalties = len(self._functions), len(self._waiting), self._penalties
        try:
            yield
        except BaseException:
            del self._functions[functions:], self._waiting[waiting:]
            self._penalties = penalties
            raise

    def costs(self, given: Sequence[object]) -> Costs:
        return costs_of(given, maximize=self.maximize)

    def charge(self, charge: Charge) -> None:
        parts = self._made(charge, self.decimals)  # so that a mistake shows now, in any case
        if charge.costs.decimals is None or charge.costs.decimals > self.decimals:
            self._waiting.append((len(self._functions), charge))
            return
        for part in parts:
            self.add(*part)

    def penalise(
        self, penalty: object, most: int, make: Callable[[Penalty], Iterable[Function]]
    ) -> None:
        """Add what `make` gives for a penalty, which a solution pays `most` times at most."""
        if (amount := self.penalty(penalty)) is None:
            self._functions += [*make(math.inf)]
        elif isinstance(amount, int):
            if (cost := amount * 10**self.decimals) > limits.LARGEST_COST:
                raise too_large(amount)
            self._functions += [*make(cost)]
            self._penalties += cost * most
        else:

            def parts(scaled: Ints) -> list[Part]:
                return [(function, 0) for function in make(abs(scaled.item()))]

            self.charge(Charge(self.costs([amount]), parts, lambda size: size[0] * most, most > 1))

    def penalty(self, given: object) -> numeric.Real | None:
        """What makes a total worse by that much, in either direction. None if it is infinite."""
        if given is math.inf or forbidding(given, self.maximize):
            return None
        if isinstance(given, bool | np.bool_):
            raise InputError(f"a penalty is a number, not {given}; without one, a rule is hard")
        if numeric.value_of(amount := numeric.real(given, "a penalty")) < 0:
            raise InputError(f"a penalty cannot be negative, as {given} is")
        return amount

    def problem(self, name: str, domains: tuple[int, ...]) -> Problem:
        from hslub.problem.rescaling import rescaled

        decimals = self._final_decimals(domains)
        factor: int = 10 ** (decimals - self.decimals)
        own = rescaled(self._functions, domains, factor)
        parts = [(f, factor * self._shifts.get(place, 0)) for place, f in enumerate(own)]
        offset, error, merged, done = self._offset * factor, self._error, list[Part](), 0
        for place, charge in self._waiting:
            made = self._made(charge, decimals)
            merged += parts[done:place] + made
            offset, done = offset + sum(shift for _, shift in made), place
            error += Fraction(charge.total(charge.costs.errors(decimals)))
        merged += parts[done:]
        shifts = {index: shift * factor for index, shift in self._inherited_shifts.items()}
        shifts |= {i: shift for i, (_, shift) in enumerate(merged, len(self._inherited)) if shift}
        inherited = rescaled(self._inherited, domains, factor)
        return Problem(
            name,
            domains,
            extended(inherited, [function for function, _ in merged], domains),
            None if self._bound is None else max(self._bound * factor - offset, 0),
            Units(decimals, offset, self.maximize),
            shifts=shifts,
            rounding_error=precision.rounding_error(error),
        )

    def _made(self, charge: Charge, decimals: int) -> list[Part]:
        return [*charge.make(charge.costs.scaled(decimals, -1 if self.maximize else 1))]

    def _final_decimals(self, domains: Sequence[int]) -> int:
        from hslub.problem.rescaling import largest_costs

        if not self._waiting:
            return self.decimals
        charges, unit = [charge for _, charge in self._waiting], 10**self.decimals
        made = largest_costs(self._inherited, domains) + largest_costs(self._functions, domains)
        largest = max(max(made, default=0) / unit, *(c.largest(c.costs.sizes) for c in charges))
        total = (sum(made) + self._penalties) / unit + sum(c.total(c.costs.sizes) for c in charges)
        kept = [c.costs for c in charges if c.costs.decimals or c.are_rates or not self._rounds]
        wanted = max((costs.useful_decimals for costs in kept), default=0)
        exact = all(costs.decimals is not None for costs in kept)
        return max(precision.decimals_for(wanted, largest, total, exact=exact), self.decimals)
