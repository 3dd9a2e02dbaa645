"""Solving again after a small change, against CP-SAT: the tutorial's roster, and CPMpy's `mus`.

python benchmarks/again.py [--changes N]
"""

import argparse
import csv
import time
from collections.abc import Iterator
from multiprocessing import get_context
from pathlib import Path
from random import Random
from typing import Any

import hslub

STAFF = Path(__file__).resolve().parents[1] / "sample_instances" / "staff.csv"
DAYS, SHIFTS = range(1, 29), ("off", "early", "late", "night")
NEEDED = {"early": 4, "late": 4, "night": 2}
TOO_SOON = [("late", "early"), ("night", "early"), ("night", "late")]
STANDING = 10  # changes; the oldest is then taken back
MUS_SECONDS = 30

Staff = dict[str, dict[str, str]]
Change = tuple[str, int, str, bool]
"""A nurse, a day, a shift, and whether it must be worked or must not."""


def changes(staff: Staff, count: int, seed: int) -> Iterator[Change]:
    """Days off, and shifts that a nurse cannot take or is promised."""
    rng = Random(seed)
    for _ in range(count):
        shift, wanted = rng.choice([("off", True), ("off", True), ("early", False), ("late", True)])
        yield rng.choice([*staff]), rng.choice(DAYS), shift, wanted


def roster(staff: Staff) -> hslub.Solver:
    model = hslub.Solver("roster")
    work = {(n, d): model.add_variable((n, d), list(SHIFTS)) for n in staff for d in DAYS}
    for day in DAYS:
        for shift, needed in NEEDED.items():
            model.add_count([work[n, day] for n in staff], shift, "==", needed, name="cover")
    for nurse, row in staff.items():
        month = [work[nurse, day] for day in DAYS]
        for first in range(len(month) - 1):
            model.forbid(month[first : first + 2], TOO_SOON, name="rest")
        for first in range(len(month) - 5):
            model.add_count(month[first : first + 6], "off", ">=", 1, name="a day off in six")
        model.add([work[nurse, int(day)] == "off" for day in row["leave"].split()], name="leave")
        if row["nights"] == "no":
            model.add_count(month, "night", "==", 0, name="no nights")
        for wish in row["wishes"].split():
            model.add(work[nurse, int(wish)] == "off", penalty=1, name="wishes")
        worked: Any = sum(shift != "off" for shift in month)
        model.add(worked == int(row["shifts"]), penalty=5, name="contracts")
        for day in DAYS[5::7]:
            weekend = [work[nurse, day], work[nurse, day + 1]]
            model.require(
                weekend, lambda a, b: (a == "off") == (b == "off"), penalty=2, name="split"
            )
    return model


def ours(staff: Staff, steps: list[Change]) -> Iterator[object]:
    solver = roster(staff)
    for step, (nurse, day, shift, wanted) in enumerate(steps):
        (solver.allow if wanted else solver.forbid)(
            [(nurse, day)], [[shift]], name=f"change {step}"
        )
        if step >= STANDING:
            solver.remove(f"change {step - STANDING}")
        yield solver.solve().cost


def afresh(staff: Staff, steps: list[Change]) -> Iterator[object]:
    problem = roster(staff).build()
    for step in range(len(steps)):
        model = hslub.ProblemBuilder.from_problem(problem)
        for nurse, day, shift, wanted in steps[max(step - STANDING + 1, 0) : step + 1]:
            (model.allow if wanted else model.forbid)([(nurse, day)], [[shift]])
        yield hslub.solve(model.build()).cost


