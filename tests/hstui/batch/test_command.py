"""`hstui batch` on this machine, as a user runs it."""

import csv
import os
import re
import shutil
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import psutil
import pytest

import hslub
from hstui.cli import main
from tests.support.app import PATIENCE, Terminal, hstui, is_gone, started, wait_for

GAIN = """{problem: {name: gain, mustbe: ">-10.00"}, variables: {x: [a, b]},
functions: {f: {scope: [x], costs: [-3.25, -1.50]}}}"""


def rows():
    text = Path("r.csv").read_text("utf-8-sig")
    return {row["instance"]: row for row in csv.DictReader(text.splitlines())}


def solving(command):
    """The process of an instance whose solver threads have started, and those."""

    def find():
        for child in psutil.Process(command.pid).children():
            try:
                if solvers := child.children():
                    return [child, *solvers]
            except psutil.NoSuchProcess:
                continue

    return wait_for(find)


def test_every_instance_gets_its_row_and_its_solution(samples):
    for folder in ("set/a", "set/b"):
        os.makedirs(folder)
    shutil.copy(samples / "figure1.wcsp", "set/a/same.wcsp")
    shutil.copy(samples / "infeasible.wcsp", "set/b/same.wcsp")
    Path("set/=gäin.cfn").write_text(GAIN)
    Path("set/broken.wcsp").write_text("broken 2 2")
    Path("set/notes.txt").write_text("not an instance")
    done = hstui("batch", "set", "--output", "r.csv", "set/a/same.wcsp", status=2)
    table = rows()
    assert {name: (row["status"], row["cost"]) for name, row in table.items()} == {
        "'=gäin.cfn": ("optimal", "-1.50"),
        "a/same.wcsp": ("optimal", "20"),
        "b/same.wcsp": ("infeasible", ""),
        "broken.wcsp": ("error", ""),
    }
    assert "line 1" in table["broken.wcsp"]["message"]
    for row in filter(lambda row: row["cost"], table.values()):
        solution = list(map(int, Path(row["solution"]).read_text().split()))
        assert hslub.read(row["path"]).evaluate(solution) == Decimal(row["cost"])
        assert row["lower_bound"] == row["upper_bound"] == row["cost"]
    assert "a/same.wcsp: optimal  lower 20  upper 20  gap 0%" in done.stderr
    assert done.stdout.startswith("4 of 4 done")

    shutil.copy(samples / "figure1.wcsp", "set/broken.wcsp")
    done = hstui("batch", "set", "--output", "r.csv")
    assert "already has 3 of the 4" in done.stderr
    assert rows() == table | {"broken.wcsp": rows()["broken.wcsp"]}
    assert rows()["broken.wcsp"]["cost"] == "20"


@pytest.mark.parametrize(("number", "status"), [(signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_an_interrupted_batch_leaves_no_process_and_continues(samples, number, status):
    shutil.copy(samples / "figure1.wcsp", "first.wcsp")
    shutil.copy(samples / "long_run.wcsp", "second.wcsp")
    arguments = ("batch", "first.wcsp", "second.wcsp", "--output", "r.csv", "--preset", "paper")
    with started(*arguments) as command:
        wait_for(Path("r.csv").exists)
        processes = solving(command)
        assert "another batch" in hstui(*arguments, status=2).stderr
        command.send_signal(number)
        assert command.wait(PATIENCE) == status
    wait_for(lambda: all(map(is_gone, processes)))
    (first,) = rows().values()
    shutil.copy(samples / "figure1.wcsp", "second.wcsp")
    hstui(*arguments)
    assert list(rows()) == ["first.wcsp", "second.wcsp"]
    assert rows()["first.wcsp"] == first


def test_a_crash_costs_one_row_and_the_table_is_live(samples):
    files = samples / "long_run.wcsp", samples / "figure1.wcsp"
    with Terminal("batch", *files, "--output", "r.csv", "--threads", 1) as terminal:
        terminal.expect("INSTANCE")
        wait_for(lambda: re.search(rb"long_run.wcsp +solving +[1-9]", terminal.output))
        solving(terminal.process)[0].kill()
        terminal.expect("2 of 2 done")
        assert terminal.exit_status() == 1
    crashed, solved = rows().values()
    assert (crashed["status"], solved["status"]) == ("error", "optimal")
    assert "its process died" in crashed["message"]
    assert int(crashed["lower_bound"]) > 0


def test_the_time_limit_holds_and_no_extra_is_needed(samples):
    script = (
        "import sys; sys.modules.update(distributed=None, dask=None, matplotlib=None);"
        "from hstui.cli import main; sys.exit(main())"
    )
    arguments = ["batch", samples / "long_run.wcsp", "--output", "r.csv", "--time-limit", "0.1"]
    subprocess.run([sys.executable, "-c", script, *arguments], check=True, timeout=PATIENCE)
    assert rows()["long_run.wcsp"]["reason"] == "time limit"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("absent.wcsp --output r.csv", "no such file or folder"),
        (". --output r.csv", "holds no instance"),
        ("- --output r.csv", "not standard input"),
        (". --output r.txt", "must end in .csv"),
        (". --output nowhere/r.csv", "there is no folder"),
        (". --output r.csv --threads 0", "threads must be"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(arguments, said, capsys):
    assert main(["batch", *arguments.split()]) == 2
    assert said in capsys.readouterr().err
    assert os.listdir() == []


def test_odd_file_names_are_text_in_the_results_and_are_not_solved_twice(samples):
    os.mkdir("set")
    shutil.copy(samples / "figure1.wcsp", "set/a\x1b[2J\udcff.wcsp")
    written = []
    for _ in range(2):
        hstui("batch", "set", "--time-limit", 60, "--output", "r.csv")
        written.append((Path("r.csv").stat().st_mtime_ns, Path("r.csv").read_bytes()))
    assert written[0] == written[1] and b"\x1b" not in written[0][1]
    assert Path(rows()["a\\x1b[2J\\udcff.wcsp"]["solution"]).read_text() == "0 0 0\n"
