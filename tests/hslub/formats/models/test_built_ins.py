"""All solutions of each of FlatZinc's built-ins, against Gecode's."""

import re
import subprocess
from itertools import product
from random import Random

import pytest

from hslub.formats.flatzinc.output import SEPARATOR, assignments
from hslub.formats.flatzinc.predicates import ELEMENTS, RELATIONS
from hslub.solving.enumeration import each_solution
from tests.support.effort import cases
from tests.support.files import parsed
from tests.support.minizinc import needs_gecode

SIGNATURES = {name: each.signature for name, each in RELATIONS.items()}
SIGNATURES |= {name: "bb" for name in SIGNATURES if re.fullmatch("bool_(eq|ne|[lg][et])", name)}
SIGNATURES |= {name: "IVi" for name in SIGNATURES if name.startswith("int_lin")}
SIGNATURES |= {name: "IBi" for name in SIGNATURES if name.startswith("bool_lin")}
SIGNATURES |= {"bool_not": "bb", "bool_lin_eq": "IBv", "int_div": "vvv", "int_mod": "vvv"}
SIGNATURES |= dict(zip(ELEMENTS, ("vIv", "vTb", "vVv", "vBb"), strict=True))
ALWAYS_REIFIED = {"bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or"}
NEVER_REIFIED = {"int_div", "int_mod", "bool_not", *ELEMENTS}


class Program:
    def __init__(self, rng):
        self.rng, self.items, self.size = rng, [], rng.randint(1, 3)

    def of(self, letter):
        rng = self.rng
        if letter.isupper():
            return f"[{','.join(self.of(letter.lower()) for _ in range(self.size))}]"
        some = "{" + ",".join(map(str, sorted(rng.sample(range(-4, 5), 3)))) + "}"
        span = f"{rng.randint(-4, 1)}..{rng.randint(1, 3)}"
        if letter in "vb" and rng.random() < 0.85:
            kind = "bool" if letter == "b" else rng.choice((some, span, span))
            fitting = [name for name, own in self.items if (own == "bool") == (letter == "b")]
            if fitting and rng.random() < 0.1:
                return rng.choice(fitting)
            self.items.append((f"v{len(self.items)}", kind))
            return self.items[-1][0]
        if letter == "s":
            return rng.choice((some, span))
        return rng.choice(("true", "false")) if letter in "bt" else str(rng.randint(-3, 3))

    def text(self, call):
        items = "".join(f"var {kind}: {name} :: output_var;\n" for name, kind in self.items)
        return f"{items}{f'constraint {call};' if call else ''}\nsolve satisfy;"


def ours(text):
    problem = parsed(text, "fzn")
    stated = len(problem.domains) - problem.helpers
    found = [assignments(problem.modelled, x) for x in each_solution(problem, stated, 0, lambda: 0)]
    assert len(found) == len({*found})
    return {frozenset(each.splitlines()) for each in found}


def gecodes(text):
    done = subprocess.run(["fzn-gecode", "-a", "-"], input=text, capture_output=True, text=True)
    assert done.stdout.endswith("=====\n"), done.stderr
    return {frozenset(each.splitlines()) for each in done.stdout.split(SEPARATOR)[:-1]}


@needs_gecode
@pytest.mark.parametrize("name", SIGNATURES)
def test_plain_reified_and_half_reified(name):
    """Gecode lacks many reified forms, so those are built from its solutions of the plain one."""
    rng, solved = Random(name), 0
    for _ in range(cases(8)):
        program = Program(rng)
        arguments = ",".join(map(program.of, SIGNATURES[name]))
        call = f"{name}({arguments}{',true' * (name in ALWAYS_REIFIED)})"
        holding, every = gecodes(program.text(call)), gecodes(program.text(""))
        assert ours(program.text(call)) == holding, program.text(call)
        solved += len(holding)
        program.items.append(("r", "bool"))
        for ending, idle in [("reif", every - holding), ("imp", every)] * (
            name not in NEVER_REIFIED
        ):
            wanted = {x | {"r = true;"} for x in holding} | {x | {"r = false;"} for x in idle}
            assert ours(text := program.text(f"{name}_{ending}({arguments},r)")) == wanted, text
    assert solved


@pytest.mark.parametrize("exponents", ["-2..3", "2..2", "3..3", "0..0"])
def test_powers(exponents):
    """Gecode has none with a variable exponent. A negative one gives 1 div the power."""
    kinds = {"x": "-3..3", "y": exponents, "z": "-30..9"}
    text = "".join(f"var {kind}: {name} :: output_var;" for name, kind in kinds.items())
    low, high = map(int, exponents.split(".."))
    rows = [
        (x, y, int(x**y)) for x, y in product(range(-3, 4), range(low, high + 1)) if x or y >= 0
    ]
    wanted = {frozenset([f"x = {x};", f"y = {y};", f"z = {z};"]) for x, y, z in rows if z <= 9}
    assert ours(f"{text} constraint int_pow(x, y, z); solve satisfy;") == wanted


@needs_gecode
def test_names_that_are_replaced_by_what_they_stand_for():
    rng = Random(0)
    for _ in range(cases(60)):
        items = [f"var -1..2: x{at} :: output_var;" for at in range(3)]
        integers, booleans, rules = ["x0", "x1", "x2", "1"], [], []
        for at in range(rng.randint(3, 9)):
            x, y = rng.sample(integers, 2)
            calls = [f"int_{rng.choice(('eq', 'ne', 'le'))}_reif({x},{y}"]
            if booleans:
                a, b = rng.choices(booleans, k=2)
                calls += [f"array_bool_{w}([{a},{b}]" for w in ("and", "or")]
                calls += [f"bool_xor({a},{b}", f"bool_clause_reif([{a}],[{b}]", f"bool2int({a}"]
            is_integer = (call := rng.choice(calls)).startswith("bool2int")
            shown = " :: output_var" * (rng.random() < 0.15)
            items.append(f"var {'0..1' if is_integer else 'bool'}: d{at}{shown};")
            rules.append(f"constraint {call},d{at}) :: defines_var(d{at});")
            (integers if is_integer else booleans).append(f"d{at}")
        rules.append(f"constraint bool_clause([{rng.choice(booleans)}],[{booleans[-1]}]);")
        rules.append(f"constraint int_lin_le([1,-2],[{integers[-1]},{rng.choice(integers)}],1);")
        rng.shuffle(rules)
        text = "\n".join([*items, *rules, "solve satisfy;"])
        assert ours(text) == gecodes(text), text
