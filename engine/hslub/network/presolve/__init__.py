"""From a network to a smaller one with the same optimum, and the way back for solutions."""

from collections.abc import Callable, Container
from dataclasses import replace

import numpy as np

from hslub.kernels.arrays import Ints, as_rows, both_rows
from hslub.kernels.presolve.consistency import Propagation
from hslub.kernels.presolve.diffusion import LARGEST_GAP, Diffusion
from hslub.network.network import Network
from hslub.network.postsolve import Model, back
from hslub.network.presolve.choices import with_choices_lifted
from hslub.network.presolve.diffusion import diffuse, reparametrised
from hslub.network.presolve.dominance import undominated
from hslub.network.presolve.elimination import eliminate, worthwhile_order
from hslub.network.presolve.equations import with_equations_tabulated
from hslub.network.presolve.equivalences import substituted
from hslub.network.presolve.symmetry import unbroken
from hslub.network.rebuild import normalise, restrict
from hslub.network.sizes import is_large
from hslub.problem.constraint_folders import modules_named

STEPS = (
    "probing",
    "absorption",
    "listing",
    "components",
    "elimination",
    "diffusion",
    "equivalences",
    "equations",
    "dominance",
    "symmetry",
)
"""What a benchmark may leave out."""

_ROUNDS = 20
_WORK = 2_000_000  # between two ticks
_PROPAGATION_PASSES = 30  # over all functions; a longer chain of implications is left to search
_WORTH_REPEATING = 0.95  # a step that leaves at most this share of the variables
_FEW_ENTRIES = 3000
_MANY_COSTS = 8  # distinct costs in a typical soft table, from which cores alone are too slow


