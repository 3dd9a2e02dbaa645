"""Other people's files, against their published optima."""

import csv

import pytest

import hslub
from hslub import InputError
from tests.support.effort import STRIDE

# toulbar2 counts the least entry of a dense table of arity 4 or more twice. Given the same
# tables in sparse form, it finds this optimum too.
CORRECTED = {"alarm.cfn.gz": "3.086727"}


@pytest.mark.parametrize("folder", ["formats", "formats/more"])
def test_expected_optima(folder, shared):
    with open(shared / folder / "expected.tsv") as table:
        rows = {row["file"]: row["expected"] for row in csv.DictReader(table, delimiter="\t")}
    for name, listed in [*rows.items()][::STRIDE]:
        path, expected = shared / folder / name, CORRECTED.get(name, listed)
        if expected == "refused":
            with pytest.raises(InputError, match="line"):
                hslub.read(path)
        elif expected == "infeasible":
            assert hslub.solve(hslub.read(path)).status == expected
        else:
            result = hslub.solve(hslub.read(path), hslub.Options(time_limit=60))
            decimals = len(expected.partition(".")[2])
            assert (name, result.status) == (name, "optimal")
            assert (name, f"{result.cost:.{decimals}f}") == (name, expected)
