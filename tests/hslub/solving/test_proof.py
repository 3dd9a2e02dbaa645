"""Floating-point bounds: where they are taken from, how they are marked, and their withdrawal."""

import shutil
from pathlib import Path
from random import Random

import ill_scaled
import numpy as np
import pytest

from hslub import BoundsImproved, BoundWithdrawn, Message, Options, read, solve
from hslub.kernels.arrays import Matrix, starts
from hslub.oracles.highs.scaling import LARGEST_IN_A_ROW, loses_nothing, relaxed, well_scaled
from hslub.parallel.facts import Bound, ExactOnly
from hslub.parallel.pool import Pool
from hslub.parallel.technique import Technique
from hslub.solving.ablation import VARIABLE
from hslub.techniques import hs_lb, tree
from tests.support.engine import assignments, network_of, random_problem, run_loop
from tests.support.files import parsed
from tests.support.stored import OPTIMA, PROBLEMS

FIXTURES = Path(__file__).parent / "fixtures"
BEST = OPTIMA["knapsack"]


def run(problem, folder=None, **options):
    events = []
    options = Options(in_process=True, algorithm="lb", time_limit=60, **options)
    return solve(problem, options, events.append, checkpoint=folder), events


def warnings(events):
    return [event.text for event in events if isinstance(event, Message) and event.warning]


@pytest.fixture
def highs_alone(monkeypatch):
    monkeypatch.setenv(VARIABLE, ill_scaled.ALL_BUT_HIGHS)


@pytest.fixture
def lying(monkeypatch):
    """Call it with a rule: the one technique claims that bound, then searches if it is refused."""
    monkeypatch.setenv(VARIABLE, "components,elimination,diffusion")

    def install(claim):
        def loop(turn):
            if turn.view.job.listed is None:
                claim(turn)
                turn.wait_until(lambda: turn.view.exact_only or turn.view.bound < turn.view.cutoff)
            tree.TECHNIQUE.loop(turn)

        liar = Technique("liar", "", loop, lb=1, lists=lambda *_: 1)
        monkeypatch.setattr("hslub.techniques.TECHNIQUES", (liar,))

    return install


def ranked(network):
    """Every solution of a small network, with its cost, best first."""
    points = (np.array(values) for values in assignments(network.domains))
    costs = ((network.cost(point), point) for point in points)
    return sorted((each for each in costs if each[0] is not None), key=lambda each: each[0])


def calls_the_second_best_optimal(turn):
    """Of those that are far enough from the best for a diverse list to come upon that."""
    solutions = ranked(turn.view.network)
    dearer = [values for _, values in solutions if (values != solutions[0][1])[:6].sum() > 1]
    if dearer and not turn.view.exact_only:
        turn.offer(dearer[0])
        turn.prove_floating(turn.view.cutoff)


def small():
    """Six variables in a ring, whose solutions all differ in cost."""
    rng = Random(1)
    lines = [
        f"2 {x} {(x + 1) % 6} 0 4 "
        + " ".join(f"{a} {b} {rng.randrange(10**4)}" for a in (0, 1) for b in (0, 1))
        for x in range(6)
    ]
    problem = parsed("ring 6 2 6 999999\n2 2 2 2 2 2\n" + "\n".join(lines))
    return problem, sorted((problem.evaluate(each), each) for each in assignments(problem.domains))


def test_a_relaxed_row_is_well_scaled_and_keeps_every_point():
    for seed in range(100):
        rng = Random(seed)
        _, rows, bounds = ill_scaled.generated(rng, "mixed", rng.choice(ill_scaled.SIZES), 1)
        edges, columns = starts(np.full(len(rows), 12)), np.tile(np.arange(12), len(rows))
        after = relaxed(Matrix(edges, columns, rows.ravel(), bounds), LARGEST_IN_A_ROW)
        assert well_scaled(after.coefficients)
        assert not well_scaled(rows.ravel()) or (after.coefficients == rows.ravel()).all()
        met = after.bounds <= ill_scaled.POINTS @ after.coefficients.reshape(rows.shape).T
        assert met[bounds <= ill_scaled.POINTS @ rows.T].all()


