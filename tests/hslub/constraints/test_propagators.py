"""Propagators against enumeration: each keeps exactly the solutions, and each reason is checked."""

from itertools import compress, permutations, product
from random import Random

import numpy as np
import pytest

from hslub.constraints.all_different.propagator import HallIntervals
from hslub.constraints.boxes.propagator import Apart
from hslub.constraints.circuit.propagator import NoSubtours
from hslub.constraints.matrix.propagator import LookUp
from hslub.constraints.precedence.propagator import Gaps
from hslub.constraints.product.propagator import Product, Square
from hslub.constraints.resource.propagator import Resource
from hslub.constraints.selection.propagator import LeastOption
from hslub.kernels.arrays import Matrix
from hslub.kernels.learning.solver import Solver
from tests.support.effort import cases


@pytest.fixture(autouse=True)
def checking(monkeypatch):
    monkeypatch.setenv("HSLUB_CHECKED", "1")


def solutions(solver, high):
    """All that it finds, when each is forbidden in turn."""
    found = []
    while solver.search(10**12):
        found.append(values := tuple(solver.values().tolist()))
        below = [(-column, value) for column, value in enumerate(values, 1) if value]
        above = [(at + 1, value + 1) for at, value in enumerate(values) if value < high[at]]
        literals, bounds = np.array(below + above, np.int64).reshape(-1, 2).T
        solver.add_clauses(literals.astype(np.int32), np.array([len(bounds)]), bounds.copy())
    return sorted(found)


def constant(number):
    return [0, 1, number]


def on_column(column, offset=0):
    return [2 * column + 2, 1, offset]


@pytest.mark.parametrize("capacity", [1, 4])
def test_a_resource_keeps_the_schedules_that_fit(capacity):
    def check(seed):
        rng, tasks = Random(seed), range(4)
        operands = [constant(capacity)]
        for task in tasks:
            sizes = rng.randint(1, 4), rng.randint(1, min(capacity, 3)), 1
            operands += [on_column(task, rng.randint(0, 6)), *map(constant, sizes)]
        return assert_keeps_schedules(operands, [rng.randint(2, 4) for _ in tasks], seed)

    assert sum(map(check, range(cases(200))))


@pytest.mark.parametrize("capacity", [1, 4])
def test_a_resource_takes_tasks_that_vary_or_are_absent(capacity):
    def check(seed):
        rng = Random(seed)

        def size(most):
            varying = rng.choice([on_column(rng.choice([3, 4]), rng.randint(0, 1)), [9, 1, 2]])
            return varying if rng.random() < 0.3 else constant(rng.randint(1, most))

        operands = [on_column(4, capacity - 1) if rng.random() < 0.3 else constant(capacity)]
        for task in range(4):
            start = rng.choice([on_column(task % 3, rng.randint(0, 4)), [3 + task % 3 * 2, 2, 7]])
            present = rng.choice([constant(1), on_column(5), [13, 1, 1], on_column(6)])
            operands += [start, size(4), size(3) if capacity > 1 else constant(1), present]
        return assert_keeps_schedules(operands, [3, 3, 2, 2, 1, 1, 1], seed)

    assert sum(map(check, range(cases(100))))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("capacity", [constant(1), on_column(1)])
@pytest.mark.parametrize("demand", [1, 2])
def test_a_resource_goes_on_after_it_raises_its_capacity_or_drops_a_task(seed, capacity, demand):
    overlapping = [*map(constant, (0, 2, 1, 1))] * 2
    optional = [*map(constant, (5, 1, demand)), on_column(0)]
    assert assert_keeps_schedules([capacity, *overlapping, *optional], [1, 1], seed) == 0


def assert_keeps_schedules(operands, high, seed):
    def holds(point):
        capacity, *rest = values_of(operands, point)
        tasks = [rest[at : at + 3] for at in range(0, len(rest), 4) if rest[at + 3]]
        return all(
            sum(demand for start, length, demand in tasks if start <= time < start + length)
            <= capacity
            for time, _, _ in tasks
        )

    return assert_keeps(lambda solver: Resource(solver, np.array(operands)), holds, high, seed)


