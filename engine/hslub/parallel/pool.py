"""The facts that solver threads share, and the checks that every solution and bound must pass."""

from collections import Counter
from collections.abc import Callable, Sequence

from hslub.kernels.arrays import Ints
from hslub.network.cores import Structure
from hslub.network.postsolve import Model, back
from hslub.parallel.facts import Bound, ExactOnly, Fact, Solution
from hslub.parallel.search import Search
from hslub.problem.problem import Problem


class Contradiction(Exception):
    """A fault of the solver: a claim does not stand up against the problem as read."""


class Pool:
    """It keeps two lower bounds apart. `lower` is exact, and the only one to reason from.
    `floating` rests on floating point, and is withdrawn if a solution turns up below it.
    """

    def __init__(self, problem: Problem, ceiling: int | None, exact_only: bool = False) -> None:
        self.problem = problem
        self.ceiling = ceiling  # solutions cost less than this: the file's bound, or the user's
        self.lower = self.floating = 0
        self.exact_only = exact_only  # whether floating-point bounds are refused
        self.new_withdrawal: str | None = None  # unannounced: why they are refused from now on
        self.cost: int | None = None
        self.solution: tuple[int, ...] | None = None
        self.model: Model | None = None
        self.guide: Ints | None = None  # the best solution, as the model's network has it
        self.structure: list[Structure] = []
        self.on_fact: Callable[[Structure, int | None, str], None] | None = None
        """Given each new core or merged term, the cutoff that it assumes, and its thread."""
        self.searches: dict[str, Search] = {}
        self._serial = 0
        self.new_solution: tuple[str, str] | None = None  # unannounced: by which thread, and how
        self.new_bound: tuple[str, str] | None = None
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
    def bound(self) -> int:
        """The lower bound to report: the better of the two."""
        return max(self.lower, self.floating)

    @property
    def closed(self) -> bool:
        """Whether `bound` shows that nothing is better than the best solution, if any."""
        return self._closes(self.bound)

    @property
    def exact(self) -> bool:
        """Whether exact reasoning alone shows all that `bound` does."""
        return self.lower >= self.floating or self._closes(self.lower)

    def _closes(self, bound: int) -> bool:
        limits = self.cutoff, self.model.network.top if self.model else None
        return any(limit is not None and bound >= limit for limit in limits)

    def adopt(
        self, model: Model, structure: Sequence[Structure], guide: Ints | None, serial: int = 0
    ) -> None:
        self.model, self.structure, self.guide = model, list(structure), guide
        self._serial = serial
        if guide is None and self.solution is not None and not model.network.empty:
            self.guide = model.inward(self.solution)

    def next_serial(self) -> int:
        self._serial += 1
        return self._serial

    def facts(self) -> list[Fact]:
        """All that a new thread needs to know."""
        best = [] if self.cutoff is None else [Solution(self.cutoff, self.guide)]
        floating = ExactOnly() if self.exact_only else Bound(self.floating, exact=False)
        return [*best, Bound(self.lower), floating, *self.structure]

    def submit(self, fact: Structure | Solution | Bound | ExactOnly, thread: str) -> Fact | None:
        """Take in a thread's fact. Returns what to pass on, if it is news."""
        if isinstance(fact, ExactOnly):
            self.withdraw(fact.cause)
            return fact
        if isinstance(fact, Bound) and not fact.exact:
            if self.prove_floating(fact.cost, thread, fact.technique):
                return fact
            return ExactOnly() if self.exact_only else None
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
            self.guide = fact.values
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
        self._credit(bound, thread, technique)
        self.lower = bound
        self._check()
        return True

    def prove_floating(self, bound: int, thread: str, technique: str) -> bool:
        """Take a bound that rests on floating point. Returns whether it is news, and stands."""
        if self.exact_only or bound <= self.bound:
            return False
        if self.cost is not None and bound > self.cost:
            self.withdraw(self.refutation(bound, self.cost))
            return False
        self._credit(bound, thread, technique)
        self.floating = bound
        return True

    def withdraw(self, cause: str) -> None:
        """Give up the floating-point bound, and take no other."""
        if not self.exact_only:
            self.exact_only, self.floating, self.new_withdrawal = True, 0, cause

    def refutation(self, bound: int, cost: int) -> str:
        """The cause to withdraw a floating-point bound for, given a solution below it."""
        claimed, found = map(self.problem.units.value, (bound, cost))
        return f"a solution of {found} refutes the floating-point bound {claimed}"

    def _credit(self, bound: int, thread: str, technique: str) -> None:
        if bound > self.bound:
            self.proved[technique] += bound - self.bound
            self.movers.add(technique)
        if bound >= self.bound:
            self.new_bound = thread, technique

    def _check(self) -> None:
        if self.cost is None:
            return
        if self.lower > self.cost:
            bound, cost = map(self.problem.units.value, (self.lower, self.cost))
            raise Contradiction(f"a bound of {bound} was proved, but a solution has {cost}")
        if self.floating > self.cost:
            self.withdraw(self.refutation(self.floating, self.cost))
