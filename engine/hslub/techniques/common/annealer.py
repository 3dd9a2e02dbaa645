"""Simulated annealing by heat-bath moves. Its floats only steer: results are evaluated exactly."""

import math

import numpy as np
from numpy.typing import NDArray

from hslub.kernels.compiled import compiled
from hslub.network.flat import Flat, by_variable
from hslub.network.network import Ints, starts

Floats = NDArray[np.float64]
Marked = NDArray[np.float32]
"""Costs, with the penalty for what is forbidden written as a negative number."""

_FORBIDDEN_FACTOR = 1.1


class Annealer:
    def __init__(self, flat: Flat) -> None:
        self._flat, network = flat, flat.network
        costs = np.concatenate((flat.entries, flat.weights))
        allowed = costs < network.top
        soft = costs[allowed & (costs > 0)].astype(float)
        self.soft: Floats = np.sort(soft[:: 1 + len(soft) // 10_000]) if len(soft) else np.ones(1)
        """A sample of the positive costs, rising."""
        marked = np.where(allowed, costs.astype(float), -_penalties(flat, soft.max(initial=1)))
        entries, weights = np.split(marked.astype(np.float32), [len(flat.entries)])
        functions = np.repeat(np.arange(len(flat.offsets)), np.diff(flat.slot_starts))
        clauses = np.repeat(np.arange(len(flat.weights)), np.diff(flat.literal_starts))
        variables, values, equal = flat.literals.T
        self._arrays = (
            starts(network.domains),
            entries,
            flat.slot_starts,
            np.column_stack((flat.slot_variables, flat.slot_strides)),
            *by_variable(flat.slot_variables, network.size, functions, flat.slot_strides),
            weights,
            *by_variable(variables, network.size, clauses, values, equal),
        )
        self.sweep_work = int(network.domains[flat.slot_variables].sum() + 8 * len(clauses))

    def run(self, values: Ints, free: Ints, temperatures: Floats, seed: int) -> Ints | None:
        """Sweep the `free` variables once per temperature. Returns the best allowed state met."""
        flat, best = self._flat, np.full_like(values, -1)
        state = values, flat.positions(values), flat.true_literals(values)
        local = np.zeros(len(flat.network.unary))
        _anneal(*self._arrays, *state, local, free, temperatures, seed, best)
        return None if best[0] < 0 else best


def _penalties(flat: Flat, dearest: float) -> Floats:
    """For each entry and clause, what being forbidden costs: a little more than the way out.

    The way out of a table is its cheapest variable taking a dear value, so that swapping one
    chosen item for another is nearly free. A variable with no costs of its own offers none.
    """
    network = flat.network
    own = np.where(network.unary < network.top, network.unary, 0).astype(float)
    ways = np.maximum.reduceat(own, network.first)
    ways[ways == 0] = dearest
    tables = np.minimum.reduceat(ways[flat.slot_variables], flat.slot_starts[:-1])
    tables[: network.size] = dearest
    if not all(np.isin(block.costs, (0, network.top)).all() for block in network.blocks):
        tables[:] = dearest
    entries = np.repeat(tables, np.diff(flat.offsets, append=len(flat.entries)))
    penalties: Floats = np.append(entries, np.full(len(flat.weights), dearest))
    return _FORBIDDEN_FACTOR * penalties


@compiled
def _anneal(
    first: Ints,
    entries: Marked,
    scope_starts: Ints,
    scopes: Ints,  # by function: (variable, stride)
    slot_starts: Ints,
    slots: Ints,  # by variable: (function, stride)
    weights: Marked,
    literal_starts: Ints,
    literals: Ints,  # by variable: (clause, value, equal)
    values: Ints,
    positions: Ints,
    holding: Ints,
    local: Floats,  # by cell: what the variable's tables would cost with that value
    free: Ints,
    temperatures: Floats,
    seed: int,
    best: Ints,
) -> None:
    state, broken = seed, 0
    for function in range(len(positions)):
        broken += entries[positions[function]] < 0
        for at in range(scope_starts[function], scope_starts[function + 1]):
            variable, stride = scopes[at, 0], scopes[at, 1]
            entry = positions[function] - values[variable] * stride
            for cell in range(first[variable], first[variable + 1]):
                local[cell] += abs(entries[entry])
                entry += stride
    for clause in range(len(holding)):
        broken += holding[clause] == 0 and weights[clause] < 0
    scores, odds = np.empty_like(local), np.empty_like(local)
    total, record = 0.0, math.inf
    for temperature in temperatures:
        for variable in free:
            size, old = first[variable + 1] - first[variable], values[variable]
            own_literals = range(literal_starts[variable], literal_starts[variable + 1])
            for value in range(size):
                scores[value] = local[first[variable] + value]
            for at in own_literals:
                clause = literals[at, 0]
                broken -= holding[clause] == 0 and weights[clause] < 0
                holding[clause] -= (old == literals[at, 1]) == literals[at, 2]
                if holding[clause] == 0:
                    scores[literals[at, 1]] += abs(weights[clause]) * (1 - 2 * literals[at, 2])
                broken += holding[clause] == 0 and weights[clause] < 0
            least, mass = math.inf, 0.0
            for value in range(size):
                least = min(least, scores[value])
            for value in range(size):
                if scores[value] - least < 10 * temperature:
                    mass += math.exp((least - scores[value]) / temperature)
                odds[value] = mass
            state = (state * 6364136223846793005 + 1442695040888963407) & 0x7FFFFFFFFFFFFFFF
            draw, new = (state >> 23) / 2.0**40 * mass, 0
            while new < size - 1 and odds[new] <= draw:
                new += 1
            for at in own_literals:
                clause = literals[at, 0]
                if (new == literals[at, 1]) == literals[at, 2]:
                    broken -= holding[clause] == 0 and weights[clause] < 0
                    holding[clause] += 1
            if new == old:
                continue
            total += scores[new] - scores[old]
            for slot in range(slot_starts[variable], slot_starts[variable + 1]):
                function, shift = slots[slot, 0], (new - old) * slots[slot, 1]
                for at in range(scope_starts[function], scope_starts[function + 1]):
                    other, stride = scopes[at, 0], scopes[at, 1]
                    if other != variable:
                        entry = positions[function] - values[other] * stride
                        for cell in range(first[other], first[other + 1]):
                            after, before = np.uint64(entry + shift), np.uint64(entry)
                            local[np.uint64(cell)] += abs(entries[after]) - abs(entries[before])
                            entry += stride
                broken -= entries[positions[function]] < 0
                positions[function] += shift
                broken += entries[positions[function]] < 0
            values[variable] = new
        if broken == 0 and total < record:
            record = total
            for variable in range(len(values)):
                best[variable] = values[variable]