def test_an_all_different_keeps_the_values_that_differ():
    def check(seed):
        rng = Random(seed)
        operands = [on_column(column, rng.randint(0, 3)) for column in range(5)]
        operands += random_operands(rng, rng.randint(0, 2), 5).tolist()

        def holds(point):
            return len({*values_of(operands, point)}) == len(operands)

        high = [rng.randint(1, 3) for _ in range(5)]
        return assert_keeps(lambda s: HallIntervals(s, np.array(operands)), holds, high, seed)

    assert sum(map(check, range(cases(150)))) > 100


def test_an_all_different_refutes_too_few_values_without_search():
    solver = Solver(np.zeros(300, np.int64), np.full(300, 298))
    HallIntervals(solver, np.array([on_column(column) for column in range(300)]))
    solver.checking = False
    assert solver.search(10**6) is False and solver.conflicts == 0


def test_boxes_keep_the_layouts_without_overlap():
    def check(seed):
        rng, operands = Random(seed), []
        for box in range(3):
            sizes = [rng.choice([on_column(5), *map(constant, (1, 2, 2, 3))]) for _ in "wh"]
            present = rng.choice([constant(1), constant(1), on_column(6), [15, 1, 1]])
            y = on_column(3 + box % 2, rng.randint(0, 1))
            operands += [on_column(box, rng.randint(0, 2)), sizes[0], y, sizes[1], present]

        def holds(point):
            cells = [
                cell
                for x, width, y, height, on in np.reshape(values_of(operands, point), (3, 5))
                for cell in product(range(x, x + width * on), range(y, y + height))
            ]
            return len({*cells}) == len(cells)

        high = [2, 2, 1, 2, 1, 2, 1]
        return assert_keeps(lambda solver: Apart(solver, np.array(operands)), holds, high, seed)

    assert sum(map(check, range(cases(40)))) > 100


def test_a_look_up_keeps_the_entry_of_its_row_and_column():
    def check(seed):
        rng = Random(seed)
        entries = np.array([[rng.randint(-2, 6) for _ in range(3)] for _ in range(2)])
        target = rng.choice([on_column(4, -1), [11, 2, 6]])
        operands = np.array([target, on_column(0), [3, 1, 1], *map(on_column, (1, 2, 3))])

        def post(solver):
            for clause in [2, 3, 4], [-2, -3], [-2, -4], [-3, -4]:
                solver.add(clause)
            LookUp(solver, operands, entries)

        def holds(point):
            value, *on = values_of(operands, point)
            return sum(on[2:]) == 1 and value == on[:2] @ entries @ on[2:]

        return assert_keeps(post, holds, [1, 1, 1, 1, 5], seed)

    assert sum(map(check, range(cases(100)))) > 30


def test_precedences_keep_the_gaps_of_the_arcs_that_are_on():
    def check(seed):
        rng = Random(seed)
        arcs = [(*rng.sample(range(4), 2), rng.randint(-2, 4)) for _ in range(5)]
        switches = [rng.choice([on_column(3), [9, 1, 1], on_column(4), constant(1)]) for _ in arcs]
        operands = np.array([*random_operands(rng, 4, 3), *switches])

        def holds(point):
            values = values_of(operands, point)
            on = compress(arcs, values[4:])
            return all(values[tail] + gap <= values[head] for tail, head, gap in on)

        high = [4, 4, 4, 1, 1]
        return assert_keeps(lambda s: Gaps(s, operands, np.array(arcs)), holds, high, seed)

    assert sum(map(check, range(cases(100)))) > 100


@pytest.mark.parametrize("seed", range(cases(20)))
def test_a_propagator_under_a_guard_binds_only_while_that_is_true(seed):
    operands = np.array(
        [on_column(column, Random(seed + column).randint(0, 1)) for column in range(3)]
    )

    def post(solver):
        solver.guard = 4
        HallIntervals(solver, operands)
        solver.guard = 0

    def holds(point):
        return not point[3] or len({*values_of(operands, point)}) == 3

    assert assert_keeps(post, holds, [1, 1, 2, 1], seed) >= 12


