"""Each keyword's definition, decomposition and written forms against a plain statement of it."""

from random import Random

import pytest

from hslub.formats import read, write
from hslub.problem.functions import FORBIDDEN
from hslub.problem.intension import arithmetic, catalogue, sums, unary, weighted
from tests.support.files import assignments, parsed, values
from tests.support.intension import INF, TOP, VARIANTS, Decomposed, random_case


def capped(cost):
    return INF if cost == FORBIDDEN or cost >= TOP else cost


def check(case, rng, samples):
    function = parsed(case.text).functions[0]
    decomposed = Decomposed(function, case.domains)
    for _ in range(samples):
        assignment = [rng.randrange(size) for size in case.domains]
        expected = capped(case.cost(tuple(assignment[variable] for variable in case.scope)))
        assert capped(function.cost(assignment)) == expected, (case.text, assignment)
        assert capped(decomposed.least(assignment)) == expected, (case.text, assignment)


def test_every_keyword_is_covered():
    assert {variant.split()[0] for variant in VARIANTS} == set(catalogue.ENTRIES)


@pytest.mark.parametrize("variant", VARIANTS)
def test_definition_and_decomposition(variant):
    rng = Random(variant)
    for _ in range(16):
        check(random_case(rng, variant), rng, samples=10)


@pytest.mark.parametrize("unary_clauses", [0, 10**6])
@pytest.mark.parametrize("variant", VARIANTS[:7])
def test_order_encodings(variant, unary_clauses, monkeypatch):
    monkeypatch.setattr(arithmetic, "_TABLE_ENTRIES", 0)
    monkeypatch.setattr(arithmetic, "_UNARY_CLAUSES", unary_clauses)
    rng = Random(variant)
    for _ in range(20):
        check(random_case(rng, variant, size=rng.randint(2, 9)), rng, samples=10)


@pytest.mark.parametrize("variant", [v for v in VARIANTS[7:] if "reg" not in v and "max" not in v])
def test_encodings_for_large_scopes(variant, monkeypatch):
    """Merging networks and adders, brought down to a size that can be checked."""
    monkeypatch.setattr(unary, "_TOTALIZER_CELLS", 1)
    monkeypatch.setattr(unary, "_PAIRWISE", 0)
    monkeypatch.setattr(weighted, "_DIAGRAM_EDGES", 0)
    rng = Random(variant)
    for turn in range(8):
        monkeypatch.setattr(sums, "_UNARY_SPAN", -100 if turn % 2 else 100)
        arity = rng.choice((4, 6, 8)) if "same" in variant else rng.randint(3, 9)
        check(random_case(rng, variant, arity=arity), rng, samples=8)


@pytest.mark.parametrize("variant", VARIANTS)
def test_written_forms_read_back(variant, tmp_path):
    rng = Random(variant)
    for _ in range(2):
        problem = parsed(random_case(rng, variant, size=3, arity=2).text)
        for name in ("copy.wcsp", "copy.cfn"):
            write(problem, tmp_path / name)
            assert values(read(tmp_path / name)) == values(problem)


@pytest.mark.parametrize("variant", ["wvarsum hard", "wvaramong hard", "knapsackp", "alldiff"])
def test_every_assignment_of_rarely_satisfied_constraints(variant):
    rng = Random(variant)
    for _ in range(4):
        case = random_case(rng, variant, size=3, arity=3, even_domains=True)
        decomposed = Decomposed(parsed(case.text).functions[0], case.domains)
        for assignment in assignments(case.domains):
            expected = case.cost(tuple(assignment[variable] for variable in case.scope))
            assert capped(decomposed.least(assignment)) == capped(expected)
