"""Write the sample instances: `python sample_instances/generate.py [FOLDER]`.

Only `Random.random` is drawn on, since Python keeps its sequence the same in every release.
"""

import sys
from collections.abc import Callable, Sequence
from itertools import combinations, product
from pathlib import Path
from random import Random

HARD = 1_000_000  # every sample's upper bound, and so the cost that forbids


class Sample:
    """A .wcsp file in the making. A table that comes again is written as a shared one."""

    def __init__(self, name: str, domains: Sequence[int], seed: int = 0) -> None:
        self.name = name
        self.domains = domains
        self._random = Random(seed)
        self._functions: list[tuple[Sequence[int], tuple[str, ...]]] = []

    def draw(self, low: int, high: int) -> int:
        return low + int(self._random.random() * (high - low + 1))

    def add(self, scope: Sequence[int], cost: Callable[..., int], *settings: object) -> None:
        """`cost` takes any settings, then a value for each variable of the scope."""
        rows = product(*(range(self.domains[variable]) for variable in scope))
        costs = ((*row, cost(*settings, *row)) for row in rows)
        self._functions.append((scope, tuple(_spaced(row) for row in costs if row[-1])))

    def text(self) -> str:
        sizes = (len(self.domains), max(self.domains), len(self._functions), HARD)
        lines = [f"{self.name} {_spaced(sizes)}", _spaced(self.domains)]
        keys = [(*(self.domains[x] for x in scope), *rows) for scope, rows in self._functions]
        shared: dict[object, int] = {}
        for key, (scope, rows) in zip(keys, self._functions, strict=True):
            if key in shared:
                lines.append(f"{len(scope)} {_spaced(scope)} 0 -{shared[key]}")
                continue
            if len(rows) > 8 and len(scope) > 1 and keys.count(key) > 1:
                shared[key] = len(shared) + 1
            arity = -len(scope) if key in shared else len(scope)
            lines += [f"{arity} {_spaced(scope)} 0 {len(rows)}", *rows]
        return "\n".join(lines) + "\n"


def _spaced(numbers: Sequence[int]) -> str:
    return " ".join(map(str, numbers))


def _listed(costs: Sequence[int], value: int) -> int:
    return costs[value]


def _clash(pairs: set[tuple[int, int]], x: int, y: int) -> int:
    return HARD * ((x, y) in pairs)


def _interference(separation: int, weight: int, x: int, y: int) -> int:
    return weight * (abs(x - y) < separation)


def figure1() -> Sample:
    """Figure 1 of Rollon, Larrosa and Petrova (arXiv 2501.07896)."""
    sample = Sample("figure1", [2, 2, 2])
    sample.add([0, 1], lambda x, y: ((0, 20), (5, 20))[x][y])
    sample.add([1, 2], lambda x, y: ((20, 20), (5, 0))[x][y])
    return sample


def satellite() -> Sample:
    """Photographs along an orbit: take each with one of three cameras, or lose its worth."""
    photographs, cameras = 70, 3
    sample = Sample("satellite", [cameras + 1] * photographs, seed=1)
    times = sorted(sample.draw(0, 160) for _ in range(photographs))
    for photograph in range(photographs):
        sample.add([photograph], _listed, [0] * cameras + [(1, 2, 5, 20, 100)[sample.draw(0, 4)]])
    for first, second in combinations(range(photographs), 2):
        slews = [sample.draw(4, 12) for _ in range(cameras)]
        busy = {(c, c) for c in range(cameras) if times[second] - times[first] < slews[c]}
        if busy:
            sample.add([first, second], _clash, busy)
    return sample


def _radio_links(name: str, links: int, channels: int, reach: int, seed: int) -> Sample:
    """Links on a square map prefer some channels, and disturb their neighbours on close ones."""
    sample = Sample(name, [channels] * links, seed)
    places = [(sample.draw(0, 999), sample.draw(0, 999)) for _ in range(links)]
    for link in range(links):
        sample.add([link], _listed, [sample.draw(0, 30) for _ in range(channels)])
    for first, second in combinations(range(links), 2):
        (a, b), (c, d) = places[first], places[second]
        near = (a - c) ** 2 + (b - d) ** 2 < reach**2
        if near or sample.draw(1, links) <= 4:  # a few links carry far
            weight = (7, 16, 35, 80)[sample.draw(0, 3)]
            sample.add([first, second], _interference, sample.draw(1, 3), weight)
    return sample


def frequency() -> Sample:
    return _radio_links("frequency", links=16, channels=8, reach=200, seed=2)


def long_run() -> Sample:
    return _radio_links("long_run", links=260, channels=8, reach=105, seed=3)


def clique() -> Sample:
    """The largest clique of a random graph: each vertex left out costs 1."""
    vertices = 50
    sample = Sample("clique", [2] * vertices, seed=4)
    for vertex in range(vertices):
        sample.add([vertex], _listed, [1, 0])
    for pair in combinations(range(vertices), 2):
        if sample.draw(1, 10) <= 3:
            sample.add(pair, _clash, {(1, 1)})
    return sample


def infeasible() -> Sample:
    """Three colours for a map in which regions 1, 2, 4 and 5 all border one another."""
    sample = Sample("infeasible", [3] * 7, seed=5)
    for region in range(7):
        sample.add([region], _listed, [sample.draw(0, 9) for _ in range(3)])
    for border in sorted([(0, 1), (0, 3), (3, 4), (5, 6), *combinations((1, 2, 4, 5), 2)]):
        sample.add(border, _interference, 1, HARD)
    return sample


def staff() -> str:
    """The tutorial's ward: 16 nurses, with their contracts, leave and wishes over 28 days."""
    draw, lines = Sample("staff", [], seed=6).draw, ["nurse,shifts,nights,leave,wishes"]
    for nurse in range(1, 17):
        first = draw(1, 26)
        leave = range(first, first + 3) if nurse % 2 else range(0)
        wishes = sorted({draw(1, 28) for _ in range(7)}.difference(leave))
        days = [" ".join(map(str, own)) for own in (leave, wishes)]
        contract = [str(15 if nurse % 4 == 0 else 18), "yes" if nurse % 3 else "no"]
        lines.append(",".join([f"N{nurse:02}", *contract, *days]))
    return "\n".join(lines) + "\n"


def main(folder: Path) -> None:
    for make in (figure1, satellite, frequency, clique, infeasible, long_run):
        sample = make()
        (folder / f"{sample.name}.wcsp").write_text(sample.text())
    (folder / "staff.csv").write_text(staff())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
