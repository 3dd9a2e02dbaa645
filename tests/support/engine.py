"""Random problems, their optima by enumeration, and one technique run without a host."""

import itertools
import random
from dataclasses import dataclass, replace

import numpy as np
from hypothesis import strategies as st

from hslub import Problem
from hslub.network.postsolve import Model
from hslub.network.presolve import Presolve
from hslub.network.translate import translate
from hslub.parallel.channel import Halt
from hslub.parallel.pool import Pool
from hslub.parallel.replica import Replica
from hslub.parallel.scheduler import Scheduler
from hslub.parallel.supervisor import Plan, Supervisor
from hslub.parallel.technique import Assignment, Technique
from hslub.problem.functions import FORBIDDEN, Clause, Function, SparseTable, Table
from hslub.problem.units import Units

COSTS = {
    "small": lambda rng: rng.choice([0, 0, 1, 2, 3, 7]),
    "varied": lambda rng: rng.randrange(1000),
    "close": lambda rng: rng.choice([0, 10**15, 10**15 + 1, 10**15 - 1, 1]),
    "huge": lambda rng: rng.choice([0, 0, 1, 2**60, 2**61 + 1]),
}


@dataclass
class Linear(Function):
    terms: dict
    bound: int
    costs: list
    name: str = ""

    @property
    def scope(self):
        return tuple({variable: None for variable, _ in self.terms})

    def cost(self, assignment):
        short = self.bound - sum(
            w for (x, value), w in self.terms.items() if assignment[x] == value
        )
        return self.costs[min(short, len(self.costs)) - 1] if short > 0 else 0

    def decompose(self, into):
        into.row(self.terms, self.bound, self.costs)


def random_row(rng, domains, cost):
    scale = rng.choice([1, 1, 3, 20, 10**12])
    scope = rng.sample(range(len(domains)), rng.randint(min(3, len(domains)), len(domains)))
    pairs = [(x, rng.randrange(domains[x])) for x in scope for _ in range(rng.randint(1, 2))]
    terms = {pair: rng.randint(-scale, 2 * scale) for pair in pairs}
    bound = sum(w for (x, _), w in terms.items() if rng.random() < 1 / domains[x])
    costs = [cost() if rng.random() < 0.6 else FORBIDDEN for _ in range(rng.randint(1, 3))]
    return Linear(terms, bound + rng.randint(-1, 1), sorted(costs, key=lambda c: (c < 0, c)))


def random_problem(seed, costs="small", binary=False, variables=7, boolean=False, rows=True):
    rng, draw = random.Random(seed), COSTS[costs]
    domains = tuple(rng.choice([1, 2, 2, 2, 3, 3, 4]) for _ in range(rng.randint(2, variables)))
    if rng.random() < 0.3:
        domains = (10, *domains[1:])
    if boolean:
        domains = (2,) * rng.randint(3, variables)
    hardness = rng.choice([0, 0.05, 0.3])

    def cost():
        return FORBIDDEN if rng.random() < hardness else draw(rng)

    functions = []
    for _ in range(rng.randint(1, 2 * variables)):
        arity = min(len(domains), rng.choice([1, 2, 2] if binary else [0, 1, 2, 2, 3, 4]))
        scope = tuple(rng.sample(range(len(domains)), arity))
        shape = [domains[variable] for variable in scope]
        kind = 0 if binary else rng.random()
        if rows and kind > 0.8 and rng.random() < 0.8:
            functions.append(random_row(rng, domains, cost))
        elif kind < 0.55:
            entries = [cost() for _ in range(int(np.prod(shape)))]
            functions.append(Table(scope, np.array(entries, np.int64).reshape(shape)))
        elif kind < 0.65:
            listed = {tuple(map(rng.randrange, shape)): cost() for _ in range(4)}
            functions.append(SparseTable(scope, cost(), listed))
        else:
            chosen = rng.choices(range(len(domains)), k=rng.randint(1, 6))
            literals = tuple((v, rng.randrange(domains[v]), rng.random() < 0.5) for v in chosen)
            functions.append(Clause(literals, cost()))
    top = rng.choice([None, 2**63, 1 + sum(draw(rng) for _ in range(4))])
    return Problem("random", domains, tuple(functions), top)


def problems(**fixed):
    seeds, costs = st.integers(0, 10**9), st.sampled_from(sorted(COSTS))
    return st.builds(lambda seed, kind: random_problem(seed, kind, **fixed), seeds, costs)


def assignments(domains):
    return itertools.product(*map(range, domains))


def total(problem, values):
    costs = [function.cost(values) for function in problem.functions]
    allowed = FORBIDDEN not in costs and (problem.top is None or sum(costs) < problem.top)
    return sum(costs) if allowed else None


def optimum(problem):
    totals = (total(problem, values) for values in assignments(problem.domains))
    return min((cost for cost in totals if cost is not None), default=None)


def network_of(problem):
    """Propagated only, so that there is something left to solve; None if there is not."""
    presolve = Presolve(translate(problem, problem.top, lambda: None), print, lambda: None)
    presolve.propagate()
    return None if presolve.finished else presolve.network


class LocalHost:
    """A solver thread's host and its channel in one, so that facts go straight through."""

    def __init__(self, until):
        self.until, self.reports, self.facts = until, [], []

    def start(self, job):
        self.job = job

    def send(self, *what):
        (self.facts.extend if len(what) == 2 else self.reports.append)(what[-1])

    def receive(self, *seconds):
        if seconds:
            reports, self.reports = self.reports, []
            return [(0, report) for report in reports]
        self.supervisor.relay(0)
        if self.pool.closed or self.until(self.replica):
            raise Halt
        facts, self.facts = self.facts, []
        return facts


class NetworkAsProblem:
    """What the pool needs of a problem."""

    units, helpers, modelled = Units(), 0, None

    def __init__(self, network):
        self.domains = [*network.domains, *network.integers.high + 1]
        self.cost = lambda values: network.cost(np.array(values))


def run_techniques(network, techniques, facts=(), until=lambda replica: False):
    """Returns the replica once the gap is closed, the loops have ended or `until` holds."""
    host = LocalHost(until)
    pool = host.pool = Pool(NetworkAsProblem(network), network.top)
    pool.adopt(Model(network, [], network.size, None), [], None)
    host.supervisor = Supervisor(["test"], pool, print)
    host.supervisor.start(host, Plan([[*map(Assignment, techniques)]], 0, False))
    replica = host.replica = Replica(
        replace(host.job, facts=[*host.job.facts, *facts], serial=9), host
    )
    Scheduler(replica, host.job.techniques).run()
    host.supervisor.relay(0)
    replica.lower = max(replica.lower, pool.lower)
    replica.pool = pool
    return replica


def run_loop(network, loop, *more, **keywords):
    return run_techniques(network, [Technique("test", "", loop)], *more, **keywords)


def wanted_costs(network):
    """Each assignment's total, in order; None where it is not below `top`."""
    costs = (network.cost(np.array(values, np.int64)) for values in assignments(network.domains))
    return [cost if cost is not None and cost < network.top else None for cost in costs]
