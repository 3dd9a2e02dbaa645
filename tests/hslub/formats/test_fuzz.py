"""Whatever the bytes, a reader returns a usable problem or raises InputError."""

import gzip
import lzma
import re
from pathlib import Path
from random import Random

import pytest

from hslub import InputError
from hslub.formats import FORMATS, write
from hslub.formats.solutions import read_solution, write_solution
from hslub.problem.functions import FORBIDDEN, Decomposition
from hslub.problem.limits import LARGEST_DOMAIN
from tests.support.effort import cases
from tests.support.files import parsed
from tests.support.intension import VARIANTS, random_case
from tests.support.specimens import SPECIMENS

pytestmark = pytest.mark.filterwarnings("error")

ROUNDS = cases(1000)
ODDITIES = (
    *("0", "1", "2", "3", "-1", "-2", "70", "0.5", "-0.5", "1e3", "1e999", "1e-999", "inf", "-inf"),
    *(str(2**63 - 1), str(2**63), str(-(2**63)), "9" * 5000, "nan", "-", ".", "h", "p", "#", "²"),
    *("[", "]", "[]", "{}", '"', '""', "\\", "//", "\n", "\x1b", '"\\ud800"', "=", ",", "null"),
)
DIALECTS = {
    "cfn": (Path(__file__).parent / "fixtures" / "version2.cfn")
    .read_text()
    .replace("=1..1999999", "=1..9"),
    "opb": "* #variable= 4 #constraint= 3\n*   Obj. scale : -0.5\n*   Obj. offset : 3\n"
    "preserved: a-b k[-1] ;\nmin: +1.5e-2 a-b -2 k[-1] +1 x1 ;\n@one +1 a-b +2 ~x1 ≥ 1 ;\n"
    f"two: +{2**70} x1 +{2**70} ~y +3 k[-1] ≠ {2**70} ;\n+{10**30} y x1 -1 a-b ≤ 0 ;\n",
    "opb-minus": "soft: 9 ;\n@one [2] x1-x2 >= 0 ;\n[3] 3 x1-2 x2 = 1 ;\n",
    "xml-as-written": SPECIMENS["xml"]
    .replace("WCSP", "DCOP")
    .replace(' defaultCost="1">', ">1:-1 -1|-1 5|4 -1|5 -1|5 4|")
    .replace("infinity", "<infinity/>")
    .replace("<relations>", "<probabilities/><links><link/></links><relations>"),
}
"""What other tools, and we, add to the formats."""


def mutated(rng, text):
    parts = re.findall(r'"[^"]*"|[\w.+-]+|\s+|.', text)
    for _ in range(rng.choice((1, 1, 2, 4))):
        at = rng.choice([index for index, part in enumerate(parts) if part.strip()] or [0])
        other = rng.choice(parts)
        parts[at] = rng.choice(("", other, f"{parts[at]} {other}", *rng.sample(ODDITIES, 4)))
    data = "".join(parts).encode()
    if rng.random() < 0.1:
        data = rng.choice((bytes, gzip.compress, lambda raw: lzma.compress(raw, preset=0)))(data)
        at = rng.randrange(len(data))
        data = data[:at] + rng.choice((b"", rng.randbytes(1) + data[at + 1 :]))
    return data


def survives(data, format):
    try:
        problem = parsed(data, format)
    except InputError as error:
        assert error.source and str(error).isprintable() and len(str(error)) < 400
        return None
    problem.evaluate([size - 1 for size in problem.domains])
    into = Decomposition(problem.domains)
    for variable, size in enumerate(problem.domains):
        if size > LARGEST_DOMAIN:
            into.hold_as_integer(variable)
    for function in problem.functions:
        function.decompose(into)
    assert all(FORBIDDEN <= weight < 2**63 for weight in into.clauses.weights)
    assert all(table.costs.min() >= FORBIDDEN for table in into.tables)
    literals = into.clauses.items
    assert all(0 <= v < into.domains[x] for x, v in zip(literals[::3], literals[1::3], strict=True))
    return problem


@pytest.mark.parametrize("format", FORMATS)
def test_problem_files(format):
    rng = Random(format)
    results = [survives(mutated(rng, SPECIMENS[format]), format) for _ in range(ROUNDS)]
    assert 0 < results.count(None) < ROUNDS


@pytest.mark.parametrize("format", DIALECTS)
def test_dialects(format):
    rng = Random(format)
    assert survives(DIALECTS[format], format)
    results = [survives(mutated(rng, DIALECTS[format]), format) for _ in range(ROUNDS)]
    assert 0 < results.count(None) < ROUNDS
    assert all(text.isprintable() for each in results if each for text in each.warnings)


def test_functions_in_intension(tmp_path):
    rng, results = Random(0), []
    for variant in VARIANTS:
        name, *sizes, _, top, rest = random_case(rng, variant).text.split(maxsplit=5)
        text = " ".join([name, *sizes, "1", top]) + "\n" + "\n".join(rest.split("\n")[:2])
        write(parsed(text), tmp_path / "case.cfn")
        for format, clean in (("wcsp", text), ("cfn", (tmp_path / "case.cfn").read_text())):
            results += [survives(mutated(rng, clean), format) for _ in range(ROUNDS // 20)]
    assert 0 < results.count(None) < len(results)


@pytest.mark.parametrize("suffix", ["sol", "json", "csv"])
def test_solution_files(suffix, tmp_path):
    rng, path = Random(suffix), tmp_path / f"s.{suffix}"
    problem, refused = parsed(SPECIMENS["cfn"], "cfn"), 0
    write_solution(path, problem, (1, 2), status="x", lower_bound=0, upper_bound=1, sha256="")
    text = path.read_text()
    for _ in range(ROUNDS):
        path.write_bytes(mutated(rng, text))
        try:
            problem.evaluate(read_solution(path, problem))
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS
