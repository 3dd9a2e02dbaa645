"""`hstui report`, on the stored run of format 1 and on curves made up for the purpose."""

import csv
import shutil
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from hstui.cli import main
from hstui.report.figure import draw, render
from hstui.report.history import Step, as_csv, read_history
from hstui.runs.folder import Run
from tests.support.app import answer

HERE = Path(__file__).parent


@pytest.fixture
def stored():
    return Path(shutil.copytree(HERE.parent / "fixtures" / "format-1", "stored"))


def report(*arguments):
    return main(["report", *map(str, arguments)])


def test_the_csv_is_format_1(stored):
    assert report(stored, "--output", "c.csv") == 0
    assert Path("c.csv").read_bytes() == (HERE / "fixtures" / "version1.csv").read_bytes()


def test_the_curves_of_a_real_run_tighten_to_its_result(stored, samples):
    result = answer(samples / "satellite.wcsp", "--preset", "paper")
    assert report(stored, result["run"], "--output", "c.csv") == 0
    rows = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    assert rows[0]["run"] == "stored"
    rows = [row for row in rows if row["run"] == result["run"]]
    for column, sign in (("seconds", 1), ("lower_bound", 1), ("upper_bound", -1)):
        values = [sign * Decimal(row[column]) for row in rows if row[column]]
        assert values == sorted(values)
    cores = sum(thread["cores"] for thread in result["threads"])
    assert [int(rows[-1][c]) for c in ("lower_bound", "upper_bound", "cores")] == [41, 41, cores]


@pytest.mark.parametrize(
    ("name", "mark"), [("PNG", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_suffix_picks_the_kind_of_figure(stored, name, mark):
    assert report(stored, "--output", f"f.{name}") == 0
    assert Path(f"f.{name}").read_bytes().startswith(mark)


def test_runs_on_one_instance_share_axes_that_ignore_wild_first_bounds(stored):
    steps = [Step(0, 0, 10**9, 0), Step(0.1, 90, 120, 3), Step(60, 100, 100, 9)]
    one = replace(read_history(Run(stored)), steps=steps, options={"seed": 1})
    two = replace(one, run="two", options={"seed": 2, "algorithm": "lb"})
    other = replace(one, manifest=replace(one.manifest, sha256="other"))
    bounds, cores, alone, _ = draw([one, other, two]).axes
    labels = [text.get_text() for text in cores.get_legend().get_texts()]
    assert labels == ["HS-lub, seed 1 (stored)", "HS-lb, seed 2 (two)"]
    assert [list(line.get_ydata()) for line in alone.lines] == [[10**9, 120, 100], [0, 90, 100]]
    assert list(cores.lines[1].get_ydata()) == [0, 3, 9]
    assert 80 < bounds.get_ylim()[0] < 90 < 120 < bounds.get_ylim()[1] < 130


def test_bounds_too_close_for_floats_stay_apart(stored):
    history = replace(read_history(Run(stored)), steps=[Step(1, 2**62, 2**62 + 3, 0)])
    bounds, _ = draw([history]).axes
    assert [list(line.get_ydata()) for line in bounds.lines] == [[3], [0]]
    assert f"{2**62:,}" in bounds.get_ylabel()


@pytest.mark.parametrize("bounds", [(None, None), (Decimal("-2.5"), Decimal("-1.25")), (7, 7)])
def test_odd_runs_and_names_are_drawn(stored, bounds):
    history = read_history(Run(stored))
    manifest = replace(history.manifest, name="$\\bad{$ 問\udce9.cfn")
    history = replace(history, manifest=manifest, steps=[Step(0, *bounds, 0)])
    assert b"</svg>" in render([history], "svg")


def test_damage_is_named_and_the_rest_reported(stored, capfd):
    journal = stored / "journal.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b'"bounds"', b'"bonds"', 1))
    assert report(stored, "--output", "c.csv") == 0
    assert "skipped 1 damaged record" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("absent --output c.csv", "there is no run"),
        ("stored --output c.gif", "must end in"),
        ("stored --output nowhere/c.csv", "no such folder"),
        ("stored --output f.png", "hstui[plot]"),
    ],
)
def test_refusals(stored, arguments, said, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "hstui.report.figure")
    assert report(*arguments.split()) == 2
    assert said in capsys.readouterr().err


def test_a_short_run_does_not_flatten_a_long_one(stored):
    history = read_history(Run(stored))
    long = replace(
        history, steps=[Step(0, 0, 10**6, 0), Step(2, 90, 110, 0), Step(600, 99, 101, 0)]
    )
    short = replace(history, steps=[Step(0, 0, 10**6, 0), Step(0.1, 0, 10**5, 0)])
    low, high = draw([long, short]).axes[0].get_ylim()
    assert 80 < low < 90 and 110 < high < 120


def test_a_name_reaches_the_csv_as_text(stored):
    history = read_history(Run(stored))
    named = replace(history, manifest=replace(history.manifest, name="a\x1b[2J\udcff.wcsp"))
    assert "a\\x1b[2J\\udcff.wcsp" in as_csv([named]).decode()


def test_another_table_at_the_path_is_kept_but_an_earlier_report_is_not(stored):
    Path("c.csv").write_text("instance,status\na,optimal\n")
    assert report(stored, "--output", "c.csv") == report(stored, "--output", "c.csv") == 0
    assert [path.read_text()[:8] for path in Path().glob("c.kept*")] == ["instance"]
