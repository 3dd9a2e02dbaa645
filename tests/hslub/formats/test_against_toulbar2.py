"""Seeded random files: the solver, brute force and toulbar2 must agree on the optimum."""

import json
import math
import re
from decimal import Decimal
from itertools import combinations
from random import Random

import pytest

import hslub
from hslub.formats import read, write
from tests.support import toulbar2
from tests.support.files import optimum
from tests.support.intension import VARIANTS, random_case

pytest.importorskip("pytoulbar2")


def tables(rng, most_arity):
    domains = [rng.randint(2, 3) for _ in range(5)]
    scopes = [rng.sample(range(5), rng.randint(1, most_arity)) for _ in range(6)]
    return domains, [(scope, [domains[variable] for variable in scope]) for scope in scopes]


def spaced(*numbers):
    return " ".join(map(str, numbers))


def rows(rng, shape, cost):
    tuples = sorted({tuple(map(rng.randrange, shape)) for _ in range(4)})
    return [[*row, cost()] for row in tuples]


def wcsp(rng):
    domains, functions = tables(rng, 4)
    lines = [f"r 5 3 6 {rng.choice((15, 50))}", spaced(*domains)]
    for scope, shape in functions:
        listed = rows(rng, shape, lambda: rng.choice((0, 1, 4, 9, 50)))
        lines.append(spaced(len(scope), *scope, rng.randint(0, 5), len(listed)))
        lines += (spaced(*row) for row in listed)
    return "\n".join(lines) + "\n"


def cfn(rng):
    def cost():
        return "inf" if rng.random() < 0.1 else rng.randint(-500, 500) / 100

    domains, scopes = tables(rng, 4)
    functions = {}
    for index, (scope, shape) in enumerate(scopes):
        if len(scope) == 4 or rng.random() < 0.3:
            flat = [item for row in rows(rng, shape, cost) for item in row]
            table = {"defaultcost": rng.randint(-3, 3), "costs": flat}
        else:
            table = {"costs": [cost() for _ in range(math.prod(shape))]}
        functions[f"f{index}"] = {"scope": scope, **table}
    problem = {"name": "r", "mustbe": rng.choice(("<99.0", ">-99.00"))}
    variables = {f"n{index}": size for index, size in enumerate(domains)}
    return json.dumps({"problem": problem, "variables": variables, "functions": functions})


def network(rng, entry):
    domains, functions = tables(rng, 3)
    lines = ["MARKOV", "5", spaced(*domains), "6"]
    lines += (spaced(len(scope), *scope) for scope, _ in functions)
    for _, shape in functions:
        lines.append(spaced(math.prod(shape), *(entry() for _ in range(math.prod(shape)))))
    return "\n".join(lines) + "\n"


def clauses(rng, header, weights):
    lines = [header]
    for _ in range(16):
        literals = [rng.choice((x, -x)) for x in rng.sample(range(1, 7), rng.randint(1, 3))]
        lines.append(spaced(rng.choice(weights), *literals, 0).strip())
    return "\n".join(lines).strip() + "\n"


GENERATORS = {
    "tables.wcsp": wcsp,
    "tables.cfn": cfn,
    "markov.uai": lambda rng: network(rng, lambda: max(rng.randint(-2, 30), 0) / 10),
    "markov.LG": lambda rng: network(rng, lambda: rng.randint(-300, 300) / 100),
    "old.wcnf": lambda rng: clauses(rng, "p wcnf 6 16 999", (1, 2, 5, 9, 999)),
    "new.wcnf": lambda rng: clauses(rng, "", (1, 2, 5, 9, "h")),
    "plain.cnf": lambda rng: clauses(rng, "p cnf 6 16", ("",)),
}


def solved(problem):
    result = hslub.solve(problem, hslub.Options(threads=1, in_process=True))
    assert result.status in ("optimal", "infeasible")
    return result.cost


@pytest.mark.parametrize("name", GENERATORS)
def test_formats(name, tmp_path):
    """toulbar2 reads each file, and each as we write it; its solutions must be optimal to us."""
    rng, cases = Random(name), []
    for turn in range(5):
        path, copy = tmp_path / f"{turn}{name}", tmp_path / f"{turn}.cfn"
        path.write_text(GENERATORS[name](rng))
        problem = read(path)
        write(problem, copy)
        best = optimum(problem)
        assert solved(problem) == best
        cases += [(path, problem, best), (copy, problem, best)]
    answers = toulbar2.solve(path for path, _, _ in cases)
    for (path, problem, best), answer in zip(cases, answers, strict=True):
        assert (answer and problem.evaluate(answer[0])) == best, path.read_text()
        if answer and path.suffix not in (".uai", ".LG"):  # there it reports a scaled cost
            assert round(Decimal(answer[1]), problem.units.decimals) == best


def test_cliques(tmp_path):
    """toulbar2 does not read these, so it gets each as .cfn."""
    rng, expected = Random(0), {}
    for turn in range(5):
        edges = [pair for pair in combinations(range(1, 9), 2) if rng.random() < 0.6]
        weights = {vertex: rng.randint(1, 9) for vertex in range(1, 9)}
        lines = [f"p edge 8 {len(edges)}", *(spaced("e", *edge) for edge in edges)]
        lines += (spaced("n", *pair) for pair in weights.items())
        (tmp_path / "graph.clq").write_text("\n".join(lines))
        subsets = (subset for size in range(9) for subset in combinations(weights, size))
        cliques = (each for each in subsets if set(combinations(each, 2)) <= set(edges))
        best = max(sum(weights[vertex] for vertex in clique) for clique in cliques)
        problem = read(tmp_path / "graph.clq")
        assert solved(problem) == best
        write(problem, tmp_path / f"{turn}.cfn")
        expected[tmp_path / f"{turn}.cfn"] = best
    assert toulbar2.optima(expected) == list(expected.values())


def test_functions_in_intension(tmp_path):
    expected = {}
    for index, variant in enumerate(VARIANTS):
        rng = Random(variant)
        for turn in range(2):
            path = tmp_path / f"{index}-{turn}.wcsp"
            path.write_text(random_case(rng, variant, size=3, arity=4, even_domains=True).text)
            problem = read(path)
            best = optimum(problem)
            assert solved(problem) == best, path.read_text()
            # On the first two toulbar2 reports costs that its solutions lack; the last is ours.
            if not re.match("knapsackc|sgrammar.* var|weightedsum|linear", variant):
                write(problem, cfn := path.with_suffix(".cfn"))
                # Its releases disagree on the parameters of knapsackv in a .cfn.
                expected[cfn if turn and "knapsackv" not in cfn.read_text() else path] = best
    assert dict(zip(expected, toulbar2.optima(expected), strict=True)) == expected
