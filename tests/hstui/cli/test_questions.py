"""Changed rules, goals, conflicts, comparisons and pictures, from the command line."""

import json
from pathlib import Path

import pytest

import hslub
from tests.support.app import Terminal, answer, detached, hstui, state_when
from tests.support.planning import deliveries, shop, solved, ward


@pytest.fixture(autouse=True)
def ward_file():
    hslub.write(ward().build(), "ward.cfn")


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        (["--remove", "cover"], 0),
        (["--soften", "cover=0.5"], 1.5),
        (["--harden", "wishes", "--reweight", "wages=2"], 14),
        (["--cap", "wishes=0"], 7),
        (["--fix", "(bob,3)=day"], 6),
    ],
)
def test_rules_are_changed_by_name(arguments, cost):
    assert answer("ward.cfn", *arguments)["cost"] == cost


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--remove", "wishs"], "ward.cfn: --remove wishs: no rule or cost is named 'wishs'; did"),
        (["--soften", "cover"], "a name, then =, then a value"),
        (["--cap", "wages=few"], "'few' is not a number"),
        (["--fix", "(bob,3)=noon"], "no value 'noon'"),
        (["--goals", "cover"], "'cover' has no cost"),
    ],
)
def test_a_wrong_question_makes_no_run(arguments, message):
    assert message in hstui("ward.cfn", *arguments, status=2).stderr
    assert json.loads(hstui("list", "--json").stdout) == []


def test_a_conflict_and_its_repair_are_printed_and_kept():
    arguments = "ward.cfn", "--harden", "wishes", "--fix", "(bob,1)=off", "--repair", "--name", "no"
    first = answer(*arguments)
    assert {rule["name"] for rule in first["conflict"]} == {"(cover,1)", "wishes", "fixed (bob,1)"}
    assert len(first["repair"]) == 1 and answer(*arguments)["conflict"] == first["conflict"]
    assert "wishes: ([b]ann,1) == off" in hstui("attach", "no").stdout


def test_goals_are_printed_and_exported():
    printed = hstui("ward.cfn", "--goals", "wishes", "--output", "best.json").stdout
    assert "goals        wishes 0, the rest 7" in printed
    assert json.loads(Path("best.json").read_text())["goals"][1] == {
        "name": "the rest",
        "cost": 7,
        "bound": 7,
    }
    assert answer("ward.cfn", "--near", "best.json")["goals"][1]["cost"] == 2


def test_a_front_is_resumed_and_exported():
    arguments = "ward.cfn", "--front", "wishes,wages", "--name", "front"
    assert answer(*arguments, "--time-limit", "0")["status"] == "unknown"
    assert "other goals" in hstui("ward.cfn", "--name", "front", status=2).stderr
    assert [each["cost"] for each in answer("resume", "front")["solutions"]] == [7, 5]
    hstui("export", "front", "--output", "front.grid.csv")
    lines = Path("front.grid.csv").read_text().splitlines()
    assert lines[0] == "rank,cost,proved,goal wishes,goal wages,part_1,1,2,3"
    assert lines[-1] == "2,5,1,1,4,bob,off,day,off"
    assert hstui("check", "ward.cfn", "front.grid.csv").stdout == "cost 7\n"


def test_a_run_with_goals_keeps_its_solution_and_bounds_over_a_stop(samples):
    Path("zero.sol").write_text(
        " ".join(["0"] * len(hslub.read(samples / "long_run.wcsp").domains))
    )
    run = detached(samples / "long_run.wcsp", "--near", "zero.sol")
    state_when(run, lambda state: state.best and state.lower)
    hstui("stop", run.id)
    before = state_when(run, lambda state: state.ended)
    again = answer("resume", run.id, "--time-limit", "0.5")
    assert again["cost"] <= before.best.cost and again["goals"][0]["bound"] >= before.lower
    assert (again["status"], again["lower_bound"]) == ("feasible", None)


def test_two_runs_are_compared():
    first, second = (answer("ward.cfn", *more)["run"] for more in ([], ["--harden", "wishes"]))
    lines = [line.split() for line in hstui("compare", first, second).stdout.splitlines()]
    assert ["wages", "4", "7"] in lines and ["(bob,1)", "off", "day"] in lines
    assert "other variables" in hstui("compare", first, solved(shop()).id, status=2).stderr


@pytest.mark.parametrize(
    ("model", "word"), [(ward, "[b]ann"), (shop, "door,0"), (deliveries, "quay")]
)
def test_the_report_draws_the_solution(model, word):
    hstui("report", solved(model()).id, "--solution", "--output", "answer.svg")
    assert f"<!-- {word} -->" in Path("answer.svg").read_text()


def test_what_has_no_picture_says_so(samples):
    assert (
        "a grid needs" in hstui(samples / "figure1.wcsp", "--output", "a.grid.csv", status=2).stderr
    )
    run = answer(samples / "figure1.wcsp")["run"]
    assert (
        "nothing to draw"
        in hstui("report", run, "--solution", "--output", "a.png", status=2).stderr
    )


def test_a_what_if_leads_back_and_an_output_needs_no_export():
    with Terminal("ward.cfn", "--output", "best.sol") as terminal:
        for seen, keys in (
            ("Optimal", "s"),
            ("pays", "woff\r"),
            ("(+2)", "q"),
            ("back", "q"),
            ("Cost 5", "qq"),
        ):
            terminal.expect(seen)
            terminal.type(keys)
        assert terminal.exit_status() == 0
    assert b"The best solution is in" in terminal.output and b"hstui export" not in terminal.output
