"""Goals in order and Pareto fronts, against enumeration."""

import shutil
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import hslub
from hslub.solving.goals import pursuit
from hslub.solving.goals.goal_log import stored_front
from tests.support.effort import cases
from tests.support.named import named_model, optimum, parts, solutions, totals

FIXTURE = Path(__file__).parent / "fixtures" / "goals-1"
FRONT = hslub.Options(front=["a", "b"], in_process=True)


def soft(seed):
    """Sometimes with a file's bound that cuts off solutions."""
    problem = named_model(seed, {"a": 2, "b": 0.5}).build()
    costs = sorted(map(problem.cost, solutions(problem)))
    return replace(problem, top=costs[len(costs) // 2] + 1) if costs and seed % 3 == 0 else problem


def front_of(problem, names):
    points = sorted({parts(problem, values, names) for values in solutions(problem)})
    return [p for at, p in enumerate(points) if all(q[1] > p[1] for q in points[:at])]


def test_priorities_agree_with_enumeration():
    for seed in range(cases(40)):
        problem, names = soft(seed), Random(seed).sample(["table", "sum", "a"], 2)
        try:
            result = hslub.solve(problem, hslub.Options(goals=names, in_process=True))
        except hslub.InputError as error:
            assert "has no cost" in str(error)
            continue
        best = min((parts(problem, v, names) for v in solutions(problem)), default=None)
        if best is None:
            assert result.status == "infeasible" and result.conflict, seed
            continue
        assert result.status == "optimal" and parts(problem, result.solution, names) == best, seed
        assert result.cost == problem.evaluate(result.solution) == result.lower_bound
        paid = problem.breakdown(result.solution)
        assert [(g.cost, g.bound) for g in result.goals[:2]] == [
            (paid.get(n, 0),) * 2 for n in names
        ]


def test_fronts_agree_with_enumeration():
    longest = 0
    for seed in range(cases(30)):
        problem, names = soft(seed), ["table", "sum"][:: 1 if seed % 2 else -1]
        result = hslub.solve(problem, replace(FRONT, front=names))
        found = [parts(problem, each.solution, names) for each in result.solutions]
        assert found == front_of(problem, names), seed
        assert result.complete and result.proved_ranks == len(found)
        assert all(goal.cost == goal.bound for each in result.solutions for goal in each.goals)
        longest = max(longest, len(found))
    assert longest > 2


def test_near_gives_the_optimum_with_the_fewest_moves():
    for seed in range(cases(25)):
        problem = named_model(seed, hard=0.1).build()
        near = [Random(seed).randrange(size) for size in problem.domains]
        result = hslub.solve(problem, hslub.Options(near=near, in_process=True))
        assert result.cost == optimum(problem), seed
        optima = [v for v, t in totals(problem).items() if t == result.cost and t is not None]
        moves = [sum(a != b for a, b in zip(near, v, strict=True)) for v in optima]
        assert result.goals[-1].cost == min(moves, default=None), seed


def trade_off(size=7):
    model = hslub.ProblemBuilder("trade-off")
    for at in range(size):
        x = model.add_variable(("x", at), 2)
        model.add_linear_cost((2 + at * at % 5) * x, name="a")
        model.add_linear_cost((1 + at) * (1 - x), name="b")
    return model.build()


def stopped(problem, options, events, folder):
    control, seen = hslub.Control(), []

    def count(event):
        if isinstance(event, hslub.GoalsImproved):
            seen.append(event)
            if len(seen) == events:
                control.stop()

    return hslub.solve(problem, options, count, control=control, checkpoint=folder)


def test_a_front_that_is_stopped_is_spread_and_sound_and_goes_on(tmp_path):
    problem = trade_off()
    whole, first = front_of(problem, "ab"), stopped(problem, FRONT, 14, tmp_path)
    points = [parts(problem, each.solution, "ab") for each in first.solutions]
    assert not first.complete and first.status == "feasible" and 2 < len(points) < len(whole)
    assert (points[0], points[-1]) == (whole[0], whole[-1])
    assert points[: first.proved_ranks] == whole[: first.proved_ranks]
    assert [p.values for p in stored_front(tmp_path, FRONT).points] == [
        s.solution for s in first.solutions
    ]
    again = hslub.solve(problem, FRONT, checkpoint=tmp_path)
    assert [parts(problem, each.solution, "ab") for each in again.solutions] == whole
    assert [path.name for path in tmp_path.glob("*/*")] == ["goals.log"]
    with pytest.raises(hslub.InputError, match="another problem"):
        hslub.solve(trade_off(6), FRONT, checkpoint=tmp_path)


def test_questions_that_run_out_of_their_turns_are_asked_again(monkeypatch):
    monkeypatch.setattr(pursuit, "_FIRST_TURN", 1e-4)
    result = hslub.solve(problem := trade_off(5), FRONT)
    assert [parts(problem, s.solution, "ab") for s in result.solutions] == front_of(problem, "ab")


def test_the_first_format_of_goals_is_continued(tmp_path):
    shutil.copytree(FIXTURE, tmp_path / "saved")
    assert len(stored_front(tmp_path / "saved", FRONT).points) > 2
    result = hslub.solve(problem := trade_off(), FRONT, checkpoint=tmp_path / "saved")
    assert [parts(problem, s.solution, "ab") for s in result.solutions] == front_of(problem, "ab")


def test_a_damaged_log_is_not_shown_and_is_mended(tmp_path):
    hslub.solve(problem := trade_off(4), FRONT, checkpoint=tmp_path)
    (log,) = tmp_path.glob("*/goals.log")
    log.write_bytes(log.read_bytes().replace(b'"solution"', b'"solutiom"', 2))
    with pytest.raises(hslub.InputError, match="damaged"):
        stored_front(tmp_path, FRONT)
    assert hslub.solve(problem, FRONT, checkpoint=tmp_path).complete
    assert len(stored_front(tmp_path, FRONT).points) == len(front_of(problem, "ab"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"goals": ["a", "a"]}, "each only once"),
        ({"front": ["a"]}, "two goals"),
        ({"goals": ["a"], "gap": 1}, "no gap"),
        ({"front": ["a", "b"], "solutions": 3}, "no list"),
        ({"goals": ["c"]}, "no rule or cost is named 'c'"),
        ({"near": [0]}, "near is not an assignment"),
    ],
)
def test_what_cannot_be_asked(options, message):
    with pytest.raises(hslub.InputError, match=message):
        hslub.solve(trade_off(), hslub.Options(**options))
