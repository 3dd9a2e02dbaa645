import runpy

import pytest

import hslub
from tests.support import toulbar2


@pytest.fixture
def optima(samples):
    rows = (line.split("\t") for line in (samples / "optima.tsv").read_text().splitlines()[1:])
    closed = ((samples / name, optimum) for name, optimum in rows if optimum != "open")
    return {path: None if optimum == "infeasible" else int(optimum) for path, optimum in closed}


def test_the_generator_writes_the_committed_files(samples, tmp_path):
    runpy.run_path(str(samples / "generate.py"))["main"](tmp_path)
    written = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert written.pop("staff.csv") == (samples / "staff.csv").read_text()
    assert written == {path.name: path.read_text() for path in samples.glob("*.wcsp")}
    assert sorted(written) == sorted((samples / "optima.tsv").read_text().split()[2::2])


def test_the_solver_proves_the_optima(optima):
    for path, optimum in optima.items():
        result = hslub.solve(hslub.read(path))
        assert (result.status, result.cost) == ("optimal" if optimum else "infeasible", optimum)


def test_toulbar2_proves_them_too(optima):
    pytest.importorskip("pytoulbar2")
    assert toulbar2.optima(optima) == list(optima.values())
