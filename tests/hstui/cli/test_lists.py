"""Many solutions, from the command line and from `watch`."""

import csv
import json
import signal
import sys
from pathlib import Path

import pytest

import hslub
from hstui import watch
from tests.support import app
from tests.support.app import Terminal, answer, detached, hstui, processes, state_when


@pytest.fixture
def clique(samples):
    return samples / "clique.wcsp"


def test_the_list_is_printed_exported_and_repeated(clique):
    result, problem = answer(clique, "--solutions", 12, "--output", "best.sol"), hslub.read(clique)
    listed = [each["solution"] for each in result["solutions"]]
    assert result["complete"] and result["proved_ranks"] == len(set(map(tuple, listed))) == 12
    assert [each["cost"] for each in result["solutions"]] == sorted(map(problem.evaluate, listed))
    assert [
        [*map(int, line.split())] for line in Path("best.sol").read_text().splitlines()
    ] == listed
    assert answer("resume", result["run"])["solutions"] == result["solutions"]
    assert "12 solutions, complete" in hstui("resume", result["run"]).stdout
    for name in ("best.json", "best.csv"):
        hstui("export", "--output", name)
    exported = json.loads(Path("best.json").read_text())
    assert [each["solution"] for each in exported["solutions"]] == listed and exported["complete"]
    rows = list(csv.DictReader(Path("best.csv").read_text().splitlines()))
    assert [int(row["index"]) for row in rows if row["rank"] == "12"] == listed[-1]
    for name in ("best.sol", "best.json", "best.csv"):
        assert hstui("check", clique, name).stdout == f"cost {result['cost']}\n"


def test_without_a_list_the_best_solution_is_the_only_one(clique):
    result = answer(clique)
    assert result["solutions"] == [{"cost": result["cost"], "solution": result["solution"]}]
    assert result["complete"]


def test_a_named_run_takes_a_new_wish(clique):
    for more, count in ([], 1), (["--solutions", 3, "--diverse", 9], 3), (["--solutions", 5], 5):
        result = answer(clique, "--name", "one", *more)
        assert result["complete"] and len(result["solutions"]) == count


def test_a_damaged_list_of_a_proved_run_is_found_again(clique, home):
    before = answer(clique, "--name", "one", "--solutions", 4)
    (path,) = home.rglob("solutions.bin")
    path.write_bytes(path.read_bytes()[:200])
    assert "hstui resume" in hstui("export", "--output", "best.sol", status=2).stderr
    after = answer("resume", "one")
    assert after["complete"] and after["solutions"][3]["cost"] == before["solutions"][3]["cost"]


def test_a_long_list_survives_a_kill_and_says_what_is_proved():
    Path("free.cnf").write_text("p cnf 30 1\n1 0\n")
    run = detached("free.cnf", "--within", 0)
    shown = state_when(
        run,
        lambda state: (
            state.pulse and state.pulse.threads and state.listed and state.listed.found > 50
        ),
    )
    processes(shown)[0].send_signal(signal.SIGKILL)
    state_when(run, lambda state: not state.live)
    result = answer("resume", run.id, "--time-limit", 0.3)
    assert (result["status"], result["reason"], result["complete"]) == (
        "optimal",
        "time limit",
        False,
    )
    distinct = {tuple(each["solution"]) for each in result["solutions"]}
    assert len(distinct) == len(result["solutions"]) == result["proved_ranks"] >= shown.listed.found


def test_ranks_that_are_not_proved_are_marked(samples):
    printed = hstui(samples / "long_run.wcsp", "--solutions", 2, "--time-limit", 1).stdout
    assert "no rank proved\n1? " in printed


SCRIPT = """
import hslub, hstui
builder = hslub.ProblemBuilder("my meeting")
builder.add_variable("start time", ["9am", 14, "5 pm"])
builder.add_table(["start time"], [3, 1, 2])
result = hstui.watch(builder.build(), hslub.Options(solutions=2, start={"start time": "9am"}))
print("got", result.status, [each.assignment for each in result.solutions])
"""


def test_a_problem_built_in_code_is_watched(monkeypatch):
    monkeypatch.setattr(app, "COMMAND", [sys.executable, "-c", SCRIPT])
    with Terminal() as terminal:
        terminal.expect("\x1b]2;optimal - my meeting")
        terminal.type("q")
        terminal.expect("got optimal [{'start time': 14}, {'start time': '5 pm'}]")


def test_watching_without_a_terminal_leaves_the_process_as_it_was(clique):
    before = signal.getsignal(signal.SIGINT)
    result = watch(problem := hslub.read(clique))
    assert result.status == "optimal" and problem.evaluate(result.assignment) == result.cost
    assert signal.getsignal(signal.SIGINT) is before
    with pytest.raises(TypeError, match="build"):
        watch(hslub.ProblemBuilder())


def test_a_list_on_chosen_variables_is_stored_with_its_run(samples):
    file = samples / "figure1.wcsp"
    result = answer(file, "--distinct", "x0,x1", "--name", "some")
    chosen = [tuple(each["solution"][:2]) for each in result["solutions"]]
    assert result["complete"] and len(chosen) == len(set(chosen)) == 4
    assert answer("resume", "some")["solutions"] == result["solutions"]
    assert "no variable 'x[1,2]'" in hstui(file, "--distinct", "x0,x[1,2]", status=2).stderr
