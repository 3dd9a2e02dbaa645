"""A network in a few flat arrays, for evaluating assignments and for compiled loops."""

import math

import numpy as np

from hslub.network.network import Costs, Ints, Mask, Network, joined, starts
from hslub.problem.functions import FORBIDDEN


class Flat:
    """Functions are numbered as terms are: variables, then tables, then clauses."""

    def __init__(self, network: Network) -> None:
        self.network = network
        blocks, clauses, dtype = network.blocks, network.clauses, network.unary.dtype
        counts = np.array([len(block.scopes) for block in blocks], np.int64)
        arities = np.repeat(np.array([block.arity for block in blocks], np.int64), counts)
        sizes = np.repeat(np.array([block.costs[0].size for block in blocks], np.int64), counts)
        self.entries: Costs = joined([network.unary, *(block.costs for block in blocks)], dtype)
        self.offsets: Ints = starts(joined([network.domains, sizes]))[:-1]
        # One slot per variable of each scope.
        self.slot_starts: Ints = starts(joined([np.ones(network.size, np.int64), arities]))
        self.slot_variables: Ints = joined([np.arange(network.size), *(b.scopes for b in blocks)])
        strides = (np.tile(strides_of(b.costs.shape[1:]), len(b.scopes)) for b in blocks)
        self.slot_strides: Ints = joined([np.ones(network.size, np.int64), *strides])
        literals = [literal for clause in clauses for literal in clause.literals]
        self.literals: Ints = np.array(literals, np.int64).reshape(-1, 3)
        self.literal_starts: Ints = starts([len(clause.literals) for clause in clauses])
        weights = [network.top if c.weight == FORBIDDEN else c.weight for c in clauses]
        self.weights: Costs = np.array(weights, dtype)

    def positions(self, values: Ints) -> Ints:
        """Where in `entries` each variable's and each table's cost is."""
        steps = values[self.slot_variables] * self.slot_strides
        return self.offsets + np.add.reduceat(steps, self.slot_starts[:-1])

    def true_literals(self, values: Ints) -> Ints:
        """How many literals of each clause hold."""
        if not len(self.weights):
            return np.empty(0, np.int64)
        variable, value, equal = self.literals.T
        holds = (values[variable] == value) == equal
        counts: Ints = np.add.reduceat(holds, self.literal_starts[:-1], dtype=np.int64)
        return counts

    def costs(self, values: Ints) -> Costs:
        """Every function's cost."""
        clause_costs = self.weights * (self.true_literals(values) == 0)
        return np.concatenate((self.entries[self.positions(values)], clause_costs))

    def touching(self, variables: Mask) -> Mask:
        """Which functions have one of the variables marked."""
        marks = np.concatenate((variables[self.slot_variables], variables[self.literals[:, 0]]))
        begins = np.concatenate(
            (self.slot_starts[:-1], self.slot_starts[-1] + self.literal_starts[:-1])
        )
        touched: Mask = np.logical_or.reduceat(marks, begins)
        return touched

    def cost(self, values: Ints) -> int | None:
        """The total, even if it is not below `top`; None if some function forbids the values."""
        if not self.network.size:
            return self.network.constant
        costs = self.costs(values)
        return None if costs.max() >= self.network.top else self.network.constant + int(costs.sum())


def strides_of(shape: tuple[int, ...]) -> list[int]:
    return [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]


def by_variable(variables: Ints, count: int, *columns: Ints) -> tuple[Ints, Ints]:
    """Rows sorted by the variable that each belongs to, and where each variable's rows start."""
    order = np.argsort(variables, kind="stable")
    return starts(np.bincount(variables, minlength=count)), np.column_stack(columns)[order]
