"""Other people's files, against their published optima."""

import csv

import pytest

import hslub
from hslub import InputError

# toulbar2 counts the least entry of a dense table of arity 4 or more twice. Given the same
# tables in sparse form, it finds this optimum too.
CORRECTED = {"alarm.cfn.gz": "3.086727"}


def test_expected_optima(shared):
    with open(shared / "formats" / "expected.tsv") as table:
        rows = {row["file"]: row["expected"] for row in csv.DictReader(table, delimiter="\t")}
    for name, expected in (rows | CORRECTED).items():
        path = shared / "formats" / name
        if expected == "refused":
            with pytest.raises(InputError, match="line"):
                hslub.read(path)
        else:
            result = hslub.solve(hslub.read(path), hslub.Options(time_limit=60))
            decimals = len(expected.partition(".")[2])
            assert (name, result.status) == (name, "optimal")
            assert (name, f"{result.cost:.{decimals}f}") == (name, expected)
