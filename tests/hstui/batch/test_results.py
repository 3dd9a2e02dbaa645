"""The results file as a stored format, and the names in it."""

import gzip
import os
from decimal import Decimal
from pathlib import Path

import pytest

from hslub import InputError, Options
from hstui import csv_cells
from hstui.batch.instances import find_instances, name_instances
from hstui.batch.outcome import Outcome
from hstui.batch.results import Results
from hstui.wording import printable

STORED = (Path(__file__).parent / "fixtures" / "version1.csv").read_bytes()
TINY = "tiny 1 2 1 100\n2\n1 0 20 1\n1 30\n"
OPTIONS = Options(time_limit=60)


def planned(content, *paths, options=OPTIONS):
    Path("r.csv").write_bytes(content)
    results = Results(Path("r.csv"), options)
    with results.opened():
        return results, results.plan([Path(path).absolute() for path in paths])


def test_format_1_is_continued_and_its_rows_are_kept_as_they_are():
    new = Path("new.wcsp").absolute()
    results, _ = planned(STORED, new)
    results.record(new, Outcome(state="feasible", reason="gap", cost=Decimal("-1e-9")))
    assert Path("r.csv").read_bytes().startswith(STORED + b"new.wcsp,feasible,-0.000000001,")


@pytest.mark.parametrize(("content", "state"), [(TINY, "optimal"), (TINY + "\n", "waiting")])
def test_a_row_follows_a_file_that_moved_unless_it_changed(content, state):
    Path("=tiny.wcsp").write_text(content)
    _, outcomes = planned(STORED, "=tiny.wcsp")
    assert [outcome.state for outcome in outcomes.values()] == [state]


def test_a_changed_file_is_solved_again():
    Path("energy.cfn").write_text("changed")
    _, outcomes = planned(STORED.replace(b"/old/place", os.getcwdb()), "energy.cfn")
    assert list(outcomes.values()) == [Outcome()]


def test_a_column_of_the_users_is_kept():
    results, _ = planned(STORED.replace(b"\r\n", b",note\n"), "new.wcsp")
    results.record(Path("new.wcsp").absolute(), Outcome().failed("no"))
    ends = [line.rpartition(",")[2] for line in Path("r.csv").read_text().splitlines()]
    assert ends == ["note"] * 4 + [""]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"name,age\nAda,36\n", "not the columns of a batch"),
        (b"\xff\xfe\0\0", "not the columns of a batch"),
        (STORED.replace(b",1\r\n", b",2\r\n"), "line 2: it has format 2"),
        (STORED[:-70], "line 4: this row is damaged"),
        (STORED.replace(b"-2.25", b"NaN"), "line 3: this row has a damaged number"),
        (STORED.replace(b"seed=0", b"seed=5"), "results for seed=5, not seed=0"),
    ],
)
def test_a_file_that_cannot_be_continued_is_left_alone(content, said):
    with pytest.raises(InputError, match=said):
        planned(content)
    assert (Path("r.csv").read_bytes(), os.listdir()) == (content, ["r.csv"])


def test_a_solution_that_cannot_be_written_costs_its_row():
    path = Path("x" * 250 + ".wcsp").absolute()
    results, _ = planned(b"", path)
    stored = results.record(path, Outcome(state="optimal", reason="proved", solution=(0,)))
    assert (stored.state, "cannot write it" in stored.message) == ("error", True)


def test_odd_names_survive_the_round_trip():
    names = [b'a\n,"b".wcsp', b"\xe9.wcsp", b"'q.wcsp", b"-1.wcsp"]
    paths = [Path(os.fsdecode(name)).absolute() for name in names]
    results, _ = planned(b"", *paths)
    for path in paths:
        results.record(path, Outcome().failed("no"))
    again, _ = planned(Path("r.csv").read_bytes(), *paths)
    assert again.names == {path: printable(path.name) for path in paths}
    again.record(paths[0], Outcome().failed("no"))
    assert len(Path("r.csv").read_text("utf-8").splitlines()) == 1 + len(paths)


@pytest.mark.parametrize("name", ["=1+1.wcsp", "@x", "-2.cfn", "2024", "1e5", "3-4", "TRUE", "'a"])
def test_what_a_spreadsheet_would_convert_is_marked_as_text(name):
    assert (csv_cells.text_cell(name), csv_cells.cell_text(f"'{name}")) == (f"'{name}", name)


def test_a_name_that_starts_with_digits_stays_as_it_is():
    assert csv_cells.text_cell("404.wcsp") == "404.wcsp"


def test_names_are_as_short_as_tells_them_apart():
    paths = list(map(Path, ["/s/a/x.wcsp", "/t/a/x.wcsp", "/s/b/x.wcsp", "/s/y.cfn", "/z.cfn"]))
    names = name_instances(paths, {Path("/old/z.cfn"): "z.cfn"})
    assert list(names.values()) == ["s/a/x.wcsp", "t/a/x.wcsp", "b/x.wcsp", "y.cfn", "z.cfn~2"]


def test_folders_are_searched_once_for_known_suffixes():
    os.makedirs("set/deep")
    for name in ("b.WCSP.gz", "deep/a.uai", "deep/a.uai.evid", ".hidden.wcsp", "known.tsv"):
        Path("set", name).touch()
    os.symlink("..", "set/deep/loop")
    assert [path.name for path in find_instances(["set", "./set/deep"])] == ["b.WCSP.gz", "a.uai"]


def test_a_folders_xml_files_are_told_by_their_content(tmp_path):
    for name, text in {"a": b"<instance/>", "b": b"<project/>"}.items():
        (tmp_path / f"{name}.xml").write_bytes(text)
        (tmp_path / f"{name}.xml.gz").write_bytes(gzip.compress(text))
    assert [path.name for path in find_instances([str(tmp_path)])] == ["a.xml", "a.xml.gz"]