@pytest.mark.parametrize("seed", range(cases(30)))
def test_a_circuit_keeps_the_tours_of_its_arcs(seed):
    rng, nodes = Random(seed), range(6)
    arcs = [arc for arc in permutations(nodes, 2) if rng.random() < 0.8]
    tails, heads = np.array(arcs).T.copy()
    solver = Solver(np.zeros(len(arcs), np.int64), high := np.ones(len(arcs), np.int64))
    for ends, node in product((tails, heads), nodes):
        own = (np.flatnonzero(ends == node) + 1).tolist()
        for clause in [own, *([-a, -b] for a, b in permutations(own, 2))]:
            solver.add(clause)
    NoSubtours(solver, len(nodes), tails, heads, np.arange(len(arcs)) + 1)
    tours = ({*zip((0, *rest), (*rest, 0), strict=True)} for rest in permutations(nodes[1:]))
    expected = sorted(tuple(int(arc in tour) for arc in arcs) for tour in tours if tour <= {*arcs})
    assert solutions(solver, high) == expected


def random_operands(rng, count, columns):
    """Each on one of so many columns, with either sign, or constant."""
    views = [rng.choice([0, *range(2, 2 * columns + 2)]) for _ in range(count)]
    return np.array([[view, rng.choice([1, 1, 2, 3]), rng.randint(-6, 6)] for view in views])


def values_of(operands, point):
    return [(0, *point)[v >> 1] * (-1) ** (v & 1) * scale + offset for v, scale, offset in operands]


def assert_keeps(post, holds, high, seed):
    solver = Solver(0 * (high := np.array(high)), high)
    solver.branches_on_bounds = seed % 2
    post(solver)
    expected = [point for point in product(*map(range, high + 1)) if holds(point)]
    assert solutions(solver, high) == expected, seed
    return len(expected)


@pytest.mark.parametrize("factors", [1, 2])
def test_a_product_keeps_its_solutions(factors):
    def check(seed):
        operands = random_operands(rng := Random(seed), 1 + factors, 3)

        def holds(point):
            target, *others = values_of(operands, point)
            return target == others[0] * others[-1]

        kind = Square if factors == 1 else Product
        high = [rng.randint(1, 11) for _ in range(3)]
        return assert_keeps(lambda solver: kind(solver, *operands), holds, high, seed)

    assert sum(map(check, range(cases(150)))) > 100


def test_a_selection_keeps_the_targets_that_reach_an_option():
    def check(seed):
        target, *options = random_operands(rng := Random(seed), 4, 3).tolist()
        switches = [rng.choice([[8, 1, 0], [9, 1, 1], [10, 1, 0], [0, 1, 1]]) for _ in options]
        operands = np.array([target, *switches, *options])

        def holds(point):
            reached, *rest = values_of(operands, point)
            return any(on and option <= reached for on, option in zip(rest, rest[3:], strict=False))

        def post(solver):
            LeastOption(solver, operands)
            for (on, _, always), (view, scale, offset) in zip(switches, options, strict=True):
                weights = np.zeros(6, np.int64)  # target - option >= -99 * (1 - switch)
                for own, weight in (target[0], target[1]), (view, -scale), (on, -99):
                    weights[own >> 1] += weight * (-1) ** (own & 1)
                bound = offset - target[2] - 99 * (1 - always)
                row = [0, 5], range(5), weights[1:], [bound]
                solver.add_rows(Matrix(*map(np.array, row)))

        def holds_with_its_rows(point):
            reached, *rest = values_of(operands, point)
            pairs = zip(rest, rest[3:], strict=False)
            return holds(point) and all(option <= reached for on, option in pairs if on)

        return assert_keeps(post, holds_with_its_rows, [4, 4, 4, 1, 1], seed)

    assert sum(map(check, range(cases(100)))) > 100


def test_a_cycle_through_a_product_does_not_creep():
    """z = x * y and x > z, which no positive numbers meet, over a range of a billion."""
    solver = Solver(np.array([1, 1, 1]), np.array([10**9, 2, 10**9]))
    Product(solver, *np.array([[6, 1, 0], [2, 1, 0], [4, 1, 0]]))
    solver.add_rows(Matrix(*map(np.array, ([0, 2], [0, 2], [1, -1], [1]))))
    assert solver.search(10**5) is not True and solver.work < 10**6
