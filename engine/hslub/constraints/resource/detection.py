"""Machines that a model only spells out pair by pair, as big-M rows.

Where one value of a Boolean puts task b after task a, and its other value puts a after b, the two
cannot overlap. Tasks of which no two can overlap become a resource of capacity 1, which implies
nothing new but propagates far more. The rows stay.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hslub.constraints.resource.native import Resources
from hslub.kernels.arrays import NUMBER, lengths, owners, starts
from hslub.network.network import Network

_Task = tuple[int, int]  # the integer at which it starts, and its duration
_LONGEST = 1 << 32


def detected(network: Network) -> Network:
    old = network.natives.get("resource")
    known = _machines_of(old) if isinstance(old, Resources) else {}
    machines = [
        tasks
        for tasks in _cliques(_exclusions(network))
        if not set.intersection(*(known.get(task, set()) for task in tasks))
    ]
    if not machines:
        return network
    variables, durations = np.array([task for tasks in machines for task in tasks]).T.copy()
    ones, edges = np.ones_like(variables), starts([*map(len, machines)])
    new = Resources.rigid(edges, (variables, 0 * ones), (durations, ones), ones[: len(machines)])
    return replace(network, natives={**network.natives, "resource": old.plus(new) if old else new})


def _machines_of(resources: Resources) -> dict[_Task, set[int]]:
    """The resources of capacity 1 that each task is on."""
    (edges, variables, _, _, bounds), tasks = resources.operands, resources.tasks
    owner, known = owners(resources.task_edges), defaultdict[_Task, set[int]](set)
    chosen = (bounds[resources.starts[owner]] == -1) & (lengths(edges)[tasks[:, 0]] == 1)
    columns = variables[edges[tasks[chosen, 0]]], -bounds[tasks[chosen, 1]], owner[chosen]
    for start, duration, machine in np.column_stack(columns).tolist():
        known[start, duration].add(machine)
    return known


def _exclusions(network: Network) -> dict[_Task, set[_Task]]:
    """For each task, those that it cannot overlap."""
    edges, variables, values, coefficients, bounds = network.linears
    rows = np.flatnonzero(lengths(edges) == 3)
    items = edges[rows, None] + np.arange(3)  # a listed variable's item may be anywhere
    items = np.take_along_axis(items, np.lexsort((coefficients[items], values[items])), axis=1)
    early, late, switch = items.T
    fits = (values[late] == NUMBER) & (values[switch] != NUMBER)
    fits &= (coefficients[early] == -1) & (coefficients[late] == 1)
    fits[fits] = network.domains[variables[switch[fits]]] == 2
    orders = defaultdict[tuple[int, int], dict[tuple[int, int], int]](dict)
    columns = variables[early], variables[late], variables[switch], values[switch]
    for a, b, boolean, value, weight, bound in zip(
        *(column[fits].tolist() for column in (*columns, coefficients[switch], bounds[rows])),
        strict=True,
    ):
        if 0 < (duration := bound - min(weight, 0)) < _LONGEST:
            orders[boolean, value ^ (weight > 0)][a, b] = duration
    graph = defaultdict[_Task, set[_Task]](set)
    for (boolean, value), own in orders.items():
        for (a, b), duration in own.items():
            if other := orders.get((boolean, 1 - value), {}).get((b, a)):
                graph[a, duration].add((b, other))
    return graph


def _cliques(graph: dict[_Task, set[_Task]]) -> Iterator[list[_Task]]:
    """Greedily, so that each task with enough neighbours is in one."""
    covered = set[_Task]()
    for root, neighbours in graph.items():
        if root in covered:
            continue
        clique, candidates = [root], neighbours.copy()
        while candidates:
            clique.append(max(candidates, key=lambda task: (task not in covered, task[1], task)))
            candidates &= graph[clique[-1]]
        if len(clique) > 2:
            covered.update(clique)
            yield clique
