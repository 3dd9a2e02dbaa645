"""qbsolv's and dimod's files."""

from decimal import Decimal

import pytest

from tests.support.files import parsed, refusal, values


def test_a_coupler_counts_once_in_either_order():
    problem = parsed("c a\np qubo 0 2 2 2\n0 0 1\n1 1 0.5\nc couplers\n0 1 -3\n1 0 -1\n", "qubo")
    assert values(problem) == [0, Decimal("0.5"), 1, Decimal("-2.5")]


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_what_dimod_writes_has_its_energies(vartype, header):
    dimod, coo = pytest.importorskip("dimod"), pytest.importorskip("dimod.serialization.coo")
    model = dimod.BQM({9: 1.5, 2: -2}, {(2, 9): 0.25, (9, 40): -3}, 0, vartype)
    format = "coo" if header else f"coo-{vartype.lower()}"
    problem = parsed(coo.dumps(model, vartype_header=header), format)
    for sample, energy in dimod.ExactSolver().sample(model).data(["sample", "energy"]):
        assert problem.evaluate({f"x{label}": int(x) for label, x in sample.items()}) == energy


@pytest.mark.parametrize(
    ("format", "text", "line", "cause"),
    [
        ("qubo", "0 0 1", 1, "the line p qubo"),
        ("qubo", "p qubo 0 2 1 1\n0 0 1", 2, "announces 2 entries, but the file has 1"),
        ("qubo", "p qubo 0 2 0 1\n0 2 1", 2, "out of range"),
        ("qubo", "p qubo 0 99999999999 0 0", 1, "past the limit"),
        ("qubo", "p qubo 0 2 1 0\n0 0 1e19", None, "below 2^61"),
        ("coo", "0 0 1", None, "coo-spin"),
        ("coo", "\n# vartype=INTEGER\n0 0 1", 2, "BINARY or SPIN"),
        ("coo-spin", "# vartype=BINARY\n0 0 1", 1, "expected the vartype SPIN"),
        ("coo-spin", "0 0 1\n0 1 1,5", 2, "found '1,5'"),
    ],
)
def test_faults_name_their_line_and_cause(format, text, line, cause):
    error = refusal(text, format)
    assert cause in error.cause and error.line == line