def cp_sat(staff: Staff, steps: list[Change], workers: int) -> Iterator[object]:
    """Each solve has the last solution as its hint."""
    from ortools.sat.python import cp_model

    base: Any = cp_model.CpModel()
    on = {(n, d, s): base.new_bool_var("") for n in staff for d in DAYS for s in SHIFTS}
    costs = []
    for day in DAYS:
        for shift, needed in NEEDED.items():
            base.add(sum(on[nurse, day, shift] for nurse in staff) == needed)
    for n, row in staff.items():
        for day in DAYS:
            base.add_exactly_one(on[n, day, shift] for shift in SHIFTS)
            for one, other in TOO_SOON * (day + 1 in DAYS):
                base.add_bool_or(~on[n, day, one], ~on[n, day + 1, other])
            if day + 5 in DAYS:
                base.add_bool_or(on[n, day + more, "off"] for more in range(6))
            if row["nights"] == "no":
                base.add(on[n, day, "night"] == 0)
        base.add_bool_and(on[n, int(day), "off"] for day in row["leave"].split())
        costs += [1 - on[n, int(day), "off"] for day in row["wishes"].split()]
        over, under = (base.new_int_var(0, 28, "") for _ in "ou")
        base.add(sum(1 - on[n, day, "off"] for day in DAYS) == int(row["shifts"]) + over - under)
        costs.append(5 * (over + under))
        for day in DAYS[5::7]:
            costs.append(2 * (split := base.new_bool_var("")))
            base.add(on[n, day, "off"] == on[n, day + 1, "off"]).only_enforce_if(~split)
    base.minimize(sum(costs))
    hint: dict[Any, int] = {}
    for step in range(len(steps)):
        model, solver = base.clone(), cp_model.CpSolver()
        solver.parameters.num_workers = workers
        for nurse, day, shift, wanted in steps[max(step - STANDING + 1, 0) : step + 1]:
            model.add(on[nurse, day, shift] == int(wanted))
        for key, value in hint.items():
            model.add_hint(on[key], value)
        if solver.solve(model) == cp_model.OPTIMAL:
            hint = {key: solver.value(variable) for key, variable in on.items()}
            yield round(solver.objective_value)
        else:
            yield None


def rules_for_mus(kind: str, seed: int) -> list[Any]:
    """Three hundred that cannot all hold."""
    import cpmpy as cp

    rng = Random(seed)
    if kind == "colouring":
        x = cp.intvar(0, 3, 60)
        return [x[a] != x[b] for a, b in (rng.sample(range(60), 2) for _ in range(300))]
    if kind == "precedences":
        x = cp.intvar(0, 60, 120)
        pairs = (sorted(rng.sample(range(120), 2)) for _ in range(300))
        return [x[a] + rng.randint(5, 12) <= x[b] for a, b in pairs]
    x = cp.intvar(0, 2, (8, 14))
    rules = [cp.sum(x[:, day] == shift) >= 3 for day in range(14) for shift in (1, 2)]
    rules += [cp.sum(x[nurse] != 0) <= 10 for nurse in range(8)]
    rules += [(x[n, d] == 2).implies(x[n, d + 1] != 1) for n in range(8) for d in range(13)]
    cells = [(rng.randrange(8), rng.randrange(14)) for _ in range(300 - len(rules))]
    return (
        rules
        + [x[cell] != rng.choice([0, 0, 0, 0, 0, 1]) for cell in cells[:20]]
        + [
            x[nurse, day] + x[(nurse + 1) % 8, day] <= 4 - (day == nurse)
            for nurse, day in cells[20:]
        ]
    )


def time_mus(kind: str, solver: str, seed: int) -> None:
    from cpmpy.tools.explain import mus

    from hslub.cpmpy import register

    register()
    rules, began = rules_for_mus(kind, seed), time.perf_counter()
    size = len(mus(rules, solver=solver))
    print(f"{time.perf_counter() - began:.2f} s, {size} rules", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--changes", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="*", default=["kept", "afresh", "CP-SAT", "mus"])
    args = parser.parse_args()
    with STAFF.open(newline="") as file:
        staff = {row["nurse"]: row for row in csv.DictReader(file)}
    steps, answers = [*changes(staff, args.changes, args.seed)], []
    runs = {"kept": ours(staff, steps), "afresh": afresh(staff, steps)}
    for name, costs in (runs | {"CP-SAT": cp_sat(staff, steps, 8)}).items():
        if name in args.only:
            began = time.perf_counter()
            answers.append([*costs])
            wrong = " WRONG" * (answers[-1] != answers[0])
            print(f"{name}: {time.perf_counter() - began:.1f} s{wrong}", flush=True)
    for kind in ("colouring", "precedences", "roster") * ("mus" in args.only):
        for solver in "hslub", "ortools":
            print(f"mus, {kind}, {solver}: ", end="", flush=True)
            child = get_context("spawn").Process(target=time_mus, args=(kind, solver, args.seed))
            child.start()
            child.join(MUS_SECONDS)
            if child.is_alive():
                child.kill()
                print(f"over {MUS_SECONDS} s")


if __name__ == "__main__":
    main()
