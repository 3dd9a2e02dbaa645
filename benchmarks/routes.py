"""Vehicle routing with `add_routes`, against CP-SAT with its multiple circuit."""

import argparse
import json
import lzma
import math
import time
from pathlib import Path
from random import Random
from typing import NamedTuple

import hslub

Arc = tuple[int, int]


class Routing(NamedTuple):
    """Node 0 is the depot."""

    lengths: dict[Arc, int]
    demands: list[int]
    capacity: int
    vehicles: int
    windows: list[tuple[int, int]] | None = None
    travel: dict[Arc, int] | None = None


def capacitated(stops: int, seed: int) -> Routing:
    rng = Random(seed)
    places = [(50, 50), *((rng.randrange(100), rng.randrange(100)) for _ in range(stops))]
    nodes = range(len(places))
    lengths = {
        (i, j): round(math.dist(places[i], places[j])) for i in nodes for j in nodes if i != j
    }
    return Routing(lengths, [0, *(rng.randint(1, 24) for _ in range(stops))], 100, stops // 4)


def deliveries(path: Path) -> Routing:
    """From a .cfn.xz that has one circuit, with a copy of the depot for each van."""
    model = json.loads(lzma.decompress(path.read_bytes()))
    values = [[int(label[1:]) for label in own] for own in model["variables"].values()]
    stops = sum(name.startswith("=(t;") for name in model["variables"])
    nodes = len(values) - 2 * stops
    times, loads = values[nodes : nodes + stops], values[nodes + stops :]
    lengths, travel = dict[Arc, int](), dict[Arc, int]()
    for name, function in model["functions"].items():
        if "km" in name:
            (tail,) = function["scope"]
            for head, cost in zip(values[tail], function["costs"], strict=True):
                lengths[(tail + 1) * (tail < stops), head * (head <= stops)] = cost
        elif "time" in name:
            ((tail, at),) = function["params"]["condition"]
            head = values[tail][at]
            travel[tail + 1, head] = function["params"]["to"] + times[head - 1][0] - times[tail][0]
    del lengths[0, 0]
    windows = [(0, 10_000), *((own[0], own[-1]) for own in times)]
    demands = [0, *(own[0] for own in loads)]
    travel = dict.fromkeys(lengths, 0) | travel
    return Routing(lengths, demands, loads[0][-1], nodes - stops, windows, travel)


def by_hslub(routing: Routing, limit: float) -> tuple[object, object]:
    model, data = hslub.ProblemBuilder(), routing._asdict()
    taken = {arc: model.add_variable(arc, 2) for arc in data.pop("lengths")}
    model.add_routes([(*arc, on) for arc, on in taken.items()], 0, **data)
    model.add_linear_cost({taken[arc]: length for arc, length in routing.lengths.items()})
    result = hslub.solve(model.build(), hslub.Options(time_limit=limit))
    return result.lower_bound, result.upper_bound


def by_cp_sat(routing: Routing, limit: float, workers: int) -> tuple[object, object]:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    taken = {arc: model.new_bool_var("") for arc in routing.lengths}
    model.add_multiple_circuit([(*arc, on) for arc, on in taken.items()])
    model.add(sum(on for (tail, _), on in taken.items() if not tail) <= routing.vehicles)
    loads = [model.new_int_var(demand, routing.capacity, "") for demand in routing.demands]
    times = [model.new_int_var(*window, "") for window in routing.windows or ()]
    for (tail, head), on in taken.items():
        if tail and head:
            model.add(loads[head] >= loads[tail] + routing.demands[head]).only_enforce_if(on)
        if tail and head and routing.travel:
            model.add(times[head] >= times[tail] + routing.travel[tail, head]).only_enforce_if(on)
    model.minimize(sum(length * taken[arc] for arc, length in routing.lengths.items()))
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = workers, limit
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.best_objective_bound), round(solver.objective_value) if found else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--deliveries", type=Path, help="a .cfn.xz file")
    parser.add_argument("--stops", type=int, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--limit", type=float, default=10)
    args = parser.parse_args()
    problems = {f"seed {seed}": capacitated(args.stops, seed) for seed in range(args.seeds)}
    if args.deliveries:
        problems["deliveries"] = deliveries(args.deliveries)
    print("problem\thslub\tCP-SAT on 2 workers\ton 8")
    for name, routing in problems.items():
        cells = []
        for workers in 0, 2, 8:
            began = time.monotonic()
            bounds = (
                by_cp_sat(routing, args.limit, workers)
                if workers
                else by_hslub(routing, args.limit)
            )
            cells.append(f"{list(bounds)} in {time.monotonic() - began:.1f} s")
        print(name, *cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
