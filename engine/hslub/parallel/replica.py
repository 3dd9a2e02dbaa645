"""A solver thread's copy of the pool, and the derived forms that its techniques share."""

from collections import defaultdict, deque
from collections.abc import Callable
from functools import cached_property
from itertools import count
from random import Random

from hslub.kernels.arrays import Ints, Matrix
from hslub.network.clausal import ClausalForm
from hslub.network.cores import SERIAL_BITS, Core, Merge, Structure, Sum
from hslub.network.levels import Levels
from hslub.network.objective import Objective
from hslub.network.program import constraints
from hslub.parallel.channel import Channel, Setup
from hslub.parallel.facts import Bound, Explored, Fact, Lead, Learned, Lease, Solution, Split

_REMEMBERED_BYTES = 2**24
_WAITING_BATCHES = 200  # of learned clauses, for a technique that has not had a turn


class Replica:
    def __init__(self, job: Setup, channel: Channel) -> None:
        self.job, self.channel, self.network = job, channel, job.network
        self.random = Random(job.seed << 32 | job.serial)
        self.lower = self.network.constant
        self.cutoff = self.network.top  # only solutions that cost less are wanted
        self.incumbent: Ints | None = None  # the best assignment known to the network
        self.incumbent_cost = 0
        self.structure: list[Structure] = []
        self.definitions: dict[int, Merge | Sum] = {}
        self.best_chain, self.chain_bound = 0, -1
        self.cores, self.taken = job.stats.cores, job.stats.taken
        self.lower_since = 0.0  # the thread's seconds when the lower bound last rose
        self.cutoff_since = 0.0  # and when the cutoff last fell
        self.leases = defaultdict[str, deque[Lease]](deque)  # by search
        self.explored: dict[str, Explored] = {}
        self.inherited = frozenset[str]()  # techniques that it leads in place of silent threads
        self._lower_seen, self._cutoff_seen = self.lower, self.cutoff
        self._inboxes: list[deque[bytes]] = []
        self._terms = count(job.serial << SERIAL_BITS)
        self._untaken: set[int] = set()  # positions in `structure` of others' cores, not yet used
        self._offered: set[bytes] = set()
        self._constraints: Matrix | None = None
        for fact in job.facts:
            self._learn(fact)
        self._untaken.clear()

    @cached_property
    def levels(self) -> Levels:
        return Levels(self.network)

    @cached_property
    def form(self) -> ClausalForm:
        return ClausalForm(self.network, self.levels)

    def constraints(self, tick: Callable[[], None]) -> Matrix:
        """Of the network as a 0-1 program."""
        if self._constraints is None:
            self._constraints = constraints(self.form, tick)
        return self._constraints

    def seed(self) -> int:
        return self.random.getrandbits(30)

    @property
    def leans_to_solutions(self) -> bool:
        return self.job.stats.name.startswith("ub")

    @property
    def open(self) -> bool:
        return self.lower < self.cutoff

    def objective(self, chain: int | None = None) -> Objective:
        """The objective after the sums, and after the merges of one chain so far."""
        objective = Objective(self.levels, self.network.constant)
        for position, fact in enumerate(self.structure):
            if isinstance(fact, Sum):
                objective.add_up(fact)
            elif isinstance(fact, Merge) and fact.chain == chain:
                objective.merge(fact.term, fact.levels, fact.floor)
                self.take(position)
        return objective

    def new_term(self) -> int:
        return next(self._terms)

    def sync(self, seconds: float) -> None:
        for fact in self.channel.receive():
            self._learn(fact)
        if self.lower != self._lower_seen:
            self._lower_seen, self.lower_since = self.lower, seconds
        if self.cutoff != self._cutoff_seen:
            self._cutoff_seen, self.cutoff_since = self.cutoff, seconds

    def take(self, position: int) -> None:
        """Note that a technique has used `structure[position]`."""
        if position in self._untaken:
            self._untaken.remove(position)
            self.taken += 1

    def share(self, fact: Core | Merge) -> None:
        self._record(fact)
        self.cores += 1
        self.channel.send(fact)

    def inbox(self) -> deque[bytes]:
        """From now on it gets what other learning oracles share, on this thread or on any other."""
        self._inboxes.append(inbox := deque[bytes](maxlen=_WAITING_BATCHES))
        return inbox

    def pass_on(self, clauses: bytes, own: deque[bytes]) -> None:
        """To every inbox but its own."""
        self._deliver(clauses, own)
        self.channel.send(Learned(clauses))

    def _deliver(self, clauses: bytes, but: deque[bytes] | None = None) -> None:
        for inbox in self._inboxes:
            if inbox is not but:
                inbox.append(clauses)

    def prove(self, bound: int, technique: str) -> bool:
        """Publish a lower bound. Facts assume a better solution, so it holds up to the cutoff."""
        bound = min(bound, self.cutoff)
        if bound <= self.lower:
            return False
        self.lower = bound
        self.channel.send(Bound(bound, technique))
        return True

    def offer(self, values: Ints, technique: str) -> bool:
        """Publish an assignment if it is the best yet. One as good as the incumbent replaces it."""
        cost = self.network.cost(values)
        if self.job.listed is not None:
            return cost is not None and self._list(Solution(cost, values, technique))
        if cost is None or (self.incumbent is not None and cost > self.incumbent_cost):
            return False
        better = self.incumbent is None or cost < self.incumbent_cost
        self.incumbent, self.incumbent_cost = values, cost
        if cost < self.cutoff:
            self.cutoff = cost
            self.channel.send(Solution(cost, values, technique))
        return better

    def _list(self, solution: Solution) -> bool:
        """The pool lowers the cutoff, and knows which are new. This only spares it most repeats."""
        assert solution.values is not None
        network = self.network
        stated = solution.values[network.size :][network.integers.stated]
        key = solution.values[: self.job.listed].tobytes() + stated.tobytes()
        if solution.cost >= self.cutoff or key in self._offered:
            return False
        if len(self._offered) * (len(key) + 100) > _REMEMBERED_BYTES:
            self._offered.clear()
        self._offered.add(key)
        self.channel.send(solution)
        return True

    def _learn(self, fact: Fact) -> None:
        if isinstance(fact, Bound):
            self.lower = max(self.lower, fact.cost)
        elif isinstance(fact, Solution):
            self.cutoff = min(self.cutoff, fact.cost)
            if fact.values is not None and self.job.listed is None:
                self.offer(fact.values, fact.technique)
        elif isinstance(fact, Learned):
            self._deliver(fact.clauses)
        elif isinstance(fact, Lease):
            self.leases[fact.search].append(fact)
        elif isinstance(fact, Explored):
            self.explored[fact.search] = fact
        elif isinstance(fact, Lead):
            self.inherited = fact.techniques
        elif not isinstance(fact, Split):
            if not isinstance(fact, Sum):
                self._untaken.add(len(self.structure))
            self._record(fact)

    def _record(self, fact: Structure) -> None:
        self.structure.append(fact)
        if not isinstance(fact, Core):
            self.definitions[fact.term] = fact
        if isinstance(fact, Merge) and fact.bound > self.chain_bound:
            self.best_chain, self.chain_bound = fact.chain, fact.bound