def test_a_big_m_is_cut_down_and_loses_nothing():
    row, bound = np.array([-(10**6), 10**7, 150, -20, 33, *[1] * 7]), np.array([200 - 10**6])
    rows = Matrix(np.array([0, 12]), np.arange(12), row, bound)
    after = relaxed(rows, LARGEST_IN_A_ROW)
    assert loses_nothing(rows) and well_scaled(after.coefficients)
    points = ill_scaled.POINTS
    assert ((points @ after.coefficients >= after.bounds) == (points @ row >= bound)).all()


def test_highs_alone_gives_no_false_bound():
    said = [text for _, text in ill_scaled.verdicts(range(100))]
    assert all(text.startswith("agreed") for text in said)
    assert said.count("agreed (floating point)") > 25


def test_the_reported_false_proof(shared, highs_alone):
    for seed in range(5):
        result, _ = run(read(shared / "formats" / "failing" / "mixed_scales.cfn"), seed=seed)
        assert result.lower_bound <= -4


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_a_proof_by_highs_is_marked_and_can_be_confirmed(preset, tmp_path, monkeypatch):
    problem = small()[0] if preset == "paper" else PROBLEMS["knapsack"]()
    monkeypatch.setenv(
        VARIABLE,
        ill_scaled.ALL_BUT_HIGHS.replace("HS-lb", "")
        if preset == "paper"
        else ill_scaled.ALL_BUT_HIGHS,
    )
    for _ in "first", "from the checkpoint":
        first, events = run(problem, tmp_path, preset=preset)
        assert (first.status, first.proof) == ("optimal", "floating point")
        assert [e for e in events if isinstance(e, BoundsImproved)][-1].proof == "floating point"
    monkeypatch.setenv(VARIABLE, "components")
    result, events = run(problem, tmp_path, preset=preset, exact=True)
    assert (result.status, result.cost, result.proof) == ("optimal", first.cost, "exact")
    bounds = [event for event in events if isinstance(event, BoundsImproved)]
    assert bounds[0].lower < first.cost and {event.proof for event in bounds} == {"exact"}
    assert run(problem, tmp_path, preset=preset)[0].proof == "exact"


def test_under_exact_highs_gives_solutions_only(highs_alone):
    result, _ = run(PROBLEMS["knapsack"](), exact=True)
    assert (result.status, result.cost, result.proof) == ("feasible", BEST, "exact")
    assert result.lower_bound < BEST


def test_the_bound_from_cores_alone_is_sound_and_often_rises(monkeypatch):
    monkeypatch.setattr("hslub.techniques.common.paper_loop._close_by_sat", lambda *_: None)
    risen = 0
    for seed in range(40):
        if network := network_of(random_problem(seed, "varied")):
            view = run_loop(network, hs_lb.optimal_vectors, [ExactOnly()])
            assert view.lower <= min([network.top, *(cost for cost, _ in ranked(network))])
            risen += network.constant < view.lower < network.top
    assert risen >= 10


def test_under_exact_the_papers_loop_finishes_without_floating_point():
    for seed in range(40):
        if network := network_of(random_problem(seed, "varied")):
            view = run_loop(network, hs_lb.optimal_vectors, [ExactOnly()])
            best = min([network.top, *(cost for cost, _ in ranked(network))])
            assert (view.lower, view.pool.floating) == (best, 0)


def test_no_solution_below_a_ub_is_marked_too(highs_alone):
    result, _ = run(PROBLEMS["knapsack"](), ub=BEST)
    assert (result.status, result.proof) == ("infeasible", "floating point")


def test_a_refuted_bound_is_withdrawn_for_good(lying, tmp_path):
    problem, solutions = small()
    best = solutions[0][0]
    lying(lambda turn: turn.prove_floating(best + 1))
    result, events = run(problem, tmp_path)
    assert (result.status, result.cost, result.proof) == ("optimal", best, "exact")
    assert warnings(events) == [
        f"a solution of {best} refutes the floating-point bound {best + 1}; "
        "going on with exact bounds only"
    ]
    (withdrawn,) = (event for event in events if isinstance(event, BoundWithdrawn))
    assert withdrawn.lower <= best
    again, events = run(problem, tmp_path)
    assert (again.cost, again.proof, warnings(events)) == (best, "exact", [])


