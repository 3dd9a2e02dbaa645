"""The learning kernel with the network's costs as its objective."""

import math
from collections.abc import Callable, Container

import numpy as np

from hslub.kernels.arrays import LARGEST_SUM, Ints, Mask, Matrix, joined
from hslub.kernels.learning.core_separation import CoreSeparator
from hslub.kernels.learning.lazy_rows import LazyRows
from hslub.kernels.learning.probing import Prober, leading
from hslub.kernels.learning.relaxation import Relaxation
from hslub.network.clausal import ClausalForm, Clauses
from hslub.network.hitting import Candidates, seeds
from hslub.network.loading import load, row_sources
from hslub.network.program import costing, objective, ranges, total_of_costs
from hslub.oracles import Outcome
from hslub.oracles.learning.engine import WORK
from hslub.problem.modelled import Strategy

_NEARLY = 0.01


class Minimiser:
    """The objective is a row over the levels and the integers.

    Where their costs would overflow they are rounded down. A solution may then keep to the limit
    and still be no better, and `exclude_dearer` is how the search gets past it.
    """

    def __init__(
        self, form: ClausalForm, tick: Callable[[], None], without: Container[str] = ()
    ) -> None:
        """It is for the caller to keep to the natives of the kinds in `without`."""
        self.form, self.solver, self._tick = form, load(form, tick, without=without), tick
        network, levels = form.network, form.levels
        priced = levels.first[network.first_integer]
        steps = [step for own in levels.steps.values() for step in own][:priced]
        self._literals = form.level_literals[:priced]
        self._relaxation: Relaxation | None = None
        self._relaxed = np.zeros(0, np.int64)  # its columns
        dearest = total_of_costs(network)

        def unit_for(weights: list[int]) -> int:
            unit = math.gcd(*weights) or 1
            return unit if dearest // unit < LARGEST_SUM else dearest // LARGEST_SUM + 1

        weights = np.array(steps, network.unary.dtype)
        self.constant, self.unit, self.costs = costing(form, (self._literals, weights), unit_for)
        self.solver.minimise(self.costs)
        self.exact = self.unit == (math.gcd(*steps, *network.integers.slopes.tolist()) or 1)

    def begin_with(self, variables: int) -> None:
        """Give so many first listed variables their values before any other is decided. If they
        are the problem's own, the rest mostly follow, so a loose problem meets no conflict."""
        form, domains = self.form, self.form.network.domains
        self.solver.group(
            form.value_literals[form.network.first[domains > 2]], domains[domains > 2]
        )
        self.solver.favour(
            int(np.abs(form.value_literals[: domains[:variables].sum()]).max(initial=0))
        )

    def advise(self, strategy: Strategy) -> None:
        """Add one to those that the solver follows while it is `advised`."""
        form, network = self.form, self.form.network
        items = []
        for variable, offset in zip(strategy.variables, strategy.offsets, strict=True):
            if variable >= network.size:
                items.append((form.count + variable - network.size + 1, 0, offset))
            elif (size := network.domains[variable]) > 1:
                first = form.value_literals[network.first[variable] + (size == 2)]
                items.append((first, size * (size > 2), offset))
        for first, size, offset in items:
            self.solver.advise(first, size, max(min(offset, LARGEST_SUM), -LARGEST_SUM))
        self.solver.end_strategy(*strategy[2:])

    def prober(self) -> Prober:
        return Prober(self.solver, np.ones(self.form.count, bool))

    def relax(self, rows: Matrix, seed: int) -> None:
        """From now on, the relaxation of these rows prunes the search and guides it."""
        used = np.ones(self.form.columns, bool)
        used[self.form.value_count : self.form.count] = False
        self._relax(rows, used, seed)

    def relax_to_cores(self, candidates: Candidates, seed: int) -> CoreSeparator:
        """As `relax`, on the candidates alone, with further rows from a second solver's cores."""
        columns, used = np.abs(candidates.literals) - 1, np.zeros(self.form.columns, bool)
        used[columns] = used[self.form.count :] = True
        oracle = load(self.form, self._tick)
        cores = CoreSeparator(
            oracle,
            candidates.literals,
            used.cumsum()[columns] - 1,
            candidates.terms,
            candidates.floors / self.unit,
            seed,
        )
        rows, many = seeds(self.form, candidates)
        lazy = many and LazyRows(_within(many, used), int(used.sum()), seed)
        self._relax(rows, used, seed, cores, lazy)
        return cores

    def _relax(
        self,
        rows: Matrix,
        used: Mask,
        seed: int,
        cores: CoreSeparator | None = None,
        lazy: LazyRows | None = None,
    ) -> None:
        form = self.form
        constant, _, costs = costing(form, objective(form, form.network.top), lambda _: self.unit)
        used |= costs != 0
        used[rows.columns] = True
        self._relaxed = used.nonzero()[0]
        self._relaxation = Relaxation(
            self.solver,
            self._relaxed,
            costs[used],
            (constant - self.constant) // self.unit,
            _within(rows, used),
            ranges(form)[1][used],
            [] if cores else row_sources(form),
            seed,
            cores,
            lazy,
        )

    @property
    def bound(self) -> int:
        """What is proved without search, of the solutions that are still sought."""
        least = self.solver.least
        least = max(least, self._relaxation.least) if self._relaxation else least
        return self.constant + self.unit * least

    def agreeing(self, values: Ints) -> tuple[Ints, Ints]:
        """The columns where the root's relaxation agrees with an assignment, and their values."""
        assert self._relaxation
        own = self.form.encode(values)[self._relaxed]
        same = np.abs(self._relaxation.point - own) < _NEARLY
        return self._relaxed[same], own[same]

    def seek_below(self, cost: int) -> None:
        """From now on, or until the subproblem is left."""
        most = (cost - 1 - self.constant) // self.unit
        self.solver.limit(max(min(most, LARGEST_SUM), -LARGEST_SUM - 1))

    def enter(self, values: Ints, fixed: Mask) -> None:
        """Begin a subproblem, in which some variables keep their values from an assignment."""
        columns, kept = self._fixings(values, fixed)
        self.solver.enter(columns, kept, kept)

    def leading(self, values: Ints, among: Mask) -> Mask:
        """The variables from whose values in a solution the others follow, in the model's order."""
        found = np.zeros_like(among)
        found[among] = leading(self.solver, *self._fixings(values, among))
        return found

    def _fixings(self, values: Ints, fixed: Mask) -> tuple[Ints, Ints]:
        """A column for each variable, and its value."""
        form, size = self.form, self.form.network.size
        literals, integers = form.chosen(values)[fixed[:size]], fixed[size:].nonzero()[0]
        columns = np.append(np.abs(literals) - 1, form.count + integers)
        return columns, joined([literals > 0, values[size + integers]])

    def search(self, work: int, conflicts: int = 2**60) -> Ints | Outcome:
        """A solution; or REFUTED, or UNDECIDED."""
        solver = self.solver
        work, conflicts = solver.work + work, solver.conflicts + conflicts
        while solver.work < work and solver.conflicts < conflicts:
            self._tick()
            found = solver.search(min(WORK, work - solver.work), conflicts - solver.conflicts)
            if found is not None:
                return self.form.decode(solver.values()) if found else Outcome.REFUTED
        return Outcome.UNDECIDED

    def descend(self, work: int, conflicts: int = 2**60) -> tuple[Ints | None, bool]:
        """As `search`, but each solution lowers the limit, and only the last is returned. Also
        returns whether none is left. That says nothing unless the objective is `exact`."""
        solver, before, ended = self.solver, self.solver.solutions, False
        work, conflicts = solver.work + work, solver.conflicts + conflicts
        while not ended and solver.work < work and solver.conflicts < conflicts:
            self._tick()
            ended = solver.descend(min(WORK, work - solver.work), conflicts - solver.conflicts)
        return (self.form.decode(solver.targets()) if solver.solutions > before else None), ended

    def keep_as_target(self) -> None:
        """Guided decisions now follow the solution that was just found."""
        values = self.solver.values()
        self.solver.prefer(np.arange(len(values)), values)

    def follow(self, values: Ints) -> None:
        """Guided decisions now follow this assignment."""
        point = self.form.encode(values)
        self.solver.prefer(np.arange(len(point)), point)

    def exclude_dearer(self, values: Ints) -> None:
        """From now on, some level or integer costs less than it does in this assignment."""
        form, network = self.form, self.form.network
        levels = -self._literals[form.levels.reached(values)[: len(self._literals)]]
        slopes, own = network.integers.slopes, values[network.size :]
        falling, rising = np.flatnonzero(slopes > 0), np.flatnonzero(slopes < 0)
        self._require(levels, (falling, own[falling]), (rising, own[rising]))

    def exclude(self, values: Ints, listed: int) -> None:
        """From now on, one of so many first variables or of the problem's own integers differs."""
        stated = np.flatnonzero(self.form.network.integers.stated)
        integers = stated, values[self.form.network.size + stated]
        self._require(-self.form.chosen(values)[:listed], integers, integers)

    def _require(self, literals: Ints, below: tuple[Ints, Ints], above: tuple[Ints, Ints]) -> None:
        """A literal holds, or an integer is below its value, or one is above its value."""
        first, high = self.form.count + 1, self.form.network.integers.high
        can_rise = above[1] < high[above[0]]
        signed = np.concatenate((literals, -first - below[0], first + above[0][can_rise]))
        bounds = np.concatenate((np.ones_like(literals), below[1], above[1][can_rise] + 1))
        clause = Clauses.padded(signed[None])
        self.solver.add_clauses(clause.literals, clause.sizes, bounds)


def _within(rows: Matrix, used: Mask) -> Matrix:
    """With their columns numbered among those used."""
    return rows._replace(columns=used.cumsum()[rows.columns] - 1)
