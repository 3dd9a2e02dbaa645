"""The facts that solver threads share, and the checks that every solution and bound must pass."""

from collections import Counter
from collections.abc import Callable, Sequence

from hslub.kernels.arrays import Ints
from hslub.network.cores import Structure
from hslub.network.postsolve import Model, back
from hslub.parallel.facts import Bound, Fact, Solution
from hslub.parallel.search import Search
from hslub.problem.problem import Problem


class Contradiction(Exception):
    """A fault of the solver: a claim does not stand up against the problem as read."""


class Pool:
    def __init__(self, problem: Problem, ceiling: int | None, *, exact: bool = True) -> None:
        self.problem = problem
        self.ceiling = ceiling  # solutions cost less than this: the file's bound, or the user's
        self.lower = 0
        self.exact = exact  # false if HiGHS's bounds are believed, so that any bound may be one
        self.cost: int | None = None
        self.solution: tuple[int, ...] | None = None
        self.model: Model | None = None
        self.incumbent: Ints | None = None  # the best solution, as the model's network has it
        self.structure: list[Structure] = []
        self.on_fact: Callable[[Structure, int | None, str], None] | None = None
        """Given each new core or merged term, the cutoff that it assumes, and its thread."""
        self.searches: dict[str, Search] = {}
        self._serial = 0
        self.new_solution: tuple[str, str] | None = None  # unannounced: by which thread, and how
        self.new_bound: tuple[str, str] | None = None
        self.prover: str | None = None  # the technique that proved `lower`
        self.told: int | None = None  # the cost of the last solution that was announced
        self.proved, self.saved = Counter[str](), Counter[str]()  # cost, by technique
        self.movers: set[str] = set()  # the techniques that have moved a bound, until cleared

    @property
    def cutoff(self) -> int | None:
        return self.ceiling if self.cost is None else self.cost

    @property
    def limit(self) -> int:
        """The network's solutions that are still wanted cost less than this."""
        assert self.model
        top = self.model.network.top
        return top if self.cutoff is None else min(top, self.cutoff)

    @property
    def closed(self) -> bool:
        """Whether `lower` shows that nothing is better than the best solution, if any."""
        limits = self.cutoff, self.model.network.top if self.model else None
        return any(limit is not None and self.lower >= limit for limit in limits)

    def adopt(
        self, model: Model, structure: Sequence[Structure], incumbent: Ints | None, serial: int = 0
    ) -> None:
        self.model, self.structure, self.incumbent = model, list(structure), incumbent
        self._serial = serial
        if incumbent is None and self.solution is not None and not model.network.empty:
            self.incumbent = model.inward(self.solution)

    def next_serial(self) -> int:
        self._serial += 1
        return self._serial

    def facts(self) -> list[Fact]:
        """All that a new thread needs to know."""
        best = [] if self.cutoff is None else [Solution(self.cutoff, self.incumbent)]
        return [*best, Bound(self.lower), *self.structure]

    def submit(self, fact: Structure | Solution | Bound, thread: str) -> Fact | None:
        """Take in a thread's fact. Returns what to pass on, if it is news."""
        if isinstance(fact, Bound):
            return fact if self.prove(fact.cost, thread, fact.technique) else None
        if isinstance(fact, Solution):
            assert self.model and fact.values is not None
            before = self.cutoff
            cost = self.offer(back(self.model.steps, fact.values).tolist(), thread, fact.technique)
            if cost is None or cost > fact.cost:
                raise Contradiction(
                    f"{fact.technique} gave a solution that does not pass the check"
                )
            if self.cutoff is None or (cost != self.cost and self.cutoff == before):
                return None
            self.incumbent = fact.values
            return Solution(self.cutoff, fact.values)
        self.structure.append(fact)
        if self.on_fact:
            self.on_fact(fact, self.cutoff, thread)
        return fact

    def offer(self, values: Sequence[int], thread: str, technique: str) -> int | None:
        """Evaluate an assignment on the problem as read, and keep it if it is the best."""
        solution = tuple(values[: len(self.problem.domains)])
        cost = self.problem.cost(solution)
        if cost is not None and (self.cutoff is None or cost < self.cutoff):
            self.saved[technique] += 0 if self.cost is None else self.cost - cost
            self.movers.add(technique)
            self.cost, self.solution, self.new_solution = cost, solution, (thread, technique)
            self._check()
        return cost

    def prove(self, bound: int, thread: str, technique: str) -> bool:
        if self.lower and bound <= self.lower:  # a first bound of 0 is still announced
            return False
        if bound > self.lower:
            self.proved[technique] += bound - self.lower
            self.movers.add(technique)
        self.lower, self.new_bound, self.prover = bound, (thread, technique), technique
        self._check()
        return True

    def _check(self) -> None:
        if self.cost is not None and self.lower > self.cost:
            bound, cost = map(self.problem.units.value, (self.lower, self.cost))
            advice = "" if self.exact else "; HiGHS may have erred, and --exact does without it"
            raise Contradiction(f"a bound of {bound} was proved, but a solution has {cost}{advice}")
