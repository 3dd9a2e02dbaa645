"""Write random integer programs of classic kinds as .lp files: `programs.py FOLDER [SEED]`."""

import math
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path
from random import Random

Terms = dict[str, int]


class Program:
    """Minimises over integers that start at 0."""

    def __init__(self) -> None:
        self._costs, self._highest, self._rows = Terms(), Terms(), list[str]()

    def column(self, cost: int, highest: int = 1) -> str:
        name = f"x{len(self._costs)}"
        self._costs[name], self._highest[name] = cost, highest
        return name

    def row(self, terms: Terms, comparator: str, bound: int) -> None:
        self._rows.append(f" c{len(self._rows)}: {_spelled(terms)} {comparator} {bound}")

    def text(self) -> str:
        ranges = (f" 0 <= {name} <= {highest}" for name, highest in self._highest.items())
        parts = ["Minimize", f" cost: {_spelled(self._costs)}", "Subject To", *self._rows]
        return "\n".join([*parts, "Bounds", *ranges, "General", *self._costs, "End", ""])


def _spelled(terms: Terms) -> str:
    return " ".join(f"{coefficient:+d} {name}" for name, coefficient in terms.items())


def location(random: Random, program: Program, customers: int = 50, sites: int = 16) -> None:
    """Capacitated facility location, in which one site serves all of a customer's demand."""
    demands = [random.randint(5, 35) for _ in range(customers)]
    homes = [(random.randint(0, 100), random.randint(0, 100)) for _ in demands]
    served = []
    for _ in range(sites):
        place = random.randint(0, 100), random.randint(0, 100)
        capacity = int(random.uniform(0.4, 5.6) * sum(demands) / sites)
        own = {
            program.column(int(demand * math.dist(home, place) / 10)): demand
            for home, demand in zip(homes, demands, strict=True)
        }
        program.row(own | {program.column(int(105 * capacity**0.5)): -capacity}, "<=", 0)
        served.append(own)
    for choices in zip(*served, strict=True):
        program.row(dict.fromkeys(choices, 1), "=", 1)


def design(random: Random, program: Program, nodes: int = 14, arcs: int = 60) -> None:
    """Fixed-charge network design, for ten commodities."""
    network = {(node, (node + 1) % nodes) for node in range(nodes)}
    while len(network) < arcs:
        tail, head = random.sample(range(nodes), 2)
        network.add((tail, head))
    demands = [random.randint(5, 25) for _ in range(10)]
    balances = {pair: Terms() for pair in product(range(len(demands)), range(nodes))}
    for tail, head in sorted(network):
        price = random.randint(1, 10)
        flows = [program.column(price, demand) for demand in demands]
        opened = {program.column(random.randint(100, 400)): -random.randint(40, 90)}
        program.row(dict.fromkeys(flows, 1) | opened, "<=", 0)
        for commodity, flow in enumerate(flows):
            balances[commodity, tail][flow], balances[commodity, head][flow] = 1, -1
    for commodity, demand in enumerate(demands):
        source, sink = random.sample(range(nodes), 2)
        for node in range(nodes):
            supply = demand * ((node == source) - (node == sink))
            program.row(balances[commodity, node], "=", supply)


def covering(random: Random, program: Program, columns: int = 60, rows: int = 40) -> None:
    """Whole amounts of up to 400, which must meet each of some needs."""
    amounts = [program.column(random.randint(50, 100), 400) for _ in range(columns)]
    for _ in range(rows):
        terms = {amount: random.randint(1, 9) for amount in random.sample(amounts, 8)}
        program.row(terms, ">=", random.randint(100, 400))


KINDS: tuple[Callable[[Random, Program], None], ...] = (location, design, covering)


def main(folder: str, seed: str = "1") -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for kind in KINDS:
        kind(Random(int(seed)), program := Program())
        Path(folder, f"{kind.__name__}-{seed}.lp").write_text(program.text())


if __name__ == "__main__":
    main(*sys.argv[1:])