class Presolve:
    """Shrinks `network` in place. `offer` is given the solutions met, for the problem."""

    def __init__(
        self,
        model: Model,
        offer: Callable[[Ints], object],
        tick: Callable[[], None],
        on_step: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.network, self.steps = model.network, list(model.steps)
        self._offer, self._on_tick, self._on_step = offer, tick, on_step
        self._reshaped, self._doing = False, ""

    def _tick(self) -> None:
        self._on_tick()
        self._on_step(f"{self._doing}, with {len(self.network.unary):,} values left")

    @property
    def finished(self) -> bool:
        return self.network.hopeless or self.network.empty

    @property
    def _idle(self) -> bool:
        """The steps work on listed variables."""
        return self.network.hopeless or not self.network.size

    def propagate(self, stronger: Network | None = None) -> None:
        """Remove the values that the hard constraints rule out, and the variables so decided.

        A `stronger` network has the same solutions, and lends its constraints for this call.
        """
        if self._idle:
            return
        network, self._doing = stronger or self.network, "propagating"
        tables, top = network.tables, network.top
        alive, allowed = network.unary < top, tables.costs < top
        if not stronger and network.tables_only and alive.all() and allowed.all():
            return
        rows = replace(network, rows=both_rows(as_rows(network.clauses), network.rows)).hard_rows()
        propagation = Propagation(network.domains, alive, tables, allowed, rows)
        for _ in range(1 + _PROPAGATION_PASSES * (len(allowed) + len(rows.values)) // _WORK):
            if propagation.run(_WORK):
                break
            self._tick()
        if propagation.wiped_out or network.hopeless:
            self.network = normalise(replace(network, constant=top))
        elif not alive.all():
            self.network, step = restrict(self.network, alive)
            self.steps.append(step)
        self._tick()

    def run(self, without: Container[str] = ()) -> None:
        """Each step leaves alone the variables of the constraints that it does not understand."""
        if len(self.network.integers.low) and "probing" not in without:
            self.propagate()
            self._probe()
        if len(self.network.integers.low) and "absorption" not in without:
            self.propagate()
            self._absorb()
        if len(self.network.integers.low) and "listing" not in without:
            self._list()
        self._reduce(without)
        if len(self.network.linears.bounds):
            self.network = with_detected(with_choices_lifted(self.network))

    def _reduce(self, without: Container[str]) -> None:
        for _ in range(_ROUNDS):
            cells, gap = len(self.network.unary), self.network.top - self.network.constant
            self.propagate()
            if "equivalences" not in without:
                self._substitute()
            if (
                "equations" not in without
                and not self._idle
                and (stronger := with_equations_tabulated(self.network))
            ):
                self.propagate(stronger)
            if "dominance" not in without:
                self._remove_dominated()
            if not self._idle and "diffusion" not in without and _finely_graded(self.network):
                self._diffuse()
                self.propagate()
            if not self._idle and self.network.fits_int64:
                self._eliminate(without)
            narrowed = self._reshaped and 2 * (self.network.top - self.network.constant) < gap
            if self._idle or not (narrowed or 2 * len(self.network.unary) < cells):
                break
        if (
            not self._idle
            and "symmetry" not in without
            and not (alive := unbroken(self.network)).all()
        ):
            self.network, step = restrict(self.network, alive)
            self.steps.append(step)
            self.propagate()

    def simplify(self) -> None:
        """Only what leaves the network's own optimum in it."""
        self.propagate()
        if not self._idle and self.network.fits_int64:
            self._eliminate(())

    def narrow(self, below: int | None) -> None:
        """Unlike `run`, this keeps every solution that costs less than `below`."""
        if below is not None and below < self.network.top:
            self.network = normalise(replace(self.network, top=below))
        self.propagate()
        if not self._idle and _finely_graded(self.network):
            self._diffuse(tightening=False)
            self.propagate()

    def _probe(self) -> None:
        from hslub.network.presolve.probing import probed
        from hslub.network.presolve.tightening import tightened

        if self.network.hopeless or is_large(self.network):
            return
        self._doing = "probing"
        network = probed(self.network, self._tick)
        if network.hopeless:
            self.network = normalise(network)
            return
        network, before = restrict(network, network.unary < network.top)
        network, settling = tightened(network)
        self.network, after = restrict(network, np.ones(len(network.unary), bool))
        self.steps += [before, settling, after]

    def _absorb(self) -> None:
        from hslub.network.presolve.absorption import absorbed

        if not self._idle and (found := absorbed(self.network)):
            self.network = found[0]
            self.steps += found[1:]

    def _list(self) -> None:
        from hslub.network.presolve.listing import listed

        if not self._idle and (found := listed(self.network)):
            self.network, restriction = restrict(found[0], np.ones(len(found[0].unary), bool))
            self.steps += [found[1], restriction]

    def _substitute(self) -> None:
        if not self._idle and (found := substituted(self.network)):
            self.network, step = found
            self.steps.append(step)
            self.propagate()

    def _remove_dominated(self) -> None:
        """What propagation then decides may leave more that is dominated."""
        while not self._idle and self.network.fits_int64:
            size, self._doing = self.network.size, "removing what is dominated"
            if not (found := undominated(self.network, self._tick)):
                return
            self.network, step = found
            self.steps.append(step)
            self.propagate()
            if self.network.size > _WORTH_REPEATING * size:
                return

    def _eliminate(self, without: Container[str]) -> None:
        self._doing = "eliminating variables"
        if len(order := worthwhile_order(self.network, without, self._tick)):
            self.network, elimination, restriction = eliminate(self.network, order, self._tick)
            self.steps += [elimination, restriction]

    def _diffuse(self, tightening: bool = True) -> None:
        """Raise the constant towards the solutions read off on the way."""
        network, top = self.network, self.network.top
        diffusion, self._doing = Diffusion(network, top), "moving costs"

        def best() -> int:
            return top

        for values in diffuse(diffusion, best, self._tick):
            if (cost := network.cost(values)) is not None and cost < top:
                self._offer(back(self.steps, values))
                top = cost if tightening else top
        # Moving costs makes many new levels, so it has to gain something.
        self._reshaped |= 10 * (diffusion.bound - network.constant) >= top - network.constant
        if self._reshaped:
            self.network = reparametrised(network, diffusion, top)
        elif top < network.top:
            self.network = normalise(replace(network, top=top))


def with_detected(network: Network) -> Network:
    """With the global constraints that its rows only spell out."""
    for module in modules_named("detection"):
        network = module.detected(network)
    return network


def _finely_graded(network: Network) -> bool:
    """Whether the soft tables are sizeable and have many distinct costs each."""
    tables = network.tables
    if len(tables.costs) < _FEW_ENTRIES or network.top - network.constant > LARGEST_GAP:
        return False
    if not (network.fits_int64 and network.all_listed):  # it reads off whole solutions
        return False
    edges = np.append(tables.offsets, len(tables.costs))
    soft = distinct = 0
    for table in range(0, len(tables.offsets), 1 + len(tables.offsets) // 40):
        costs = np.sort(tables.costs[edges[table] : edges[table + 1]])
        levels = int(np.count_nonzero((costs[1:] > costs[:-1]) & (costs[1:] < network.top)))
        soft, distinct = soft + (levels > 0), distinct + levels
    return bool(distinct > _MANY_COSTS * soft)
