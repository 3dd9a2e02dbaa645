"""The CSP that a cost vector induces: is there a solution that reaches none of these levels?"""

from collections import ChainMap
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

import numpy as np
from pysat.card import ITotalizer

from hslub.kernels.arrays import Ints
from hslub.network.clausal import ClausalForm
from hslub.network.cores import Merge, Sum
from hslub.network.levels import BITS, RANK
from hslub.network.objective import summed_steps, totals
from hslub.oracles import NoBetter, Outcome
from hslub.oracles.learning.engine import LearningEngine
from hslub.oracles.sat.encoding import encode
from hslub.oracles.sat.engine import Engine, Kind

Answer = list[int] | Outcome
"""The levels of a core; or SOLVED, or UNDECIDED."""


class Oracle:
    """The models met are offered as solutions. Merged terms are encoded when first needed."""

    def __init__(
        self,
        form: ClausalForm,
        definitions: dict[int, Merge | Sum],
        kind: Kind | None,
        tick: Callable[[], None],
        on_model: Callable[[Ints], bool],
        step_out: Callable[[], None] | None = None,
    ) -> None:
        """`on_model` says whether an assignment is the best yet. `step_out` is an `Engine`'s.

        With no `kind` of SAT solver, or with integers, it asks the learning oracle.
        """
        self._form, self._on_model = form, on_model
        self._engine: Engine | LearningEngine
        if kind and form.network.all_listed:
            self._engine = Engine(kind, tick, step_out)
            self._count = _load(self._engine, form, tick)
        else:
            self._engine = LearningEngine(form, tick)
            self._count = self._engine.count
        self._literals = self._form.literal_of.copy()
        self._steps = ChainMap({}, form.levels.steps)
        self._models = self._next_look = 0
        self._last = np.zeros(0, np.int64)
        self._counters: dict[int, ITotalizer] = {}
        self.definitions = ChainMap({}, definitions)

    def check(
        self, levels: Sequence[int], conflicts: int | None = None, always_look: bool = False
    ) -> Answer:
        """Raises NoBetter if there is no solution whatever the levels."""
        known = self._literals
        assumptions = [-(known.get(level) or self._literal(level)) for level in levels]
        satisfiable = self._engine.solve(assumptions, conflicts)
        if satisfiable is None:
            return Outcome.UNDECIDED
        if satisfiable:
            self._models += 1
            # Models met while trimming a core are looked at less often as they stop improving.
            if conflicts is None or always_look or self._models >= self._next_look:
                form = self._form
                read = form.value_count if form.network.all_listed else form.columns
                self._last = form.decode(self._engine.point(read))
                if self._on_model(self._last):
                    self._models = 0
                self._next_look = self._models + min(self._models // 4, 16)
            return Outcome.SOLVED
        if not (failed := set(self._engine.failed())):
            raise NoBetter
        return [level for level, off in zip(levels, assumptions, strict=True) if off in failed]

    def require(self, levels: Iterable[int]) -> None:
        """From now on, one of these is reached."""
        self._engine.add([self._literal(level) for level in levels])

    def forbid(self, level: int) -> None:
        self._engine.add([-self._literal(level)])

    def exclude_last(self, variables: int) -> None:
        """From now on, one of so many first variables differs from the model last offered."""
        if not variables:
            raise NoBetter
        self._engine.add((-self._form.chosen(self._last)[:variables]).tolist())

    def knows(self, levels: Iterable[int]) -> bool:
        return all(level in self._literals for level in levels)

    def _literal(self, level: int) -> int:
        wanted = [level]  # a stack, since merged terms nest deeper than Python's calls may
        while wanted:
            if wanted[-1] in self._literals:
                wanted.pop()
                continue
            definition = self.definitions[wanted[-1] >> BITS]
            if isinstance(definition, Merge):
                inputs: Sequence[int] = definition.levels
            else:
                inputs = [term << BITS | 1 for term in (definition.left, definition.right)]
            if missing := [level for level in inputs if level not in self._literals]:
                wanted += missing
            elif isinstance(definition, Merge):
                self._count_up_to(definition, wanted[-1] & RANK)
            else:
                self._add_up(definition)
        return self._literals[level]

    def _count_up_to(self, merge: Merge, rank: int) -> None:
        """A totalizer, grown only as far as it is needed."""
        inputs = [self._literals[level] for level in merge.levels]
        if rank == len(inputs) and merge.term not in self._counters:
            self._count += 1
            self._engine.add([*(-literal for literal in inputs), self._count])
            self._literals[merge.term << BITS | rank] = self._count
            return
        if (counter := self._counters.get(merge.term)) is None:
            counter = self._counters[merge.term] = ITotalizer(inputs, rank - 1, self._count)
        else:
            counter.increase(rank - 1, self._count)
        self._engine.load(counter.cnf.clauses)
        counter.cnf.clauses = []
        self._count = max(self._count, counter.top_id)
        for index, output in enumerate(counter.rhs):
            self._literals.setdefault(merge.term << BITS | index + 1, output)

    def _add_up(self, sum_: Sum) -> None:
        """One node of a generalised totalizer (Joshi, Martins, Manquinho 2015)."""
        self._steps[sum_.term] = summed_steps(self._steps[sum_.left], self._steps[sum_.right])
        outputs = {}
        for rank, cost in enumerate(totals(self._steps[sum_.term])[1:], 1):
            self._count += 1
            outputs[cost] = self._literals[sum_.term << BITS | rank] = self._count
            if rank > 1:
                self._engine.add([-self._count, self._count - 1])
        left, right = (
            [
                (cost, [-self._literals[term << BITS | rank]] if rank else [])
                for rank, cost in enumerate(totals(self._steps[term]))
            ]
            for term in (sum_.left, sum_.right)
        )
        self._engine.load(
            [*one, *other, outputs[a + b]] for a, one in left for b, other in right if a + b
        )


def _load(engine: Engine, form: ClausalForm, tick: Callable[[], None]) -> int:
    """Give it the network, and return its highest variable."""
    parts, count = encode(form, tick)
    engine.load(chain.from_iterable(part.lists() for part in parts))
    engine.add([count + 1])  # so that a model covers every variable
    return count + 1
