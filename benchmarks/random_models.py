"""Seeded random models with integers and global constraints, each stated three times over: to
`ProblemBuilder`, in plain Python, and to CP-SAT.

A hidden assignment satisfies most constraints, so that most models have solutions.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise, product
from random import Random
from typing import Any, NamedTuple

import hslub

Values = Sequence[int]
COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
    "==": operator.eq,
    "!=": operator.ne,
}
_GRAPHS = "circuit", "routes"  # these make their own variables
_LARGE = 2**46  # no violation reaches it
_LOAD = 2**20  # nor does a load reach this; far more overflows in CP-SAT's presolve


class Sum(NamedTuple):
    constant: int
    terms: tuple[tuple[int, int | None, int], ...] = ()  # a variable, maybe a value, a coefficient

    def at(self, values: Values) -> int:
        own = (c * (values[x] if v is None else values[x] == v) for x, v, c in self.terms)
        return self.constant + sum(own)

    def plus(self, constant: int) -> "Sum":
        return Sum(self.constant + constant, self.terms)

    @property
    def keyed(self) -> dict[Any, int]:
        return {("x", x) if v is None else (("x", x), v): c for x, v, c in self.terms}

    @property
    def operand(self) -> Any:
        return [self.keyed, self.constant] if self.terms else self.constant


class Task(NamedTuple):
    start: Sum
    duration: Sum
    demand: Sum
    condition: list[tuple[int, int]]


class Constraint(NamedTuple):
    post: Callable[..., None]  # given a builder, and the penalty and the name as keywords
    violation: Callable[[Values], float]
    cpsat: Callable[["CpSat", Any], object]  # keeps the violation to a variable's value, or to 0


def _holds(condition: list[tuple[int, int]], values: Values) -> bool:
    return all(values[x] == value for x, value in condition)


def _keyed(condition: list[tuple[int, int]]) -> list[Any]:
    return [(("x", x), value) for x, value in condition]


class RandomModel:
    """A `tiny` one can be enumerated. It has only the `kinds` of constraint given, if any are."""

    def __init__(self, seed: object, *, tiny: bool, kinds: Sequence[str] = ()) -> None:
        self.rng = rng = Random(str(seed))
        self.tiny, self.sign = tiny, rng.choice([1, 1, 1, -1])
        self.domains: list[Sequence[int]] = []
        self.hidden: list[int] = []
        self.unit = 1 if tiny else rng.choice([1, 1, 1, 30, 10**4, 2**31 // 40])
        kinds = kinds or rng.sample(KINDS, rng.choice([1, 1, 2, 3]))
        chosen = [rng.choice(kinds) for _ in range(rng.randint(1, 2 if tiny else 6))]
        graphs = [kind for kind in _GRAPHS if kind in chosen][:1]
        self.constraints = [(getattr(self, kind)(), math.inf) for kind in graphs]
        self._add_variables()
        for kind in chosen:
            if kind not in _GRAPHS:
                self._add_constraint(getattr(self, kind))
        self.objective = self.sum(len(self.domains), 9)._replace(constant=0)

    def _add_variables(self) -> None:
        rng, unit = self.rng, self.unit
        self.narrow = [self.variable(2)] * 2
        self.wide: list[int] = []
        for _ in range(5 if self.tiny else rng.randint(6, 14)):
            wide = not self.wide or rng.random() < 0.65
            size = rng.randint(9, 11 if self.tiny else 40) * unit if wide else rng.randint(1, 4)
            if not self.tiny or size * math.prod(map(len, self.domains)) <= 1500 or not self.wide:
                (self.wide if wide else self.narrow).append(self.variable(size))

    def _add_constraint(self, make: Callable[[], Constraint]) -> None:
        penalty = self.rng.choice([math.inf] * 3 + [1, 7])
        for _ in range(self.rng.choice([1, *[20] * 9])):
            broken = (constraint := make()).violation(self.hidden)
            if not broken or penalty * broken < math.inf:
                break
        self.constraints.append((constraint, penalty))

    def variable(self, size: int) -> int:
        first, step = self.rng.choice([(0, 1)] * 5 + [(1, 1), (-2, 1), (0, 2), (size, -1)])
        values: Sequence[int] = range(first, first + step * size, step)
        if size < 12 and self.rng.random() < 0.1:
            values = self.rng.sample(range(-1, size + 2), size)
        return self.declare(values, self.rng.choice(values))

    def declare(self, values: Sequence[int], hidden: int) -> int:
        self.domains.append(values)
        self.hidden.append(hidden)
        return len(self.domains) - 1

    def pair(self) -> tuple[int, int]:
        x = self.rng.choice(self.narrow if self.rng.random() < 0.85 else self.wide)
        return x, self.rng.choice([self.hidden[x], self.rng.choice(self.domains[x])])

    def condition(self) -> list[tuple[int, int]]:
        return [self.pair() for _ in range(self.rng.choice([1, 1, 1, 2]))]

    def sum(self, count: int, largest: int) -> Sum:
        rng, variables = self.rng, range(len(self.domains))
        terms = []
        for x in rng.sample(variables, min(count, len(variables))):
            value = rng.choice(self.domains[x]) if rng.random() < 0.15 else None
            scale = self.unit if value is not None or x not in self.wide else 1
            terms.append((x, value, rng.choice([1, 1, -1]) * rng.randint(1, largest) * scale))
        return Sum(rng.randint(-2, 2), tuple(terms))

    def operand(self) -> Sum:
        rng = self.rng
        if rng.random() < 0.3:
            return self.sum(rng.randint(0, 2), 2)
        x = rng.choice(self.wide if rng.random() < 0.7 else self.narrow)
        return Sum(rng.choice([0, 0, rng.randint(-3, 3)]), ((x, None, 1),))

    def linear(self, condition: Sequence[tuple[int, int]] = ()) -> Constraint:
        rng, condition = self.rng, [*condition]
        total = self.sum(rng.randint(1, 4), rng.choice([1, 1, 5, 100]))
        total = total.plus(rng.randint(-3, 3) * rng.choice([0, self.unit]) - total.at(self.hidden))
        side = rng.choice(["<=", ">=", *COMPARISONS])

        def violation(values: Values) -> int:
            at = total.at(values)
            if not _holds(condition, values) or COMPARISONS[side](at, 0):
                return 0
            return 1 if side == "!=" else abs(at) + (side in ("<", ">"))

        def cpsat(peer: "CpSat", slack: Any) -> None:
            at, when = peer.sum(total), peer.literals(condition)
            if side == "!=":
                peer.model.add(slack >= 1).only_enforce_if(*when, peer.reified(at, 0, 0))
            if side in ("<", "<=", "=="):
                peer.model.add(at + (side == "<") <= slack).only_enforce_if(when)
            if side in (">", ">=", "=="):
                peer.model.add(-at + (side == ">") <= slack).only_enforce_if(when)

        arguments = total.keyed, side, -total.constant
        return Constraint(
            lambda model, **more: model.add_linear(*arguments, only_if=_keyed(condition), **more),
            violation,
            cpsat,
        )

    def conditional(self) -> Constraint:
        return self.linear(self.condition())

    def predicate(self) -> Constraint:
        rng = self.rng
        small = [x for x, values in enumerate(self.domains) if len(values) < 50]
        scope = rng.sample(small, min(2, len(small)))
        rows = [*product(*(self.domains[x] for x in scope))]
        allowed = {row for row in rows if rng.random() < 0.7}
        names, way = [("x", x) for x in scope], rng.choice(["require", "allow", "forbid"])
        given = {"allow": allowed, "forbid": {*rows} - allowed}.get(way, lambda *v: v in allowed)

        def cpsat(peer: "CpSat", slack: Any) -> None:
            paid = peer.model.new_bool_var("")
            table = [(*row, int(row not in allowed)) for row in rows]
            peer.model.add_allowed_assignments([*(peer.x[x] for x in scope), paid], table)
            peer.model.add(slack >= paid)

        return Constraint(
            lambda model, **more: getattr(model, way)(names, given, **more),
            lambda values: tuple(values[x] for x in scope) not in allowed,
            cpsat,
        )

    def extreme(self) -> Constraint:
        pick, target = self.rng.choice([max, min]), self.rng.choice(self.wide + self.narrow[:3])
        operands = [self.operand() for _ in range(self.rng.randint(0, 4))]
        operands.append(Sum(0, ((self.rng.choice(self.wide), None, 1),)))
        shift = self.hidden[target] - pick(each.at(self.hidden) for each in operands)
        operands = [each.plus(shift) for each in operands]
        method, given = f"add_{pick.__name__}_equality", [each.operand for each in operands]

        def cpsat(peer: "CpSat", slack: Any) -> None:
            getattr(peer.model, method)(peer.near(target, slack), [*map(peer.sum, operands)])

        return Constraint(
            lambda model, **more: getattr(model, method)(("x", target), given, **more),
            lambda values: abs(values[target] - pick(each.at(values) for each in operands)),
            cpsat,
        )

    def multiplication(self) -> Constraint:
        """In a model that CP-SAT is to get, the factors are small enough not to overflow there."""
        rng = self.rng
        small = [x for x, values in enumerate(self.domains) if len(values) < 2000]
        one, other = (
            Sum(rng.randint(-9, 3), tuple((x, None, rng.choice([1, 1, -1, 2])) for x in own))
            for own in (rng.choices(small), {*rng.choices(small, k=rng.choice([1, 1, 2]))})
        )
        other = one if rng.random() < 0.3 else other
        target = Sum(0, ((rng.choice(self.wide), None, rng.choice([1, 1, -1, 3])),))
        target = target.plus(one.at(self.hidden) * other.at(self.hidden) - target.at(self.hidden))

        def cpsat(peer: "CpSat", slack: Any) -> None:
            result = peer.model.new_int_var(-_LARGE, _LARGE, "")
            peer.model.add_multiplication_equality(result, [peer.alone(one), peer.alone(other)])
            peer.model.add(result <= peer.sum(target) + slack)
            peer.model.add(result >= peer.sum(target) - slack)

        arguments = target.operand, [one.operand, other.operand]
        return Constraint(
            lambda model, **more: model.add_multiplication_equality(*arguments, **more),
            lambda values: abs(target.at(values) - one.at(values) * other.at(values)),
            cpsat,
        )

    def element(self) -> Constraint:
        rng = self.rng
        index = rng.choice([x for x, values in enumerate(self.domains) if len(values) < 50])
        target, constants = rng.randrange(len(self.domains)), rng.random() < 0.4
        entries = {
            value: Sum(rng.choice(self.domains[target])) if constants else self.operand()
            for value in self.domains[index]
            if rng.random() < 0.9
        }
        if own := entries.get(self.hidden[index]):
            entries[self.hidden[index]] = own.plus(self.hidden[target] - own.at(self.hidden))
        given = {value: entry.operand for value, entry in entries.items()}

        def violation(values: Values) -> float:
            entry = entries.get(values[index])
            return abs(values[target] - entry.at(values)) if entry else math.inf

        def cpsat(peer: "CpSat", slack: Any) -> None:
            chosen, near = peer.literals([(index, v) for v in entries]), peer.near(target, slack)
            peer.model.add_bool_or(chosen)
            for literal, entry in zip(chosen, entries.values(), strict=True):
                peer.model.add(near == peer.sum(entry)).only_enforce_if(literal)

        return Constraint(
            lambda model, **more: model.add_element(("x", index), given, ("x", target), **more),
            violation,
            cpsat,
        )

    def tasks(self, *, demands: bool) -> list[Task]:
        rng = self.rng
        varying, optional = (rng.choice([0, 0, 0.4]) for _ in range(2))

        def size(unit: int) -> Sum:
            if rng.random() >= varying:
                return Sum(rng.choice([0, *[1, 2, 3, 4] * 3]) * unit + rng.randrange(unit))
            if unit == self.unit and rng.random() < 0.2:
                return Sum(0, ((rng.choice(self.wide), None, 1),))
            return Sum(rng.randint(0, 2), ((rng.choice(self.narrow), None, unit),))

        starts = [Sum(0, ((x, None, 1),)) for x in self.wide if rng.random() < 0.9]
        starts += [Sum(1, ((self.wide[0], None, 1),))] * (not starts)
        starts += [self.operand() for _ in range(rng.randint(0, 3 if self.tiny else 1))]
        demand_unit = rng.choice([1, 1, 1, 1000])
        return [
            Task(
                start,
                size(self.unit),
                size(demand_unit) if demands else Sum(1),
                self.condition() if rng.random() < optional else [],
            )
            for start in starts
        ]

    def no_overlap(self) -> Constraint:
        tasks = self.tasks(demands=False)

        def violation(values: Values) -> float:
            if (spans := _spans(tasks, values)) is None:
                return math.inf
            return sum(a[0] < b[1] and b[0] < a[1] for a, b in combinations(spans, 2))

        def cpsat(peer: "CpSat", slack: Any) -> None:
            own, clashes = [peer.task(task) for task in tasks], []
            for (a, a_runs), (b, b_runs) in combinations(own, 2):
                gaps = a.start_expr() - b.end_expr(), b.start_expr() - a.end_expr()
                clashes.append(peer.model.new_bool_var(""))
                apart = [peer.reified(gap, 0, _LARGE) for gap in gaps]
                peer.model.add_bool_or(*apart, ~a_runs, ~b_runs, clashes[-1])
            peer.model.add(slack >= sum(clashes))

        starts, durations, _, present = _columns(tasks)
        return Constraint(
            lambda model, **more: model.add_no_overlap(starts, durations, present=present, **more),
            violation,
            cpsat,
        )

    def cumulative(self) -> Constraint:
        rng, tasks = self.rng, self.tasks(demands=True)

        def peak(values: Values) -> float:
            if (spans := _spans(tasks, values)) is None:
                return math.inf
            loads = (sum(d for s, e, d in spans if s <= time < e) for time, _, _ in spans)
            return max(loads, default=0)

        capacity = self.operand() if rng.random() < 0.3 else Sum(0)
        room = int(min(peak(self.hidden), 10**4)) + rng.choice([-1, 0, 0, 1])
        capacity = capacity.plus(room - capacity.at(self.hidden))

        def cpsat(peer: "CpSat", slack: Any) -> None:
            intervals = [peer.task(task)[0] for task in tasks]
            demands = [peer.positive_part(task.demand, _LOAD) for task in tasks]
            peer.model.add(
                (limit := peer.model.new_int_var(0, _LOAD, "")) <= peer.sum(capacity) + slack
            )
            peer.model.add_cumulative(intervals, demands, limit)

        *columns, present = _columns(tasks)
        arguments = *columns, capacity.operand
        return Constraint(
            lambda model, **more: model.add_cumulative(*arguments, present=present, **more),
            lambda values: max(0, peak(values) - capacity.at(values)),
            cpsat,
        )

    def boxes(self) -> Constraint:
        """Each is a task along either axis. Now and then many more lie far away, so that there are
        too many for a Boolean for each pair."""
        rng, across = self.rng, self.tasks(demands=False)
        ups = [task._replace(condition=[]) for task in self.tasks(demands=False)]
        pairs = [(x, rng.choice(ups)._replace(condition=x.condition)) for x in across]
        far = [Task(Sum(2**33 + 2 * k), Sum(1), Sum(1), []) for k in range(rng.choice([0, 0, 60]))]

        def violation(values: Values) -> float:
            spans = [[_spans([side], values) for side in box] for box in pairs]
            if any(side is None for box in spans for side in box):
                return math.inf
            placed = [(x[0], y[0]) for x, y in spans if x and y]
            return sum(
                all(a[0] < b[1] and b[0] < a[1] for a, b in zip(one, other, strict=True))
                for one, other in combinations(placed, 2)
            )

        def cpsat(peer: "CpSat", slack: Any) -> None:
            own, clashes = [[*map(peer.task, box)] for box in pairs], []
            for one, other in combinations(own, 2):
                clashes.append(peer.model.new_bool_var(""))
                ways = [clashes[-1], *(~runs for _, runs in one + other)]
                for (a, _), (b, _) in zip(one + other, other + one, strict=True):
                    ways.append(peer.reified(a.start_expr() - b.end_expr(), 0, _LARGE))
                peer.model.add_bool_or(ways)
            peer.model.add(slack >= sum(clashes))

        xs, widths, _, present = _columns([x for x, _ in pairs] + far)
        ys, heights, _, _ = _columns(
            [y for _, y in pairs] + [pairs[0][1]._replace(duration=Sum(1))] * len(far)
        )
        arguments = xs, widths, ys, heights
        return Constraint(
            lambda model, **more: model.add_no_overlap_2d(*arguments, present=present, **more),
            violation,
            cpsat,
        )

    def all_different(self) -> Constraint:
        """It is always hard, as it must be on wide ranges."""
        scope = [x for x in self.wide if self.rng.random() < 0.9]

        def cpsat(peer: "CpSat", slack: Any) -> None:
            peer.model.add_all_different([peer.x[x] for x in scope])

        return Constraint(
            lambda model, penalty, name: model.add_all_different(
                [("x", x) for x in scope], name=name
            ),
            lambda values: math.inf if len({values[x] for x in scope}) < len(scope) else 0,
            cpsat,
        )

    def routes(self) -> Constraint:
        rng = self.rng
        stops = range(1, rng.choice([3, 4]) if self.tiny else rng.randint(4, 9))
        odds, arcs = rng.choice([0, 0, 0.4]), list[tuple[int, int, tuple[int, int]]]()
        for tail in stops:
            others = [head for head in stops if head != tail or rng.random() < odds]
            heads = sorted({0, *rng.sample(others, rng.randint(1, len(others)))})
            arcs += [(tail, head, (len(self.domains), head)) for head in heads]
            self.declare(heads, 0)
            arcs.append((0, tail, (self.declare([0, 1], 1), 1)))
        demands = [0] + [rng.randint(0, 5) for _ in stops]
        capacity, vehicles = (
            rng.choice([5, 8, 12, 99]),
            rng.randint(1 + len(stops) // 3, len(stops)),
        )
        travel = {(t, h): rng.choice([0, *range(9)]) for t, h, _ in arcs}
        opening = [rng.randint(-3, 12) for _ in stops]
        windows = [(-2, 45)] + [(at, at + rng.randint(5, 14)) for at in opening]
        timed = rng.random() < 0.6

        def violation(values: Values) -> float:
            taken = [(tail, head) for tail, head, pair in arcs if _holds([pair], values)]
            following, firsts = dict(taken), [head for tail, head in taken if not tail]
            visited = [tail for tail, head in taken if tail == head]
            for node in firsts:
                route = [0, node]
                while route[-1] and len(route) < len(stops) + 3:
                    route.append(following[route[-1]])
                time, visited = windows[0][0], visited + route[1:-1]
                for arc in pairwise(route):
                    time = max(time + travel[arc], windows[arc[1]][0])
                    if timed and time > windows[arc[1]][1]:
                        return math.inf
                if route[-1] or sum(demands[stop] for stop in route) > capacity:
                    return math.inf
            return 0 if sorted(visited) == [*stops] and len(firsts) <= vehicles else math.inf

        def post(model: hslub.ProblemBuilder, *, penalty: float, name: str) -> None:
            given = [(tail, head, _keyed([pair])[0]) for tail, head, pair in arcs]
            loads: dict[str, Any] = {"demands": demands, "capacity": capacity, "vehicles": vehicles}
            times: dict[str, Any] = {"windows": windows, "travel": travel} if timed else {}
            model.add_routes(given, 0, name=name, **loads, **times)

        def cpsat(peer: "CpSat", slack: Any) -> None:
            model, own = peer.model, [(t, h, *peer.literals([pair])) for t, h, pair in arcs]
            ranks, loads = ([model.new_int_var(0, 99, "") for _ in windows] for _ in "rl")
            times = [model.new_int_var(*window, "") for window in windows]
            model.add(sum(on for tail, _, on in own if not tail) <= vehicles)
            for stop in stops:
                model.add_exactly_one(on for _, head, on in own if head == stop)
                model.add_exactly_one(on for tail, _, on in own if tail == stop)
                model.add(loads[stop] <= capacity)
            for tail, head, on in (arc for arc in own if arc[0] != arc[1]):
                if head:
                    model.add(ranks[head] > ranks[tail]).only_enforce_if(on)
                    model.add(loads[head] >= loads[tail] + demands[head]).only_enforce_if(on)
                if timed:
                    arrival = (times[tail] if tail else windows[0][0]) + travel[tail, head]
                    model.add(times[head] >= arrival).only_enforce_if(on)

        return Constraint(post, violation, cpsat)

    def circuit(self) -> Constraint:
        rng = self.rng
        nodes = range(rng.choice([2, 4, 4, 5]) if self.tiny else rng.randint(4, 9))
        odds = rng.choice([0, 0, 0.5, 1])
        optional = [node for node in nodes if rng.random() < odds]
        tour = [n for n in rng.sample(nodes, len(nodes)) if n not in optional or rng.random() < 0.7]
        hidden = dict(zip(tour, tour[1:] + tour[:1], strict=True))
        arcs, successors, by_arcs = [], [], not self.tiny and rng.random() < 0.4
        for tail in nodes:
            others = rng.sample(nodes, 2 if self.tiny else rng.randint(2, len(nodes)))
            heads = sorted({hidden.get(tail, tail), *others})
            if not by_arcs:
                successors.append(("x", x := self.declare(heads, hidden.get(tail, tail))))
            for head in heads:
                if by_arcs and (head != tail or tail in optional or len(tour) == 1):
                    taken = int(hidden.get(tail, tail) == head)
                    arcs.append((tail, head, (self.declare([0, 1], taken), 1)))
                elif not by_arcs and (head != tail or tail in optional):
                    arcs.append((tail, head, (x, head)))

        def violation(values: Values) -> float:
            taken = sorted((tail, head) for tail, head, pair in arcs if _holds([pair], values))
            if not [t for t, _ in taken] == sorted(h for _, h in taken) == [*nodes]:
                return math.inf
            visited = [tail for tail, head in taken if tail != head]
            reached = visited[:1]
            for _ in visited:
                reached.append(taken[reached[-1]][1])
            return 0 if {*reached} == {*visited} else math.inf

        def post(model: hslub.ProblemBuilder, *, penalty: float, name: str) -> None:
            if by_arcs:
                model.add_circuit([(t, h, ("x", x)) for t, h, (x, _) in arcs], name=name)
            else:
                model.add_circuit(successors, optional=optional, name=name)

        def cpsat(peer: "CpSat", slack: Any) -> None:
            peer.model.add_circuit([(t, h, *peer.literals([pair])) for t, h, pair in arcs])

        return Constraint(post, violation, cpsat)

    def problem(self) -> hslub.Problem:
        model = hslub.ProblemBuilder("random", maximize=self.sign < 0)
        for x, values in enumerate(self.domains):
            model.add_variable(("x", x), values)
        model.add_linear_cost(self.objective.keyed, name="objective")
        for index, (constraint, penalty) in enumerate(self.constraints):
            constraint.post(model, penalty=penalty, name=f"c{index}")
        return model.build()

    def total(self, values: Values) -> int | None:
        """None if the values are no solution."""
        paid = sum(p * v for each, p in self.constraints if (v := each.violation(values)))
        return None if paid == math.inf else self.objective.at(values) + self.sign * int(paid)

    def assignments(self) -> Iterator[tuple[int, ...]]:
        return product(*self.domains)


KINDS = ["linear", "conditional", "predicate", "extreme", "element"]
KINDS += ["no_overlap", "cumulative", "circuit", "multiplication"]
KINDS += ["boxes", "routes", "all_different"]


def _spans(tasks: list[Task], values: Values) -> list[tuple[int, int, int]] | None:
    own = [[s.at(values) for s in task[:3]] for task in tasks if _holds(task.condition, values)]
    if any(duration < 0 or demand < 0 for _, duration, demand in own):
        return None
    return [(start, start + duration, demand) for start, duration, demand in own if duration]


def _columns(tasks: list[Task]) -> list[list[Any]]:
    rows = [[*(each.operand for each in task[:3]), _keyed(task.condition)] for task in tasks]
    return [*map(list, zip(*rows, strict=True))]


class CpSat:
    """A random model as CP-SAT takes it."""

    def __init__(self, source: RandomModel) -> None:
        from ortools.sat.python import cp_model

        self._api: Any = cp_model
        self.model, self.x = self._api.CpModel(), []
        for values in source.domains:
            if isinstance(values, range):
                steps = self.model.new_int_var(0, len(values) - 1, "")
                self.x.append(values.start + values.step * steps)
            else:
                domain = self._api.Domain.from_values(values)
                self.x.append(self.model.new_int_var_from_domain(domain, ""))
        total = source.sign * self.sum(source.objective)
        for constraint, penalty in source.constraints:
            slack = self.model.new_int_var(0, 0 if penalty == math.inf else _LARGE, "")
            constraint.cpsat(self, slack)
            total += slack * (0 if penalty == math.inf else penalty)
        self.model.minimize(total)

    def solve(self, seconds: float) -> tuple[list[int] | None, bool]:
        """Its best values, if it has any, and whether it ended with a proof."""
        solver = self._api.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
        status = solver.solve(self.model)
        found = status in (self._api.OPTIMAL, self._api.FEASIBLE)
        values = [solver.value(x) for x in self.x] if found else None
        return values, status in (self._api.OPTIMAL, self._api.INFEASIBLE)

    def reified(self, expression: Any, low: int, high: int) -> Any:
        """A literal that holds just when the expression is within the bounds."""
        literal, inside = self.model.new_bool_var(""), self._api.Domain(low, high)
        for domain, when in (inside, literal), (inside.complement(), ~literal):
            self.model.add_linear_expression_in_domain(expression, domain).only_enforce_if(when)
        return literal

    def literals(self, pairs: list[tuple[int, int]]) -> list[Any]:
        return [self.reified(self.x[x], value, value) for x, value in pairs]

    def sum(self, total: Sum) -> Any:
        own = (self.x[x] if v is None else self.literals([(x, v)])[0] for x, v, _ in total.terms)
        return total.constant + sum(c * f for (_, _, c), f in zip(total.terms, own, strict=True))

    def near(self, variable: int, slack: Any) -> Any:
        """A new variable within `slack` of this one."""
        near = self.model.new_int_var(-_LARGE, _LARGE, "")
        self.model.add(near <= self.x[variable] + slack)
        self.model.add(near >= self.x[variable] - slack)
        return near

    def alone(self, total: Sum) -> Any:
        """A new variable that equals a small sum."""
        self.model.add((own := self.model.new_int_var(-_LOAD, _LOAD, "")) == self.sum(total))
        return own

    def positive_part(self, total: Sum, most: int = 2**34) -> Any:
        if not total.terms:
            return total.constant
        part = self.model.new_int_var(0, most, "")
        self.model.add_max_equality(part, [self.sum(total), 0])
        return part

    def task(self, task: Task) -> tuple[Any, Any]:
        """Its interval, and a literal that holds if it takes any time."""
        model, when = self.model, self.literals(task.condition)
        for size in task.duration, task.demand:
            model.add(self.sum(size) >= 0).only_enforce_if(when)
        duration, runs = self.positive_part(task.duration), model.new_bool_var("")
        model.add_min_equality(runs, [*when, self.reified(self.sum(task.duration), 1, _LARGE)])
        start, end = (model.new_int_var(-(2**36), 2**36, "") for _ in range(2))
        model.add(start == self.sum(task.start))
        model.add(end == start + duration)
        return model.new_optional_interval_var(start, duration, end, runs, ""), runs
