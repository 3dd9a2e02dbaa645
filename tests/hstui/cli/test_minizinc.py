"""`hstui model.mzn`, with the real compiler."""

import csv
import json
import os
from pathlib import Path

import pytest

import hslub
from tests.support.app import answer, hstui
from tests.support.minizinc import ROSTER, ROSTER_OUTPUT, needs_minizinc

pytestmark = needs_minizinc


@pytest.fixture(autouse=True)
def roster(home):
    Path("roster.mzn").write_text(ROSTER)
    Path("two.dzn").write_text("days = 2;")


def test_a_run_shows_exports_and_checks_in_the_models_terms():
    done = hstui("roster.mzn", "two.dzn", "--name", "r", "--output", "best.txt")
    assert "optimal" in done.stdout and done.stdout.endswith(ROSTER_OUTPUT)
    assert Path("best.txt").read_text() == ROSTER_OUTPUT
    for name in ("best.grid.csv", "best.json"):
        hstui("export", "r", "--output", name)
    assert Path("best.grid.csv").read_text().split()[1] == "Ann,Late,Off"
    assert hstui("check", "roster.mzn", "two.dzn", "best.json").stdout == "cost 2\n"
    for name in ("roster.mzn", "two.dzn"):
        os.remove(name)
    assert answer("resume", "r")["assignment"]["x[Bob,2]"] == "Late"


@pytest.mark.parametrize(
    "given",
    [["roster.mzn", "days=2"], ["roster.mzn", "two.json"], ["two.dzn"], ["two.dzn", "roster.mzn"]],
)
def test_ways_to_give_the_data(given):
    Path("two.json").write_text('{"days": 2}')
    assert hslub.solve(hslub.read(given[0], data=given[1:])).assignment["x[Cy,2]"] == "Early"


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
    ],
)
def test_files_as_people_save_them(save):
    (folder := Path("my plans; é")).mkdir()
    (folder / "a b.mzn").write_bytes(save(ROSTER + 'include "more.mzn";'))
    (folder / "more.mzn").write_text("constraint x[Cy, 1] = Off;")
    (folder / "-d.dzn").write_bytes(save("% café\ndays = 2;\n"))
    assert hstui(folder / "a b.mzn", folder / "-d.dzn").stdout.endswith(ROSTER_OUTPUT)


def test_a_list_has_each_roster_once():
    listed = answer("roster.mzn", "two.dzn", "--solutions", "9")
    assert listed["complete"] and [each["cost"] for each in listed["solutions"]] == [2, 3]


def test_a_batch_solves_each_data_file_with_its_model():
    Path("one.dzn").write_text("days = 1;")
    hstui("batch", ".", "--output", "results.csv")
    with open("results.csv", newline="") as table:
        costs = {Path(row["instance"]).name: row["cost"] for row in csv.DictReader(table)}
    assert costs == {"one.dzn": "1", "two.dzn": "2"}


def test_a_batch_does_not_take_results_for_data():
    Path("one.json").write_text('{"status": "open", "version": 1, "days": 1}')
    done = hstui("roster.mzn", "two.dzn", "--json", "--output", "best.json")
    Path("result.json").write_text(done.stdout)
    Path("runs.json").write_text(hstui("list", "--json").stdout)
    Path("opened.json").touch()
    hstui("batch", ".", "--output", "results.csv")
    with open("results.csv", newline="") as table:
        assert {row["instance"] for row in csv.DictReader(table)} == {"one.json", "two.dzn"}


def test_sets_and_optional_variables_are_shown_by_their_names():
    Path("s.mzn").write_text(
        "var set of 1..3: s; var opt 1..3: o; array[1..2] of var opt 1..2: a;"
        "constraint s = {1, 3} \\/ card(s) = 4; constraint absent(o) /\\ absent(a[1]);"
        "constraint occurs(a[2]) /\\ a[2] >= 2;"
    )
    assert "s = {1,3};\no = <>;\na = [<>, 2];" in hstui("s.mzn", "--output", "s.json").stdout
    named = json.loads(Path("s.json").read_text())["assignment"]
    assert [named[x] for x in ("s[1]", "s[2]", "o", "a[1]", "a[2]")] == [1, 0, "<>", "<>", 2]
    assert not any("INTRODUCED" in name for name in named)
    assert hstui("check", "s.mzn", "s.json").stdout == "cost 0\n"


def test_outputs_that_are_no_variables_and_variables_that_are_no_outputs():
    Path("a.mzn").write_text(
        "array[0..1] of var 1..3: x :: add_to_output; var bool: b :: add_to_output;"
        "set of int: q :: add_to_output :: output_only = 1..fix(x[0]); solve maximize sum(x) + b;"
    )
    assert answer("a.mzn")["assignment"] == {"x[0]": 3, "x[1]": 3, "b": 1}
    Path("b.mzn").write_text('var 1..3: x; solve maximize x; output ["done"];')
    assert answer("b.mzn")["assignment"] == {"x": 3}


@pytest.mark.parametrize(
    ("model", "causes"),
    [
        (ROSTER, ["bad.mzn", "days"]),
        ("var 1..3: x;\nconstraint x > ;", ["bad.mzn:2", "syntax error"]),
        ("var 0.0..1.0: share;\nsolve maximize share;", ["'share': floats are not supported"]),
        ('constraint assert(false, "[b]too\\tfew");', ["[b]too"]),
    ],
)
def test_errors_of_the_model(model, causes):
    Path("bad.mzn").write_text(model)
    message = hstui("bad.mzn", status=2).stderr
    assert all(cause in message for cause in causes), message


def test_without_minizinc_it_says_so():
    done = hstui("roster.mzn", "two.dzn", status=2, env=os.environ | {"PATH": "/nowhere"})
    assert "no minizinc is on the PATH" in done.stderr


def test_data_is_never_overwritten():
    Path("two.json").write_text('{"days": 2}')
    hstui("roster.mzn", "two.json", "--output", "two.json", status=2)
    assert json.loads(Path("two.json").read_text()) == {"days": 2}