def test_a_bound_that_comes_after_its_refutation_is_refused():
    problem, solutions = small()
    pool, (cost, values) = Pool(problem, None), solutions[0]
    pool.offer(values, "ub", "tree")
    assert pool.submit(Bound(cost + 1, "seeded", exact=False), "lb") == ExactOnly()
    assert pool.submit(Bound(cost, "seeded", exact=False), "lb") == ExactOnly()
    assert pool.new_withdrawal and not pool.closed and ExactOnly() in pool.facts()


def test_a_start_refutes_a_saved_proof(lying, tmp_path):
    problem, solutions = small()
    lying(calls_the_second_best_optimal)
    assert run(problem, tmp_path)[0].cost > solutions[0][0]
    result, events = run(problem, tmp_path, start=solutions[0][1])
    assert (result.status, result.cost, result.proof) == ("optimal", solutions[0][0], "exact")
    assert len(warnings(events)) == 1


@pytest.mark.parametrize("saved", [False, True])
def test_a_list_that_refutes_the_optimum_is_still_right(lying, saved, tmp_path):
    problem, solutions = small()
    lying(calls_the_second_best_optimal)
    result, events = run(problem, tmp_path if saved else None, solutions=5)
    assert [(each.cost, each.solution) for each in result.solutions] == solutions[:5]
    assert (result.cost, result.complete, result.proof) == (solutions[0][0], True, "exact")
    assert len(warnings(events)) == 1


def diverse(solutions, distance, count):
    chosen = []
    for cost, values in solutions:
        if all(np.not_equal(values, other).sum() >= distance for _, other in chosen):
            chosen.append((cost, values))
    return chosen[:count]


@pytest.mark.parametrize("honest", [0, 1])
def test_a_diverse_list_that_refutes_a_rank_is_made_again(lying, honest, tmp_path):
    """One stage lies, after so many honest ones."""
    problem, solutions = small()
    stages = iter(range(99))
    lying(lambda turn: next(stages) == honest and calls_the_second_best_optimal(turn))
    result, events = run(problem, tmp_path, solutions=6, diverse=2)
    assert [(each.cost, each.solution) for each in result.solutions] == diverse(solutions, 2, 6)
    assert (result.complete, result.proof, len(warnings(events))) == (True, "exact", 1)


def test_exact_confirms_the_ranks_of_a_diverse_list(lying, tmp_path):
    problem, solutions = small()
    stages = iter(range(99))
    lying(lambda turn: next(stages) == 1 and calls_the_second_best_optimal(turn))
    for _ in "first", "from the checkpoint":
        result, _ = run(problem, tmp_path, solutions=2, diverse=2)
        assert (result.complete, result.proof) == (True, "floating point")
    result, _ = run(problem, tmp_path, solutions=2, diverse=2, exact=True)
    assert [(each.cost, each.solution) for each in result.solutions] == diverse(solutions, 2, 2)
    assert result.proof == "exact"


def test_format_2_keeps_a_bound_on_well_scaled_rows_as_floating_point(tmp_path):
    """The last release that wrote format 2 proved this with HiGHS. Never regenerate it."""
    folder = shutil.copytree(FIXTURES / "checkpoint-2-highs", tmp_path / "old")
    for _ in "as format 2", "as format 3":
        result, events = run(PROBLEMS["knapsack"](), folder)
        assert (result.status, result.cost, result.proof) == ("optimal", BEST, "floating point")
        assert not warnings(events)
    assert run(PROBLEMS["knapsack"](), folder, exact=True)[0].proof == "exact"


def test_format_2_loses_a_bound_on_ill_scaled_rows(tmp_path):
    """That release called a solution optimal here that is not. Never regenerate it."""
    folder = shutil.copytree(FIXTURES / "checkpoint-2-false", tmp_path / "old")
    problem = PROBLEMS["mixed"]()
    assert min(filter(None, map(problem.evaluate, assignments(problem.domains)))) == OPTIMA["mixed"]
    result, _ = run(problem, folder)
    assert (result.status, result.cost) == ("optimal", OPTIMA["mixed"])


def test_highs_alone_no_longer_proves_that(highs_alone):
    assert run(PROBLEMS["mixed"]())[0].lower_bound <= OPTIMA["mixed"]
