"""Dates in names and as values, and solutions as frames and grids."""

from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pytest

import hslub
from hslub.formats.solutions import read_solution, write_solution
from hslub.formats.stored import restore, store
from hslub.problem.grids import grids_of

DAYS = [date(2027, 1, 4), date(2027, 1, 5), date(2027, 1, 6)]


def roster(days=DAYS):
    model = hslub.ProblemBuilder()
    for nurse in "ann", "bob":
        for day in days:
            work = model.add_variable((nurse, day), ["off", "=on"])
            model.add(work == ("=on" if (nurse == "ann") == (day == days[1]) else "off"))
    return model


@pytest.mark.parametrize(
    "days", [DAYS, pd.date_range(DAYS[0], periods=3), np.array(DAYS, "M8[ns]")]
)
def test_a_date_in_a_name_is_found_in_any_of_its_types(days):
    model = roster(days)
    assignment = hslub.solve(problem := model.build()).assignment
    for day in DAYS[1], pd.Timestamp(DAYS[1]), np.datetime64(DAYS[1]), "2027-01-05":
        assert assignment["ann", day] == "=on" == assignment[model.variable(("ann", day))]
    assert problem.evaluate(assignment) == 0 and problem.variable_name(1) == "(ann,2027-01-05)"


def test_dates_as_values_are_compared_priced_stored_and_written(tmp_path):
    model = hslub.ProblemBuilder()
    day = model.add_variable("day", DAYS)
    slot = model.add_variable(DAYS[0], [time(9), datetime(2027, 1, 4, 9, 30), "never"])
    model.add([day > DAYS[0], slot != time(9), slot != "never"])
    model.add_function([day], lambda own: own.weekday())
    model.add_table([day], pd.Series([0, 5, 0], pd.to_datetime(DAYS)))
    expected = {"day": DAYS[2], DAYS[0]: datetime(2027, 1, 4, 9, 30)}
    for problem in model.build(), restore(store(model.build()).data):
        assert hslub.solve(problem).assignment == expected
    hslub.write(model.build(), tmp_path / "dates.cfn")
    assert hslub.read(tmp_path / "dates.cfn").evaluate(expected) == 2


def test_a_missing_date_is_refused():
    with pytest.raises(hslub.InputError, match="not NaT"):
        hslub.ProblemBuilder().add_variable("day", [DAYS[0], pd.NaT])


def test_frames():
    result = hslub.solve(roster().build())
    assert result.to_frame().iloc[1].tolist() == [("ann", DAYS[1]), "ann", DAYS[1], "=on"]
    assert result.to_frame(grid=True).loc["bob"].to_dict() == dict(
        zip(DAYS, ["=on", "off", "=on"], strict=True)
    )


def exported(problem, path):
    solution = hslub.solve(problem).solution
    write_solution(path, problem, solution, status="", lower_bound=0, upper_bound=0, sha256="")
    assert read_solution(path, problem) == solution
    return path.read_text().splitlines()


def test_exports_keep_dates_as_dates_and_text_as_text(tmp_path):
    assert exported(roster().build(), tmp_path / "a.grid.csv") == [
        "part_1,2027-01-04,2027-01-05,2027-01-06",
        "ann,off,'=on,off",
        "bob,'=on,off,'=on",
    ]
    assert exported(roster().build(), tmp_path / "a.csv")[:2] == [
        "variable,value,index,part_1,part_2",
        '"\'(ann,2027-01-04)",off,0,ann,2027-01-04',
    ]


def test_a_cell_of_booleans_shows_those_that_are_1(tmp_path):
    model = hslub.ProblemBuilder()
    for nurse, day, shift in np.ndindex(2, 2, 2):
        model.fix(
            model.add_variable(f"x[{nurse},{day},{'EL'[shift]}]", 2), int(nurse + day > shift)
        )
    assert exported(model.build(), tmp_path / "a.grid.csv") == ["part_1,0,1", "0,,E", "1,E,E+L"]


def test_each_family_of_names_has_its_own_grid():
    model = hslub.ProblemBuilder()
    for name in "q_2_1", "q_1_1", "q_1_10", "q_1_9", "y(a,b)", "y(a,c)", "alone", "z[3]":
        model.add_variable(name, 5)
    problem = model.build()
    assert [(g.title, g.rows, g.columns) for g in grids_of(problem.names, problem.domains)] == [
        ("q", [(1,), (2,)], [1, 9, 10]),
        ("y", [("a",)], ["b", "c"]),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("part_1,2027-01-09\nann,off", "line 1: the grid has no column '2027-01-09'"),
        ("part_1,2027-01-04\neve,off", "line 2: the grid has no row 'eve'"),
        ("part_1,2027-01-04\nann,night", "line 2: .* has no value 'night'"),
        ("nurse,2027-01-04\nann,off", "no column named part_1"),
    ],
)
def test_a_wrong_grid_is_refused_at_its_place(text, message, tmp_path):
    (path := tmp_path / "a.grid.csv").write_text(text)
    with pytest.raises(hslub.InputError, match=message):
        read_solution(path, roster().build())
